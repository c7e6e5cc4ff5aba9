"""The command that brings a shop file up to date from a table."""

from pathlib import Path
from typing import Any

import click

from lekin_py.cli import terminal
from lekin_py.cli.flags import (
    PATH,
    companions_flag,
    file_argument,
    instance_flag,
    json_flag,
    read_file,
    repeatable_flag,
    table_choices,
    table_flag,
)
from lekin_py.cli.output_file import OutputFile
from lekin_py.cli.tables import new_table
from lekin_py.formats import files
from lekin_py.formats.shop_file.table_link import is_at_hand
from lekin_py.model.errors import InputError
from lekin_py.model.schedule import Document
from lekin_py.workspace.updating.changes import TableChange
from lekin_py.workspace.updating.documents import Update, update_from_table


@click.command()
@file_argument
@click.argument("source", type=PATH, metavar="[TABLE]", required=False)
@companions_flag
@table_flag
@instance_flag
@click.option(
    "--conflicts",
    type=click.Choice(["ask", "shop", "table"]),
    default="ask",
    show_default=True,
    help="Whose value holds where both have changed it. 'ask' keeps the shop's, and lists it again next time.",
)
@repeatable_flag("--take", metavar="CHANGE", help="Take this change, or all those of this job or operation.")
@repeatable_flag("--skip", metavar="CHANGE", help="Leave it out.")
@click.option("--partial", is_flag=True, help="TABLE lists only some of the orders, and is not remembered.")
@click.option("--dry-run", is_flag=True, help="List the changes, and save nothing.")
@click.option("--output", type=PATH, metavar="OUT", help="Save to this .lekin.json file, and leave FILE as it is.")
@json_flag
def update(file: Path, source: Path | None, output: Path | None, dry_run: bool, as_json: bool, **flags: Any) -> None:
    """Take new, changed and cancelled orders and their progress into FILE, from TABLE or from the last one."""
    target = output or file
    if target.suffix.lower() != ".json" and not dry_run:
        raise InputError(f"{target}: only a shop file can hold an update; add --output OUT{files.NATIVE_SUFFIX}")
    saved, document = (
        OutputFile(target),
        read_file(file, {"companions": (), "table": (), "instance": flags.pop("instance")}),
    )
    warnings: list[str] = []

    def warn(message: str) -> None:
        warnings.append(message)
        terminal.warn(message)

    path, *companions = [source] if source else _last_tables(file, document)
    flags |= {"table": table_choices(flags["table"]), "companions": flags["companions"] or companions}
    done = update_from_table(document, path, warn=warn, **flags)
    if not dry_run:
        saved.save(lambda path: files.write(path, done.document, warn=terminal.warn))
    questions = len(done.document.source.questions) if done.document.source else 0
    if as_json:
        now = max(done.document.shop.now, (done.document.schedule and done.document.schedule.now) or 0)
        record = {"table": str(path), "summary": done.summary, "now": now, "questions": questions}
        terminal.print_json(record | {"changes": list(map(_record, done.changes)), "warnings": warnings})
    else:
        _print(done, "Nothing is saved." if dry_run else f"Saved as {target}.")
    if questions:
        terminal.warn("the shop's values hold in the conflicts for now; settle them with --take, --skip or --conflicts")


def _last_tables(file: Path, document: Document) -> list[Path]:
    if document.source is None or not document.source.path:
        raise InputError(f"{file}: it remembers no table; name one, as in 'lekin-py update FILE TABLE'")
    tables = [document.source.path, *document.source.companions]
    if far := [table for table in tables if not is_at_hand(file, table)]:
        cause = f"its table {far[0]} is no spreadsheet in its own folder, and is only read if you name it"
        raise InputError(f"{file}: {cause}")
    return list(map(Path, tables))


def _record(change: TableChange) -> dict[str, Any]:
    return {"name": change.name} | vars(change)


def _print(done: Update, ending: str) -> None:
    table, console = new_table("Change", "Shop → table", "Outcome", "Remark", numbers_from=4), terminal.console()
    untaken = {"table": "skipped", "both": "conflict, kept", "shop": "yours, kept"}
    for change in done.changes:
        outcome = "taken" if change.is_taken else untaken[change.changed_by]
        table.add_row(*map(terminal.printable, (change.name, change.text, outcome, change.remark)))
    if done.changes:
        console.print(table, "")
    console.print(terminal.printable(f"{done.summary}. {ending}"))
