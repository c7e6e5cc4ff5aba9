"""Text with separators, such as CSV, as rows of cells.

A quotation mark may enclose a cell, as the standard has it. But people and careless programs also write one for inches
or as a ditto, and read by the standard two of those swallow all the rows between them. So the `csv` module is not used.
"""

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from lekin_py.formats.disk.signatures import is_json, is_markup
from lekin_py.formats.tables.report import Choices
from lekin_py.formats.tables.sheets.sheet import Cell, Sheet, check_filled_rows
from lekin_py.model.errors import InputError
from lekin_py.model.shop.limits import MOST_CELLS, MOST_COLUMNS, MOST_OPERATIONS

SEPARATORS = {"tab": "\t", "semicolon": ";", "comma": ",", "bar": "|", "space": " "}
_CURE = "save it as .xlsx or .csv in your spreadsheet program"
_FIGURE = re.compile(r"[-+]?\d[\d.,:/ -]*")
# How spreadsheets show a 0 as a date, which is what a lookup of an empty cell gives.
_DAY_ZERO = re.compile(
    r"(0?0[-./ ](0?1|Jan)[-./ ](19)?00|0?1/0?0/(19)?00|1900[-/]0?1[-/]0?0|30[./]12[./]1899|12/30/1899|1899-12-30)"
    r"( 0?0:00(:00)?| 12:00(:00)? AM)?"
)


def sheets_from_text(text: str, choices: Choices) -> list[Sheet]:
    """Delimited text as one sheet. The separator is chosen, declared in a first line `sep=;`, or guessed."""
    text = re.sub(r"\r\n?", "\n", text.lstrip("\ufeff"))
    if is_markup(text):
        raise InputError(f"this is a web page or XML, not a table; {_CURE}")
    if is_json(text) and text.rstrip().endswith(("}", "]")):
        raise InputError("this is JSON, not a table; a shop file's name ends in .lekin.json")
    separator = choices.get("separator")
    if declared := re.match(r'"?sep=(.)"?[,;\t ]*(?=\n|$)', text, re.IGNORECASE):
        separator, text = separator or declared[1], text[declared.end() :]
    separator = SEPARATORS.get(separator, separator) if separator else _likeliest_separator(text)
    if len(separator) != 1 or separator in '"\r\n':
        raise InputError(f"the separator must be one character or one of {', '.join(SEPARATORS)}, not {separator!r}")
    if text.count(separator) + text.count("\n") > MOST_CELLS:
        raise InputError(f"the table has more than {MOST_CELLS:,} cells, the most that can be read")
    if text.count("\n") > MOST_OPERATIONS:
        check_filled_rows(sum(_is_whole_row(line, separator) for line in text.split("\n")))
    rows: list[list[Cell]] = []
    splitter = _Splitter(text, separator)
    for row in splitter.rows():
        while row and not row[-1]:
            row.pop()
        if len(row) > MOST_COLUMNS:
            raise InputError(f"row {len(rows) + 1} has more than {MOST_COLUMNS:,} columns")
        rows.append([_cell(cell) for cell in row])
    return [Sheet("", rows, separator=separator, remarks=splitter.remarks)]


def _is_whole_row(line: str, separator: str) -> bool:
    return separator in line and not line.count('"') % 2 and bool(line.strip(f'" {separator}'))


def _cell(text: str) -> str | None:
    if text.startswith('="') and text.endswith('"'):  # ="007" keeps a spreadsheet from dropping the zeros
        return text[2:-1]
    return None if not text or (len(text) > 5 and _DAY_ZERO.fullmatch(text)) else text


def _likeliest_separator(text: str) -> str:
    """The separator that gives most rows the same number of cells. A comma may be a decimal mark, so it loses a tie."""

    def evenness(separator: str) -> tuple[int, int]:
        widths = Counter[int]()
        with suppress(InputError):
            widths.update(len(row) for row in islice(_Splitter(text[:100_000], separator).rows(), 200) if len(row) > 1)
        return widths.total() + max(widths.values(), default=0), min(max(widths, default=0), 3)

    best = max("\t;|,", key=evenness)
    return best if evenness(best)[0] else " "


