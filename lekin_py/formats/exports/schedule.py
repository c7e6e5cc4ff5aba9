"""A schedule for other programs and for the shop floor: the format is chosen here."""

import warnings
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from msgspec.structs import replace

from lekin_py.formats.disk.contents import Warn
from lekin_py.formats.disk.safe_save import write_atomically
from lekin_py.formats.exports.csv_file import CsvStyle, csv_bytes
from lekin_py.formats.exports.dispatch_list import dispatch_list_html
from lekin_py.formats.exports.tables import jobs_table, machine_table, objectives_table, operations_table
from lekin_py.formats.files import FilePath
from lekin_py.formats.tables.sheets.files import SUFFIXES as TABLE_SUFFIXES
from lekin_py.formats.tables.sheets.xlsx_writer import WrittenSheet, write_workbook_bytes
from lekin_py.model.errors import InputError, LekinWarning
from lekin_py.model.schedule import Schedule, shop_of
from lekin_py.model.shop.conversion import checked
from lekin_py.model.shop.shop import Shop
from lekin_py.model.timing.by_name import Problems, timetable_of
from lekin_py.model.timing.timetable import Timetable

SUFFIXES = (".csv", ".xlsx", ".html", ".htm")
MOST_MACHINE_SHEETS = 200


def _python_warning(message: str) -> None:
    warnings.warn(message, LekinWarning, stacklevel=4)


@checked
def export_schedule(
    path: FilePath,
    shop: Shop,
    schedule: Schedule,
    *,
    log: Sequence[Schedule] = (),
    separator: str = ",",
    decimal: str | None = None,
    title: str = "",
    warn: Warn = _python_warning,
) -> None:
    """Write a schedule with its times, for other programs or for the shop floor.

    Args:
        path: A name that ends in `.csv` for a table of operations, in `.xlsx` for a workbook, or in `.html` for each
            machine's dispatch list.
        shop: The shop that the schedules are for, except those that are kept with a `shop` of their own.
        schedule: The schedule to write.
        log: Other schedules, whose objectives a workbook shows beside its own.
        separator: For CSV: a comma, a semicolon or a tab.
        decimal: For CSV: the decimal mark. The default is a comma with semicolons, and else a point.
        title: The heading of the dispatch lists. The default is the shop's name.
        warn: Called with a message if a workbook has no sheet for some machines. The default gives a `LekinWarning`.

    Raises:
        InputError: The extension, the separator or the decimal mark is unknown, or the file cannot be saved.
        ScheduleError: A schedule does not fit the shop.
    """
    path, style = Path(path), CsvStyle(separator, decimal)
    check_export_format(path)
    problems = Problems(shop)

    def timed(each: Schedule) -> Timetable:
        return timetable_of(problems.of(each), each)

    match path.suffix.lower():
        case ".csv":
            data = csv_bytes(operations_table(timed(schedule)), style)
        case ".xlsx":
            itself = schedule, replace(schedule, shop=shop_of(schedule, shop))
            others = [(s.name or f"Log book {n}", timed(s)) for n, s in enumerate(log, 1) if s not in itself]
            data = _workbook([(schedule.name or "This schedule", timed(schedule)), *others], warn)
        case _:
            data = dispatch_list_html(timed(schedule), title or shop.name or path.stem).encode(errors="replace")
    write_atomically({path: data})


def _workbook(timetables: Sequence[tuple[str, Timetable]], warn: Warn) -> bytes:
    """The `.xlsx` file for the first of the named schedules. The others only stand beside it among the objectives."""
    timetable = timetables[0][1]
    labels = timetable.problem.machine_labels
    machines = list(range(len(labels)))
    if len(machines) > MOST_MACHINE_SHEETS:
        machines = [machine for machine in machines if timetable.on_machines[machine]][:MOST_MACHINE_SHEETS]
        warn(
            f"only {len(machines):,} of the {len(labels):,} machines have a sheet of their own; "
            "the sheet 'Operations' holds the work of all"
        )
    sheets = [("Operations", operations_table(timetable)), ("Jobs", jobs_table(timetable))]
    sheets += [("Objectives", objectives_table(timetables))]
    sheets += [(labels[machine], machine_table(timetable, machine)) for machine in machines]
    return write_workbook_bytes(WrittenSheet(name, table) for name, table in sheets)


def check_export_format(path: Path) -> None:
    """Raise `InputError` unless the extension names a format that a schedule can be exported in."""
    if path.suffix.lower() not in SUFFIXES:
        raise InputError(f"{path}: a schedule is exported as .csv, .xlsx or .html")


def check_not_the_table(target: Path, *sources: Path | None) -> None:
    """Refuse to save over a spreadsheet that the shop came from, which holds more than was read from it."""
    for source in filter(None, sources):
        with suppress(OSError, ValueError):
            if source.suffix.lower() in TABLE_SUFFIXES and target.samefile(source):
                raise InputError(f"{target}: this is the spreadsheet that the shop came from; choose another name")
