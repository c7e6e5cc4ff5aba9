"""A one-machine shop whose schedules are written as strings of job names."""

from PySide6.QtTest import QTest

from lekin_py import Job, Operation, Shop
from lekin_py.model.schedule import Document, MachineOrder, Schedule, Step
from lekin_py.workspace.workspace import Workspace
from tests.support.shops import center

TIMES = {"A": (1, 9), "B": (2, 3), "C": (4, 4), "D": (8, 15)}
SHOP = Shop([center("M")], [Job(name, [Operation("M", time)], due=due) for name, (time, due) in TIMES.items()])


def in_order(jobs, **label):
    return Schedule([MachineOrder("M", "M", [Step(job, "1") for job in jobs])], **{"name": jobs, **label})


def show(window, current=None, log=(), shop=SHOP, panel="Log book"):
    window.desk.open(Workspace(Document(shop, current and in_order(current, name=""), [*map(in_order, log)])))
    window.docks.arrange("Compare")
    window.docks.panels[panel].reveal()
    QTest.qWait(1)
    return window.docks.panels[panel]
