"""Calls every kernel once, so that numba compiles it into the cache."""

from lekin_py.engine.methods.search.budget import Budget
from lekin_py.engine.methods.search.warm_up import tiny_task
from lekin_py.engine.methods.tabu.search import TabuSearch


def run() -> None:
    task, first = tiny_task("makespan")
    TabuSearch(task, first).work(Budget(task, task.time_limit, steps=1))
