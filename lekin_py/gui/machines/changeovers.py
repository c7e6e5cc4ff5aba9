"""The Changeovers page: a matrix of times between families, for a workcenter or for one of its machines."""

from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtWidgets import QComboBox, QToolButton

from lekin_py.gui.common.buttons import ButtonRow
from lekin_py.gui.common.desk import Desk
from lekin_py.gui.common.widgets import label, one_line
from lekin_py.gui.editing.cells import duration_cell, name_cell
from lekin_py.gui.editing.page import Page
from lekin_py.gui.editing.sheet import EMPTY, Cell, Column, Sheet
from lekin_py.model.shop.parts import Workcenter
from lekin_py.model.shop.shop import Shop
from lekin_py.workspace.edits import changeovers
from lekin_py.workspace.edits.basics import Changes, Edit, Key, named, names_of, new_names


class ChangeoverSheet(Sheet):
    """Changeover times from the family of a row to that of a column, at the `wanted` workcenter or machine."""

    noun = "changeover"

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self.wanted: Key = "", None
        self.center: Workcenter | None = None
        self.machine: str | None = None
        self._families: list[str] = []
        self._loaded_for: Key | None = None

    def load(self) -> None:
        if self.shop is self.desk.state.shop and self._loaded_for == self.wanted:
            return
        super().load()
        name, machine = self.wanted
        centers = self.shop.workcenters
        self.center = center = min(centers, key=lambda each: (each.id != name, not each.setups), default=None)
        self.machine = machine if center and center.id == name and machine in _machines_apart(center) else None
        self._loaded_for = self.wanted = center.id if center else "", self.machine
        self._families = changeovers.families_at(self.shop, center) if center and not center.unlimited else []
        if center and len(self._families) < 2 and not changeovers.changeovers_at(center, self.machine):
            self._families = []
        self.empty_hint = _empty_hint(center)
        targets = (Column(f"to {name}", min(max(64, 40 + 8 * len(name)), 160), "", True) for name in self._families)
        self.columns = [Column("Changeover", 130), *targets, Column("", 10)]

    @property
    def has_own(self) -> bool:
        """Whether the times are a machine's own."""
        if self.center is None or self.machine is None:
            return False
        return named(self.center.machines, self.machine, "machine").setups is not None

    def names(self) -> Sequence[str]:
        return self._families

    def cell(self, key: Key, column: int) -> Cell:
        if column == 0:
            return replace(name_cell(key[0]), text=f"from {key[0]}", typed=key[0])
        if self.center is None or column > len(self._families):
            return EMPTY
        after = self._families[column - 1]
        time = changeovers.changeovers_at(self.center, self.machine).get(key[0], {}).get(after, 0)
        # The prefix keeps a family called "id" from being taken for a new name.
        cell = duration_cell(f"to {after}", time, self.shop.time, 0)
        if self.machine is None or self.has_own:
            return cell
        return replace(cell, tone="faint", tip="The workcenter's time. Type another, and the machine gets its own")

    def edit(self, shop: Shop, changes: Changes) -> Edit:
        assert self.center is not None
        cells = ((key[0], field, time) for key, row in changes.items() for field, time in row.items() if field != "id")
        if times := {(before, field.removeprefix("to ")): time for before, field, time in cells}:
            shop = changeovers.set_changeovers(shop, self.center.id, times, self.machine)
        names, _ = new_names(changes)
        return Edit(changeovers.rename_families(shop, names) if names else shop)


def _machines_apart(center: Workcenter) -> list[str]:
    """The machines that can be chosen. A workcenter's only one needs no times of its own, unless it has them."""
    return [machine.id for machine in center.machines if len(center.machines) > 1 or machine.setups is not None]


def _empty_hint(center: Workcenter | None) -> str:
    if center is None:
        return "Add a workcenter first."
    if center.unlimited:
        return "An unlimited workcenter has no changeovers."
    return (
        "A changeover is the time to go from one family of work to another. Give this workcenter's operations "
        "two or more families, in the Routing or Jobs window, and their times can be typed here."
    )


class ChangeoverPage(Page):
    """The matrix, with a `bar` in which its workcenter and machine are chosen."""

    sheet: ChangeoverSheet

    def __init__(self, desk: Desk) -> None:
        super().__init__(ChangeoverSheet(desk))
        self.workcenter, self.machine = QComboBox(), QComboBox()
        for box in (self.workcenter, self.machine):
            box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
            box.setMinimumContentsLength(14)
        self.machine.setToolTip("Choose a machine to give it changeovers of its own")
        self.drop_own = QToolButton(autoRaise=True)
        self.drop_own.setText("Use the workcenter's")
        self.drop_own.setToolTip("Delete this machine's own changeovers")
        self._caption = label("Workcenter ", "faint")
        self.bar = ButtonRow(self.drop_own, self._caption, self.workcenter, self.machine)
        self.delete_rows = self._delete_families
        self.workcenter.activated.connect(lambda: self._choose(self.workcenter.currentData(), None))
        self.machine.activated.connect(lambda: self._choose(self.workcenter.currentData(), self.machine.currentData()))
        self.drop_own.clicked.connect(self._drop_own)
        self.table.refreshed.connect(self._show_choice)

    def show_for(self, workcenter: str, machine: str | None = None) -> None:
        """From the next refresh on, show the times that hold for a workcenter or a machine."""
        center = next((center for center in self.sheet.desk.state.shop.workcenters if center.id == workcenter), None)
        has_own = center is not None and any(m.id == machine and m.setups is not None for m in center.machines)
        self.sheet.wanted = workcenter, machine if has_own else None
        self.wishes["give up"]()

    def _choose(self, workcenter: str, machine: str | None) -> None:
        self.sheet.wanted = workcenter, machine
        self.wishes["give up"]()
        self.table.refresh()

    def _show_choice(self) -> None:
        sheet, center = self.sheet, self.sheet.center
        machines: dict[str | None, str] = {}
        if center and sheet.names() and _machines_apart(center):
            own = {machine.id for machine in center.machines if machine.setups is not None}
            machines = {None: "Machines without their own" if own else "All machines"}
            machines |= {name: f"{name} (own)" if name in own else name for name in _machines_apart(center)}
        _offer(self.workcenter, {name: name for name in names_of(sheet.shop.workcenters)}, center and center.id)
        _offer(self.machine, machines, sheet.machine)
        self.machine.setVisible(bool(machines))
        self.drop_own.setVisible(sheet.has_own)
        self._caption.setVisible(not sheet.has_own)

    def _drop_own(self) -> None:
        desk, (workcenter, machine) = self.sheet.desk, self.sheet.wanted
        with self.trying():
            shop = changeovers.drop_own_changeovers(desk.state.shop, workcenter, str(machine))
            desk.edit_shop("Delete own changeovers", shop)

    def _delete_families(self) -> None:
        desk = self.sheet.desk
        with self.trying():
            names = [name for name, _ in self.table.selected_rows()]
            desk.edit_shop("Delete family", changeovers.delete_families(desk.state.shop, self.sheet.wanted[0], names))


def _offer(box: QComboBox, texts: dict[str | None, str], chosen: object) -> None:
    box.clear()
    for number, (name, text) in enumerate(texts.items()):
        box.addItem(one_line(text), name)
        if name == chosen:
            box.setCurrentIndex(number)
