"""The rows and cells of the Machines window: workcenters and their changeovers."""

from collections.abc import Sequence

from lekin_py.gui.common.desk import Desk
from lekin_py.gui.editing.cells import color_cell, duration_cell, moment_cell, name_cell, number_cell, text_cell
from lekin_py.gui.editing.sheet import EMPTY, Cell, Column, Sheet
from lekin_py.model.shop.parts import Machine
from lekin_py.model.shop.shop import Shop
from lekin_py.model.shop.ticks import has_dates
from lekin_py.model.text.formatting import end_text, moment_text
from lekin_py.workspace.edits.basics import Changes, Edit, Key, named, names_of
from lekin_py.workspace.edits.machines import change_machines, families_at, set_changeovers
from lekin_py.workspace.edits.typed import read_down_times, spans_text, typed_moment

COLUMNS = {
    "id": Column("Workcenter / machine", 160),
    "speed": Column("Speed", 56, "Run times are divided by it", True),
    "capacity": Column("Capacity", 68, "Above 1, a batch machine for that many operations at once", True),
    "available": Column("Available", 76, "The first moment at which it can start", True),
    "family": Column("Family", 84, "What it is set up for at first"),
    "calendar": Column("Calendar", 92, "Its working hours"),
    "down": Column("Down", 130, "Maintenance and breakdowns, like: 10 to 20; 50 to 55. Dates work too"),
    "color": Column("Colour", 90),
    "note": Column("Note", 90),
}
FIELDS = list(COLUMNS)


class MachinesSheet(Sheet):
    """The workcenters with their machines beneath. `COLUMNS` lists the columns."""

    noun, is_tree = "machine", True
    empty_hint = "No workcenters yet. A workcenter holds the machines that do one kind of work. Add the first above."

    def load(self) -> None:
        super().load()
        shop, plain = self.shop, Machine("")
        available = COLUMNS["available"]._replace(width=132 if has_dates(shop.time) else 76)
        self.columns = list((COLUMNS | {"available": available}).values())
        machines = [machine for center in shop.workcenters for machine in center.machines]
        used = {f for f in Machine.__struct_fields__ if any(getattr(m, f) != getattr(plain, f) for m in machines)}
        used |= {"id", "speed", "note"}
        used |= {"calendar"} if shop.calendars else set()
        used |= {"family"} if any(center.setups for center in shop.workcenters) else set()
        used |= {"color"} if any(center.color for center in shop.workcenters) else set()
        self.unused = {column for column, field in enumerate(FIELDS) if field not in used}

    def names(self) -> Sequence[str]:
        return names_of(self.shop.workcenters)

    def names_under(self, name: str) -> Sequence[str]:
        return names_of(named(self.shop.workcenters, name, "workcenter").machines)

    def cell(self, key: Key, column: int) -> Cell:
        center, field, scale = named(self.shop.workcenters, key[0], "workcenter"), FIELDS[column], self.shop.time
        if key[1] is None:
            cells = {"id": name_cell(center.id), "color": color_cell(center.color)}
            return text_cell(field, center.note) if field == "note" else cells.get(field, EMPTY)
        machine = named(center.machines, key[1], "machine")
        match field:
            case "id":
                return name_cell(machine.id)
            case "speed" | "capacity":
                return number_cell(field, getattr(machine, field), 1)
            case "available":
                return moment_cell(field, machine.available, scale, 0)
            case "family":
                return text_cell(field, machine.family, None, choices=list(center.setups))
            case "calendar":
                return text_cell(field, machine.calendar, None, "always", ["", *names_of(self.shop.calendars)])
            case "down":
                shown = spans_text([moment_text(start, scale), end_text(end, scale)] for start, end in machine.down)
                typed = spans_text([typed_moment(time, scale) for time in span] for span in machine.down)
                return Cell(shown, field, lambda text: read_down_times(text, scale), typed)
            case "note":
                return text_cell(field, machine.note)
        return EMPTY

    def edit(self, shop: Shop, changes: Changes) -> Edit:
        return change_machines(shop, changes)


class ChangeoverSheet(Sheet):
    """One workcenter's changeover times, from the family of a row to that of a column."""

    noun = "changeover"

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self.workcenter = ""
        self._families: list[str] = []
        self._loaded_for = ""

    def load(self) -> None:
        if self.shop is self.desk.state.shop and self._loaded_for == self.workcenter and self.columns:
            return
        super().load()
        self._loaded_for = self.workcenter
        center = next((center for center in self.shop.workcenters if center.id == self.workcenter), None)
        self._families = families_at(self.shop, center) if center else []
        if center and len(self._families) < 2 and not center.setups:
            self._families = []
        self.empty_hint = (
            "A changeover is the time to go from one family of work to another. Give this workcenter's operations "
            "two or more families, in the Routing or Jobs window, and their times can be typed here."
            if center
            else "Add a workcenter first."
        )
        targets = (Column(f"to {name}", min(max(64, 40 + 8 * len(name)), 160), "", True) for name in self._families)
        self.columns = [Column("Changeover", 130), *targets, Column("", 10)]

    def names(self) -> Sequence[str]:
        return self._families

    def cell(self, key: Key, column: int) -> Cell:
        if not 0 < column <= len(self._families):
            return EMPTY if column else Cell(f"from {key[0]}")
        setups, after = named(self.shop.workcenters, self._loaded_for, "workcenter").setups, self._families[column - 1]
        # The prefix keeps a family called "id" from being taken for a new name.
        return duration_cell(f"to {after}", setups.get(key[0], {}).get(after, 0), self.shop.time, 0)

    def edit(self, shop: Shop, changes: Changes) -> Edit:
        times = {(key[0], to.removeprefix("to ")): time for key, row in changes.items() for to, time in row.items()}
        return Edit(set_changeovers(shop, self._loaded_for, times))
