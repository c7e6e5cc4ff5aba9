"""A table's workcenters, machines, crews, tools and families, as the open shop calls them."""

import unicodedata
from collections.abc import Iterable, Mapping, Sequence

from msgspec.structs import replace

from lekin_py.model.errors import InputError, listing, suggestion
from lekin_py.model.shop.parts import Crew, Machine, Number, Operation, Tool, Workcenter
from lekin_py.model.shop.shop import Shop

_MOST_NAMED = 20


def _loosely(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def changeover_tables(shop: Shop) -> list[Mapping[str, Mapping[str, Number]]]:
    """The changeovers of each workcenter and machine that has any."""
    tables = (each for center in shop.workcenters for each in (center.setups, *(m.setups for m in center.machines)))
    return [table for table in tables if table]


class Spellings:
    """A set of names, which also knows each with other spaces or capitals."""

    def __init__(self, names: Iterable[str]) -> None:
        self._exact = dict.fromkeys(names)
        self._loose = {_loosely(name): name for name in reversed(self._exact)}

    def __contains__(self, name: str) -> bool:
        return _loosely(name) in self._loose

    def of(self, name: str) -> str:
        """The known spelling of a name, or else the name itself."""
        return name if name in self._exact else self._loose.get(_loosely(name), name)


class Matching:
    """Translates a table's operations into the shop's names, and adds what the shop lacks.

    `names_both` says that the table has workcenters as well as machines.
    """

    def __init__(self, shop: Shop, table: Shop, names_both: bool) -> None:
        self._shop, self._table, self._names_both = shop, table, names_both
        self._listed = {center.id: [machine.id for machine in center.machines] for center in table.workcenters}
        self._centers = Spellings(center.id for center in shop.workcenters)
        self._machines = {c.id: Spellings(machine.id for machine in c.machines) for c in shop.workcenters}
        self._floor = {c.id: {machine.id: machine for machine in c.machines} for c in shop.workcenters}
        self._crews = Spellings(crew.id for crew in shop.crews)
        self._tools = Spellings(tool.id for tool in shop.tools)
        rows = ((before, *row) for times in changeover_tables(shop) for before, row in times.items())
        used = (operation.family for job in shop.jobs for operation in job.operations)
        self._families = Spellings([*(family for row in rows for family in row), *used])
        self._homes: dict[tuple[str, ...], str] = {}
        self._unknown: dict[str, None] = {}

    def operation(self, operation: Operation) -> Operation:
        """An operation in the shop's names. Its `machines` are None if the table names just the workcenter."""
        named = operation.workcenter
        eligible = operation.machines or dict.fromkeys(self._listed[named])
        if (key := (named, *eligible)) not in self._homes:
            self._homes[key] = self._home(named, list(eligible))
        center, machines = self._homes[key], None
        if operation.machines or list(eligible) != [named] or center != self._centers.of(named):
            known = self._machines.get(center, Spellings(()))
            machines = {known.of(name): time for name, time in eligible.items()}
        for name in machines or ([] if center in self._floor else [center]):
            if name not in self._floor.setdefault(center, {}):
                self._floor[center][name] = Machine(name)
                self._unknown[name] = None
        crews = operation.crews and {self._crews.of(name): time for name, time in operation.crews.items()}
        family, tools = self._families.of(operation.family), list(dict.fromkeys(map(self._tools.of, operation.tools)))
        return replace(operation, workcenter=center, machines=machines, crews=crews, family=family, tools=tools)

    def _home(self, named: str, machines: Sequence[str]) -> str:
        """The shop's workcenter for an operation that the table has at `named`, on these machines."""
        if named in self._centers or (self._names_both and list(machines) != [named]):
            return self._centers.of(named)
        counts = {center: sum(name in known for name in machines) for center, known in self._machines.items()}
        homes = [center for center, count in counts.items() if count]
        if len(whole := [center for center in homes if counts[center] == len(machines)]) == 1:
            return whole[0]
        if len(homes) > 1:
            raise InputError(f"an operation on {listing(machines)} fits more than one workcenter: {listing(homes)}")
        return homes[0] if homes else named

    def tidied(self, operation: Operation) -> Operation:
        """The operation without a list of machines that only repeats the workcenter's."""
        machines = operation.machines or {}
        is_all = machines.keys() == self._floor[operation.workcenter].keys() and set(machines.values()) == {None}
        return replace(operation, machines=None) if is_all else operation

    def workcenters(self) -> list[Workcenter]:
        """The shop's workcenters, with those and the machines that had to be added."""
        old = {center.id: center for center in self._shop.workcenters}
        return [
            replace(old.get(name, Workcenter(name, ())), machines=tuple(machines.values()))
            for name, machines in self._floor.items()
        ]

    def new_crews(self) -> list[Crew]:
        """The table's crews that the shop lacks. Each keeps its calendar if the shop has one of that name."""
        calendars = Spellings(calendar.id for calendar in self._shop.calendars)
        return [
            replace(
                crew, calendar=calendars.of(crew.calendar) if crew.calendar and crew.calendar in calendars else None
            )
            for crew in self._table.crews
            if crew.id not in self._crews
        ]

    def new_tools(self) -> list[Tool]:
        return [tool for tool in self._table.tools if tool.id not in self._tools]

    def warnings(self) -> list[str]:
        lines = []
        if self._unknown:
            known = [machine.id for center in self._shop.workcenters for machine in center.machines]
            hint = suggestion(next(iter(self._unknown)), known) if len(self._unknown) == 1 else ""
            names = listing(map(repr, self._unknown), _MOST_NAMED) + (hint if hint.endswith("?") else ".")
            lines.append(f"Not in the shop, and added as machines that work around the clock: {names}")
        crews, with_hours = self.new_crews(), {crew.id for crew in self._table.crews if crew.calendar}
        about = {
            "Not in the shop, and added as crews": [crew.id for crew in crews],
            "The shop lacks their calendars, so these crews work around the clock": [
                crew.id for crew in crews if crew.id in with_hours and not crew.calendar
            ],
            "Not in the shop, and added as tools": [tool.id for tool in self.new_tools()],
        }
        return lines + [f"{text}: {listing(map(repr, ids), _MOST_NAMED)}." for text, ids in about.items() if ids]
