"""The shop as a workbook that is read back whole, and that serves as a template to fill in."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import datetime
from functools import cache
from pathlib import Path
from typing import Any

from msgspec import structs

from lekin_py.formats.disk.contents import Warn
from lekin_py.formats.disk.safe_save import write_atomically
from lekin_py.formats.places import errors_at
from lekin_py.formats.tables.cells.lists import list_text, quoted
from lekin_py.formats.tables.columns import (
    COLUMNS,
    JOB_COLUMNS,
    MACHINE_COLUMNS,
    OPERATION_COLUMNS,
    REPORT_COLUMNS,
    WORKCENTER_COLUMNS,
    field_of,
)
from lekin_py.formats.tables.layouts.settings import OWN_MARK, SETTINGS, VERSION
from lekin_py.formats.tables.sheets.xlsx_writer import Written, WrittenSheet, write_workbook_bytes
from lekin_py.model.schedule import Document, all_schedules
from lekin_py.model.shop.parts import Job, Number, Part, Report, TimeScale, Value
from lekin_py.model.shop.shop import Shop
from lekin_py.model.shop.ticks import as_due_date, date_of, date_ticks, exact, parse_date, to_ticks
from lekin_py.model.text.parsing import date_text

_OF_MACHINES = {"family": "Initial family"}
_HEADERS = {
    "Jobs": ["Job", *(COLUMNS[role].header for role in JOB_COLUMNS)],
    "Operations": ["Job", "Step", *(COLUMNS[role].header for role in (*OPERATION_COLUMNS, *REPORT_COLUMNS))],
    "Catalogue": ["Catalogue part", "Step", *(COLUMNS[role].header for role in (*OPERATION_COLUMNS, "part-note"))],
    "Machines": ["Workcenter", "Machine", *(_OF_MACHINES.get(role, COLUMNS[role].header) for role in MACHINE_COLUMNS)],
    "Workcenters": ["Workcenter", *(COLUMNS[role].header for role in WORKCENTER_COLUMNS)],
    "Changeovers": ["Workcenter", "Machine", "From family", "To family", "Time"],
    "Down times": ["Workcenter", "Machine", "Down from", "Until"],
    "Calendars": ["Calendar", "Weekday", "From", "To"],
    "Holidays": ["Calendar", "Closed from", "Open again"],
    "Overtime": ["Calendar", "Overtime from", "Until"],
    "Crews": ["Crew", "Workers", "Calendar"],
    "Absences": ["Absent worker", "Away from", "Until"],
    "Tools": ["Shared tool", "Count", "Note"],
}
_TEXT_COLUMNS = (
    *("Job", "Workcenter", "Machine", "Eligible machines", "Operation", "After", "Crew", "Crews", "Calendar"),
    *("Part", "Customer", "Catalogue part", "Needs jobs", "Tools held", "Shared tool", "Absent worker"),
    *("Actual machine", "Actual worker"),
)
# What is written only for a shop that uses it, with its line of the instructions: a sheet, a column on any sheet, or
# a column on one sheet.
_ON_DEMAND: dict[str | tuple[str, str], str] = {
    "Part": "what the job makes. A job without rows under Operations takes this part's route from the Catalogue.",
    "Customer": "whom the job is for.",
    "Any order": "yes if the job's operations may go in any order, one at a time.",
    "Fixed time": "run time for the whole job, whatever its quantity. Time per piece may then stay empty.",
    "Wait after": "clock time until the work reaches what follows. An operation without one has its workcenter's.",
    "Worker attends": "setup, if the worker is needed for the setup only.",
    "Tools held": "a list of the tools of which the operation holds one each.",
    "Needs jobs": "a list of the jobs that must be done before the operation.",
    "Operation release": "the operation does not start before this.",
    "Unbroken": "yes if the operation may not pause.",
    "Size in batch": "how much of a machine's batch capacity the operation takes.",
    "Actual machine": "where the operation ran, or is running.",
    "Actual start": "when it began. With a start or a machine but no end, it is running.",
    "Actual end": "when it was finished, which is no later than Now under Settings.",
    "Actual worker": "who did it or is doing it, such as welders.2.",
    "Time left": "the working time that it still takes. Alone, it means partly done and taken off.",
    "Catalogue": "the routes of parts, a row for each operation.",
    "Unlimited": "yes if the workcenter's one machine runs any number of operations at once.",
    "Setup ahead": "yes if the workcenter may set up before the work arrives.",
    ("Changeovers", "Machine"): "a machine that is named here has its own rows only, and not those of its workcenter.",
    "Overtime": "periods that are worked besides the shifts, also on a holiday.",
    ("Crews", "Calendar"): "the crew's working hours.",
    "Absences": "periods in which a worker is away. The workers of welders are welders.1, welders.2 and so on.",
    "Tools": "how many there are of each tool.",
}
_MEANINGS = {
    "unit": "second, minute, hour or day; empty for plain numbers",
    "start": "The date and time at which the plan starts; needed for dates and calendars",
    "now": "The present: the time of the latest progress",
    "decimals": "0 to 3; run times are rounded up to it. Empty: as many as the figures need",
    "due-time": "Whether a due date at 00:00, or without a time, means the start or the end of that day",
    "format": "Leave this as it is",
}
_INSTRUCTIONS = (
    "How to fill in this workbook",
    "Only Operations is needed: a row for each operation, with its job, workcenter and time. The rest may stay empty.",
    "Steps run in the order of their numbers. For assembly, list under After the steps that come first, or - for none.",
    "Eligible machines and Crews are lists, in which each may have its own time: Lathe 1; Lathe 2 = 4.5",
    "Jobs: release, due date, weight and quantity. Dates need a time unit and a start under Settings.",
    "Machines: a row for each machine. A workcenter that is not listed has one machine.",
    "Changeovers: the time to change a workcenter's machines from one family to another.",
    "Calendars: a row for each shift on each weekday. Holidays: leave Open again empty for a single day.",
    'Put a name in "quotation marks" if it begins or ends with a space or, in a list, holds ; , or =',
    "Save the workbook, and open it in lekin-py.",
)
Rows = Iterator[Sequence[Written]]


def write_shop_workbook(path: Path, document: Document, warn: Warn) -> None:
    """Save the shop of a document as an `.xlsx` workbook, and warn if that leaves schedules out."""
    with errors_at(path):
        data = shop_workbook_bytes(document.shop)
    write_atomically({path: data})
    if all_schedules(document):
        warn(f"{path}: the workbook holds the shop, but not its schedules")


def shop_workbook_bytes(shop: Shop) -> bytes:
    """The `.xlsx` file for a shop: a sheet for each kind of part, the settings and the instructions."""
    sheets = []
    written: set[str | tuple[str, str]] = set()
    for name, lazy_rows in _rows(shop).items():
        rows = list(lazy_rows)
        if rows or name not in _ON_DEMAND:
            kept = [at for at in range(len(_HEADERS[name])) if _is_wanted(name, at, rows)]
            headers = [_HEADERS[name][at] for at in kept]
            sheets.append(_sheet(name, headers, ([row[at] for at in kept if at < len(row)] for row in rows)))
            written.update([name], headers, ((name, header) for header in headers))
    hints = [
        f"{key if isinstance(key, str) else ', '.join(key)}: {hint}"
        for key, hint in _ON_DEMAND.items()
        if key in written
    ]
    mark = f"{OWN_MARK[1]} {VERSION}" if hints or shop.now else OWN_MARK[1]
    settings = _sheet("Settings", ["Setting", "Value", "Meaning"], _settings(shop, mark))
    lines = [*_INSTRUCTIONS[:-2], *hints, *_INSTRUCTIONS[-2:]]
    return write_workbook_bytes([*sheets, settings, WrittenSheet("Instructions", [[n] for n in lines], widest=120)])


def _is_wanted(sheet: str, column: int, rows: Sequence[Sequence[Written]]) -> bool:
    header = _HEADERS[sheet][column]
    is_on_demand = header in _ON_DEMAND or (sheet, header) in _ON_DEMAND
    return not is_on_demand or any(row[column] is not None for row in rows)


def _sheet(name: str, headers: list[str], rows: Rows) -> WrittenSheet:
    texts = [at for at, header in enumerate(headers) if header in _TEXT_COLUMNS]
    return WrittenSheet(name, [headers, *([_whole(cell) for cell in row] for row in rows)], texts, 80)


def _whole(cell: Written) -> Written:
    """A cell that loses no digits: a spreadsheet keeps 15 of a number, so a longer one goes as text."""
    return repr(cell) if isinstance(cell, float) and float(f"{cell:.15g}") != cell else cell


def _text(text: str | None, default: str | None = None) -> str | None:
    return None if text is None or text == default else quoted(text)


@cache
def _defaults(part: type[Value]) -> dict[str, Any]:
    return {field.name: field.default for field in structs.fields(part)}


def _cell(part: Value, role: str, scale: TimeScale) -> Written:
    """A field of a part of the shop, written as the kind of its column. A default is left out, but for a weight."""
    value, kind = getattr(part, field := field_of(role)), COLUMNS[role].kind
    if value == _defaults(type(part))[field] and kind != "weight":
        return None
    if kind in ("moment", "due", "actual"):
        moment = _moment(value, scale)
        return as_due_date(moment) if kind == "due" and isinstance(moment, datetime) else moment
    if kind in ("list", "names"):
        return list_text(value.items() if isinstance(value, Mapping) else ((name, None) for name in value))
    if kind == "yes-no":
        return "yes" if value else "no"
    return quoted(value) if isinstance(value, str) else value


def _moment(number: Number | None, scale: TimeScale) -> Written:
    """A time as a date where that says the same, and else as its number."""
    date = None if number is None else date_of(number, scale)
    if number is None or date is None or date.microsecond or not 1901 < date.year < 9999:
        return number
    return date if date_ticks(date_text(date), scale) == to_ticks(number, scale) else number


def _date(text: str) -> Written:
    date = parse_date(text)
    return date if date_text(date, "T") == text and date.year > 1901 and not date.microsecond else quoted(text)


def _rows(shop: Shop) -> dict[str, Rows]:
    """The rows under the header of each sheet, by the sheet's name."""
    scale = shop.time
    machines = [(quoted(center.id), machine) for center in shop.workcenters for machine in center.machines]

    def cells(part: Value, roles: Iterable[str], **given: Written) -> list[Written]:
        return [given[role] if role in given else _cell(part, role, scale) for role in roles]

    def route(owner: Job | Part) -> Iterator[list[Written]]:
        for step, operation in enumerate(owner.operations, 1):
            name = _text(operation.id, str(step))
            yield [quoted(owner.id), step, *cells(operation, OPERATION_COLUMNS, operation=name)]

    def spans(periods: Iterable[tuple[Number, Number]]) -> list[list[Written]]:
        return [[_moment(start, scale), _moment(end, scale)] for start, end in periods]

    return {
        "Jobs": ([quoted(job.id), *cells(job, JOB_COLUMNS)] for job in shop.jobs),
        "Operations": (
            [*row, *cells(operation.progress or Report(), REPORT_COLUMNS)]
            for job in shop.jobs
            for row, operation in zip(route(job), job.operations, strict=True)
        ),
        "Catalogue": (
            [*row, None if at else _text(part.note, "")] for part in shop.parts for at, row in enumerate(route(part))
        ),
        "Machines": ([center, quoted(machine.id), *cells(machine, MACHINE_COLUMNS)] for center, machine in machines),
        "Workcenters": ([quoted(center.id), *cells(center, WORKCENTER_COLUMNS)] for center in shop.workcenters),
        "Changeovers": _changeovers(shop),
        "Down times": ([center, quoted(m.id), *span] for center, m in machines for span in spans(m.down)),
        "Calendars": _shifts(shop),
        "Holidays": ([quoted(c.id), _date(start), _date(end)] for c in shop.calendars for start, end in c.closed),
        "Overtime": ([quoted(c.id), _date(start), _date(end)] for c in shop.calendars for start, end in c.open),
        "Crews": ([quoted(crew.id), crew.size, _text(crew.calendar)] for crew in shop.crews),
        "Absences": (
            [quoted(worker), *span]
            for crew in shop.crews
            for worker, absences in crew.away.items()
            for span in spans(absences) or [[]]
        ),
        "Tools": ([quoted(tool.id), tool.count, _text(tool.note, "")] for tool in shop.tools),
    }