class _Splitter:
    """Splits text by the standard where that makes sense of it, and else takes quotation marks as they stand."""

    def __init__(self, text: str, separator: str) -> None:
        if separator == " ":
            text = "\n".join(line.strip(" ") for line in text.replace("\t", " ").split("\n"))
        self._text, self._separator = text, separator
        self._width = self._row = 0
        self._last: list[str] = []
        self.remarks: list[str] = []
        mark = re.escape(separator)
        quoted, bare, end = r'"(?:[^"]++|"")*+"', rf"[^{mark}\n]*+", rf"(?= *?(?:{mark}|\n|\Z))"
        self._standard_cell = re.compile(rf' *+({quoted}|(?!"){bare}) *?({mark}|\n|\Z)')
        self._loose_cell = re.compile(rf' *+("{end}|{quoted}{end}|".{{0,1000}}?"{end}|{bare}) *?(?:{mark}|\Z)')
        self._doubled_mark = re.compile(rf'(?<![{mark}\n])""|""(?![{mark}\n])')  # a sign of a careful program
        self._lone_mark = re.compile(rf'(?:^|{mark}) *"{end}')

    def rows(self) -> Iterator[list[str]]:
        at = 0
        while at < len(self._text):
            self._row += 1
            line = self._text[at : (end := self._line_end(at))]
            row, at = self._with_quotes(line, at) if '"' in line else (self._plain(line), end + 1)
            self._width, self._last = max(self._width, len(row)), row.copy()
            yield row

    def _line_end(self, at: int) -> int:
        return end if (end := self._text.find("\n", at)) >= 0 else len(self._text)

    def _plain(self, line: str) -> list[str]:
        cells = line.split(self._separator)
        if self._separator == " ":
            return list(filter(None, cells))
        return [cell.lstrip(" ") for cell in cells] if " " in line else cells

    def _with_quotes(self, line: str, at: int) -> tuple[list[str], int]:
        """The row that begins with this line, and where the next one begins."""
        standard, end = self._standard(line, at)
        is_one_line = end == at + len(line) + 1
        if standard and not (is_one_line and self._lone_mark.search(line)):
            return standard, end
        loose, plain = self._loose(line), self._plain(line)
        if standard and not len(standard) < len(loose) <= self._width:
            return standard, end
        if len(loose) < len(plain) == self._width:
            return plain, at + len(line) + 1
        if len(loose) > self._width > 0 and line.count('"') % 2 and not self._lone_mark.search(line):
            raise InputError(f"row {self._row}: a quotation mark is not closed")
        return loose, at + len(line) + 1

    def _standard(self, line: str, at: int) -> tuple[list[str], int]:
        """The row by the standard, and its end. It has no cells if it breaks the standard, or would swallow rows."""
        cells = []
        while found := self._standard_cell.match(self._text, at):
            if "\n" in found[1] and self._holds_rows(line, found):
                self.remarks = self.remarks or [
                    f"A quotation mark in row {self._row} was read as it stands, since rows follow before the next one"
                ]
                break
            cells.append(_unquoted(found[1]))
            at = found.end() + (not found[2])
            if found[2] != self._separator:
                return cells, at
        return [], at

    def _loose(self, line: str) -> list[str]:
        """The cells of a line in which a quotation mark may stand alone, or inside others without being doubled."""
        cells = self._loose_cell.findall(line + self._separator)[:-1]
        return [_unquoted(cell) for cell in cells]

    def _holds_rows(self, line: str, cell: re.Match[str]) -> bool:
        """Whether a quoted cell of several lines, in the row that begins with `line`, is really rows of the table."""
        inside, edges = cell[1][1:-1], (self._separator, "\n")
        if self._separator not in inside or self._doubled_mark.search(inside):
            return False
        are_dittos = inside.strip(" ").startswith(edges) and inside.strip(" ").endswith(edges)
        first, lines = self._loose(line), self._text[cell.start() : self._line_end(cell.end(1))].split("\n")[1:]
        if len(first) < len(self._last) and (True, False) in _figures(first, self._last) and self._row > 2:
            return False  # the line is no row by itself
        for other in map(self._loose, lines[:20] + lines[-1:]):
            if _figures(first, other) == {(True, True)} and (are_dittos or abs(len(first) - len(other)) <= 1):
                return True
        return are_dittos and min(len(first), len(self._loose(lines[-1]))) >= len(self._last)


def _figures(row: list[str], other: list[str]) -> set[tuple[bool, ...]]:
    """For the columns in which one of two rows has a figure and the other is filled, which of them has a figure."""
    pairs = [pair for pair in zip(row, other, strict=False) if not {"", '"'} & set(pair)]
    return {tuple(bool(_FIGURE.fullmatch(cell)) for cell in pair) for pair in pairs} - {(False, False)}


def _unquoted(cell: str) -> str:
    if len(cell) < 2 or not cell[0] == cell[-1] == '"':
        return cell
    return cell[1:-1].replace('""', '"')
