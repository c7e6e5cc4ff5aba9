"""Calls every kernel once, so that numba compiles it into the cache."""

from lekin_py.engine.methods.local_search.pools.search import PoolSearch
from lekin_py.engine.methods.search_support.budget import Budget
from lekin_py.engine.methods.search_support.warm_up import tiny_task


def run() -> None:
    task, first = tiny_task("makespan")
    PoolSearch(task, first).work(Budget(task, task.time_limit, steps=1))
