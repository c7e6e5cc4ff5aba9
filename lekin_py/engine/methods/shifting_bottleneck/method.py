"""The `shifting-bottleneck` method."""

import math
from typing import TYPE_CHECKING, Annotated

from lekin_py.engine.methods.rules.portfolio import offer_rules
from lekin_py.engine.methods.shifting_bottleneck.tuning import BEAM_WIDTH, RECENT, ROUNDS
from lekin_py.engine.run.options import Between
from lekin_py.engine.run.registry import method
from lekin_py.engine.run.task import Task
from lekin_py.engine.runtime.compiling.compiler import wait_for_kernels
from lekin_py.model.timing.timetable import Timetable

if TYPE_CHECKING:
    from lekin_py.engine.methods.shifting_bottleneck.procedure import Procedure
    from lekin_py.engine.methods.shifting_bottleneck.subproblem import SubproblemSolver


@method("shifting-bottleneck")
def shifting_bottleneck(
    task: Task,
    *,
    recent: Annotated[int, "How many of the latest bottlenecks are solved again after each", Between(0, 1000)] = RECENT,
    rounds: Annotated[int, "How often a few workcenters are sequenced anew at the end", Between(0, 10**6)] = ROUNDS,
    beam_width: Annotated[int, "How many orders are pursued for parallel machines", Between(1, 100)] = BEAM_WIDTH,
) -> None:
    """Sequences one workcenter at a time, the worst bottleneck first, and reports the order in which it found them."""
    if task.locks:  # otherwise the answer must not depend on what ran before
        task.offer_start()
    offer_rules(task, until=math.inf, most=1)  # so that Stop always finds a whole schedule
    if task.best is not None:
        shift_bottlenecks(task, task.best, None, recent, rounds, beam_width)


def shift_bottlenecks(
    task: Task,
    first: Timetable,
    solver: "SubproblemSolver | None" = None,
    recent: int = RECENT,
    rounds: int = ROUNDS,
    beam_width: int = BEAM_WIDTH,
) -> None:
    """Run the procedure and report on it.

    `first` is any whole schedule, and `solver` takes the place of the built-in ones.
    """
    task.details["bottlenecks"] = []
    if not wait_for_kernels(task, "shifting_bottleneck"):
        return
    procedure = None
    if not task.is_over():
        # numba takes half a second to import.
        from lekin_py.engine.methods.shifting_bottleneck.procedure import Procedure
        from lekin_py.engine.methods.shifting_bottleneck.solvers.choice import solver_for

        if not task.is_over():
            chosen = solver or solver_for(task.objective, beam_width)
            procedure = Procedure(task, first, chosen, recent, rounds, strict=solver is not None)
            procedure.run()
    _report(task, procedure)


def _report(task: Task, procedure: "Procedure | None") -> None:
    """Tell the user which bottlenecks were found, and what was left undone."""
    if procedure is None:
        task.note("The run ended before any workcenter was sequenced, so this is the schedule that it began with.")
        return
    centers = task.problem.shop.workcenters
    task.details["bottlenecks"] = [centers[center].id for center in procedure.bottlenecks]
    if procedure.too_large:
        task.note(f"Workcenters too large to solve, which keep their first order: {len(procedure.too_large)}.")
    if not procedure.is_complete:
        total = len({*procedure.bottlenecks, *procedure.graph.operations} - {*procedure.too_large})
        task.note(f"The run ended with {len(procedure.bottlenecks)} of {total} workcenters sequenced.")
    if task.best_cost is not None and procedure.least_cost > task.best_cost:
        task.note(
            "The method did not improve on the rule or the locked schedule that it began with, so that is the result."
        )
