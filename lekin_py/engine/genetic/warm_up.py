"""Calls every kernel once, so that numba compiles it into the cache."""

from lekin_py.engine.genetic.breeding import Breeding
from lekin_py.engine.genetic.islands import Islands
from lekin_py.engine.local_search.budget import Budget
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
    task = Task(problem, OBJECTIVES["makespan"], Settings(time_limit=86400))
    offer_rules(task, until=0)
    assert task.best is not None
    Islands(task, task.best, Breeding()).work(Budget(task, task.time_limit, steps=1))
