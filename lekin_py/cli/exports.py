"""Writing a schedule for `solve --output` and `export`, and keeping the user's table from being written over."""

from dataclasses import asdict
from pathlib import Path

import click

from lekin_py.cli import terminal
from lekin_py.cli.flags import Flags, together
from lekin_py.formats import files
from lekin_py.formats.exports.csv_file import CsvStyle
from lekin_py.formats.exports.schedule import SUFFIXES, check_not_the_table, export_schedule
from lekin_py.model.errors import InputError
from lekin_py.model.schedule import Document, Schedule

_SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t"}
_MARKS = {"point": ".", "comma": ","}

csv_flags = together(
    click.option("--csv-separator", type=click.Choice(list(_SEPARATORS)), help="For a .csv output. [default: comma]"),
    click.option(
        "--csv-decimal",
        type=click.Choice(list(_MARKS)),
        help="For a .csv output. [default: comma with semicolons, else point]",
    ),
)


def csv_style(output: Path | None, flags: Flags) -> CsvStyle:
    """The style of CSV that the `csv_flags` ask for. They are taken out of `flags`."""
    separator, decimal = flags.pop("csv_separator"), flags.pop("csv_decimal")
    if (separator or decimal) and (output is None or output.suffix.lower() != ".csv"):
        raise InputError("--csv-separator and --csv-decimal go with an --output that ends in .csv")
    return CsvStyle(_SEPARATORS.get(separator, ","), _MARKS.get(decimal))


def is_export(output: Path) -> bool:
    """Whether the extension asks for the schedule alone, and not for the shop with it."""
    return output.suffix.lower() in SUFFIXES


def check_solve_output(output: Path, *read: Path) -> None:
    """Refuse, before the search, an `--output` that has no known format or is the spreadsheet being read."""
    check_not_the_table(output, *read)
    if not is_export(output):
        try:
            files.check_writable_format(output)
        except InputError as error:
            raise InputError(f"{error}; or .csv or .html for the schedule alone") from None


def export(file: Path, output: Path, document: Document, schedule: Schedule, style: CsvStyle) -> None:
    """Export a schedule of the document that was read from `file`."""
    title = document.shop.name or files.stem_of(file)
    export_schedule(output, document.shop, schedule, log=document.log, title=title, warn=terminal.warn, **asdict(style))
