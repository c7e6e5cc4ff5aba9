"""The `local-search` method."""

from typing import Annotated

from lekin_py.engine.methods.first_solution import find_first_solution
from lekin_py.engine.methods.search_support.threads import ThreadedSearch, run_search
from lekin_py.engine.run.options import Between
from lekin_py.engine.run.registry import method
from lekin_py.engine.run.task import Task
from lekin_py.engine.runtime.compiling.compiler import wait_for_kernels
from lekin_py.model.timing.timetable import Timetable

PACKAGES = ("annealing", "tabu")
"""Those whose kernels the local search needs."""


def new_search(task: Task, first: Timetable) -> ThreadedSearch:
    """The search that suits the task, to begin at `first`."""
    # numba is slow to import.
    from lekin_py.engine.methods.local_search.annealing.annealer import Annealer
    from lekin_py.engine.methods.local_search.tabu.encoding import suits_tabu_search
    from lekin_py.engine.methods.local_search.tabu.search import TabuSearch

    return TabuSearch(task, first) if suits_tabu_search(task) else Annealer(task, first)


@method("local-search", counts_resequenced=True)
def local_search(
    task: Task,
    *,
    iterations: Annotated[
        int, "stop after about so many moves; on one thread a seed then repeats its schedule", Between(0, 1e15)
    ] = 0,
) -> None:
    """The compiled search engine: tabu search for plain makespan shops, and annealing for all others."""
    find_first_solution(task, repeatable=iterations > 0)
    if task.proven or not wait_for_kernels(task, *PACKAGES) or task.is_over() or task.best is None:
        return
    search = new_search(task, task.best)
    if not task.is_over():
        run_search(task, search, task.threads, task.seconds + task.seconds_left, iterations)
