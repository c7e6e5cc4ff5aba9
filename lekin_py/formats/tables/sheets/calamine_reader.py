"""The cells of an `.xls`, `.xlsb` or `.ods` workbook."""

import pickle
import subprocess
import sys
from datetime import date, datetime, time
from typing import Any

from lekin_py.formats.tables.sheets import calamine_process
from lekin_py.formats.tables.sheets.grid import Grid, Room, too_large
from lekin_py.formats.tables.sheets.markings import MARKERS
from lekin_py.formats.tables.sheets.sheet import Cell, Sheet, check_filled_rows
from lekin_py.model.errors import InputError
from lekin_py.model.shop import limits

_MOST_SECONDS = 120


def calamine_sheets(data: bytes, kind: str) -> list[Sheet]:
    """The sheets in the bytes of a workbook, whose `kind` is its usual extension."""
    found, room, grids = _values(data), Room(), {}
    limits.check_limit(len(found), limits.MOST_SHEETS, "sheets")
    for name, is_hidden, rows in found:
        if rows is None:
            raise too_large(name)
        check_filled_rows(sum(values.count("") < len(values) for values in rows))
        grid = grids[name] = Grid(name, is_hidden, room)
        for row, values in enumerate(rows):
            for column, value in enumerate(values):
                if value != "":
                    grid.put(row, column, _cell(value))
    MARKERS[kind](data, grids)
    is_calculated = any(grid.has_other_results for grid in grids.values())
    return [grid.sheet(is_calculated) for grid in grids.values()]


def _values(data: bytes) -> list[tuple[str, bool, list[list[Any]] | None]]:
    script = [calamine_process.__file__, str(limits.MOST_SHEETS), str(limits.MOST_TABLE_AREA)]
    no_console = getattr(subprocess, "CREATE_NO_WINDOW", 0)
    try:
        done = subprocess.run(
            [sys.executable, "-P", *script],
            input=data,
            capture_output=True,
            timeout=_MOST_SECONDS,
            creationflags=no_console,
        )
    except subprocess.TimeoutExpired:
        raise InputError(f"the workbook is damaged, or too large to be read in {_MOST_SECONDS} seconds") from None
    if done.returncode == 0:
        sheets: list[Any] = pickle.loads(done.stdout)
        return sheets
    said = done.stderr.decode(errors="replace").strip()
    kind, _, cause = said.rpartition("\n")[2].partition(": ")
    if "PasswordError" in kind:
        raise InputError("the workbook has a password; save a copy without one")
    if kind in ("ModuleNotFoundError", "ImportError"):
        raise InputError(f"python-calamine is needed for such workbooks, and cannot be loaded ({cause})")
    if "memory allocation" in said or kind == "MemoryError":
        raise InputError("the workbook is damaged, or has a cell so far from the others that its sheet is too large")
    raise InputError(f"the workbook is damaged ({cause[:100] or 'it could not be taken apart'})")


def _cell(value: Any) -> Cell:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float) and value.is_integer() and abs(value) < 2**53:
        return int(value)
    cell: Cell = datetime.combine(value, time.min) if type(value) is date else value
    return cell
