"""Calls every kernel once, so that numba compiles it into the cache."""

from lekin_py.engine.local_search.team import new_search, run_search
from lekin_py.engine.rules.portfolio import offer_rules
from lekin_py.engine.settings import Settings
from lekin_py.engine.task import Task
from lekin_py.model.objectives import OBJECTIVES
from lekin_py.model.parts import Job, Machine, Operation, Workcenter
from lekin_py.model.problem import Problem
from lekin_py.model.shop import Shop


def run() -> None:
    jobs = [Job(name, [Operation("Mill", 1)]) for name in "AB"]
    problem = Problem(Shop([Workcenter("Mill", [Machine("Mill")])], jobs))
    for objective in ("makespan", "total-completion"):
        task = Task(problem, OBJECTIVES[objective], Settings(time_limit=86400))
        offer_rules(task, until=0)
        assert task.best is not None
        run_search(task, new_search(task, task.best), threads=1, until=task.time_limit, steps=1)
