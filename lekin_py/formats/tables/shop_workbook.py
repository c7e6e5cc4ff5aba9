"""The shop as a workbook that is read back whole, and that serves as a template to fill in."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import datetime, time
from functools import cache
from pathlib import Path
from typing import Any

from msgspec import structs

from lekin_py.formats.disk.contents import Warn
from lekin_py.formats.disk.safe_save import write_atomically
from lekin_py.formats.places import errors_at
from lekin_py.formats.tables.cells.lists import list_text, quoted
from lekin_py.formats.tables.columns import COLUMNS, JOB_COLUMNS, MACHINE_COLUMNS, OPERATION_COLUMNS, WORKCENTER_COLUMNS
from lekin_py.formats.tables.layouts.settings import OWN_MARK, SETTINGS
from lekin_py.formats.tables.sheets.xlsx_writer import Written, WrittenSheet, write_workbook_bytes
from lekin_py.model.schedule import Document, all_schedules
from lekin_py.model.shop.parts import Number, TimeScale, Value
from lekin_py.model.shop.shop import Shop
from lekin_py.model.shop.ticks import date_of, date_ticks, exact, parse_date, to_ticks
from lekin_py.model.text.parsing import date_text

_OF_MACHINES = {"family": "Initial family"}
_HEADERS = {
    "Jobs": ["Job", *(COLUMNS[role].header for role in JOB_COLUMNS)],
    "Operations": ["Job", "Step", *(COLUMNS[role].header for role in OPERATION_COLUMNS)],
    "Machines": ["Workcenter", "Machine", *(_OF_MACHINES.get(role, COLUMNS[role].header) for role in MACHINE_COLUMNS)],
    "Workcenters": ["Workcenter", *(COLUMNS[role].header for role in WORKCENTER_COLUMNS)],
    "Changeovers": ["Workcenter", "From family", "To family", "Time"],
    "Down times": ["Workcenter", "Machine", "Down from", "Until"],
    "Calendars": ["Calendar", "Weekday", "From", "To"],
    "Holidays": ["Calendar", "Closed from", "Open again"],
    "Crews": ["Crew", "Workers"],
    "Settings": ["Setting", "Value", "Meaning"],
}
_TEXT_COLUMNS = ("Job", "Workcenter", "Machine", "Eligible machines", "Operation", "After", "Crew", "Crews", "Calendar")
_MEANINGS = {
    "unit": "second, minute, hour or day; empty for plain numbers",
    "start": "The date and time at which the plan starts; needed for dates and calendars",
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
    for name, rows in _rows(shop).items():
        headers = _HEADERS[name]
        texts = [at for at, header in enumerate(headers) if header in _TEXT_COLUMNS]
        sheets.append(WrittenSheet(name, [headers, *([_whole(cell) for cell in row] for row in rows)], texts, 80))
    return write_workbook_bytes([*sheets, WrittenSheet("Instructions", [[line] for line in _INSTRUCTIONS], widest=120)])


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
    value, kind = getattr(part, role), COLUMNS[role].kind
    if value == _defaults(type(part))[role] and kind != "weight":
        return None
    if kind in ("moment", "due"):
        return _moment(value, scale)
    if kind == "list":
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

    return {
        "Jobs": ([quoted(job.id), *cells(job, JOB_COLUMNS)] for job in shop.jobs),
        "Operations": (
            [quoted(job.id), step, *cells(operation, OPERATION_COLUMNS, operation=_text(operation.id, str(step)))]
            for job in shop.jobs
            for step, operation in enumerate(job.operations, 1)
        ),
        "Machines": ([center, quoted(machine.id), *cells(machine, MACHINE_COLUMNS)] for center, machine in machines),
        "Workcenters": ([quoted(center.id), *cells(center, WORKCENTER_COLUMNS)] for center in shop.workcenters),
        "Changeovers": (
            [quoted(center.id), quoted(before), _text(after), time]
            for center in shop.workcenters
            for before, times in center.setups.items()
            for after, time in list[tuple[str | None, Written]](times.items()) or [(None, None)]
        ),
        "Down times": (
            [center, quoted(machine.id), _moment(start, scale), _moment(end, scale)]
            for center, machine in machines
            for start, end in machine.down
        ),
        "Calendars": _shifts(shop),
        "Holidays": ([quoted(c.id), _date(start), _date(end)] for c in shop.calendars for start, end in c.closed),
        "Crews": ([quoted(crew.id), crew.size] for crew in shop.crews),
        "Settings": _settings(shop),
    }


def _shifts(shop: Shop) -> Rows:
    for calendar in shop.calendars:
        if not calendar.week:
            yield [quoted(calendar.id)]
        for day, shifts in calendar.week.items():
            for shift in list[tuple[str, ...]](shifts) or [()]:
                yield [quoted(calendar.id), day.capitalize(), *map(quoted, shift)]


def _settings(shop: Shop) -> Rows:
    scale = shop.time
    dues = (_moment(job.due, scale) for job in shop.jobs)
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
        "decimals": scale.decimals if scale.decimals or any(run.denominator != 1 for run in runs) else None,
        "due-time": "start" if any(isinstance(due, datetime) and due.time() == time.min for due in dues) else "end",
        "decimal": ".",
        "format": OWN_MARK[1],
    }
    return ([label, values[key], _MEANINGS.get(key)] for label, key in SETTINGS.items())
