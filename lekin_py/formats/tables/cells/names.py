"""Text, names and lists of names. Those that are spelled in several ways become one."""

import re
import unicodedata
from functools import cached_property

from lekin_py.formats.tables.cells.lists import EMPTY_LIST, list_items, name_and_time, unquoted
from lekin_py.formats.tables.cells.times import Times
from lekin_py.formats.tables.cells.values import Amount, Values, text_of
from lekin_py.formats.tables.columns import PLACES
from lekin_py.formats.tables.report import Column
from lekin_py.formats.tables.sheets.sheet import Cell, cell_text

_SPELLED_AS = {
    **dict.fromkeys(("product", "needs", "parent"), "job"),
    **dict.fromkeys(("actual-machine", "alternatives"), "machines"),
    **dict.fromkeys(("from", "to", "stage"), "family"),
    "setup-crew": "crews",
}
"""The roles whose names are those of another."""
_LOOKALIKES = {"same": "They are one", "different": "They differ"}
_WHOLE_NUMBER, _PARTS = re.compile(r"\d+\.0"), re.compile(r"\d+|\D+")
_IDLE_MARKS = re.compile(r"(?<!\d)[-._ ]|[-._ ](?!\d)")


class Names:
    """Reads the names of a file. In our own workbook they are taken to the letter."""

    def __init__(self, values: Values, times: Times) -> None:
        self._values, self._times, self._inquiry = values, times, values.inquiry
        self._spellings: dict[tuple[str, str], str] = {}
        self._alike: dict[tuple[str, ...], str] = {}

    def text(self, cell: Cell, _: Column | None = None) -> str:
        return unquoted(self._written(cell)) if self._inquiry.is_own_workbook else text_of(cell)

    def _written(self, cell: Cell) -> str:
        return cell if isinstance(cell, str) and self._inquiry.is_own_workbook else text_of(cell)

    def name(self, cell: Cell, column: Column) -> str:
        return self.spelled(self.text(cell), column.role)

    def names(self, cell: Cell, column: Column) -> list[str]:
        """A list of names. Only `;`, `,` and `|` part them, since the name of an order often holds a slash."""
        items = [] if cell == EMPTY_LIST else list_items(self._written(cell), loosely=False)
        return [self.spelled(unquoted(item), column.role) for item in items]

    def options(self, cell: Cell, column: Column) -> dict[str, Amount | None]:
        """A list of names, each with its own time or None."""
        are_steps = column.role in ("after", "next")
        loosely = not self._inquiry.is_own_workbook and not (are_steps and self._have_jobs_slashes)
        found = {}
        for item in [] if cell == EMPTY_LIST else list_items(self._written(cell), loosely):
            name, time = name_and_time(item, loosely)
            name = unquoted(name) if are_steps else self.spelled(unquoted(name), column.role)
            found[name] = None if time is None else self._times.run(time, column)
        return found

    @cached_property
    def _have_jobs_slashes(self) -> bool:
        return any("/" in cell_text(cell) for cell in self._values.under("job"))

    def spelled(self, name: str, role: str) -> str:
        """A name as it was first spelled: names of a kind that differ only in spaces or capitals are one."""
        if self._inquiry.is_own_workbook:
            return name
        name, kind = " ".join(name.split()), _SPELLED_AS.get(role, role)
        key = unicodedata.normalize("NFKC", name).casefold()
        key = key[:-2] if _WHOLE_NUMBER.fullmatch(key) else key
        if (kind, key) not in self._spellings:
            self._spellings[kind, key] = self._lookalike(name, key, kind)
        if (first := self._spellings[kind, key]) != name:
            self._inquiry.assume(f"{name!r} was taken to be {first!r}")
        return first

    def _lookalike(self, name: str, key: str, kind: str) -> str:
        """A new name, or an earlier one that differs only by a full stop or the like, if the two are said to be one."""
        parts = _PARTS.findall(_IDLE_MARKS.sub("", key))
        parts = [part.lstrip("0") for part in parts] if kind in PLACES else parts
        if (first := self._alike.setdefault((kind, *parts), name)) == name or not parts:
            return name
        text = f"Are names such as {first!r} and {name!r} one and the same?"
        return first if self._inquiry.ask("lookalikes", text, _LOOKALIKES) == "same" else name
