"""Matrices of times, alone as a flow shop or together with a matrix of machines."""

import re
from collections.abc import Iterator, Sequence
from itertools import zip_longest
from typing import TypeVar

from lekin_py.formats.tables.cells.records import Record, Records
from lekin_py.formats.tables.cells.values import Amount
from lekin_py.formats.tables.layouts.drafts import Jobs, OperationDraft
from lekin_py.formats.tables.sheets.sheet import cell_text
from lekin_py.formats.tables.table import Table
from lekin_py.formats.tables.vocabulary.headers import header_of, measure_of
from lekin_py.formats.tables.vocabulary.words import words_of
from lekin_py.model.errors import InputError, listing, suggestion

T = TypeVar("T")
_MEANINGS = {
    "step": "Both matrices have a column for each step",
    "machine": "Times are by machine; the other matrix lists machines step by step",
    "position": "Both are by machine; the other matrix says at which step it is visited",
}


def stage_names(table: Table, records: Records) -> dict[str, str]:
    """The machine that each column stands for, by the column's key in a record."""
    stages = table.having("stage")
    names = [
        re.sub(r" ?[(\[].{0,200}?[)\]]", "", c.header) if header_of(c.header).measure.unit else c.header for c in stages
    ]
    names = [re.sub(r"(?i)\W+run( time)?\b.*", "", name) for name in names] if table.having("setup") else names
    names = _numbered([name or str(position) for position, name in enumerate(names, 1)], records)
    return {str(column.index): records.spelled(name, "machines") for column, name in zip(stages, names, strict=True)}


def setup_columns(table: Table) -> Iterator[tuple[str, str]]:
    """The keys of each machine's column and of that of its setups: one named like it, or else a general one."""
    for stage in table.having("stage"):
        own = [column for column in table.having("setup") if stem(column.header) in (stem(stage.header), "")]
        if own:
            yield str(stage.index), str(max(own, key=lambda column: len(stem(column.header))).index)


def stem(header: str) -> str:
    """The words of a header that name a machine, as in "Saw setup (min)"."""
    return " ".join(w for w in measure_of(header)[1] if w not in ("setup", "set", "up", "changeover", "time", "run"))


def _numbered(names: Sequence[str], records: Records) -> list[str]:
    """Names for machines, in which bare numbers become M1, M2, … whether they count from 0 or from 1."""
    if not all(re.fullmatch(r"[0-9]{1,9}(\.0)?", name) for name in names):
        return list(names)
    numbers = [int(float(name)) for name in names]
    if 0 in numbers:
        records.inquiry.assume("The machines are numbered from 0, so number 0 is M1")
    return [f"M{number + 1}" for number in numbers] if 0 in numbers else [f"M{number}" for number in numbers]


def _time_records(table: Table, records: Records) -> list[tuple[int, Record]]:
    """The rows of a matrix of times."""
    labels = [cell_text(cell) for cell in table.cells(table.first)]
    if turned := [label for label in labels[:20] if header_of(label).role in ("due", "weight", "release")]:
        cure = "copy the table and paste it transposed, so that each job has a row"
        raise InputError(f"{table.place()} has {turned[0]!r} as a row, not a column; {cure}")
    return list(records.of(table, stage=records.duration))


def _is_visited(time: Amount | None, records: Records) -> bool:
    if time is None or time.value:
        return time is not None
    answers = {"skip": "The job skips that machine", "keep": "It passes the machine in no time"}
    told = "A 0 in the matrix was read as a machine that the job skips"
    return records.inquiry.ask("zeros", "What does a 0 in the matrix mean?", answers, "skip", told) == "keep"


def read_flow_matrix(table: Table, jobs: Jobs, records: Records) -> None:
    """Add a job for each row of a matrix of times, with a machine for each column or those named before it."""
    machines, setups = stage_names(table, records), dict(setup_columns(table))
    lists = {
        next((key for key in machines if int(key) > column.index), ""): str(column.index)
        for column in table.having("machines")
    }
    if "" in lists:
        raise InputError(f"in {table.place()}, a column of machines must stand before that of their times")
    records.inquiry.assume(f"{table.place()} was read as a flow shop through {listing(machines.values(), 8)}")
    for position, (row, record) in enumerate(_time_records(table, records), 1):
        with records.at(table, row):
            jobs.take_once(table, position, row, record).operations = [
                OperationDraft(
                    table,
                    row,
                    machines=record.get(lists.get(key, "")) or {machine: None},
                    time=record[key],
                    setup=record.get(setups.get(key, "")),
                )
                for key, machine in machines.items()
                if _is_visited(record.get(key), records)
            ]


