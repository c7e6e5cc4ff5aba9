"""Getting bytes and text from disk, however the text was encoded."""

import codecs
import os
import re
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from lekin_py.formats.disk.signatures import why_not_text
from lekin_py.formats.places import errors_at
from lekin_py.model.errors import InputError, suggestion
from lekin_py.model.shop.limits import MOST_BYTES, MOST_LINES, check_limit

Warn = Callable[[str], None]
_MARKS = (
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


class UnknownEncodingError(InputError):
    """Text is in a code page that it does not name."""


def read_bytes(path: Path) -> bytes:
    """The content of a file. A missing, unreadable or oversized one is an `InputError` that names it."""
    if path.is_dir():
        raise InputError(f"{path}: this is a folder, not a file")
    try:
        with path.open("rb") as file:
            size = os.fstat(file.fileno()).st_size
            data = b"" if size > MOST_BYTES else file.read((size or MOST_BYTES) + 1)  # a pipe has no size
    except FileNotFoundError:
        hint = suggestion(path.name, (other.name for other in files_beside(path)))
        raise InputError(f"{path}: there is no such file{hint if hint.endswith('?') else ''}") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    if max(size, len(data)) > MOST_BYTES:
        raise InputError(f"{path}: the file is larger than {MOST_BYTES // 2**20} MB, the most that can be read")
    return completed(path, data)


def unfinished_save(path: Path) -> Path:
    """Where the whole new content of a file lies while the file itself is being overwritten."""
    return Path(f"{os.path.realpath(path)}.unfinished-save")


def completed(path: Path, data: bytes) -> bytes:
    """`data` as read from `path` or, if it is only the beginning of a save that was cut off, all of that save."""
    with suppress(OSError), unfinished_save(path).open("rb") as file:
        if (whole := file.read(os.fstat(file.fileno()).st_size)).startswith(data.rstrip(b"\0")):
            return whole
    return data


def files_beside(path: Path) -> list[Path]:
    """The visible files in the folder of `path`, sorted; none if it cannot be listed."""
    try:
        return sorted(other for other in path.parent.iterdir() if other.is_file() and not other.name.startswith("."))
    except OSError:
        return []


def read_text(path: Path, warn: Warn | None = None) -> str:
    """The text of a file, with every line ending made a line feed.

    It may be UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, or else Windows-1252. `warn` is told if
    Windows-1252 had to be assumed.
    """
    data = read_bytes(path)
    with errors_at(path):
        text, assumed = decoded(data)
    if assumed and warn:
        warn(f"{path}: the text is not Unicode and was read as Windows-1252; if letters look wrong, save it as UTF-8")
    return text


def decoded(data: bytes, chosen: str | None = None) -> tuple[str, str | None]:
    """The text, and the encoding if it was chosen or had to be assumed. A byte-order mark overrules a choice."""
    if cause := why_not_text(data):
        raise InputError(cause)
    declared = _declared_encoding(data)
    if not declared and not chosen and b"\0" in data[:1000].rstrip(b"\0"):
        raise InputError("this is not a text file")
    encoding, uncertain = declared or chosen, None if declared else chosen
    try:
        text = data.decode(encoding or "utf-8")
    except LookupError:
        raise InputError(f"there is no encoding {encoding!r}; try utf-8, cp1250, cp1251 or cp932") from None
    except ValueError as error:
        if encoding:
            raise InputError(f"byte {getattr(error, 'start', 0)} is not valid {encoding.upper()} text") from None
        _refuse_damaged_utf8(data)
        try:
            text, uncertain = data.decode("cp1252"), "cp1252"
        except UnicodeDecodeError:
            raise UnknownEncodingError("this is neither Unicode nor Windows-1252 text; save it as UTF-8") from None
        _refuse_other_script(text)
    text = text.lstrip("\ufeff").rstrip("\x00\x1a")  # DOS editors end a file with Ctrl-Z
    if "\x00" in text:
        raise InputError("this is not a text file")
    if not text.strip():
        raise InputError("the file is empty")
    check_limit(max(text.count("\n"), text.count("\r")), MOST_LINES, "lines")
    return re.sub(r"\r+\n?", "\n", text) if "\r" in text else text, uncertain


def _refuse_other_script(text: str) -> None:
    """Refuse Cyrillic, Greek or Asian text, which read as Windows-1252 gives runs of accents and signs."""
    for run in re.finditer(r"[^\x00-\x7f\xa0]{4,}", text):
        if len(set(run[0])) > 3:
            line = text.count("\n", 0, run.start()) + 1
            raise UnknownEncodingError(
                f"line {line}: {run[0][:20]!r} is neither Unicode nor Windows-1252 text; save the file as UTF-8"
            )


def _refuse_damaged_utf8(data: bytes) -> None:
    """Refuse UTF-8 with a few bad bytes: read as Windows-1252, every sound letter of it would be garbled."""
    text = data.decode("utf-8", "replace")
    if len(text) - len(text.encode("ascii", "ignore")) >= 2 * text.count("\ufffd"):
        line = text.count("\n", 0, text.index("\ufffd")) + 1
        raise InputError(f"line {line} is not valid UTF-8, unlike the rest; correct it, or save the file as UTF-8")


def _declared_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    zeros = "".join("x" if byte else "0" for byte in data[:4])
    return {"x0x0": "utf-16-le", "0x0x": "utf-16-be"}.get(zeros)
