"""Updating a document from a table's file, for programs and for the command line."""

from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from dataclasses import replace as with_fields
from pathlib import Path
from typing import Literal

from msgspec.structs import replace

from lekin_py.formats.disk.contents import Warn
from lekin_py.formats.files import FilePath, python_warning
from lekin_py.formats.places import errors_at
from lekin_py.formats.tables.reader import read_files, settled, understand
from lekin_py.formats.tables.report import Choices
from lekin_py.formats.tables.source import is_of_its_kind
from lekin_py.model.errors import InputError, suggestion
from lekin_py.model.schedule import Document
from lekin_py.model.shop.conversion import checked
from lekin_py.model.shop.parts import NOTHING, TimeScale
from lekin_py.model.shop.shop import Shop
from lekin_py.model.source import Source
from lekin_py.workspace.replanning.lost_in_edit import faults_after_edit, schedules_lost
from lekin_py.workspace.updating.changes import TableChange
from lekin_py.workspace.updating.update import ReadTable, merged
from lekin_py.workspace.workspace import Workspace


@dataclass(frozen=True)
class Update:
    """What a table has done to a document.

    Attributes:
        document: The updated document. Its schedules are fitted to the new shop, and it remembers the table.
        changes: Each difference between the old shop and the table, whether it was taken or not.
        summary: The counts in a line, such as `8 jobs added · 2 jobs changed`.
    """

    document: Document
    changes: tuple[TableChange, ...]
    summary: str


@checked
def update_from_table(
    content: Shop | Document,
    path: FilePath,
    *,
    table: Mapping[str, object] = NOTHING,
    conflicts: Literal["ask", "shop", "table"] = "ask",
    take: Collection[str] = (),
    skip: Collection[str] = (),
    partial: bool = False,
    warn: Warn = python_warning,
    companions: Sequence[FilePath] = (),
) -> Update:
    r"""Take new, changed and cancelled orders and their progress from a spreadsheet. No file is written.

    What has been changed by hand since the last update stays, unless the table has changed that very value. That is a
    conflict. Progress that contradicts itself is passed over with a warning, and the rest goes through.

    Args:
        content: A document, which may remember what the table said the last time and how it was read; or a shop.
        path: The spreadsheet. The last one was `document.source.path`.
        table: Answers to what it leaves open, as for `read`, such as `{"now": "2027-03-02T06:00"}`. The now of a table
            without progress moves the current schedule's now line, and not the shop's `now`.
        conflicts: Whose value holds in a conflict. With `ask` the shop's does for now, and the next update lists the
            conflict again.
        take: Changes to take in any case: each the `name` of one, or a job, or an operation such as `WO-17/20`.
        skip: Changes to leave out, in the same form. They are not proposed again.
        partial: The table lists only some of the orders. Other jobs stay, and the table is not remembered.
        warn: Called with a message for each thing that is passed over or assumed. The default gives a `LekinWarning`.
        companions: Further spreadsheets to read together with it. The last ones were `document.source.companions`.

    Returns:
        The updated document, and the list of changes.

    Raises:
        InputError: The table cannot be read, can be read in several ways, or does not fit the shop; or `take` or `skip`
            names no change.

    Example:
        >>> from pathlib import Path
        >>> from lekin_py import read_document, update_from_table
        >>> _ = Path("orders.csv").write_text("Job,Machine,Time,Due\nAxle,Saw,3,9")
        >>> monday = read_document("orders.csv")
        >>> _ = Path("orders.csv").write_text("Job,Machine,Time,Due\nAxle,Saw,3,7\nGear,Saw,2,8")
        >>> [(change.name, change.text) for change in update_from_table(monday, "orders.csv").changes]
        [('Axle:due', '9 → 7'), ('Gear:status', 'new')]
    """
    document, path = Document(content) if isinstance(content, Shop) else content, Path(path)
    choices = {key: str(value) for key, value in table.items()}
    paths = [path, *map(Path, companions)]
    read = with_fields(_read(paths, choices, document.source, document.shop.time), is_partial=partial)
    settled(path, choices, read.found, warn)
    decisions = dict.fromkeys(take, True) | dict.fromkeys(skip, False)

    def decide(change: TableChange) -> bool | None:
        chosen = next((decisions[name] for name in _names(change) if name in decisions), None)
        return (
            {"shop": False, "table": True}.get(conflicts) if chosen is None and change.changed_by == "both" else chosen
        )

    workspace = Workspace(document)
    before, timetable = workspace.state, workspace.timetable
    with errors_at(path):
        result = merged(before, timetable, read, decide)
    known = {name for change in result.changes for name in _names(change)}
    if wrong := next((name for name in decisions if name not in known), None):
        raise InputError(f"{path}: there is no change {wrong!r} to take or skip{suggestion(wrong, sorted(known))}")
    workspace.change("Update", result.state_in(workspace))
    after = workspace.timetable
    faults = faults_after_edit(timetable, after) if timetable and after and result.shop.now == before.shop.now else []
    for warning in filter(None, [*result.warnings, *faults, schedules_lost(before, workspace.state)]):
        warn(f"{path}: {warning}")
    new = workspace.document()
    new = replace(new, schedule=new.schedule if document.schedule or result.moves_line else None)
    return Update(new, tuple(result.changes), result.summary)


def _names(change: TableChange) -> tuple[str, ...]:
    """What a change can be called, from the most exact."""
    return change.name, change.name.rpartition(":")[0], change.job


def _read(paths: Sequence[Path], choices: Choices, source: Source | None, scale: TimeScale) -> ReadTable:
    """Read a table as the last one was read, if it is of the same kind."""
    if source and source.choices:
        both = {**source.choices, **choices}
        with suppress(InputError):  # the remembered encoding or separator may not suit it
            if is_of_its_kind(found := understand(read_files(paths, both), both, scale), source):
                return ReadTable(paths, both, found)
    return ReadTable(paths, choices, understand(read_files(paths, choices), choices, scale))
