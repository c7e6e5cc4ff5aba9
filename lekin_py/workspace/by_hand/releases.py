"""The two ways to keep work waiting: a *release*, which is the shop's, and a *hold*, which is one schedule's."""

from dataclasses import replace

from lekin_py.model.errors import listing
from lekin_py.model.problem import Problem
from lekin_py.model.timing.timetable import Timetable, time_sequences
from lekin_py.workspace.by_hand.commands import BY_HAND
from lekin_py.workspace.by_hand.moves import locked_error, with_hold
from lekin_py.workspace.edits.jobs import change_jobs
from lekin_py.workspace.state import Plan, State
from lekin_py.workspace.workspace import Workspace


def with_release(workspace: Workspace, operation: int, ticks: int | None) -> tuple[State, list[Timetable]]:
    """The state in which an operation has this release or none, with the timetable of its current schedule if any.

    A release takes the place of the operation's hold there. Work that has started or is locked cannot be put off.
    """
    old, timetable = workspace.problem, workspace.timetable
    release = None if ticks is None else old.units(ticks)
    if timetable is not None and operation in old.past:
        raise locked_error(timetable, operation)
    is_locked = timetable is not None and operation in timetable.sequences.locked
    has_hold = timetable is not None and operation in timetable.sequences.holds and not is_locked
    if release == old.operations[operation].release and not has_hold:
        return workspace.state, []
    problem = Problem(change_jobs(old.shop, {old.operation_keys[operation]: {"release": release}}).shop)
    state = workspace.repaired_for(problem)
    if state.current is None or timetable is None:
        return state, []
    sequences = state.current.sequences
    if has_hold and ticks is not None:
        sequences = with_hold(sequences, operation, None)
    new = time_sequences(problem, sequences)
    if is_locked and (
        new.start[operation] > timetable.start[operation] or new.end[operation] > timetable.end[operation]
    ):
        raise locked_error(timetable, operation)
    return replace(state, current=replace(state.current, sequences=sequences)), [new]


def dropped_holds(old: Plan | None, new: Timetable) -> list[str]:
    """A sentence on the holds of a plan made by hand that a method's schedule does not keep; none if it keeps all."""
    if old is None or old.label.method != BY_HAND.method:
        return []
    holds = old.sequences.without_program_holds().holds
    dropped = [o for o in sorted(holds.keys() - old.sequences.locked) if new.start[o] < holds[o]]
    if not dropped:
        return []
    names = listing(map(new.problem.operation_label, dropped), 3)
    return [
        f"The gap that you left before {names} belonged to the old schedule, which Undo brings back. "
        "To keep a date when optimizing, use Hold until or a lock."
    ]
