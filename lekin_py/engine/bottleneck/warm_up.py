"""Calls every kernel once, which compiles it."""

from lekin_py.engine.bottleneck.procedure import Procedure
from lekin_py.engine.bottleneck.solvers.choice import solver_for
from lekin_py.engine.rules.portfolio import offer_rules
from lekin_py.engine.settings import Settings
from lekin_py.engine.task import Task
from lekin_py.model.objectives import OBJECTIVES
from lekin_py.model.parts import Job, Machine, Operation, Workcenter
from lekin_py.model.problem import Problem
from lekin_py.model.shop import Shop


def run() -> None:
    centers = [
        Workcenter("saw", [Machine("saw")], {"A": {"B": 1}}),
        Workcenter("drills", [Machine("old"), Machine("new")]),
        Workcenter("oven", [Machine("oven", capacity=2)]),
    ]
    jobs = [Job(name, [Operation(center.id, 1, family=name) for center in centers], due=1) for name in "AB"]
    problem = Problem(Shop(centers, jobs))
    for objective in (OBJECTIVES["total-tardiness"], OBJECTIVES["total-completion"]):
        task = Task(problem, objective, Settings(time_limit=10**6))
        offer_rules(task, until=0)
        assert task.best is not None
        Procedure(task, task.best, solver_for(objective, beam_width=1), recent=1, rounds=1).run()
