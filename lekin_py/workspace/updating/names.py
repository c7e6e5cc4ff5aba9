"""A table's workcenters, machines, crews, tools and families, as the open shop calls them."""

from collections.abc import Mapping, Sequence

from msgspec.structs import replace

from lekin_py.model.errors import InputError, listing, suggestion
from lekin_py.model.shop.parts import Crew, Job, Machine, Number, Operation, Tool, Workcenter
from lekin_py.model.shop.shop import Shop
from lekin_py.model.text.spellings import Spellings

_MOST_NAMED = 20


def changeover_tables(shop: Shop) -> list[Mapping[str, Mapping[str, Number]]]:
    """The changeovers of each workcenter and machine that has any."""
    tables = (each for center in shop.workcenters for each in (center.setups, *(m.setups for m in center.machines)))
    return [table for table in tables if table]


class Matching:
    """Translates a table's operations into the shop's names, and adds what the shop lacks.

    `names_centers` and `names_machines` say which of the two the table's routes have a column for.
    """

    def __init__(self, shop: Shop, table: Shop, names_centers: bool, names_machines: bool) -> None:
        self._shop, self._table = shop, table
        self._names_both, self.names_only_centers = names_centers and names_machines, not names_machines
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

    def operation(self, operation: Operation) -> Operation:
        """An operation in the shop's names. Its `machines` are None if the table names just the workcenter."""
        named = operation.workcenter
        is_whole = self.names_only_centers and named in self._centers
        eligible = operation.machines or dict.fromkeys([named] if is_whole else self._listed[named])
        if (key := (named, *eligible)) not in self._homes:
            self._homes[key] = self._home(named, list(eligible))
        center, machines = self._homes[key], None
        if operation.machines or list(eligible) != [named] or center != self._centers.of(named):
            known = self._machines.get(center, Spellings(()))
            machines = {known.of(name): time for name, time in eligible.items()}
        for name in machines or ([] if center in self._floor else [center]):
            self._floor.setdefault(center, {}).setdefault(name, Machine(name))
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

    def floor_for(self, jobs: Sequence[Job]) -> tuple[list[Workcenter], list[Crew], list[Tool]]:
        """The shop's workcenters with the machines that these jobs need besides, and the crews and tools that it lacks.

        A new crew keeps its calendar if the shop has one of that name.
        """
        operations, old = [o for job in jobs for o in job.operations], {c.id: c for c in self._shop.workcenters}
        places = {(o.workcenter, name) for o in operations for name in o.machines or [None]}
        centers = []
        for name, machines in self._floor.items():
            center = old.get(name, Workcenter(name, ()))
            needed = [m for m in machines.values() if m in center.machines or {(name, m.id), (name, None)} & places]
            centers += [replace(center, machines=needed)] * bool(needed)
        crews = {name for o in operations for name in o.crews or () if name not in self._crews}
        tools = {name for o in operations for name in o.tools if name not in self._tools}
        calendars = Spellings(calendar.id for calendar in self._shop.calendars)
        new_crews = [
            replace(
                crew, calendar=calendars.of(crew.calendar) if crew.calendar and crew.calendar in calendars else None
            )
            for crew in self._table.crews
            if crew.id in crews
        ]
        return centers, new_crews, [tool for tool in self._table.tools if tool.id in tools]

    def warnings(self, updated: Shop) -> list[str]:
        """Sentences on what the updated shop has gained."""
        lines, old = [], self._shop
        known = [(center.id, machine.id) for center in old.workcenters for machine in center.machines]
        if added := [m.id for c in updated.workcenters for m in c.machines if (c.id, m.id) not in known]:
            hint = suggestion(added[0], (name for _, name in known)) if len(added) == 1 else ""
            names = listing(map(repr, added), _MOST_NAMED) + (hint if hint.endswith("?") else ".")
            lines.append(f"Not in the shop, and added as machines that work around the clock: {names}")
        crews, with_hours = updated.crews[len(old.crews) :], {crew.id for crew in self._table.crews if crew.calendar}
        about = {
            "Not in the shop, and added as crews": [crew.id for crew in crews],
            "The shop lacks their calendars, so these crews work around the clock": [
                crew.id for crew in crews if crew.id in with_hours and not crew.calendar
            ],
            "Not in the shop, and added as tools": [tool.id for tool in updated.tools[len(old.tools) :]],
        }
        return lines + [f"{text}: {listing(map(repr, ids), _MOST_NAMED)}." for text, ids in about.items() if ids]
