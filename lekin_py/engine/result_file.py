"""A result as JSON: what `solve --json` prints, and what `--from` reads."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from msgspec import Struct
from msgspec.structs import asdict, replace

from lekin_py.engine.result import Result, TimedOperation, result_of_rows
from lekin_py.formats.disk.contents import read_text
from lekin_py.formats.lekin.lines import normalized
from lekin_py.formats.places import errors_at
from lekin_py.formats.shop_file.conversion import convert
from lekin_py.formats.shop_file.json_text import parse_json
from lekin_py.model.errors import InputError
from lekin_py.model.schedule import Schedule
from lekin_py.model.shop.limits import LONGEST_HORIZON
from lekin_py.model.shop.parts import Number
from lekin_py.model.shop.shop import Shop


class _Row(Struct):
    """One operation of a result file."""

    job: str
    operation: str
    machine: str
    start: Number
    end: Number
    workcenter: str = ""
    worker: str | None = None
    setup: Number = 0
    tools: Sequence[str] = ()


class _Plan(Struct):
    """The part of a result file that is read."""

    operations: Sequence[_Row]


def result_record(result: Result) -> dict[str, Any]:
    """A result as the dictionary that is written as JSON."""
    names = ("method", "objective", "status", "bound", "seconds", "values")
    record = {name: getattr(result, name) for name in names} | dict(result.details)
    return record | {"notes": result.notes, "operations": result.operations}


def _respelled(rows: Sequence[_Row], shop: Shop) -> list[_Row]:
    """The rows with their jobs' names spelled as in the shop.

    A row whose job is not found counts as cancelled, so a name that an editor has respelled would lose its past.
    """
    known = {job.id for job in shop.jobs}
    spellings = {normalized(name): name for name in known}
    return [row if row.job in known else replace(row, job=spellings.get(normalized(row.job), row.job)) for row in rows]


def read_result(path: Path, shop: Shop | None = None) -> Result:
    """Read the operations and their times from a result file. Jobs take the spelling that they have in `shop`.

    The result's other fields are left empty. Raises `InputError` if the file is no result.
    """
    text = read_text(path)
    with errors_at(path):
        data = parse_json(text)
        if not isinstance(data, dict) or "operations" not in data:
            raise InputError("this is not a result; 'lekin-py solve FILE --json' prints one")
        rows = convert({"operations": data["operations"]}, _Plan).operations
        for number, row in enumerate(rows, 1):
            if not all(0 <= time <= LONGEST_HORIZON for time in (row.start, row.setup, row.end)):
                raise InputError(f"operation number {number}: its times must be from 0 to {LONGEST_HORIZON:,}")
    rows = rows if shop is None else _respelled(rows, shop)
    return result_of_rows([TimedOperation(**asdict(row)) for row in rows], Schedule(()))
