"""Moves a second on one thread, for each kernel and several sizes of shop."""

import shops

import lekin_py
from lekin_py.engine.methods.local_search.method import PACKAGES, new_search
from lekin_py.engine.methods.rules.portfolio import offer_rules
from lekin_py.engine.methods.search_support.budget import Budget
from lekin_py.engine.run.settings import Settings
from lekin_py.engine.run.task import Task
from lekin_py.engine.runtime.compiling.compiler import compile_now, load_kernels
from lekin_py.model.objectives import default_objective
from lekin_py.model.problem import Problem
from lekin_py.shipped import SAMPLE_SHOPS

SECONDS = 2


def main():
    compile_now(*PACKAGES)
    load_kernels(*PACKAGES)
    cases = [
        shops.job_shop(*size, due_dates=dated) for dated in (False, True) for size in ((10, 10), (30, 20), (100, 100))
    ]
    print("| kernel | shop | operations | moves a second |\n|---|---|---|---|")
    for shop in [*cases, lekin_py.read(SAMPLE_SHOPS / "factory.lekin.json")]:
        task = Task(Problem(shop), default_objective(shop), Settings(3600))
        offer_rules(task, until=0)
        search, count = new_search(task, task.best), len(task.problem.operations)
        search.work(budget := Budget(task, task.seconds + SECONDS))
        print(f"| {type(search).__name__} | {shop.name} | {count:,} | {budget.done / SECONDS:,.0f} |")


if __name__ == "__main__":
    main()
