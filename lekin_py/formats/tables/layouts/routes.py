"""A row for each job: its route in one cell, or in pairs of columns for machine and time."""

import re
from dataclasses import replace

from lekin_py.formats.tables.cells.lists import name_and_time, split_outside_brackets
from lekin_py.formats.tables.cells.records import Record, Records
from lekin_py.formats.tables.cells.values import Amount, is_figure
from lekin_py.formats.tables.layouts.drafts import Jobs, OperationDraft
from lekin_py.formats.tables.layouts.matrices import paired_steps, times_by_machine
from lekin_py.formats.tables.report import Column
from lekin_py.formats.tables.sheets.sheet import Cell
from lekin_py.formats.tables.table import Table
from lekin_py.model.errors import InputError
from lekin_py.model.text.formatting import count_text

_BETWEEN_STEPS = (r"[-=]{0,2}>+|[→⇒➔»]", r"[;\n]", r"\|", r",\s", r"\s[-–]\s", ",", r"(?<=[)\]])[-–\s]*")
_EXAMPLE = "write the route like Saw (3) > Mill (2.5)"


def read_routes(table: Table, jobs: Jobs, records: Records) -> None:
    """Add a job for each row, with the operations of its route."""

    def times(cell: Cell, column: Column) -> list[Amount]:
        read = records.times.duration if column.role == "setup" else records.times.run
        return [
            read(item, column) for item in (split_route(cell, "[-–/]", r"\s+") if isinstance(cell, str) else [cell])
        ]

    is_in_one_cell = bool(table.having("route"))
    rows = records.of(table, time=times, setup=times, stage=records.times.run) if is_in_one_cell else records.of(table)
    for position, (row, record) in enumerate(rows, 1):
        with records.at(table, row):
            job = jobs.take_once(table, position, row, record)
            job.operations = _route(table, row, record, records) if is_in_one_cell else _pairs(table, row, record)


def split_route(text: str, *last_resorts: str) -> list[str]:
    """The steps in a cell, parted by the first of the usual marks that it has."""
    splits = (split_outside_brackets(text, separator) for separator in (*_BETWEEN_STEPS, *last_resorts))
    return next((items for items in splits if len(items) > 1), [text])


def _route(table: Table, row: int, record: Record, records: Records) -> list[OperationDraft]:
    if "route" not in record:
        raise InputError("the job has no route")
    column = table.having("route")[0]
    text = " > ".join(record[each.index] for each in _in_order(table, "route") if each.index in record)
    text = text[1:-1] if re.fullmatch(r"\[[^\[\]]*\]", text) else text
    times: list[Amount | None] = record.get("time", [])
    if times or (table.having("stage") and not re.search(r"[(:=]", text)):
        names = [text] if len(times) == 1 and len(split_route(text)) == 1 else split_route(text, "[-–]", r"\s+")
        if not times:
            steps = times_by_machine(names, table, record, records)
            names, times = [name for name, _ in steps], [time for _, time in steps]
    else:
        written = [_step(item) for item in split_route(text, r"(?<=\d)[-–](?=[^\W\d])", r"(?<=\d)\s+(?=[^\s:]+:)")]
        names = [name for name, _ in written]
        if len(names) > 1 and len(set(names)) == 1 and not re.search(r"[(\[:=]", text):
            raise InputError(f"the route {text[:60]!r} has no times; {_EXAMPLE}")
        times = [records.times.run(time, column) if time else None for _, time in written]
    setups: list[Amount | None] = record.get("setup", [None] * len(names))
    for kind, figures in (("time", times), ("setup", setups)):
        if len(figures) != len(names):
            raise InputError(f"the route has {count_text(len(names), 'step')} but {count_text(len(figures), kind)}")
    of_machines = replace(column, role="machines")
    operations = [
        OperationDraft(table, row, None, records.names.options(_machine(name), of_machines), time, setup)
        for name, time, setup in zip(names, times, setups, strict=True)
    ]
    for name, operation in zip(names, operations, strict=True):
        if not operation.machines or not operation.times():
            raise InputError(f"the step {name[:60]!r} needs a machine and a time; {_EXAMPLE}")
    return operations


def _in_order(table: Table, role: str) -> list[Column]:
    """The columns of a role, by the numbers of their steps if each has one. An export may sort 10 before 2."""
    columns = table.having(role)
    numbered = {int(found[0]): column for column in columns if (found := re.search(r"\d{1,9}", column.header))}
    return [numbered[step] for step in sorted(numbered)] if len(numbered) == len(columns) else columns


def _machine(name: str) -> str:
    return f"M{name}" if name.isdecimal() else name


def _step(item: str) -> tuple[str, str | None]:
    if pair := re.fullmatch(r"\(\s*([^,;]+)[,;]\s*(.+)\)", item):
        return pair[1].strip(" '\""), pair[2].strip()
    if len(re.findall(r"[(\[=]", item)) > 1:  # alternatives, each with its own time
        return item, None
    name, time = name_and_time(item, loosely=True)
    spaced = re.fullmatch(r"(.*\S)\s+([\d.,:]+(?: ?[a-z]+)?)", item[:200])
    if time is None and spaced and is_figure(spaced[2]):
        return spaced[1], spaced[2]
    return name, time


def _pairs(table: Table, row: int, record: Record) -> list[OperationDraft]:
    machines, times, setups = (
        [record.get(column.index) for column in _in_order(table, role)] for role in ("machines", "time", "setup")
    )
    if len(times) != len(machines) or len(setups) not in (0, len(machines)):
        raise InputError("each column of machines needs its own column of times, and of setups if there are any")
    own_setups = [setup for setup, machine in zip(setups or [None] * len(machines), machines, strict=True) if machine]
    steps = zip(paired_steps(machines, times), own_setups, strict=True)
    return [OperationDraft(table, row, None, machine, time, setup) for (machine, time), setup in steps]