def _changeovers(shop: Shop) -> Rows:
    for center in shop.workcenters:
        own = ((quoted(machine.id), machine.setups) for machine in center.machines if machine.setups is not None)
        for machine, setups in ((None, center.setups), *own):
            if machine and not setups:
                yield [quoted(center.id), machine]
            for before, times in setups.items():
                for after, length in list[tuple[str | None, Written]](times.items()) or [(None, None)]:
                    yield [quoted(center.id), machine, quoted(before), _text(after), length]


def _shifts(shop: Shop) -> Rows:
    for calendar in shop.calendars:
        if not calendar.week:
            yield [quoted(calendar.id)]
        for day, shifts in calendar.week.items():
            for shift in list[tuple[str, ...]](shifts) or [()]:
                yield [quoted(calendar.id), day.capitalize(), *map(quoted, shift)]


def _settings(shop: Shop, mark: str) -> Rows:
    scale = shop.time
    runs = (
        exact(time or 0) * job.quantity
        for job in shop.jobs
        for o in job.operations
        for time in (o.time, *(o.machines or {}).values(), *(o.crews or {}).values())
    )
    values: dict[str, Written] = {
        "name": _text(shop.name, ""),
        "note": _text(shop.note, ""),
        "unit": scale.unit,
        "start": scale.origin and _date(scale.origin),
        "now": _moment(shop.now, scale),
        "decimals": scale.decimals if scale.decimals or any(run.denominator != 1 for run in runs) else None,
        "due-time": "end",
        "decimal": ".",
        "format": mark,
    }
    return ([label, values[key], _MEANINGS.get(key)] for label, key in SETTINGS.items() if key != "now" or shop.now)
