"""Moves a second on one thread, for each search and several sizes of shop."""

import shops

from lekin_py.engine.core.shop_tables import encoding_of
from lekin_py.engine.methods.local_search.lines.search import LineSearch
from lekin_py.engine.methods.local_search.method import PACKAGES
from lekin_py.engine.methods.local_search.pools.search import PoolSearch
from lekin_py.engine.methods.local_search.portfolio import operation_search
from lekin_py.engine.methods.rules.portfolio import offer_rules
from lekin_py.engine.methods.search_support.budget import Budget
from lekin_py.engine.run.settings import Settings
from lekin_py.engine.run.task import Task
from lekin_py.engine.runtime.compiling.compiler import compile_now, load_kernels
from lekin_py.model.objectives import default_objective
from lekin_py.model.problem import Problem

SECONDS = 3


def line_search(task, first):
    return LineSearch(encoding_of(task, first), first)


def cases():
    for dated in (False, True):
        for size in ((10, 10), (50, 20), (300, 100)):
            yield operation_search, shops.job_shop(*size, due_dates=dated)
    for size in ((150, 1), (1500, 3), (4500, 5)):
        yield operation_search, shops.factory_shop(*size)
    yield PoolSearch, shops.job_shop(15, 15, workers=9)
    yield line_search, shops.single_machine(60)
    yield line_search, shops.flow_shop(100, 20)


def main():
    compile_now(*PACKAGES)
    load_kernels(*PACKAGES)
    print("| search | shop | operations | moves a second |\n|---|---|---|---|")
    for make, shop in cases():
        task = Task(Problem(shop), default_objective(shop), Settings(3600, threads=1))
        offer_rules(task, until=0)
        search, count = make(task, task.best), len(task.problem.operations)
        search.work(budget := Budget(task, task.seconds + SECONDS))
        print(f"| {type(search).__name__} | {shop.name} | {count:,} | {budget.done / SECONDS:,.0f} |", flush=True)


if __name__ == "__main__":
    main()
