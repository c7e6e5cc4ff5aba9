"""Calls every kernel once, which compiles it."""

from lekin_py.engine.methods.search_support.warm_up import tiny_task
from lekin_py.engine.methods.shifting_bottleneck.procedure import Procedure
from lekin_py.engine.methods.shifting_bottleneck.solvers.choice import solver_for


def run() -> None:
    for objective in ("total-tardiness", "total-completion"):
        task, first = tiny_task(objective)
        Procedure(task, first, solver_for(task.objective, beam_width=1), recent=1, rounds=1).run()
