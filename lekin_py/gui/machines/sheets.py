"""The rows and cells of the Machines window: workcenters with their machines, and tools."""

from collections import Counter
from collections.abc import Sequence

from lekin_py.gui.editing.cells import (
    color_cell,
    duration_cell,
    flag_cell,
    moment_cell,
    name_cell,
    number_cell,
    periods_cell,
    text_cell,
)
from lekin_py.gui.editing.sheet import EMPTY, Cell, Column, Sheet
from lekin_py.model.shop.parts import Machine, Workcenter, changeovers_of
from lekin_py.model.shop.shop import Shop
from lekin_py.model.shop.ticks import has_dates
from lekin_py.model.text.formatting import count_text
from lekin_py.workspace.edits.basics import Changes, Edit, Key, named, names_of
from lekin_py.workspace.edits.machines import change_machines
from lekin_py.workspace.edits.tools import change_tools

COLUMNS = {
    "id": Column("Workcenter / machine", 160),
    "speed": Column("Speed", 56, "Run times are divided by it", True),
    "capacity": Column("Capacity", 68, "Above 1, a batch machine for that many operations at once", True),
    "available": Column("Available", 76, "The first moment at which it can start", True),
    "family": Column("Family", 84, "What it is set up for at first"),
    "calendar": Column("Calendar", 92, "Its working hours"),
    "down": Column("Down", 130, "Maintenance and breakdowns, like: 10 to 20; 50 to 55. Dates work too"),
    "wait": Column("Wait after", 80, "Clock time until work from here reaches its next step: moving, cooling", True),
    "unlimited": Column("Unlimited", 80, "It runs any number of operations at once: outside processing, drying"),
    "setup_ahead": Column("Set up ahead", 100, "Its machines may be set up before the work arrives"),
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
        of_centers = ("color", "wait", "unlimited", "setup_ahead")
        used |= {field for field in of_centers if any(getattr(center, field) for center in shop.workcenters)}
        self.unused = {column for column, field in enumerate(FIELDS) if field not in used}

    def names(self) -> Sequence[str]:
        return names_of(self.shop.workcenters)

    def names_under(self, name: str) -> Sequence[str]:
        return names_of(named(self.shop.workcenters, name, "workcenter").machines)

    def cell(self, key: Key, column: int) -> Cell:
        center, field, scale = named(self.shop.workcenters, key[0], "workcenter"), FIELDS[column], self.shop.time
        if key[1] is None:
            return self._workcenter_cell(center, field)
        machine = named(center.machines, key[1], "machine")
        match field:
            case "id":
                return name_cell(machine.id)
            case "speed" | "capacity":
                return number_cell(field, getattr(machine, field), 1)
            case "available":
                return moment_cell(field, machine.available, scale, 0)
            case "family":
                return text_cell(field, machine.family, None, choices=list(changeovers_of(center, machine)))
            case "calendar":
                return text_cell(field, machine.calendar, None, "always", ["", *names_of(self.shop.calendars)])
            case "down":
                return periods_cell(field, machine.down, scale)
            case "note":
                return text_cell(field, machine.note)
        return EMPTY

    def _workcenter_cell(self, center: Workcenter, field: str) -> Cell:
        match field:
            case "id":
                return name_cell(center.id)
            case "wait":
                return duration_cell(field, center.wait, self.shop.time, 0)
            case "unlimited" | "setup_ahead":
                return flag_cell(field, getattr(center, field))
            case "color":
                return color_cell(center.color)
            case "note":
                return text_cell(field, center.note)
        return EMPTY

    def edit(self, shop: Shop, changes: Changes) -> Edit:
        return change_machines(shop, changes)


class ToolsSheet(Sheet):
    """The tools, with how many there are of each and how many operations hold one."""

    noun = "tool"
    empty_hint = (
        "A tool is a fixture, a mould or a crane that operations must share. Add one, then name it under Tools in the "
        "Jobs or Routing window."
    )
    columns = (
        Column("Tool", 160),
        Column("Count", 60, "How many of it there are", True),
        Column("Held by", 110),
        Column("Note"),
    )

    def load(self) -> None:
        super().load()
        self._users = Counter(name for operation in self.desk.problem.operations for name in operation.tools)

    def names(self) -> Sequence[str]:
        return names_of(self.shop.tools)

    def cell(self, key: Key, column: int) -> Cell:
        tool = named(self.shop.tools, key[0], "tool")
        users = Cell(count_text(self._users[tool.id], "operation"), tone="faint")
        return (name_cell(tool.id), number_cell("count", tool.count, 1), users, text_cell("note", tool.note))[column]

    def edit(self, shop: Shop, changes: Changes) -> Edit:
        return Edit(change_tools(shop, changes))
