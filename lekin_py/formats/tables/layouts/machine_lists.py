"""Which cells are lists of machines: a name may hold a slash, and a list may have only spaces."""

import re

from lekin_py.formats.tables.cells.records import Records
from lekin_py.formats.tables.inquiry import Inquiry
from lekin_py.formats.tables.layouts.drafts import OperationDraft
from lekin_py.formats.tables.report import Column
from lekin_py.formats.tables.table import Table
from lekin_py.formats.tables.vocabulary.words import WORDS, words_of
from lekin_py.model.errors import listing

_BETWEEN_NAMES = (r" ?[,;/|+&] ?| or | and ", " ", r"(?<=\d) ")
_RANGE = re.compile(r"([^\W\d]+ ?)(\d{1,3}) ?[-–] ?\1(\d{1,3})")


def settle_lists(table: Table, operations: list[OperationDraft], records: Records) -> None:
    """Give the operations of a table the machines that their cells turn out to list."""
    for column in table.having("machines"):
        cells = [list(o.machines) for o in operations if o.machines]
        example = next((cell for cell in cells if len(cell) > 1), None)
        if example and not WORDS["lists"].occur_in(column.header) and not table.having("alternatives"):
            has_slashes = any("/" in text for text in table.texts(column.index))
            is_sure = not has_slashes or _is_series(example) or any([name] in cells for name in example)
            text = f"Does {column.header!r} hold lists of eligible machines, or one name each?"
            told = f"{column.header!r} was read as lists of eligible machines, such as {' or '.join(example)}"
            answers = {"machines": "Lists", "workcenter": "One name each"}
            records.inquiry.ask(column.key, text, answers, "machines" if is_sure else None, told)
        for o in operations:
            if o.workcenter and o.machines and [words_of(name) in WORDS["any"] for name in o.machines] == [True]:
                o.machines = None
        if lists := _lists_among({name for o in operations for name in o.machines or ()}, column, records.inquiry):
            for o in (operation for operation in operations if operation.machines):
                own = (o.machines or {}).items()
                o.machines = {each: time for name, time in own for each in lists.get(name, [name])}
    for column in table.having("workcenter"):
        placed = [(o, o.workcenter) for o in operations if o.workcenter and not o.machines]
        lists = _lists_among({name for _, name in placed}, column, records.inquiry)
        for operation, name in placed:
            if name in lists:
                operation.workcenter, operation.machines = None, dict.fromkeys(lists[name])


def _lists_among(names: set[str], column: Column, inquiry: Inquiry) -> dict[str, list[str]]:
    """The names that are lists, such as "M1 M2", "M1-M3" or "Any", if they are to be read so."""
    lists = {}
    for name in sorted(names):
        for separator in _BETWEEN_NAMES:
            items = re.split(separator, name)
            if len(items) > 1 and (_is_series(items) or names.issuperset(items)):
                lists[name] = items
        if (span := _RANGE.fullmatch(name)) and int(span[2]) < int(span[3]):
            lists[name] = [f"{span[1]}{number:0{len(span[2])}}" for number in range(int(span[2]), int(span[3]) + 1)]
    others = sorted(name for name in names - lists.keys() if words_of(name) not in WORDS["any"])
    lists |= {name: others for name in names if others and words_of(name) in WORDS["any"]}
    if not lists or inquiry.chosen(column.key) == "workcenter":
        return {}
    name, items = next(iter(lists.items()))
    answers = {"split": f"A choice of {listing(items)}", "whole": "The name of one machine"}
    is_sure = WORDS["lists"].occur_in(column.header) and not any(re.search(r"[+&]|\band\b", each) for each in lists)
    text, told = f"What is {name!r} under {column.header!r}?", f"{name!r} was read as a choice of {listing(items)}"
    return lists if inquiry.ask("lists", text, answers, "split" if is_sure else None, told) == "split" else {}


def _is_series(names: list[str]) -> bool:
    """Whether names differ only in a last number or letter."""
    return len(set(names)) > 1 and len({re.sub(r"(\d+| \w)$", "#", name) for name in names}) == 1
