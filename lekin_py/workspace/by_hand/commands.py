"""Changes to a schedule without the mouse. Each gives the new timetable, or a `ScheduleError` that says why not."""

from collections.abc import Iterable
from dataclasses import replace

from lekin_py.model.errors import ScheduleError
from lekin_py.model.graphs import reachable
from lekin_py.model.problem import NONE
from lekin_py.model.schedule import Schedule
from lekin_py.model.timing.locks import locks_of, with_locks
from lekin_py.model.timing.timetable import Timetable
from lekin_py.workspace.by_hand.moves import Mover, Place, locked_error, no_sequence_error, retimed, with_hold
from lekin_py.workspace.state import Plan

BY_HAND = Schedule((), method="by hand")


def plan_by_hand(timetable: Timetable) -> Plan:
    """A timetable as a plan whose method is "by hand"."""
    return Plan(timetable.sequences, BY_HAND)


def stepped(timetable: Timetable, operation: int, step: int, resource: int = NONE) -> Timetable:
    """Move an operation one place earlier (-1) or later (1), on its machine or on a resource that it holds.

    One in a batch steps out of it.
    """
    mover = Mover(timetable, operation, resource)
    now = mover.present_place()
    if not mover.has_sequence(now.owner):
        raise no_sequence_error(timetable.problem, now.owner)
    index = now.index + (max(step, 0) if now.joins else step)
    if not 0 <= index <= len(mover.sequence(now.owner)):
        raise ScheduleError(
            f"{timetable.problem.operation_label(operation)} is {'first' if step < 0 else 'last'} already"
        )
    return mover.moved(Place(now.owner, index))


def reassigned(timetable: Timetable, operation: int, step: int, resource: int = NONE) -> Timetable:
    """Move an operation to the previous (-1) or next (1) machine, worker or tool that can take it, near its time."""
    mover, problem = Mover(timetable, operation, resource), timetable.problem
    owners, now = mover.owners(), mover.present_place()
    if len(owners) < 2:
        kind = "machine" if resource == NONE else problem.resources[resource].kind
        verb = "take" if kind == "tool" else "run"
        raise ScheduleError(f"no other {kind} can {verb} {problem.operation_label(operation)}")
    return mover.moved(mover.place_near(owners[(owners.index(now.owner) + step) % len(owners)]))


def batched(timetable: Timetable, operation: int) -> Timetable:
    """Move an operation into the nearest batch that can take it."""
    mover, start = Mover(timetable, operation), timetable.start
    places = [place for place in mover.allowed_places() if place.joins and place != mover.present_place()]
    if not places:
        raise ScheduleError(f"no other batch can take {timetable.problem.operation_label(operation)}")
    return mover.moved(min(places, key=lambda p: abs(start[mover.sequence(p.owner)[p.index][0]] - start[operation])))


def held(timetable: Timetable, operation: int, hold: int | None) -> Timetable:
    """Let an operation start no sooner than `hold` in this schedule; None ends its hold."""
    if operation in timetable.sequences.locked or operation in timetable.problem.past:
        raise locked_error(timetable, operation)
    return retimed(timetable, with_hold(timetable.sequences, operation, hold))


def without_gaps(timetable: Timetable) -> Timetable:
    """End all holds but those of locks."""
    return retimed(timetable, replace(timetable.sequences, holds={}))


def _still_to_start(timetable: Timetable, operations: Iterable[int]) -> set[int]:
    """Those of the operations that have not started. If all have, the command is refused."""
    chosen = set(operations)
    waiting = {operation for operation in chosen if operation not in timetable.problem.past}
    if chosen and not waiting:
        raise locked_error(timetable, min(chosen))
    return waiting


def locked(timetable: Timetable, operations: Iterable[int]) -> Timetable:
    """Lock operations where they are, with all that comes before them in their jobs."""
    sequences = replace(timetable.sequences, locked=timetable.sequences.locked | _still_to_start(timetable, operations))
    return timetable.with_sequences(with_locks(sequences, locks_of(timetable.with_sequences(sequences))))


def unlocked(timetable: Timetable, operations: Iterable[int]) -> Timetable:
    """Unlock operations, and what follows them in their jobs. Idle time that a lock kept stays as a hold."""
    freed = reachable(_still_to_start(timetable, operations), timetable.problem.successors.__getitem__)
    sequences = replace(timetable.sequences, locked=timetable.sequences.locked - freed)
    return timetable.with_sequences(sequences).without_idle_holds()
