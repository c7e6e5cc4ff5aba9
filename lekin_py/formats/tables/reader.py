"""From sheets to a shop, with every question and assumption on the way."""

import re
import shlex
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from lekin_py.formats.disk.contents import Warn
from lekin_py.formats.tables.columns import IGNORE, LAYOUTS, ROLES, ROLES_IN, WITH_WORK
from lekin_py.formats.tables.detection.claims import join_claims, settle_claims
from lekin_py.formats.tables.detection.doubts import account_for_columns
from lekin_py.formats.tables.detection.layouts import settle_layouts
from lekin_py.formats.tables.detection.roles import settle_roles
from lekin_py.formats.tables.detection.table_bounds import drop_rows_without_data, tables_on, take_group_headings
from lekin_py.formats.tables.inquiry import Inquiry, TooManyFaultsError
from lekin_py.formats.tables.layouts.settings import check_workbook_version, is_own_workbook, read_settings
from lekin_py.formats.tables.progress import new_shop
from lekin_py.formats.tables.report import Choices, Orders, Question, TableQuestionError, Understanding
from lekin_py.formats.tables.sheets.dittos import with_dittos_filled
from lekin_py.formats.tables.sheets.files import read_sheets
from lekin_py.formats.tables.sheets.sheet import UNKNOWN_ENCODING, Sheet
from lekin_py.formats.tables.shop_builder.shop import assemble
from lekin_py.formats.tables.source import source_of_new_shop
from lekin_py.formats.tables.summary import reading_lines
from lekin_py.formats.tables.table import Table, of_layout
from lekin_py.model.errors import InputError, listing, suggestion
from lekin_py.model.schedule import Document
from lekin_py.model.shop.parts import TimeScale
from lekin_py.model.shop.rounding import rounding_warning
from lekin_py.model.text.formatting import count_text

CHOICES = (
    *("encoding", "separator", "sheet", "layout", "header", "column", "name"),
    *("decimal", "dates", "day-numbers", "clock", "unit", "start", "due-time", "decimals"),
    *("times", "zeros", "matrix", "repeated-steps", "no-predecessor", "changeovers", "priority", "family"),
    *("status", "percent", "now", "speed", "lists", "lookalikes", "unlisted"),
    *("shift", "weekdays", "last-day", "outside", "lead-time", "queue", "breaks", "day-start", "weeks"),
)
_IDLE_IN_AN_UPDATE = ("changeovers", "changeover-matrix", "downtime", "holidays", "overtime", "opening", "calendars")
_CODE_PAGES = {
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1257": "Baltic",
    "cp850": "DOS",
    "mac-roman": "Old Mac",
    "cp932": "Japanese",
    "gbk": "Simplified Chinese",
    "cp950": "Traditional Chinese",
    "cp949": "Korean",
}


def understand(sheets: Sequence[Sheet], choices: Choices, open_scale: TimeScale | None = None) -> Understanding:
    """Read sheets as a shop, and report how. Faults of the sheets or the choices are reported, never raised.

    `open_scale` is that of a shop which they are to update. Their progress is then left to the update.
    """
    inquiry = Inquiry(choices, is_own_workbook=is_own_workbook(sheets), open_scale=open_scale)
    tables: list[Table] = []
    shop = orders = None
    with suppress(TooManyFaultsError):
        try:
            if orders := _orders(sheets, tables, inquiry):
                shop = orders.shop if open_scale else new_shop(orders, inquiry)
        except InputError as error:
            inquiry.refuse(str(error))
    if shop and not open_scale and (rounding := rounding_warning(shop)):
        inquiry.assume(rounding.capitalize())
    readings = [table.reading() for table in sorted(tables, key=lambda table: table.layout not in WITH_WORK)]
    questions, assumptions = list(inquiry.questions.values()), list(inquiry.assumptions)
    return Understanding(
        readings, ROLES, LAYOUTS, questions, assumptions, inquiry.faults, shop, orders if shop else None
    )


def _orders(sheets: Sequence[Sheet], tables: list[Table], inquiry: Inquiry) -> Orders | None:
    for key in inquiry.choices:
        if key.partition(":")[0] not in CHOICES:
            raise InputError(f"there is no table choice {key!r}{suggestion(key, CHOICES)}")
    check_workbook_version(sheets)
    is_alone = sum(bool(sheet.rows) for sheet in sheets) == 1
    for sheet in sheets if inquiry.is_own_workbook else map(with_dittos_filled, sheets):
        _ask_encoding(sheet, inquiry)
        tables += tables_on(sheet, "" if is_alone else f":{sheet.name}", inquiry)
    for table in tables:
        if not inquiry.is_own_workbook:
            drop_rows_without_data(table)
            take_group_headings(table)
        settle_claims(table, inquiry.is_own_workbook)
        inquiry.settings |= table.system.answers if table.system else {}
    if not inquiry.is_own_workbook:
        join_claims(tables, inquiry)
    settle_layouts(tables, inquiry)
    wanted = (*WITH_WORK, "progress") if inquiry.is_update else WITH_WORK
    if not any(table.layout in wanted and (table.body or inquiry.is_own_workbook) for table in tables):
        raise InputError("there are no jobs; a table needs a header such as Job, Machine, Time and rows under it")
    for table in of_layout(tables, "settings"):
        read_settings(table, inquiry)
    read = [table for table in tables if ROLES_IN[table.layout]]
    unaided = [settle_roles(table, tables, inquiry) for table in read]
    is_complete = True
    for table, roles in zip(read, unaided, strict=True):
        is_complete &= account_for_columns(table, roles, tables, inquiry)
        for assumption in (*table.sheet.remarks, *table.assumptions):
            inquiry.assume(assumption)
        if hidden := table.sheet.hidden_rows & table.body.keys():
            inquiry.assume(f"{table.place()} was read with its {count_text(len(hidden), 'hidden row')}")
    unread = (IGNORE, *_IDLE_IN_AN_UPDATE) if inquiry.is_update else (IGNORE,)
    return assemble([table for table in tables if table.layout not in unread], inquiry) if is_complete else None


