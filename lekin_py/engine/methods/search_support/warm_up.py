"""The shop that the searches run on once, so that their kernels are compiled or loaded."""

from lekin_py.engine.construction.list_scheduling import sequences_in_order
from lekin_py.engine.run.settings import Settings
from lekin_py.engine.run.task import Task
from lekin_py.model.objectives import OBJECTIVES
from lekin_py.model.problem import Problem
from lekin_py.model.shop.parts import Job, Machine, Operation, Workcenter
from lekin_py.model.shop.shop import Shop
from lekin_py.model.timing.timetable import Timetable


def tiny_task(objective: str) -> tuple[Task, Timetable]:
    """A task of two jobs with ample time, and a first schedule. It has each kind of workcenter."""
    centers = [
        Workcenter("saw", [Machine("saw")], {"A": {"B": 1}}),
        Workcenter("drills", [Machine("old"), Machine("new")]),
        Workcenter("oven", [Machine("oven", capacity=2)]),
    ]
    jobs = [Job(name, [Operation(center.id, 1, family=name) for center in centers], due=1) for name in "AB"]
    task = Task(Problem(Shop(centers, jobs)), OBJECTIVES[objective], Settings(time_limit=10**6))
    task.offer(sequences_in_order(task.problem, None, task.problem.route_order, {}))
    assert task.best is not None
    return task, task.best
