"""The `local-search` method."""

from typing import TYPE_CHECKING, Annotated

from lekin_py.engine.methods.first_solution import find_first_solution
from lekin_py.engine.run.options import Between
from lekin_py.engine.run.registry import method
from lekin_py.engine.run.task import Task
from lekin_py.engine.runtime.compiling.compiler import wait_for_kernels

if TYPE_CHECKING:
    from lekin_py.engine.methods.local_search.portfolio import Portfolio

PACKAGES = ("annealing", "rules", "lines", "tabu", "pools")
"""Those whose kernels the local search needs."""


def new_portfolio(task: Task, steps: int = 0) -> "Portfolio":
    """The searches for a task. They are imported only now, since numba is slow to import."""
    from lekin_py.engine.methods.local_search.portfolio import Portfolio

    return Portfolio(task, steps)


@method("local-search", counts_resequenced=True)
def local_search(
    task: Task,
    *,
    iterations: Annotated[
        int, "stop after about so many moves; on one thread a seed then repeats its schedule", Between(0, 1e15)
    ] = 0,
) -> None:
    """The compiled search engine: several searches over jobs and operations, which share the time by what pays."""
    find_first_solution(task, repeatable=iterations > 0)
    if not task.proven and wait_for_kernels(task, *PACKAGES) and not task.is_over() and task.best is not None:
        new_portfolio(task, iterations).run()
