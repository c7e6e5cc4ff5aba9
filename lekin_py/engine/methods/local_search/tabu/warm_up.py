"""Calls every kernel once, so that numba compiles it into the cache."""

from lekin_py.engine.methods.local_search.tabu.search import TabuSearch
from lekin_py.engine.methods.search_support.budget import Budget
from lekin_py.engine.methods.search_support.warm_up import tiny_task


def run() -> None:
    for objective in ("makespan", "total-completion"):
        task, first = tiny_task(objective)
        TabuSearch(task, first).work(Budget(task, task.time_limit, steps=1))
