"""Reading and writing any supported file: the format is chosen here."""

import os
import re
import warnings
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Literal

from lekin_py.formats.benchmark import instances
from lekin_py.formats.benchmark import reader as benchmark
from lekin_py.formats.benchmark.writer import write_benchmark
from lekin_py.formats.disk.contents import Warn, read_bytes, read_text
from lekin_py.formats.disk.signatures import is_json, is_markup, workbook_kind
from lekin_py.formats.lekin import reader as lekin
from lekin_py.formats.lekin.shop_files import MACHINE_HEADERS
from lekin_py.formats.lekin.writer import write_workspace
from lekin_py.formats.shop_file.document import read_native, write_native
from lekin_py.formats.tables.reader import read_table
from lekin_py.formats.tables.sheets import files as sheets
from lekin_py.formats.tables.shop_workbook import write_shop_workbook
from lekin_py.model.errors import InputError, LekinWarning
from lekin_py.model.schedule import Document
from lekin_py.model.shop.conversion import checked
from lekin_py.model.shop.shop import Shop
from lekin_py.model.shop.size import check_schedule_count
from lekin_py.model.timing.by_name import check_schedules

FilePath = str | os.PathLike[str]
NATIVE_SUFFIX = ".lekin.json"
_WRITERS = {
    ".json": write_native,
    **dict.fromkeys(lekin.SUFFIXES, write_workspace),
    **dict.fromkeys(benchmark.SUFFIXES, write_benchmark),
    ".xlsx": write_shop_workbook,
}


def python_warning(message: str) -> None:
    """Give a message as a `LekinWarning`."""
    warnings.warn(message, LekinWarning, stacklevel=2)


def read_as_saved(
    path: Path,
    companions: Sequence[FilePath],
    table: Mapping[str, object] | None,
    warn: Warn,
    instance: str | int | None = None,
    tell: Warn | None = None,
) -> Document:
    """What a file holds. A shop file's schedules may not fit its shop; `engine.documents` sees to that."""
    with suppress(MemoryError):  # the error is raised outside, once the traceback has let go of what was read
        return _read(path, companions, table, warn, instance, tell)
    raise InputError(f"{path}: there is not enough memory to read it")


def _read(
    path: Path,
    companions: Sequence[FilePath],
    table: Mapping[str, object] | None,
    warn: Warn,
    instance: str | int | None,
    tell: Warn | None,
) -> Document:
    kind = "table" if table and path.suffix.lower() not in _WRITERS else _kind_of(path)
    if companions and kind not in ("lekin", "table"):
        raise InputError(f"{path}: only a LEKIN workspace (.mch, .job, .seq) or a spreadsheet has companion files")
    if table and kind != "table" and not companions:
        raise InputError(f"{path}: only a spreadsheet takes table choices")
    if kind == "benchmark":
        return benchmark.read_benchmark(path, warn, instance)
    instances.chosen(path, [instances.Instance("", "")], instance)
    if kind == "table":
        return read_table(
            [path, *map(Path, companions)], {key: str(value) for key, value in (table or {}).items()}, warn, tell
        )
    if kind == "lekin":
        return lekin.read_workspace(path, warn, [Path(companion) for companion in companions])
    return read_native(path, warn)


def is_table(path: Path) -> bool:
    """Whether a file is a spreadsheet."""
    try:
        return _kind_of(path) == "table"
    except InputError:
        return False


def _kind_of(path: Path) -> Literal["shop", "table", "lekin", "benchmark"]:
    """The kind of a file, by its extension or, where that names no format, by its content."""
    suffix = path.suffix.lower()
    if suffix in sheets.SUFFIXES:
        return "table"
    if suffix in _WRITERS:
        return "shop" if suffix == ".json" else "lekin" if suffix in lekin.SUFFIXES else "benchmark"
    if workbook_kind(read_bytes(path)):
        return "table"
    text = read_text(path).lstrip()
    if text[:20].lower().startswith((*MACHINE_HEADERS, "shop:", "schedule:")):
        raise InputError(f"{path}: this looks like a LEKIN file; its name must end in .mch, .job or .seq")
    if is_markup(text):
        raise InputError(f"{path}: this is a web page or XML, not a shop; if it shows one, save that as plain text")
    if is_json(text):
        return "shop"
    lines = [line.strip() for line in text[:5000].splitlines() if not line.lstrip().startswith("#")]
    rows = [line for line in lines if re.search(r"[\t;,|]", line) and re.search(r"[^\W\d]", line)]
    return "table" if len(rows) > 1 and not instances.has_instances(text) else "benchmark"


@checked
def write(path: FilePath, content: Shop | Document, *, warn: Warn = python_warning) -> None:
    """Save a shop in the format that the extension names.

    A file that is there keeps its owner and access rights, and its content too unless the save succeeds.

    Args:
        path: A name that ends in `.lekin.json`, which holds everything; in `.xlsx`; in LEKIN's `.mch`, `.job` or
            `.seq`, which are saved together; or in a benchmark's `.jsp`, `.fjs` or `.fajsp`.
        content: A shop, or a document with its schedules.
        warn: Called with a message for each thing that the format changes or leaves out. The default gives a
            `LekinWarning`.

    Raises:
        InputError: The extension names no format, the format cannot hold the shop, a schedule does not fit the shop,
            or the file cannot be saved.

    Example:
        >>> from lekin_py import Job, Machine, Operation, Shop, Workcenter, read, write
        >>> shop = Shop([Workcenter("Saw", [Machine("Saw 1")])], [Job("Axle", [Operation("Saw", 3)])])
        >>> write("shop.lekin.json", shop)
        >>> read("shop.lekin.json") == shop
        True
    """
    path = Path(path)
    check_writable_format(path)
    document = Document(content) if isinstance(content, Shop) else content
    shop = document.shop
    try:
        check_schedule_count(len(document.log), shop.crews, shop.workcenters, shop.jobs)
    except InputError as error:
        raise InputError(f"{path}: not saved, as {error}; remove some schedules from the log book") from None
    check_schedules(document)
    _WRITERS[path.suffix.lower()](path, document, warn)


def check_writable_format(path: Path) -> None:
    """Raise `InputError` unless the extension names a format that a shop can be saved in."""
    if path.suffix.lower() not in _WRITERS:
        if path.suffix.lower() in sheets.SUFFIXES:
            cause = "a shop is saved as a spreadsheet only in a workbook of several sheets"
            raise InputError(f"{path}: {cause}; use .xlsx")
        known = ", ".join(NATIVE_SUFFIX if suffix == ".json" else suffix for suffix in _WRITERS)
        raise InputError(f"{path}: its extension names no format; use one of {known}")


def stem_of(path: Path) -> str:
    """The file's name without its extension, which for a shop file has two parts."""
    return path.name[: -len(NATIVE_SUFFIX)] if path.name.lower().endswith(NATIVE_SUFFIX) else path.stem
