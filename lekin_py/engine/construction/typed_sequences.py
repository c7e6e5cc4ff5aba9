"""A schedule from job names alone, as a textbook gives one."""

from collections.abc import Iterable, Mapping

from lekin_py.engine.construction.builder import Builder
from lekin_py.engine.construction.list_scheduling import merged_sequences, place_in_order
from lekin_py.model.errors import ScheduleError, suggestion
from lekin_py.model.problem import Problem
from lekin_py.model.sequences import Sequences

JobSequences = Iterable[str] | Mapping[str, Iterable[str]]


def sequences_from_names(problem: Problem, sequences: JobSequences) -> Sequences:
    """One order of the jobs for the whole shop, or one for each machine that names a job once for each visit."""
    machines: dict[int, int] = {}
    if isinstance(sequences, Mapping):
        queues = [_queue(problem, _machine(problem, name), jobs, machines) for name, jobs in sequences.items()]
        order = merged_sequences(problem, queues)
    else:
        order = [operation for job in sequences for operation in _route(problem, job)]
    builder = Builder(problem)
    place_in_order(builder, order, machines, fills_batches=not machines)
    return builder.sequences()


def _route(problem: Problem, job: str) -> range:
    if not isinstance(job, str) or job not in problem.job_numbers:
        raise ScheduleError(f"there is no job {job!r:.60}{suggestion(str(job), problem.job_numbers)}")
    return problem.operations_of[problem.job_numbers[job]]


def _machine(problem: Problem, name: str) -> int:
    if name not in problem.machine_labels:
        raise ScheduleError(f"there is no machine {name!r}{suggestion(name, problem.machine_labels)}")
    return problem.machine_labels.index(name)


def _queue(problem: Problem, machine: int, jobs: Iterable[str], machines: dict[int, int]) -> list[int]:
    queue = []
    for job in jobs:
        visits = (o for o in _route(problem, job) if o not in machines and machine in problem.eligible[o])
        if (operation := next(visits, None)) is None:
            raise ScheduleError(f"{job} has no further operation that {problem.machine_labels[machine]} can run")
        machines[operation] = machine
        queue.append(operation)
    return queue