def _ask_encoding(sheet: Sheet, inquiry: Inquiry) -> None:
    if sheet.encoding == UNKNOWN_ENCODING:
        inquiry.ask("encoding", "The text is neither Unicode nor Windows-1252. Which encoding is it in?", _CODE_PAGES)
    elif sheet.encoding:
        texts = (cell for row in sheet.rows for cell in row if isinstance(cell, str) and not cell.isascii())
        text = f"The text is not Unicode and was read as Windows-1252, as in {next(texts, '')[:30]!r}"
        pages = _CODE_PAGES | {sheet.encoding: _CODE_PAGES.get(sheet.encoding, sheet.encoding)}
        inquiry.ask(
            "encoding", "Which encoding is the text in?" if inquiry.chosen("encoding") else text, pages, "cp1252"
        )


def read_files(paths: Sequence[Path], choices: Choices) -> list[Sheet]:
    """The sheets of files that are read together. Among several, one such as Sheet1 is named after its file."""
    if len(paths) == 1:
        return read_sheets(paths[0], choices)
    named: dict[str, Sheet] = {}
    for path in {path.resolve(): path for path in paths}.values():
        own = [sheet for sheet in read_sheets(path, choices) if sheet.rows]
        for sheet in own:
            is_vague = len(own) == 1 and re.fullmatch(r"|\w+ ?1|sheet|export|data", sheet.name.lower())
            names = (path.stem if is_vague else sheet.name, f"{path.name} {sheet.name}".strip(), f"{path} {sheet.name}")
            name = next(name for name in names if name not in named)
            named[name] = replace(sheet, name=name)
    return list(named.values())


def read_table(paths: Sequence[Path], choices: Choices, warn: Warn, tell: Warn | None = None) -> Document:
    """The shop in one or several spreadsheets. `tell` hears how they were read.

    An open question is a `TableQuestionError`, and each assumption a warning.
    """
    found = understand(read_files(paths, choices), choices)
    settled(paths[0], choices, found, warn, tell)
    assert found.shop is not None
    return Document(found.shop, source=source_of_new_shop(paths, choices, found))


def settled(path: Path, choices: Choices, found: Understanding, warn: Warn, tell: Warn | None = None) -> None:
    """Raise the open questions or the faults of a reading as an error, or else tell it and warn of each assumption."""
    if open_questions := [question for question in found.questions if question.blocks]:
        asked = " ".join(f"{question.text} Add {_flags(question)}." for question in open_questions[:8])
        raise TableQuestionError(f"{path}: {asked}", open_questions)
    if found.orders is None:
        more = f" (and {count_text(len(found.errors) - 1, 'more fault')})" if len(found.errors) > 1 else ""
        raise InputError(f"{path}: {found.errors[0]}{more}")
    if tell is not None:
        for at, line in enumerate(reading_lines(found)):
            tell(f"  {line}" if at else f"{path}: {line}")
    keys = {column.key for sheet in found.sheets for column in sheet.columns} | {s.layout_key for s in found.sheets}
    keys |= {f"column:{key.partition('!')[2]}" for key in keys}
    for key in choices:
        if key.startswith(("column", "layout:")) and key not in keys:
            warn(f"{path}: the choice {key!r} fits nothing in the file{suggestion(key, sorted(keys - {'column:'}))}")
    questions = {question.text: question for question in found.questions}
    for text in found.assumptions:
        warn(f"{path}: {text}" + (f"; to change that, add {_flags(questions[text])}" if text in questions else ""))


def _flags(question: Question) -> str:
    """The `--table` flags that give the other answers to a question."""

    def flag(value: str) -> str:
        choice = f"{question.key}={value}"
        return f"--table {choice if shlex.quote(choice) == choice else chr(34) + choice + chr(34)}"

    others = [answer for answer in question.answers if answer.value != question.answer]
    if not others:
        return flag("YYYY-MM-DDTHH:MM" if question.key == "now" else "YYYY-MM-DD")
    if question.takes_any:
        return f"{flag(others[0].value)} or the like"
    if question.key.startswith("layout") and len(others) > 3 and others[0].value != IGNORE:
        others = others[:2]  # the two that are in doubt
    if len(others) <= 3:
        return " or ".join(f"{flag(answer.value)} ({answer.label[0].lower()}{answer.label[1:]})" for answer in others)
    return f"{flag(others[0].value)}, or another of {listing((answer.value for answer in others[1:]), 20)}"
