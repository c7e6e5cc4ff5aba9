"""A table as CSV that a spreadsheet opens as it was meant."""

import csv
import io
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal

from lekin_py.formats.exports.tables import Table, Value
from lekin_py.model.errors import InputError

SEPARATORS = (",", ";", "\t")
DECIMAL_MARKS = (".", ",")


@dataclass(frozen=True)
class CsvStyle:
    """The separator and the decimal mark of a CSV file."""

    separator: str = ","
    decimal: str | None = None
    """Without one, a comma goes with semicolons and a point with the rest."""

    def __post_init__(self) -> None:
        if self.separator not in SEPARATORS:
            raise InputError(f"the separator must be a comma, a semicolon or a tab, not {self.separator!r}")
        if self.decimal not in (None, *DECIMAL_MARKS):
            raise InputError(f"the decimal mark must be a point or a comma, not {self.decimal!r}")


def csv_bytes(table: Table, style: CsvStyle) -> bytes:
    """A table as a CSV file. It has a byte-order mark, without which Excel does not take it for UTF-8."""
    decimal = style.decimal or ("," if style.separator == ";" else ".")
    text = io.StringIO()
    csv.writer(text, delimiter=style.separator).writerows([_field(value, decimal) for value in row] for row in table)
    return text.getvalue().encode("utf-8-sig", errors="replace")


def _field(value: Value, decimal: str) -> str:
    if value is None:
        return ""
    if isinstance(value, str):
        is_formula = value.startswith(("\t", "\r")) or value.lstrip().startswith(("=", "+", "-", "@"))
        return f"'{value}" if is_formula else value
    if isinstance(value, datetime):
        return value.isoformat(" ", "seconds")
    if isinstance(value, date):
        return value.isoformat()
    return f"{Decimal(str(value)):f}".replace(".", decimal)
