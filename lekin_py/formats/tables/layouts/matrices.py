"""Matrices of times, alone as a flow shop or together with a matrix of machines."""

import re
from collections.abc import Sequence
from itertools import zip_longest
from typing import TypeVar

from lekin_py.formats.tables.cells.records import Record, Records
from lekin_py.formats.tables.cells.values import Amount
from lekin_py.formats.tables.layouts.drafts import Jobs, OperationDraft
from lekin_py.formats.tables.table import Table
from lekin_py.formats.tables.vocabulary.headers import header_of, measure_of
from lekin_py.formats.tables.vocabulary.words import WORDS
from lekin_py.model.errors import InputError, listing, suggestion

T = TypeVar("T")
_MEANINGS = {
    "step": "Both matrices have a column for each step",
    "machine": "Times are by machine; the other matrix lists machines step by step",
    "position": "Both are by machine; the other matrix says at which step it is visited",
}


def stage_names(table: Table, records: Records) -> dict[int, str]:
    """The machine that each column of a matrix stands for, by the column's index."""
    stages, has_setups, names = table.having("stage"), table.having("setup"), []
    for position, column in enumerate(stages, 1):
        name = (
            re.sub(r" ?[(\[].{0,200}?[)\]]", "", column.header)
            if header_of(column.header).measure.unit
            else column.header
        )
        names.append((re.sub(r"(?i)\W+run( time)?\b.*", "", name) if has_setups else name) or str(position))
    named = zip(stages, _numbered(names, records), strict=True)
    return {column.index: records.names.spelled(name, "machines") for column, name in named}


def stem(header: str) -> str:
    """The words of a header that name a machine, as in "Saw setup (min)"."""
    return " ".join(w for w in measure_of(header)[1] if w not in WORDS["beside-machines"])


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
    if turned := [
        label for label in table.texts(table.first, 20) if header_of(label).role in ("due", "weight", "release")
    ]:
        cure = "copy the table and paste it transposed, so that each job has a row"
        raise InputError(f"{table.place()} has {turned[0]!r} as a row, not a column; {cure}")
    return list(records.of(table, stage=records.times.run))


def _is_visited(time: Amount | None, records: Records) -> bool:
    if time is None or time.value:
        return time is not None
    answers = {"skip": "The job skips that machine", "keep": "It passes the machine in no time"}
    told = "A 0 in the matrix was read as a machine that the job skips"
    return records.inquiry.ask("zeros", "What does a 0 in the matrix mean?", answers, "skip", told) == "keep"


def read_flow_matrix(table: Table, jobs: Jobs, records: Records) -> None:
    """Add a job for each row of a matrix of times, with a machine for each column or those named before it."""
    machines = stage_names(table, records)
    own_setups = {stem(column.header): column.index for column in reversed(table.having("setup"))}
    setups = {at: own_setups.get(stem(table.headers[at]), own_setups.get("", -1)) for at in machines if own_setups}
    lists = {
        next((at for at in machines if at > column.index), -1): column.index for column in table.having("machines")
    }
    if -1 in lists:
        raise InputError(f"in {table.place()}, a column of machines must stand before that of their times")
    records.inquiry.assume(f"{table.place()} was read as a flow shop through {listing(machines.values(), 8)}")
    for position, (row, record) in enumerate(_time_records(table, records), 1):
        with records.at(table, row):
            operations = jobs.take_once(table, position, row, record).operations
            for at, machine in machines.items():
                if _is_visited(record.get(at), records):
                    eligible, setup = record.get(lists.get(at, -1)) or {machine: None}, record.get(setups.get(at, -1))
                    operations.append(OperationDraft(table, row, None, eligible, record[at], setup))


def read_turned_matrix(table: Table, jobs: Jobs, records: Records) -> None:
    """Add a job for each column of a matrix of times, with a machine for each row."""
    rows = _time_records(table, records)
    names = _numbered([record.get("workcenter", str(at)) for at, (_, record) in enumerate(rows, 1)], records)
    records.inquiry.assume(f"{table.place()} was read as a flow shop through {listing(names, 8)}")
    for position, column in enumerate(table.having("stage"), 1):
        with records.at(table, table.header_row, column.index):
            name = records.names.spelled(column.header or f"J{position}", "job")
            jobs.take_once(table, position, table.header_row or 0, {"job": name}).operations = [
                OperationDraft(table, row, machines={machine: None}, time=record[column.index])
                for machine, (row, record) in zip(names, rows, strict=True)
                if _is_visited(record.get(column.index), records)
            ]


def read_matrix_pair(times: Table, sequence: Table, jobs: Jobs, records: Records) -> None:
    """Add the jobs of a matrix of times, routed by a matrix of machines."""
    if times.having("setup"):
        raise InputError(f"{times.place()} has setups, which need a row for each operation where routes differ")
    keys, stages = [column.index for column in sequence.having("stage")], times.having("stage")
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
            route, own = routes[job.name][1], [record.get(column.index) for column in stages]
            if meaning == "step":
                steps = paired_steps([named.get(entry or "") for entry in route], own)
            elif meaning == "machine":
                steps = times_by_machine([named[entry] for entry in route if entry], times, record, records)
            else:
                steps = _by_position(route, list(stage_names(times, records).values()), own, records)
            job.operations = [
                OperationDraft(times, row, machines={records.names.spelled(machine, "machines"): None}, time=time)
                for machine, time in steps
            ]


def _meaning(times: Table, sequence: Table, entries: Sequence[str], records: Records) -> str:
    def are_steps(table: Table) -> bool:
        step = rf"({WORDS['a-step'].pattern} ?)?\d*(st|nd|rd|th)?"
        return all(re.fullmatch(step, table.words[column.index]) for column in table.having("stage"))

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
        key = keys.get(machine.casefold(), keys.get(f"m{machine}"))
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
