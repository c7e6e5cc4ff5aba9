"""Reading and writing any supported file: the format is chosen here."""

import os
import re
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path

from lekin_py.formats.benchmark import reader as benchmark
from lekin_py.formats.benchmark.writer import write_benchmark
from lekin_py.formats.disk.contents import Warn, read_text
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
_TABLE_SUFFIXES = (*sheets.SUFFIXES, *sheets.REFUSED_SUFFIXES)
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
    path: Path, companions: Sequence[FilePath], table: Mapping[str, object] | None, warn: Warn
) -> Document:
    """What a file holds. A shop file's schedules may not fit its shop; `engine.documents` sees to that."""
    try:
        return _read(path, companions, table, warn)
    except MemoryError:
        pass  # the error is raised outside, once the traceback has let go of what was read
    raise InputError(f"{path}: there is not enough memory to read it")


def _read(path: Path, companions: Sequence[FilePath], table: Mapping[str, object] | None, warn: Warn) -> Document:
    suffix = path.suffix.lower()
    if not companions and (is_table(path) or (table and suffix not in _WRITERS)):
        return read_table(path, {key: str(value) for key, value in (table or {}).items()}, warn)
    if table and not companions:
        raise InputError(f"{path}: only a spreadsheet takes table choices")
    if suffix in lekin.SUFFIXES:
        return lekin.read_workspace(path, warn, [Path(companion) for companion in companions])
    if companions:
        raise InputError(f"{path}: only a LEKIN workspace (.mch, .job, .seq) has companion files")
    if suffix not in _WRITERS:
        beginning = read_text(path).lstrip()[:20].lower()
        if beginning.startswith((*MACHINE_HEADERS, "shop:", "schedule:")):
            raise InputError(f"{path}: this looks like a LEKIN file; its name must end in .mch, .job or .seq")
        suffix = ".json" if beginning.startswith("{") else suffix
    return read_native(path, warn) if suffix == ".json" else benchmark.read_benchmark(path, warn)


def is_table(path: Path) -> bool:
    """Whether a file is a spreadsheet: by its extension or, where that names no format, by its words and separators."""
    suffix = path.suffix.lower()
    if suffix in _TABLE_SUFFIXES or suffix in _WRITERS:
        return suffix not in _WRITERS or suffix == ".xlsx"
    try:
        text = read_text(path).lstrip()[:5000]
    except InputError:
        return False
    if text.lower().startswith(("{", *MACHINE_HEADERS, "shop:", "schedule:")):
        return False
    lines = [line.strip() for line in text.splitlines() if not line.lstrip().startswith("#")]
    rows = [line for line in lines if re.search(r"[\t;,|]", line) and re.search(r"[^\W\d]", line)]
    return len(rows) > 1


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
        if path.suffix.lower() in _TABLE_SUFFIXES:
            cause = "a shop is saved as a spreadsheet only in a workbook of several sheets"
            raise InputError(f"{path}: {cause}; use .xlsx")
        known = ", ".join(NATIVE_SUFFIX if suffix == ".json" else suffix for suffix in _WRITERS)
        raise InputError(f"{path}: its extension names no format; use one of {known}")


def stem_of(path: Path) -> str:
    """The file's name without its extension, which for a shop file has two parts."""
    return path.name[: -len(NATIVE_SUFFIX)] if path.name.lower().endswith(NATIVE_SUFFIX) else path.stem
