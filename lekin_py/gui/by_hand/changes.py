"""Putting a change that was made by hand on the desk, as one step of undo."""

from collections.abc import Callable
from dataclasses import replace

from lekin_py.engine.replanning.starting_plan import with_now
from lekin_py.gui.common.desk import Desk
from lekin_py.model.errors import ScheduleError
from lekin_py.model.timing.timetable import Timetable
from lekin_py.workspace.by_hand import commands as by_hand


def apply_by_hand(desk: Desk, label: str, change: Callable[[Timetable], Timetable]) -> bool:
    """Apply `change` to the schedule on show as one step of undo, or tell why not. True if it was allowed.

    A change that moves nothing keeps the schedule's label.
    """
    if (old := desk.shown) is None:
        return False
    try:
        new = change(old)
    except ScheduleError as error:
        desk.tell(f"Not changed: {error}.", alarm=True)
        return False
    desk.tell()
    if new.sequences != old.sequences:
        desk.interrupting.emit()
        plan = desk.state.current or by_hand.plan_by_hand(old)
        moves_nothing = new.start is old.start or (
            new.problem.assumed != old.problem.assumed and new.start == old.start
        )
        current = replace(plan, sequences=new.sequences, verdict=None) if moves_nothing else by_hand.plan_by_hand(new)
        desk.change(label, replace(desk.state, current=current), new)
    return True


def set_now(desk: Desk, ticks: int | None) -> None:
    """Put the now line at a time, or remove it for None."""
    has_line = desk.problem.has_now
    verb = "Remove" if ticks is None else "Move" if has_line else "Set"
    if ticks != (desk.problem.now if has_line else None):
        apply_by_hand(desk, f"{verb} the now line", lambda old: with_now(old, ticks))
