"""A schedule as tables of plain values: its operations, its jobs, each machine's list and the objectives."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime

from lekin_py.model.analysis.states import is_over, job_state_text, run_length, state_text, time_left
from lekin_py.model.objectives import MAINTENANCE_DELAY, OBJECTIVES, Measure
from lekin_py.model.problem import NONE, Problem
from lekin_py.model.scenarios.changes import changes_between, figures_caveat, summary
from lekin_py.model.shop.parts import Number
from lekin_py.model.shop.ticks import as_due_date, date_of, has_dates
from lekin_py.model.text.formatting import UNIT_SYMBOLS
from lekin_py.model.timing.timetable import Timetable

Value = str | Number | date | None
Table = list[list[Value]]
"""The first row holds the headings."""


def operations_table(timetable: Timetable) -> Table:
    """A row for each operation, machine by machine in the sequence of work. Finished work has no position."""
    machines = range(len(timetable.problem.machines))
    rows = (placed for m in machines for placed in (*_finished_on(timetable, m), *in_sequence(timetable, m)))
    return _operations(timetable, rows, _unused(timetable.problem))


def machine_table(timetable: Timetable, machine: int) -> Table:
    """A row for each operation on one machine that is not reported as finished, in its sequence."""
    return _operations(
        timetable, in_sequence(timetable, machine), ("Workcenter", "Machine", *_unused(timetable.problem))
    )


def in_sequence(timetable: Timetable, machine: int) -> Iterator[tuple[int, int]]:
    """A machine's operations, each after its batch's place from 1. Those of an unlimited one go by their starts.

    Work that is reported as finished is not among them.
    """
    batches = [batch for batch in timetable.on_machines[machine] if not is_over(timetable, batch[0])]
    batches.sort(key=lambda batch: timetable.start[batch[0]])
    return ((place, operation) for place, batch in enumerate(batches, 1) for operation in batch)


def _finished_on(timetable: Timetable, machine: int) -> list[tuple[None, int]]:
    finished = (o for batch in timetable.on_machines[machine] for o in batch if is_over(timetable, o))
    return [(None, operation) for operation in sorted(finished, key=timetable.start.__getitem__)]


def tools_text(timetable: Timetable, operation: int) -> str:
    """The single tools that an operation holds, such as "Jig, Crane.2"."""
    held = (timetable.problem.resources[number] for number in timetable.links.held[operation])
    return ", ".join(resource.label for resource in held if resource.kind == "tool")


def _unused(problem: Problem) -> list[str]:
    """The headings of the last columns that this shop has no use for."""
    jobs = problem.jobs
    used = {"Part": any(j.part for j in jobs), "Customer": any(j.customer for j in jobs), "Tools": problem.shop.tools}
    has_progress = bool(problem.past) or any(operation.progress for operation in problem.operations)
    used |= dict.fromkeys(("State", _duration_heading(problem, "Left")), has_progress)
    return [heading for heading, is_used in used.items() if not is_used]


def _without(table: Table, left_out: Sequence[str]) -> Table:
    kept = [column for column, heading in enumerate(table[0]) if heading not in left_out]
    return [[row[column] for column in kept] for row in table]


def _operations(timetable: Timetable, placed: Iterable[tuple[int | None, int]], left_out: Sequence[str]) -> Table:
    problem = timetable.problem
    headings: list[Value] = [
        *("Job", "Operation", "Workcenter", "Machine", "Position"),
        *(_moment_heading(problem, "Start"), _duration_heading(problem, "Setup"), _duration_heading(problem, "Run")),
        *(_moment_heading(problem, "End"), _moment_heading(problem, "Due"), "Worker", "Quantity", "Family", "Note"),
        *("Part", "Customer", "Tools", "State", _duration_heading(problem, "Left")),
    ]
    rows = (_operation_row(timetable, *each) for each in placed)
    return _without([headings, *rows], left_out)


def _operation_row(timetable: Timetable, place: int | None, operation: int) -> list[Value]:
    problem, machine, worker = timetable.problem, timetable.machine[operation], timetable.worker[operation]
    job, own = problem.jobs[problem.job_of[operation]], problem.operations[operation]
    left = time_left(timetable, operation)
    return [
        job.id,
        own.id,
        problem.shop.workcenters[problem.workcenter_of_machine[machine]].id,
        problem.machines[machine].id,
        place,
        _moment(problem, timetable.start[operation]),
        problem.units(timetable.setup[operation]),
        problem.units(run_length(timetable, operation)),
        _moment(problem, timetable.end[operation]),
        _due(problem, problem.due[problem.job_of[operation]]),
        None if worker == NONE else problem.workers[worker],
        job.quantity,
        own.family if problem.changeovers[machine] or problem.capacity[machine] > 1 else None,
        " ".join(filter(None, (job.note, own.note))) or None,
        job.part or None,
        job.customer or None,
        tools_text(timetable, operation) or None,
        state_text(timetable, operation) or None,
        None if left is None else problem.units(left),
    ]


def jobs_table(timetable: Timetable) -> Table:
    """A row for each job, with its dates and how late it is."""
    problem = timetable.problem
    headings: list[Value] = [
        *("Job", "Quantity", "Weight"),
        *(_moment_heading(problem, name) for name in ("Release", "Start", "Completion", "Due")),
        *(_duration_heading(problem, name) for name in ("Lateness", "Tardiness", "Flow time")),
        *("Late", "Note", "Part", "Customer", "State"),
    ]
    return _without([headings, *(_job_row(timetable, job) for job in range(len(problem.jobs)))], _unused(problem))


def _job_row(timetable: Timetable, number: int) -> list[Value]:
    problem, completion = timetable.problem, timetable.completion[number]
    job, release, due = problem.jobs[number], problem.release[number], problem.due[number]
    start = min(timetable.start[operation] for operation in problem.operations_of[number])
    return [
        job.id,
        job.quantity,
        job.weight,
        *(_moment(problem, ticks) for ticks in (release, start, completion)),
        _due(problem, due),
        None if due is None else problem.units(completion - due),
        None if due is None else problem.units(max(completion - due, 0)),
        problem.units(completion - release),
        None if due is None else "yes" if completion > due else "no",
        job.note or None,
        job.part or None,
        job.customer or None,
        job_state_text(timetable, number) or None,
    ]


def objectives_table(timetables: Sequence[tuple[str, Timetable]]) -> Table:
    """A row for each objective, and a column for each named schedule. Last comes how their shops differ."""
    problem, shops = timetables[0][1].problem, [timetable.problem.shop for _, timetable in timetables]
    has_maintenance = any(job.maintenance for shop in shops for job in shop.jobs)
    objectives = [*OBJECTIVES.values(), *([MAINTENANCE_DELAY] if has_maintenance else [])]
    rows: Table = [["Objective", *(name for name, _ in timetables)]]
    for objective in objectives:
        title = objective.title if objective.measure is Measure.LATE else _duration_heading(problem, objective.title)
        rows.append([title, *(objective.value(timetable) for _, timetable in timetables)])
    remarks = {
        "Its shop differs by": ["; ".join(summary(changes_between(shops[0], shop))) for shop in shops],
        "Not comparable, as it has": [figures_caveat(shops[0], shop) for shop in shops],
    }
    for title, texts in remarks.items():
        rows += [[title, *(text or None for text in texts)]] if any(texts) else []
    return rows


def _moment(problem: Problem, ticks: int | None) -> Value:
    return None if ticks is None else date_of(problem.units(ticks), problem.shop.time) or problem.units(ticks)


def _due(problem: Problem, ticks: int | None) -> Value:
    moment = _moment(problem, ticks)
    return as_due_date(moment) if isinstance(moment, datetime) else moment


def _moment_heading(problem: Problem, name: str) -> str:
    return name if has_dates(problem.shop.time) else _duration_heading(problem, name)


def _duration_heading(problem: Problem, name: str) -> str:
    unit = problem.shop.time.unit
    return f"{name} ({UNIT_SYMBOLS[unit]})" if unit else name
