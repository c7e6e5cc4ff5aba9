"""The log book's six slots. Each function gives a new state, and leaves the old one for undo."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import count

from msgspec.structs import replace as relabel

from lekin_py.engine.replanning.old_plan import old_plan_of
from lekin_py.engine.replanning.refit import refit
from lekin_py.engine.replanning.starting_plan import with_now
from lekin_py.model.graphs import reachable
from lekin_py.model.problem import Problem
from lekin_py.model.schedule import Schedule
from lekin_py.model.sequences import Sequences
from lekin_py.model.timing.locks import with_route_before
from lekin_py.model.timing.timetable import Timetable, time_sequences
from lekin_py.workspace.state import LOG_SLOTS, Plan, State

# Strong enough for thin lines on a light and on a dark ground.
LOG_COLORS = ("#3f87d4", "#e8792b", "#17a08c", "#d1508f", "#b59b1c", "#9273d6")


def name_of(label: Schedule) -> str:
    """What the log book calls a schedule: its name, or else its method."""
    return " ".join((label.name or label.method).split()) or "Schedule"


def colors_of(labels: Sequence[Schedule]) -> list[str]:
    """The schedules' colours: their own, and for those that have none, one that no other has."""
    taken = {label.color.lower() for label in labels if label.color}
    free = (color for color in LOG_COLORS if color not in taken)
    return [label.color or next(free, LOG_COLORS[place % len(LOG_COLORS)]) for place, label in enumerate(labels)]


def free_slots(state: State) -> int:
    return max(LOG_SLOTS - len(state.log), 0)


def slot_of(state: State, plan: Plan) -> int | None:
    """Where the log book has this very schedule."""
    return next((slot for slot, logged in enumerate(state.log) if _are_same(logged.sequences, plan.sequences)), None)


def _are_same(one: Sequences, other: Sequences) -> bool:
    def contents(sequences: Sequences) -> tuple[object, ...]:
        return list(map(list, [*sequences.machines, *sequences.resources])), sequences.holds, sequences.locked

    return one is other or (one.assumed == other.assumed and contents(one) == contents(other))


def _unique_name(wanted: str, others: Sequence[Plan]) -> str:
    taken = {name_of(plan.label) for plan in others}
    if wanted not in taken:
        return wanted
    return next(name for number in count(2) if (name := f"{wanted} ({number})") not in taken)


def _without(state: State, slot: int) -> tuple[Plan, ...]:
    return state.log[:slot] + state.log[slot + 1 :]


def _put(state: State, slot: int, plan: Plan) -> State:
    return replace(state, log=(*state.log[:slot], plan, *state.log[slot + 1 :]))


def logged(state: State, plan: Plan, slot: int | None = None) -> State:
    """Log a plan in the next free slot, or in place of the one in `slot`, under a name and colour of its own."""
    slot = len(state.log) if slot is None else slot
    if slot >= LOG_SLOTS:
        raise ValueError("the log book is full")
    others = _without(state, slot)
    taken = {color.lower() for color in colors_of([other.label for other in others])}
    color = next(color for color in LOG_COLORS if color not in taken)
    label = relabel(plan.label, name=_unique_name(name_of(plan.label), others), color=color)
    return _put(state, slot, replace(plan, label=label))


def restored(state: State, slot: int) -> State:
    """Make a logged schedule the current one. The now line and the past stay as they are."""
    plan, current = state.log[slot], state.current
    if current is not None and current.sequences.assumed != plan.sequences.assumed:
        problem = Problem(state.shop).assuming(current.sequences.assumed)
        old = time_sequences(problem, plan.sequences)
        new = _with_now_line_of(problem, old)
        if not _are_same(new.sequences, plan.sequences):
            has_changed = (new.start, new.machine, new.worker) != (old.start, old.machine, old.worker)
            plan = Plan(new.sequences, relabel(plan.label, repaired=plan.label.repaired or has_changed))
    return replace(state, current=plan)


def _with_now_line_of(present: Problem, other: Timetable) -> Timetable:
    """The now line and the past of `present`, and then the rest as `other` has it, whose locks stay if they can."""
    if present.assumed is None:
        return with_now(other, None)
    joined = time_sequences(present, refit(old_plan_of(other, problem=present)))
    moved = [o for o in with_route_before(present, joined.sequences.locked) if joined.start[o] != other.start[o]]
    locked = joined.sequences.locked - reachable(moved, present.successors.__getitem__)
    return joined.with_sequences(replace(joined.sequences, locked=locked)).without_idle_holds()


def renamed(state: State, slot: int, name: str) -> State:
    plan = state.log[slot]
    name = _unique_name(" ".join(name.split()), _without(state, slot))
    return _put(state, slot, replace(plan, label=relabel(plan.label, name=name)))


def recolored(state: State, slot: int, color: str) -> State:
    plan = state.log[slot]
    return _put(state, slot, replace(plan, label=relabel(plan.label, color=color)))


def deleted(state: State, slot: int) -> State:
    return replace(state, log=_without(state, slot))
