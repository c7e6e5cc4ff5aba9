"""Reading sequences that are given by job names, as in a textbook or in the window's text fields."""

from collections.abc import Iterable, Mapping, Sequence

from lekin_py.engine.construction.builder import Builder
from lekin_py.engine.construction.list_scheduling import merged_sequences, place_in_order
from lekin_py.model.errors import ScheduleError, suggestion
from lekin_py.model.problem import Problem
from lekin_py.model.sequences import Sequences

JobSequences = Iterable[str] | Mapping[str, Iterable[str]]


class SequenceReader:
    """Finds the operations that names stand for in the machines' sequences, and gives out each only once.

    A job's id stands for its next visit to the machine's workcenter. An operation also goes by its `short_name`.
    """

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self.machine_of: dict[int, int] = {}
        """The operations that have been read so far, with their machines."""
        self._visits: list[dict[str, list[int]]] = [{} for _ in problem.machines_in]
        for o in problem.route_order:
            self._visits[problem.workcenter_of[o]].setdefault(problem.jobs[problem.job_of[o]].id, []).append(o)
        for visits in self._visits:
            for o in [o for operations in visits.values() if len(operations) > 1 for o in operations]:
                visits.setdefault(problem.operation_label(o), [o])

    def visits(self, machine: int) -> Mapping[str, Sequence[int]]:
        """The names that a machine's sequence may have, each with the operations that it can stand for."""
        return self._visits[self._problem.workcenter_of_machine[machine]]

    def take(self, machine: int, name: str) -> int | None:
        """The next operation of that name, if possible one that the machine can run. None if all are taken."""
        waiting = [o for o in self.visits(machine).get(name, ()) if o not in self.machine_of]
        if waiting and not (waiting := [o for o in waiting if o not in self._problem.past]):
            raise ScheduleError(f"{name} has already started there, and needs no place in the sequence")
        operation = min(waiting, key=lambda o: machine not in self._problem.eligible[o], default=None)
        if operation is not None:
            self.machine_of[operation] = machine
        return operation


def short_name(problem: Problem, operation: int) -> str:
    """What a sequence calls an operation: its job's id, unless the job comes to the workcenter more than once."""
    job, centers = problem.job_of[operation], problem.workcenter_of
    visits = sum(centers[o] == centers[operation] for o in problem.operations_of[job])
    return problem.jobs[job].id if visits == 1 else problem.operation_label(operation)


def sequences_from_names(problem: Problem, sequences: JobSequences) -> Sequences:
    """A schedule from one list of the jobs for the whole shop, or one for each machine that names each visit."""
    reader, builder = SequenceReader(problem), Builder(problem)
    if isinstance(sequences, Mapping):
        queues = [_queue(problem, reader, _machine(problem, name), jobs) for name, jobs in sequences.items()]
        order = merged_sequences(problem, queues)
    else:
        order = [operation for job in sequences for operation in _route(problem, job)]
    place_in_order(builder, order, reader.machine_of, fills_batches=not reader.machine_of)
    return builder.sequences()


def _route(problem: Problem, job: str) -> range:
    if not isinstance(job, str) or job not in problem.job_numbers:
        raise ScheduleError(f"there is no job {job!r:.60}{suggestion(str(job), problem.job_numbers)}")
    return problem.operations_of[problem.job_numbers[job]]


def _machine(problem: Problem, name: str) -> int:
    if name not in problem.machine_labels:
        raise ScheduleError(f"there is no machine {name!r}{suggestion(name, problem.machine_labels)}")
    return problem.machine_labels.index(name)


def _queue(problem: Problem, reader: SequenceReader, machine: int, jobs: Iterable[str]) -> list[int]:
    queue = []
    for job in jobs:
        route, operation = _route(problem, job), reader.take(machine, job)
        if operation is None or operation not in route or machine not in problem.eligible[operation]:
            raise ScheduleError(f"{job} has no further operation that {problem.machine_labels[machine]} can run")
        queue.append(operation)
    return queue
