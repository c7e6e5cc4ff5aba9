"""The `promise` command."""

from pathlib import Path
from typing import Any

import click
import msgspec
from msgspec.structs import replace

from lekin_py.cli import terminal
from lekin_py.cli.flags import PATH, file_argument, json_flag, read_file, reading_flags
from lekin_py.cli.output_file import OutputFile
from lekin_py.cli.tables import new_table
from lekin_py.engine.promising import promise as engine
from lekin_py.engine.promising.promise import RULE_WITHOUT_A_SCHEDULE, Promise
from lekin_py.formats import files
from lekin_py.formats.exports.schedule import check_not_the_table
from lekin_py.formats.places import errors_at
from lekin_py.model.errors import InputError, MethodError
from lekin_py.model.schedule import Document, present_schedule
from lekin_py.model.shop.limits import MOST_PIECES
from lekin_py.model.shop.parts import TimeScale
from lekin_py.model.shop.ticks import date_of
from lekin_py.model.text.formatting import count_text, end_text, moment_text
from lekin_py.workspace.edits.typed import read_moment
from lekin_py.workspace.replanning.promise_text import DELAY_COLUMNS, delay_row, first_text, harmless_text
from lekin_py.workspace.workspace import Workspace

_MOST_ROWS = 30


@click.command()
@file_argument
@click.option("--part", default="", metavar="PART", help="What is ordered: a part of the catalogue, or of some job.")
@click.option("--like", default="", metavar="JOB", help="In place of a part, a job whose route is copied.")
@click.option("--quantity", type=click.IntRange(1, MOST_PIECES), required=True, metavar="N", help="How many pieces.")
@click.option("--at", metavar="TIME", help="The present; until then all has gone as planned. [default: FILE's now]")
@click.option("--name", default="", metavar="JOB", help="The new order's name. [default: after its part]")
@click.option("--customer", default="", metavar="NAME", help="Whom it is for.")
@click.option("--output", type=PATH, metavar="FILE", help="Book the order: save the shop with it and that schedule.")
@click.option("--first", "goes_first", is_flag=True, help="Book it so that it goes first.")
@click.option("--due", metavar="TIME", help="Book it with this due date. [default: the promised date]")
@reading_flags
@json_flag
def promise(file: Path, output: Path | None, goes_first: bool, as_json: bool, **flags: Any) -> None:
    """Tell when a new order can be done without making another late, and who would pay if it went first."""
    if bool(flags["part"]) == bool(flags["like"]):
        raise InputError("say what is ordered, with either --part PART or --like JOB")
    if output:
        files.check_writable_format(output)
        check_not_the_table(output, file, *flags["companions"])
    elif goes_first or flags["due"] is not None:
        raise InputError(f"--{'first' if goes_first else 'due'} is for booking the order, so it needs --output FILE")
    target, document = OutputFile(output) if output else None, read_file(file, flags)
    scale, typed_at, typed_due = document.shop.time, flags.pop("at"), flags.pop("due")
    with errors_at("--at"):
        at = None if typed_at is None else read_moment(typed_at, scale)
    with errors_at("--due"):
        due = None if typed_due is None else read_moment(typed_due, scale, True)
    schedule = present_schedule(document)
    with errors_at(file), errors_at(file, MethodError):
        answer = engine.promise(document.shop, schedule, at=at, **flags)
    if schedule is None and document.shop.jobs:
        terminal.warn(
            f"{file} holds no schedule, so the order is fitted into one by the rule {RULE_WITHOUT_A_SCHEDULE}; "
            "'lekin-py solve FILE --output OUT.lekin.json' saves a better one"
        )
    if target:
        with errors_at("--due"):
            booked = ((answer.first if goes_first else None) or answer).book(due)
        target.save(lambda path: files.write(path, _with_booking(document, booked), warn=terminal.warn))
    if as_json:
        first = answer.first and _record(answer.first, scale)
        terminal.print_json({"job": answer.job, "now": answer.now, **_record(answer, scale), "first": first})
    else:
        _print(answer, flags["quantity"], scale)
        if target:
            due_text = end_text(booked.shop.jobs[-1].due or 0, scale)
            terminal.console().print("", terminal.printable(f"Booked in {output}, due {due_text}."), sep="\n")


def _with_booking(document: Document, booked: Document) -> Document:
    """All that the file holds, with its log book fitted to the shop that has the new order."""
    workspace = Workspace(document)
    workspace.edit_shop("Book", booked.shop)
    return replace(workspace.document(), schedule=booked.schedule)


def _record(answer: Promise, scale: TimeScale) -> dict[str, Any]:
    date = date_of(answer.date, scale)
    return {
        "date": answer.date,
        "calendar_date": date and date.isoformat(),
        "moved": answer.moved,
        "delays": answer.delays,
        "operations": msgspec.to_builtins(answer.operations),
    }


def _print(answer: Promise, quantity: int, scale: TimeScale) -> None:
    out, first = terminal.console(), answer.first
    out.print(
        terminal.printable(f"{answer.job}, {count_text(quantity, 'piece')}, from {moment_text(answer.now, scale)}")
    )
    out.print(f"\nWithout making any order late: {end_text(answer.date, scale)}", style="bold")
    out.print(harmless_text(answer, scale))
    out.print(f"\nIf it goes first: {end_text((first or answer).date, scale)}", style="bold")
    out.print(first_text(answer, scale))
    if first and first.delays:
        table = new_table(*DELAY_COLUMNS, numbers_from=1)
        for delay in first.delays[:_MOST_ROWS]:
            table.add_row(*map(terminal.printable, delay_row(delay, scale)))
        out.print("", table)
        if len(first.delays) > _MOST_ROWS:
            out.print(f"… and {len(first.delays) - _MOST_ROWS:,} more; --json has them all.")
