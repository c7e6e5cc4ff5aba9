"""A schedule for other programs and for the shop floor: the format is chosen here."""

import warnings
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from lekin_py.formats.disk.contents import Warn
from lekin_py.formats.disk.safe_save import write_atomically
from lekin_py.formats.exports.csv_file import CsvStyle, csv_bytes
from lekin_py.formats.exports.dispatch_list import dispatch_list_html
from lekin_py.formats.exports.tables import operations_table
from lekin_py.formats.exports.workbook import schedule_workbook
from lekin_py.formats.files import FilePath
from lekin_py.formats.tables.sheets.files import SUFFIXES as TABLE_SUFFIXES
from lekin_py.model.errors import InputError, LekinWarning
from lekin_py.model.problem import Problem
from lekin_py.model.schedule import Schedule
from lekin_py.model.sequences import sequences_of
from lekin_py.model.shop.conversion import checked
from lekin_py.model.shop.shop import Shop
from lekin_py.model.timing.timetable import Timetable, time_sequences

SUFFIXES = (".csv", ".xlsx", ".html", ".htm")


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
    """Write a schedule with its times as `.csv`, as an `.xlsx` workbook, or as dispatch lists in `.html`.

    A workbook shows the objectives of the schedules in `log` beside its own. `separator` and `decimal` are for CSV;
    the decimal mark defaults to a comma with semicolons and else to a point. `title` heads the dispatch lists in
    place of the shop's name.
    """
    path, style = Path(path), CsvStyle(separator, decimal)
    check_export_format(path)
    problem = Problem(shop)

    def timed(each: Schedule) -> Timetable:
        return time_sequences(problem, sequences_of(problem, each))

    match path.suffix.lower():
        case ".csv":
            data = csv_bytes(operations_table(timed(schedule)), style)
        case ".xlsx":
            others = [(each.name or f"Log book {n}", timed(each)) for n, each in enumerate(log, 1) if each != schedule]
            data = schedule_workbook([(schedule.name or "This schedule", timed(schedule)), *others], warn)
        case _:
            data = dispatch_list_html(timed(schedule), title or shop.name or path.stem).encode(errors="replace")
    write_atomically({path: data})


def check_export_format(path: Path) -> None:
    if path.suffix.lower() not in SUFFIXES:
        raise InputError(f"{path}: a schedule is exported as .csv, .xlsx or .html")


def check_not_the_table(target: Path, source: Path | None) -> None:
    """A spreadsheet holds more than is read from it, so nothing that is made from it may take its place."""
    with suppress(OSError):
        if source is not None and source.suffix.lower() in TABLE_SUFFIXES and target.samefile(source):
            raise InputError(f"{target}: this is the spreadsheet that the shop came from; choose another name")
