"""The workcenters: those that the tables declare, and those that follow from the operations."""

from collections.abc import Sequence

from lekin_py.formats.tables.cells.records import Record, Records
from lekin_py.formats.tables.columns import MACHINE_COLUMNS, WORKCENTER_COLUMNS
from lekin_py.formats.tables.layouts.drafts import OperationDraft
from lekin_py.formats.tables.layouts.resources import Resources
from lekin_py.formats.tables.shop_builder.changeovers import Floor, settle_changeovers
from lekin_py.formats.tables.shop_builder.time_scale import Scale
from lekin_py.model.errors import InputError, listing, suggestion
from lekin_py.model.graphs import components
from lekin_py.model.shop.limits import MOST_CLOSED_PERIODS, MOST_MACHINES, MOST_MACHINES_IN_A_ROW
from lekin_py.model.shop.parts import Machine, Workcenter
from lekin_py.model.text.spellings import Spellings

_OF_WORKCENTERS = ("wait", "move", "queue", "unlimited")
"""What the row of a machine can say of its workcenter."""


def settle_workcenters(
    operations: Sequence[OperationDraft], outside: set[str], resources: Resources, scale: Scale, records: Records
) -> list[Workcenter]:
    """The shop's workcenters with their machines and changeovers. Each operation is given its own on the way.

    Those that do `outside` work are unlimited, unless the tables list several machines for them.
    """
    inquiry, (floor, loose) = records.inquiry, _declared(resources, records)
    _add_counted(operations, floor, records)
    declared = set(floor)
    if not inquiry.is_own_workbook:
        _match_names(operations, floor, loose, records)
    _place_named(operations, floor, records)
    _place_by_machines(operations, floor, records)
    _group_shared(operations, floor, loose)
    if not inquiry.is_update and not inquiry.is_own_workbook:
        _add_actual_machines(operations, floor)
    for center, machines in floor.items():
        machines |= {name: loose.get(name, {}) | machines.get(name, {}) for name in machines or [center]}
    inquiry.check_limit(sum(map(len, floor.values())), MOST_MACHINES, "machines")
    known = {*declared, *outside, *loose}
    if declared and (added := [repr(center) for center in floor if center not in known]):
        inquiry.assume_of_floor(f"Workcenters that are not listed with the machines were added: {listing(added)}")
    for operation in () if inquiry.is_own_workbook else operations:
        eligible = operation.machines or {}
        if eligible.keys() == floor[str(operation.workcenter)].keys() and not any(eligible.values()):
            operation.machines = None
    _add_downtime(floor, resources, records)
    setups = settle_changeovers(floor, resources, scale, records)
    about: dict[str, Record] = {center: {"unlimited": True} for center in outside if len(floor.get(center, ())) == 1}
    for center, machines in floor.items():
        shared: Record = {
            role: record[role] for record in machines.values() for role in _OF_WORKCENTERS if role in record
        }
        about[center] = about.get(center, {}) | shared
    for _, _, record in resources.workcenters:
        about[record["workcenter"]] |= record
    _add_calendars(floor, about, resources, records)
    for operation in operations:
        if queue := about[str(operation.workcenter)].get("queue"):
            operation.fields.setdefault("queue", queue)
    return [
        Workcenter(
            center,
            [_machine(name, record, scale) for name, record in machines.items()],
            setups.get(center, {}),
            **scale.fields(about[center], (*WORKCENTER_COLUMNS, "move")),
        )
        for center, machines in floor.items()
    ]


