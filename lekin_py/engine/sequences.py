"""A schedule from job names alone, as a textbook gives one."""

from collections.abc import Iterable, Mapping

from lekin_py.engine.builder import Builder
from lekin_py.engine.placing import merged_orders, place_in_order
from lekin_py.engine.settings import Settings
from lekin_py.engine.task import Task
from lekin_py.model.errors import ScheduleError, suggestion
from lekin_py.model.objectives import default_objective
from lekin_py.model.orders import Orders
from lekin_py.model.problem import Problem

JobSequences = Iterable[str] | Mapping[str, Iterable[str]]


def orders_from_names(problem: Problem, sequences: JobSequences) -> Orders:
    """One order of the jobs for the whole shop, or one for each machine that names a job once for each visit."""
    machines: dict[int, int] = {}
    if isinstance(sequences, Mapping):
        queues = [_queue(problem, _machine(problem, name), jobs, machines) for name, jobs in sequences.items()]
        order = merged_orders(problem, queues)
    else:
        order = [operation for job in sequences for operation in _route(problem, job)]
    builder = Builder(Task(problem, default_objective(problem.shop), Settings()))
    place_in_order(builder, order, machines, fills_batches=not machines)
    return builder.orders()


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