def read_turned_matrix(table: Table, jobs: Jobs, records: Records) -> None:
    """Add a job for each column of a matrix of times, with a machine for each row."""
    rows = _time_records(table, records)
    names = _numbered([record.get("workcenter", str(at)) for at, (_, record) in enumerate(rows, 1)], records)
    records.inquiry.assume(f"{table.place()} was read as a flow shop through {listing(names, 8)}")
    for position, column in enumerate(table.having("stage"), 1):
        with records.at(table, table.header_row, column.index):
            name = records.spelled(column.header or f"J{position}", "job")
            jobs.take_once(table, position, table.header_row or 0, {"job": name}).operations = [
                OperationDraft(table, row, machines={machine: None}, time=record[str(column.index)])
                for machine, (row, record) in zip(names, rows, strict=True)
                if _is_visited(record.get(str(column.index)), records)
            ]


def read_matrix_pair(times: Table, sequence: Table, jobs: Jobs, records: Records) -> None:
    """Add the jobs of a matrix of times, routed by a matrix of machines."""
    if times.having("setup"):
        raise InputError(f"{times.place()} has setups, which need a row for each operation where routes differ")
    keys, stages = [str(column.index) for column in sequence.having("stage")], times.having("stage")
    routes: dict[str, tuple[int, list[str | None]]] = {}
    for position, (row, record) in enumerate(records.of(sequence), 1):
        with records.at(sequence, row):
            name = jobs.take_once(sequence, position, row, record).name
            if name in routes:
                raise InputError(f"job {name!r} is already in {sequence.place(routes[name][0])}")
            routes[name] = row, [record.get(key) for key in keys]
    rows = _time_records(times, records)
    if records.inquiry.faults:
        return
    written = list(dict.fromkeys(entry for _, route in routes.values() for entry in route if entry))
    meaning = _meaning(times, sequence, written, records)
    named = dict(zip(written, _numbered(written, records), strict=True)) if meaning != "position" else {}
    for position, (row, record) in enumerate(rows, 1):
        with records.at(times, row):
            job = jobs.take_once(times, position, row, record)
            if job.name not in routes:
                raise InputError(f"job {job.name!r} is not in the matrix of machines{suggestion(job.name, routes)}")
            route, own = routes[job.name][1], [record.get(str(column.index)) for column in stages]
            if meaning == "step":
                steps = paired_steps([named.get(entry or "") for entry in route], own)
            elif meaning == "machine":
                steps = times_by_machine([named[entry] for entry in route if entry], times, record, records)
            else:
                steps = _by_position(route, list(stage_names(times, records).values()), own, records)
            job.operations = [
                OperationDraft(times, row, machines={records.spelled(machine, "machines"): None}, time=time)
                for machine, time in steps
            ]


def _meaning(times: Table, sequence: Table, entries: Sequence[str], records: Records) -> str:
    def are_steps(table: Table) -> bool:
        headers = (words_of(column.header) for column in table.having("stage"))
        return all(re.fullmatch(r"((o|op|operation|step|task|stage|t|time|p) ?)?\d*(st|nd|rd|th)?", h) for h in headers)

    if not records.inquiry.chosen("matrix"):
        if are_steps(times):
            return "step"
        if are_steps(sequence) or not all(map(str.isdecimal, entries)):
            return "machine"
    return records.inquiry.ask("matrix", "How do the two matrices go together?", _MEANINGS) or "step"


def paired_steps(machines: Sequence[T | None], times: Sequence[Amount | None]) -> list[tuple[T, Amount]]:
    """The machine and the time of each step that has them. One without the other is an `InputError`."""
    steps = []
    for at, (machine, time) in enumerate(zip_longest(machines, times)):
        if machine and time:
            steps.append((machine, time))
        elif machine or (time and time.value):
            raise InputError(f"step {at + 1} has {'a machine but no time' if machine else 'a time but no machine'}")
    return steps


def times_by_machine(route: Sequence[str], table: Table, record: Record, records: Records) -> list[tuple[str, Amount]]:
    """The steps of a route whose times are in columns named after the machines."""
    names = stage_names(table, records)
    keys = {f"m{at}": key for at, key in enumerate(names, 1)} | {name.casefold(): key for key, name in names.items()}
    steps = []
    for machine in route:
        key = keys.get(machine.casefold()) or keys.get(f"m{machine}")
        if key is None or key not in record:
            raise InputError(f"there is no time for machine {machine!r} of the route")
        steps.append((names[key], record[key]))
    visited = dict(steps)
    for key, name in names.items():
        if key in record and record[key].value and name not in visited:
            raise InputError(f"there is a time for machine {name!r}, which is not on the route")
    return steps


def _by_position(
    positions: Sequence[str | None], machines: Sequence[str], times: Sequence[Amount | None], records: Records
) -> list[tuple[str, Amount]]:
    steps = paired_steps([name if at else None for name, at in zip(machines, positions, strict=False)], times)
    order = {name: records.values.number(at) for name, at in zip(machines, positions, strict=False) if at}
    return sorted(steps, key=lambda step: order[step[0]])