def _declared(resources: Resources, records: Records) -> tuple[Floor, dict[str, Record]]:
    """The machines by workcenter, and those listed without one."""
    floor = Floor({record["workcenter"]: {} for _, _, record in resources.workcenters})
    loose: dict[str, Record] = {}
    with_machines = {record.get("workcenter") for _, _, record in resources.machines}
    bare = [placed for placed in resources.workcenters if placed[2]["workcenter"] not in with_machines]
    total = 0
    for table, row, record in (*resources.machines, *bare):
        with records.at(table, row):
            name, count = record.get("machines", record.get("workcenter", "")), record.get("count", 1)
            names = _numbered(name, count)
            records.inquiry.check_limit(total := total + count, MOST_MACHINES, "machines")
            center = record.get("workcenter", name if count > 1 else None)
            machines = loose if center is None else floor.setdefault(center, {})
            for each in names:
                if each in machines:
                    raise InputError(f"machine {each!r} is listed twice")
                machines[each] = dict(record)
    return floor, loose


def _add_counted(operations: Sequence[OperationDraft], floor: Floor, records: Records) -> None:
    """Add the workcenters for which the row of an operation says how many machines they have."""
    for o in (operation for operation in operations if "count" in operation.fields):
        with records.at(o.table, o.row):
            center, count = o.workcenter or next(iter(o.machines or ()), ""), o.fields.pop("count")
            if not floor.get(center):
                floor[center] = {name: {} for name in _numbered(center, count)}
            if len(floor[center]) != count:
                raise InputError(f"{center!r} has another number of machines elsewhere")


def _numbered(name: str, count: int) -> list[str]:
    if count > MOST_MACHINES_IN_A_ROW:
        raise InputError(f"a row can stand for up to {MOST_MACHINES_IN_A_ROW:,} machines")
    return [name] if count == 1 else [f"{name} {number}" for number in range(1, count + 1)]


def _match_names(
    operations: Sequence[OperationDraft], floor: Floor, loose: dict[str, Record], records: Records
) -> None:
    """Spell the operations' places as the list of machines does. If it has none of them, it may be about others."""
    listed = [*floor, *loose, *floor.homes()]
    known, is_used = Spellings(listed), False
    for o in operations if listed else ():
        o.workcenter = o.workcenter and known.of(o.workcenter)
        o.machines = o.machines and {known.of(name): time for name, time in o.machines.items()}
        is_used = is_used or any(name in known for name in (o.workcenter or "", *(o.machines or ())))
    if listed and operations and not is_used and not records.inquiry.is_update:
        text = f"No operation names a listed machine or workcenter, such as {listed[0]!r}. Is that right?"
        records.inquiry.ask("unlisted", text, {"add": "Yes, add those that they name"})


def _place_named(operations: Sequence[OperationDraft], floor: Floor, records: Records) -> None:
    """Add the workcenters that operations name, with their machines. One that is a machine is taken as such."""
    closed = {center for center, machines in floor.items() if machines}
    homes = floor.homes()
    shared = {name for o in operations if o.workcenter is None for name in o.machines or ()}
    for operation in operations:
        center = operation.workcenter
        is_machine = center not in floor and (center in homes or center in shared)
        if center is not None and is_machine and not operation.machines:
            operation.workcenter, operation.machines = None, {center: None}
        elif center is not None:
            machines = floor.setdefault(center, {})
            for name in operation.machines or ():
                if name not in machines and center in closed:
                    cause = f"workcenter {center!r} has no machine {name!r}{suggestion(name, machines)}"
                    records.inquiry.refuse(cause, operation.table.sheet.name, operation.row)
                machines.setdefault(name, {})


def _place_by_machines(operations: Sequence[OperationDraft], floor: Floor, records: Records) -> None:
    """Give a workcenter to each operation that names a machine of one, or names the workcenter as its machine."""
    homes = floor.homes()
    for operation in operations if floor else ():
        if operation.workcenter is None:
            names = list(operation.machines or ())
            centers = list(dict.fromkeys(homes[name] for name in names if name in homes))
            if len(centers) > 1:
                cause = f"its machines are in different workcenters: {listing(centers)}"
                records.inquiry.refuse(cause, operation.table.sheet.name, operation.row)
            if centers:
                operation.workcenter = centers[0]
                for name in names:
                    floor[centers[0]].setdefault(name, {})
            elif len(names) == 1 and names[0] in floor:
                if operation.time is None and operation.times():
                    operation.time = operation.times()[-1]
                operation.workcenter, operation.machines = names[0], None


