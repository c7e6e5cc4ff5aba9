"""Reading and writing any supported file: the format is chosen here."""

import os
import warnings
from collections.abc import Sequence
from pathlib import Path

from lekin_py.formats.benchmark import reading as benchmark
from lekin_py.formats.benchmark.writing import write_benchmark
from lekin_py.formats.disk import Warn, read_text
from lekin_py.formats.lekin import reading as lekin
from lekin_py.formats.lekin.shop_files import MACHINE_HEADERS
from lekin_py.formats.lekin.writing import write_workspace
from lekin_py.formats.native import read_native, write_native
from lekin_py.model.errors import InputError, LekinWarning
from lekin_py.model.schedule import Document
from lekin_py.model.shop import Shop
from lekin_py.model.timing import check_schedules

FilePath = str | os.PathLike[str]
NATIVE_SUFFIX = ".lekin.json"
_WRITERS = {
    ".json": write_native,
    **dict.fromkeys(lekin.SUFFIXES, write_workspace),
    **dict.fromkeys(benchmark.SUFFIXES, write_benchmark),
}


def _python_warning(message: str) -> None:
    warnings.warn(message, LekinWarning, stacklevel=2)


def read(path: FilePath) -> Shop:
    """The shop in a `.lekin.json` file, a LEKIN workspace or a benchmark file."""
    return read_document(path).shop


def read_document(path: FilePath, *, companions: Sequence[FilePath] = (), warn: Warn = _python_warning) -> Document:
    """The shop in a file together with its schedules.

    `companions` name the other files of a LEKIN workspace where they cannot be found by name.
    `warn` is told of whatever is passed over.
    """
    path = Path(path)
    suffix = path.suffix.lower()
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


def write(path: FilePath, content: Shop | Document, *, warn: Warn = _python_warning) -> None:
    """Save in the format that the extension names. A file that is there stays whole unless the save succeeds.

    What the format cannot hold is an `InputError`; `warn` is told of what merely changes.
    """
    path = Path(path)
    check_writable_format(path)
    document = Document(content) if isinstance(content, Shop) else content
    check_schedules(document)
    _WRITERS[path.suffix.lower()](path, document, warn)


def check_writable_format(path: Path) -> None:
    if path.suffix.lower() not in _WRITERS:
        known = ", ".join(NATIVE_SUFFIX if suffix == ".json" else suffix for suffix in _WRITERS)
        raise InputError(f"{path}: its extension names no format; use one of {known}")


def stem_of(path: Path) -> str:
    """The file's name without its extension, which for a shop file has two parts."""
    return path.name[: -len(NATIVE_SUFFIX)] if path.name.lower().endswith(NATIVE_SUFFIX) else path.stem
