"""What kind of file some bytes are, by their beginning and whatever the file is called."""

import io
import re
import zipfile

_OLD_OFFICE = b"\xd0\xcf\x11\xe0"
_ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_UNPACK = "unpack it, and open the file inside"
_FOREIGN = {
    rb"%PDF-": "this is a PDF document; open the table or the shop that it was made from",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a": "this is a picture, not a shop or a table",
    rb"\x1f\x8b|BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!\x1a|.{257}ustar[ \0]": f"this is a packed archive; {_UNPACK}",
    rb"\x7fELF|MZ[\x90P]\0": "this is a program, not a shop or a table",
    rb"\x09[\0\x02\x04\x08][\x04\x06\x08\x10]\0": "this is a workbook of Excel 4 or older; save it as .xlsx or .csv",
    rb"SQLite format 3\0": "this is a database; export its table as .csv",
    rb"\{\\rtf": "this is a word processor's document; save it as plain text",
    rb"version https://git-lfs": "this is only Git LFS's pointer to a file; download the file itself",
}
_PARTS = {
    "word/document.xml": "this is a Word document; copy its table into a spreadsheet",
    "ppt/presentation.xml": "this is a presentation; copy its table into a spreadsheet",
    "index/document.iwa": "this is a file of Apple's Numbers or Pages; export it as .xlsx or .csv",
    "content.xml": "this is an OpenDocument file, but no spreadsheet; copy its table into one",
}


def workbook_kind(data: bytes) -> str | None:
    """The usual extension for a workbook of this content, or None if it is none."""
    if data.startswith(_OLD_OFFICE):
        return None if _old_office_cause(data) else ".xls"
    parts = _parts(data) or set()
    if "content.xml" in parts:
        return None if re.search(rb"opendocument\.(?!spreadsheet)", data[:200]) else ".ods"
    if "xl/workbook.bin" in parts:
        return ".xlsb"
    is_package = "[content_types].xml" in parts and not parts & _PARTS.keys()
    return ".xlsx" if is_package or "xl/workbook.xml" in parts else None


def why_not_text(data: bytes) -> str | None:
    """A sentence that says what a file is and what to do with it, if it is of a known kind other than plain text."""
    if kind := workbook_kind(data):
        return f"this is a workbook; give it the extension {kind}"
    if data.startswith(_OLD_OFFICE):
        return _old_office_cause(data)
    if data.startswith(_ZIP):
        if (parts := _parts(data)) is None:
            return "this is a workbook or a zip archive that is damaged or cut off; save or fetch it again"
        return next((said for part, said in _PARTS.items() if part in parts), f"this is a zip archive; {_UNPACK}")
    return next((said for signature, said in _FOREIGN.items() if re.match(signature, data, re.DOTALL)), None)


def is_markup(text: str) -> bool:
    """Whether a text is a web page or XML."""
    return bool(re.match(r"\s*<(\?xml|!doctype|!--|html|head|meta|body|table|style|div)", text, re.IGNORECASE))


def is_json(text: str) -> bool:
    """Whether a text begins as JSON does. A heading in square brackets does not."""
    return bool(re.match(r'\s*(\{|\[\s*[\[\]{"\d])', text))


def _old_office_cause(data: bytes) -> str | None:
    """Why a file in the container of `.xls` is no such workbook, going by the names of its streams."""
    if "EncryptedPackage\0".encode("utf-16-le") in data:
        return "the workbook has a password; save a copy without one"
    is_text = "WordDocument\0".encode("utf-16-le") in data and "Workbook\0".encode("utf-16-le") not in data
    return _PARTS["word/document.xml"] if is_text else None


def _parts(data: bytes) -> set[str] | None:
    """The names in a zip archive, in lower case; None if it is none, or is damaged."""
    if not data.startswith(_ZIP):
        return None
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            return {name.lower().replace("\\", "/") for name in archive.namelist()}
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        return None
