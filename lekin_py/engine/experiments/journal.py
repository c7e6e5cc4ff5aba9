"""The CSV file of an experiment. Each run adds a line to it at once, and no finished line is ever dropped."""

import codecs
import csv
import io
import math
import os
import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import cast, get_args

from lekin_py.engine.experiments.runs import Assignment, Outcome, Status
from lekin_py.formats.disk.contents import read_bytes
from lekin_py.formats.disk.safe_save import write_atomically
from lekin_py.model.errors import InputError
from lekin_py.model.shop.parts import Number

COLUMNS = (
    *("file", "method", "seed", "objective", "value", "gap_percent", "bound", "status", "seconds"),
    *("time_limit", "threads", "options", "reason", "notes", "fingerprint"),
)
Row = dict[str, str]


class Journal:
    """An experiment's CSV file, with the `outcomes` that it held when it was opened, by fingerprint."""

    def __init__(self, path: Path) -> None:
        """Read the file and write it anew, which shows that it is ours and writable, and drops a torn last line."""
        self._path, self._unsaved = path, b""
        rows = self._read()
        self._write(rows)
        self.outcomes = {row["fingerprint"]: _outcome(row) for row in rows}

    def add(self, assignment: Assignment, outcome: Outcome) -> None:
        settings = assignment.settings
        cells = vars(assignment.run(outcome)) | {
            "time_limit": settings.time_limit,
            "threads": settings.threads,
            "options": " ".join(f"{name.replace('_', '-')}={value}" for name, value in assignment.options.items()),
            "fingerprint": assignment.fingerprint,
        }
        self._unsaved += _encoded([[_cell(cells.get(column)) for column in COLUMNS]])
        self._append(may_wait=True)

    def _append(self, may_wait: bool) -> None:
        """Add the unsaved lines. On Windows a file that is open in Excel cannot be written, so they may wait."""
        try:
            with self._path.open("ab") as file:
                file.write(self._unsaved)
                file.flush()
                os.fsync(file.fileno())
            self._unsaved = b""
        except OSError as error:
            if not (may_wait and isinstance(error, PermissionError)):
                raise InputError(f"{self._path}: cannot be saved: {error.strerror}") from None

    def enter_gaps(self, gaps: Mapping[str, float | None]) -> None:
        """Fill in the gaps, by fingerprint. They are known only when the runs are done."""
        self._append(may_wait=False)
        rows = self._read()
        for row in rows:
            if row["fingerprint"] in gaps:
                gap = gaps[row["fingerprint"]]
                row["gap_percent"] = _cell(gap and round(gap, 4))
        self._write(rows)

    def _write(self, rows: Iterable[Row]) -> None:
        write_atomically({self._path: _encoded([COLUMNS, *(row.values() for row in rows)])})

    def _read(self) -> list[Row]:
        if self._path.exists() and not self._path.is_file():
            raise InputError(f"{self._path}: the results cannot go here, as it is not an ordinary file")
        data = read_bytes(self._path).removeprefix(codecs.BOM_UTF8) if self._path.exists() else b""
        header, *lines = data.split(b"\n")
        if data and header.rstrip() != ",".join(COLUMNS).encode():
            raise InputError(f"{self._path}: this is not the CSV of a comparison, so it stays; choose another name")
        rows = []
        for number, line in enumerate(lines, 2):
            try:
                rows += [_row(line)] if line.strip(b", \r") else []
            except (ValueError, csv.Error):
                if number <= len(lines):  # only a line without its end can be torn
                    raise InputError(f"{self._path}, line {number}: this is not a run; mend or delete it") from None
        return rows


def _row(line: bytes) -> Row:
    row = dict(zip(COLUMNS, next(csv.reader([line.decode()])), strict=True))
    outcome = _outcome(row)
    is_sound = outcome.status in get_args(Status) and (outcome.value is None) == (outcome.status == "failed")
    if not is_sound or not re.fullmatch(r"r[0-9a-f]{16}", row["fingerprint"]):
        raise ValueError(line)
    return row


def _outcome(row: Row) -> Outcome:
    value, bound = _number(row["value"]), _number(row["bound"])
    reason, notes = (row[text].removeprefix("'") for text in ("reason", "notes"))
    return Outcome(cast(Status, row["status"]), float(row["seconds"]), value, bound, reason, notes)


def _number(text: str) -> Number | None:
    if text and not math.isfinite(float(text)):
        raise ValueError(text)
    return None if not text else int(text) if text.lstrip("-").isdigit() else float(text)


def _cell(value: object) -> str:
    """A value as the text of a cell, on one line. An apostrophe keeps a spreadsheet from reading it as a formula."""
    if not isinstance(value, str):
        return "" if value is None else str(value)
    text = re.sub(r"[\x00-\x1f]", " ", value)
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@", "'")) else text


def _encoded(rows: Iterable[Iterable[str]]) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue().encode(errors="replace")
