"""The `local-search` method."""

from typing import Annotated

from lekin_py.engine.compiled.compiler import wait_for_kernels
from lekin_py.engine.opening import open_with_rules
from lekin_py.engine.options import Between
from lekin_py.engine.registry import method
from lekin_py.engine.task import Task

PACKAGE = "local_search"


@method("local-search")
def local_search(
    task: Task,
    *,
    iterations: Annotated[
        int, "stop after about so many moves; on one thread a seed then repeats its schedule", Between(0, 1e15)
    ] = 0,
) -> None:
    """The compiled search engine: tabu search for plain makespan shops, and annealing for all others."""
    open_with_rules(task, repeatable=iterations > 0)
    if task.proven or not wait_for_kernels(task, PACKAGE) or task.is_over() or task.best is None:
        return
    from lekin_py.engine.local_search.team import new_search, run_search  # numba is slow to import

    if not task.is_over():
        run_search(task, new_search(task, task.best), task.threads, task.seconds + task.seconds_left, iterations)
