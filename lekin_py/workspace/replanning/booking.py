"""A promise in the open document: asking for it, and booking it."""

from dataclasses import replace

from lekin_py.engine.promising.promise import FITTED_IN, Promise, booked
from lekin_py.engine.promising.quote import Quote
from lekin_py.engine.replanning.starting_plan import with_now
from lekin_py.engine.run.task import StopSignal
from lekin_py.model.shop.parts import Job, Number
from lekin_py.model.timing.timetable import Timetable
from lekin_py.workspace.replanning import events
from lekin_py.workspace.state import Plan, State
from lekin_py.workspace.workspace import Workspace


def answer_for(plan: Timetable, now: int, order: Job, is_typed_in: bool, stop: StopSignal | None = None) -> Promise:
    """The promise for an order that comes at `now`, until when the plan is taken to have been kept."""
    plan = plan if now == plan.problem.now else with_now(plan, now)
    event = events.rush_order(plan, order)
    return Promise(Quote(plan, (events.with_exact_runs(event) if is_typed_in else event).shop, stop))


def booking(
    workspace: Workspace, promise: Promise, name: str, customer: str, due: Number | None
) -> tuple[State, Timetable]:
    """The state with the order in the shop and the promised schedule as the current one, and that one's times."""
    events.check_new_name(workspace.state.shop, name)
    timetable = booked(promise, due, id=name, customer=customer)
    state = workspace.repaired_for(timetable.problem.assuming(None))
    return replace(state, current=Plan(timetable.sequences, FITTED_IN)), timetable
