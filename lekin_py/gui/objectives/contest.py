"""What a chart of objectives shows."""

from collections.abc import Sequence
from dataclasses import dataclass

from PySide6.QtCore import QRectF

from lekin_py.gui.common.theme import Theme
from lekin_py.model.objectives import Objective
from lekin_py.model.scenarios.changes import summary
from lekin_py.model.shop.parts import Number
from lekin_py.workspace.log_book.comparison import caveats_of, outcome_of, outcome_of_timetable
from lekin_py.workspace.log_book.slots import colors_of, name_of, slot_of
from lekin_py.workspace.log_book.trade_offs import TradeOffs
from lekin_py.workspace.workspace import Workspace


@dataclass(frozen=True)
class Contender:
    """A schedule in a chart, with its value in each objective."""

    name: str
    slot: int | None
    """None for a current schedule that is not logged."""
    color: str
    values: tuple[Number, ...]
    is_current: bool
    trade_off: int | None = None
    """Its place among the trade-offs, if it is one that is not logged."""
    caveat: str = ""
    """Why its figures do not compare with the others', such as "3 orders more"."""
    changes: Sequence[str] = ()
    """How the shop that it is kept with differs from the present one."""


@dataclass(frozen=True)
class Contest:
    """The objectives of a chart, and the schedules that are compared in them."""

    objectives: Sequence[Objective]
    contenders: Sequence[Contender]
    colors: Theme


Spots = list[tuple[QRectF, Contender]]
"""Where each schedule was painted, for tooltips."""


def contest_of(
    workspace: Workspace, objectives: Sequence[Objective], colors: Theme, found: TradeOffs | None = None
) -> Contest:
    state, contenders = workspace.state, []
    current_slot = None if state.current is None else slot_of(state, state.current)
    outcomes = [outcome_of(workspace, plan) for plan in (*state.log, state.current) if plan]
    caveats, inks = caveats_of(state.shop, outcomes), colors_of([plan.label for plan in state.log])
    for slot, plan in enumerate(state.log):
        name = "≠ " * bool(caveats[slot]) + name_of(plan.label) + " (current)" * (slot == current_slot)
        values, changes = tuple(map(outcomes[slot].value, objectives)), tuple(summary(workspace.changes_of(plan)))
        contenders.append(Contender(name, slot, inks[slot], values, slot == current_slot, None, caveats[slot], changes))
    # Trade-offs have no slot with a shape and a colour, so only the scatter can tell them apart.
    for place, plan in enumerate(found.plans if found and len(objectives) == 2 else ()):
        if found and slot_of(state, plan) is None:
            is_current = state.current is not None and state.current.sequences is plan.sequences
            values = tuple(map(outcome_of_timetable(found.timetables[place]).value, objectives))
            shape = None if is_current else 0
            contenders.append(Contender(str(place + 1), shape, colors.text, values, is_current, place))
    if state.current is not None and not any(contender.is_current for contender in contenders):
        values = tuple(map(outcome_of(workspace, state.current).value, objectives))
        contenders.append(Contender("Current", None, colors.text, values, True))
    return Contest(objectives, contenders, colors)
