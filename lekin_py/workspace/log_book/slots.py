"""The log book's six slots. Each function gives a new state, and leaves the old one for undo.

A logged schedule either *follows* the shop, and is repaired after each edit, or is *kept* with the shop that it was
made for, as a scenario. Its label then has that `shop`.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import count

from msgspec.structs import replace as relabel

from lekin_py.engine.replanning.renumbering import NO_RENAMES
from lekin_py.model.errors import InputError
from lekin_py.model.problem import Problem
from lekin_py.model.schedule import Schedule, shop_of
from lekin_py.model.sequences import Sequences
from lekin_py.model.shop.shop import Shop
from lekin_py.model.shop.ticks import has_dates
from lekin_py.workspace.repair import Repair
from lekin_py.workspace.state import LOG_SLOTS, Plan, State
from lekin_py.workspace.workspace import Workspace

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
    """Where the log book has this very schedule, for the same shop."""
    shop = shop_of(plan.label, state.shop)
    alike = (slot for slot, logged in enumerate(state.log) if are_same(logged.sequences, plan.sequences))
    return next((slot for slot in alike if shop_of(state.log[slot].label, state.shop) == shop), None)


def keeps_shop_by_default(shop: Shop) -> bool:
    """Whether newly logged schedules are kept with this shop: one with dates or progress is real, and no exercise."""
    return has_dates(shop.time) or bool(shop.now) or any(o.progress for job in shop.jobs for o in job.operations)


def are_same(one: Sequences, other: Sequences) -> bool:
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
    """Log a plan in the next free slot, or in place of the one in `slot`, under a name and colour of its own.

    One that has no shop of its own is kept with the present shop, if that is the default there.
    """
    slot = len(state.log) if slot is None else slot
    if slot >= LOG_SLOTS:
        raise ValueError("the log book is full")
    others = _without(state, slot)
    taken = {color.lower() for color in colors_of([other.label for other in others])}
    color = next(color for color in LOG_COLORS if color not in taken)
    shop = plan.label.shop or (state.shop if keeps_shop_by_default(state.shop) else None)
    label = relabel(plan.label, name=_unique_name(name_of(plan.label), others), color=color, shop=shop)
    return _put(state, slot, replace(plan, label=label))


def fitted_to(workspace: Workspace, plan: Plan, problem: Problem) -> Plan:
    """A logged plan as one for another shop, which it then follows. Raises `InputError` if it finds no open time."""
    own = workspace.timetable_of(plan)
    plan = plan if plan.label.shop is None else replace(plan, label=relabel(plan.label, shop=None))
    if own.problem.shop == problem.shop:
        return plan
    if (fitted := Repair(own.problem, problem, NO_RENAMES, lambda _: own).plan(plan)) is None:
        raise InputError(f"the shop has not enough open time for “{name_of(plan.label)}”")
    return fitted


def switched(workspace: Workspace, slot: int) -> State:
    """Keep a logged schedule with the present shop from now on, or fit one that is kept to it and let it follow."""
    state, plan = workspace.state, workspace.state.log[slot]
    if plan.label.shop is None:
        return _put(state, slot, replace(plan, label=relabel(plan.label, shop=state.shop)))
    return _put(state, slot, fitted_to(workspace, plan, workspace.problem))


def renamed(state: State, slot: int, name: str) -> State:
    plan = state.log[slot]
    name = _unique_name(" ".join(name.split()), _without(state, slot))
    return _put(state, slot, replace(plan, label=relabel(plan.label, name=name)))


def recolored(state: State, slot: int, color: str) -> State:
    plan = state.log[slot]
    return _put(state, slot, replace(plan, label=relabel(plan.label, color=color)))


def deleted(state: State, slot: int) -> State:
    return replace(state, log=_without(state, slot))