def _group_shared(operations: Sequence[OperationDraft], floor: Floor, loose: dict[str, Record]) -> None:
    """Place the remaining operations: machines that share an operation form one workcenter."""
    unplaced = [(operation, list(operation.machines or ())) for operation in operations if operation.workcenter is None]
    placed = {name for center, machines in floor.items() for name in machines or [center]}
    listed = (name for name in loose if name not in placed)
    names = list(dict.fromkeys([*listed, *(name for _, eligible in unplaced for name in eligible)]))
    number = {name: at for at, name in enumerate(names)}
    links = ((number[eligible[0]], number[other]) for _, eligible in unplaced for other in eligible[1:])
    center_of = {}
    for group in components(range(len(names)), links):
        machines = [names[at] for at in group]
        center = machines[0] if len(machines) == 1 else " / ".join(machines[:3]) + " …" * (len(machines) > 3)
        floor.setdefault(center, {}).update({name: {} for name in machines})
        center_of.update(dict.fromkeys(machines, center))
    for operation, eligible in unplaced:
        operation.workcenter = center_of[eligible[0]]


def _add_actual_machines(operations: Sequence[OperationDraft], floor: Floor) -> None:
    """Give a workcenter whose machines are not named those on which its work has run."""
    bare = {center for center, machines in floor.items() if not machines}
    known = floor.names()
    for operation in operations:
        name, center = operation.progress.get("actual-machine"), str(operation.workcenter)
        if name and center in bare and name not in known and name not in Spellings(floor[center]):
            floor[center][name] = {}


def _add_calendars(floor: Floor, about: dict[str, Record], resources: Resources, records: Records) -> None:
    """Give each machine one calendar: of its own hours, or else of its workcenter's, or else of the shop's."""
    hours, names = resources.hours, floor.names()
    given: dict[str, list[str]] = {}
    for place, (table, row, calendars) in hours.of_places.items():
        given.setdefault(names.of(place), []).extend(calendars)
        if place not in names:
            text = f"{table.place(row)}: no operation uses {place!r}, so its hours were not used"
            records.inquiry.assume_of_floor(text)
    if given and not any(place in names for place in given) and not records.inquiry.is_update:
        records.inquiry.refuse("this is no machine or workcenter of the shop", table.sheet.name, row)
    for center, machines in floor.items():
        general = [] if about[center].get("unlimited") else hours.general
        shared = [*about[center].get("calendar", ()), *given.get(center, ())] or general
        shared = [] if records.inquiry.is_own_workbook else shared
        for name, machine in machines.items():
            machine["calendar"] = hours.calendar_of([*machine.get("calendar", ()), *given.get(name, ())] or shared)


def _add_downtime(floor: Floor, resources: Resources, records: Records) -> None:
    named: dict[tuple[str | None, str | None], list[Record]] = {}
    for center, machines in floor.items() if resources.downtime else ():
        for name, machine in machines.items():
            either = [(None, center)] * (center not in machines) + [(name, None)] * (name not in floor)
            for key in ((center, name), (center, None), (None, name), *either):
                named.setdefault(key, []).append(machine)
    total = 0
    for table, row, record in resources.downtime:
        meant = named.get((record.get("workcenter"), record.get("machines")), [])
        records.inquiry.check_limit(total := total + len(meant), MOST_CLOSED_PERIODS, "down times")
        if not meant:
            records.inquiry.refuse("this is no machine or workcenter of the shop", table.sheet.name, row)
        for machine in meant:
            machine.setdefault("down", []).append(record)


def _machine(name: str, record: Record, scale: Scale) -> Machine:
    fields = scale.fields(record, MACHINE_COLUMNS)
    fields["available"] = max(fields.get("available", 0), 0)
    down = list(map(scale.period, record.get("down", ())))
    return Machine(name, down=down, setups=record.get("setups"), **fields)
