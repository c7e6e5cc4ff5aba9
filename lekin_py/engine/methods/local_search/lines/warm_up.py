"""Calls every kernel once, so that numba compiles it into the cache."""

from lekin_py.engine.core.shop_tables import Encoding
from lekin_py.engine.methods.local_search.lines.search import LineSearch
from lekin_py.engine.methods.search_support.warm_up import tiny_task


def run() -> None:
    task, first = tiny_task("makespan")
    LineSearch(Encoding(task, first), first)
