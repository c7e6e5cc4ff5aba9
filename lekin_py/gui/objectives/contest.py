"""What a chart of objectives shows."""

from collections.abc import Sequence
from dataclasses import dataclass

from PySide6.QtCore import QRectF

from lekin_py.gui.theme import Theme
from lekin_py.model.objectives import Objective
from lekin_py.model.parts import Number
from lekin_py.workspace.comparison import outcome_of
from lekin_py.workspace.log_book import colors_of, name_of, slot_of
from lekin_py.workspace.workspace import Workspace


@dataclass(frozen=True)
class Contender:
    name: str
    slot: int | None
    """None for a current schedule that is not logged."""
    color: str
    values: tuple[Number, ...]
    is_current: bool


@dataclass(frozen=True)
class Contest:
    objectives: Sequence[Objective]
    contenders: Sequence[Contender]
    colors: Theme


Spots = list[tuple[QRectF, Contender]]
"""Where each schedule was painted, for tooltips."""


def contest_of(workspace: Workspace, objectives: Sequence[Objective], colors: Theme) -> Contest:
    state, contenders = workspace.state, []
    current_slot = None if state.current is None else slot_of(state, state.current)
    for slot, (plan, color) in enumerate(zip(state.log, colors_of([plan.label for plan in state.log]), strict=True)):
        name = name_of(plan.label) + (" (current)" if slot == current_slot else "")
        values = tuple(map(outcome_of(workspace, plan).value, objectives))
        contenders.append(Contender(name, slot, color, values, slot == current_slot))
    if state.current is not None and current_slot is None:
        values = tuple(map(outcome_of(workspace, state.current).value, objectives))
        contenders.append(Contender("Current", None, colors.text, values, True))
    return Contest(objectives, contenders, colors)
