"""Reading LEKIN's schedule (`.seq`) files."""

import re
from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from itertools import pairwise
from pathlib import Path
from typing import Protocol

from lekin_py.formats.disk.contents import Warn
from lekin_py.formats.lekin.lines import Line, Names, limited, normalized, read_lines
from lekin_py.formats.places import errors_at
from lekin_py.model.errors import ScheduleError
from lekin_py.model.problem import Problem
from lekin_py.model.schedule import MachineOrder, Schedule, Step
from lekin_py.model.shop.limits import MOST_SCHEDULES
from lekin_py.model.shop.parts import Job
from lekin_py.model.shop.shop import Shop
from lekin_py.model.shop.size import check_schedule_count
from lekin_py.model.timing.by_name import timetable_of
from lekin_py.model.timing.timetable import Timetable

_KEYWORDS = ("schedule", "rgb", "time", "comment", "machine", "oper")
_TIMED = re.compile(r"(.*[^\s:])\s*:\s*([0-9]{1,13})\s*:\s*([0-9]{1,13});?")
_Key = tuple[str, str]
"""The ids of a job and of its operation."""
_Visits = dict[tuple[str, str], list[str]]
"""The ids of a job's operations at a workcenter."""


@dataclass
class _Draft:
    """A schedule as far as its lines have been read."""

    line: Line
    color: str | None = None
    seconds: int | None = None
    notes: list[str] = field(default_factory=list)
    steps: dict[tuple[str, str], list[Step]] = field(default_factory=dict)
    machine: tuple[str, str] | None = None
    visits: Counter[tuple[str, str]] = field(default_factory=Counter)
    ends: dict[_Key, int] = field(default_factory=dict)


class Naming(Protocol):
    """What the names on a `Machine` or an `Oper` line stand for."""

    def machine(self, line: Line) -> tuple[str, str]: ...

    def job(self, line: Line) -> Job: ...


class _OwnNames:
    """Finds machines and jobs by the shop's names for them."""

    def __init__(self, shop: Shop) -> None:
        self._centers = Names("workcenter", ((center.id, center) for center in shop.workcenters))
        self._machines = {
            center.id: Names(f"machine in {center.id!r} named", ((m.id, m.id) for m in center.machines))
            for center in shop.workcenters
        }
        self._jobs = Names("job", ((job.id, job) for job in shop.jobs))

    def machine(self, line: Line) -> tuple[str, str]:
        center = self._centers.find(line, line.fields[0])
        if len(line.fields) > 2:
            raise line.fault(f"a machine looks like workcenter;machine, not {line.value!r}")
        name = line.fields[-1]
        if len(center.machines) == 1 and name.lower() in (center.id.lower(), f"{center.id.lower()}.01"):
            return center.id, center.machines[0].id
        if len(line.fields) == 1:
            raise line.fault(f"{center.id!r} has several machines; name one, like {center.id};{center.machines[0].id}")
        return center.id, self._machines[center.id].find(line, name)

    def job(self, line: Line) -> Job:
        return self._jobs.find(line, line.fields[0])


def read_schedules(
    path: Path, shop: Shop, naming: Naming | None = None, warn: Warn = lambda message: None
) -> list[Schedule]:
    """The schedules in a `.seq` file, each checked against the shop. `naming` is for other names than the shop's."""
    naming, warn = naming or _OwnNames(shop), limited(warn)
    drafts: list[_Draft] = []
    visits: _Visits = {}
    shop_jobs = {normalized(job.id).lower() for job in shop.jobs}
    for job in shop.jobs:
        for operation in job.operations:
            visits.setdefault((job.id, operation.workcenter), []).append(str(operation.id))
    for line in read_lines(path):
        if line.keyword not in _KEYWORDS:
            raise line.fault(line.unknown(_KEYWORDS))
        if line.keyword == "schedule":
            drafts.append(_Draft(line))
            if len(drafts) > MOST_SCHEDULES:
                break
        elif not drafts:
            raise line.fault(f"{line.written_keyword} comes before the first Schedule")
        elif line.keyword == "rgb":
            drafts[-1].color = line.color(warn)
        elif line.keyword == "time":
            drafts[-1].seconds = line.whole_number("Time")
        elif line.keyword == "comment":
            drafts[-1].notes.append(line.value)
        elif line.keyword == "machine":
            drafts[-1].machine = naming.machine(line)
        else:
            line, end = _without_times(line, shop_jobs)
            _add_step(drafts[-1], line, naming.job(line), visits, end)
    with errors_at(path):
        check_schedule_count(len(drafts), shop.crews, shop.workcenters, shop.jobs)
    problem = Problem(shop)
    return [_schedule(draft, position, problem, warn) for position, draft in enumerate(drafts, 1)]


def _without_times(line: Line, jobs: Collection[str]) -> tuple[Line, int | None]:
    """An `Oper` line in the form `job:start:end`, which some builds of LEKIN write, as `job`; and its end."""
    found = _TIMED.fullmatch(line.value)
    if not found or line.value.lower() in jobs:
        return line, None
    return replace(line, value=found[1]), int(found[3])


def _add_step(draft: _Draft, line: Line, job: Job, visits: _Visits, end: int | None) -> None:
    if draft.machine is None:
        raise line.fault("Oper comes before the schedule's first Machine")
    if len(line.fields) > 2:
        raise line.fault(f"an operation looks like job or job;time, not {line.value!r}")
    center = draft.machine[0]
    here = visits.get((job.id, center), [])
    visit = draft.visits[job.id, center]
    if visit >= len(here):
        raise line.fault(f"job {job.id!r} {'is listed too often at' if here else 'has no operation at'} {center!r}")
    draft.visits[job.id, center] += 1
    hold = line.whole_number("the hold", line.fields[1]) if len(line.fields) == 2 else None
    draft.steps.setdefault(draft.machine, []).append(Step(job.id, here[visit], hold=hold))
    if end is not None:
        draft.ends[job.id, here[visit]] = end


def _schedule(draft: _Draft, position: int, problem: Problem, warn: Warn) -> Schedule:
    name = draft.line.value or f"Schedule {position}"

    def timed(holds: Mapping[_Key, int]) -> tuple[Schedule, Timetable]:
        def held(step: Step) -> Step:
            return Step(step.job, step.operation, hold=holds.get((step.job, step.operation), step.hold))

        used = (key for key in problem.machine_numbers if key in draft.steps)
        machines = [MachineOrder(*key, [held(step) for step in draft.steps[key]]) for key in used]
        note = "\n".join(draft.notes)
        schedule = Schedule(machines, name=name, seconds=draft.seconds, color=draft.color, note=note)
        try:
            return schedule, timetable_of(problem, schedule)
        except ScheduleError as error:
            raise ScheduleError(draft.line.says(f"schedule {name!r}: {error}")) from None

    schedule, timetable = timed({})
    if holds := _holds(draft.ends, timetable):
        schedule, timetable = timed(holds)
    for key, end in draft.ends.items():
        if (found := problem.units(timetable.end[problem.operation_numbers[key]])) != end:
            cause = f"operation {key[1]} of job {key[0]!r} ends at {found}, not {end}"
            warn(draft.line.says(f"schedule {name!r} keeps its sequences, but the shop rules out its times: {cause}"))
            break
    return schedule


def _holds(ends: Mapping[_Key, int], timetable: Timetable) -> dict[_Key, int]:
    """The holds that give operations these ends, where they come later than the sequences alone would have it.

    Ends are compared and not starts, which a program may count from before the changeover or from after it.
    """
    problem, holds = timetable.problem, dict[_Key, int]()
    wanted = list(timetable.end)
    for key, end in ends.items():
        number = problem.operation_numbers[key]
        wanted[number] = max(wanted[number], end * problem.ticks_per_unit)
    before = {later[0]: earlier[0] for batches in timetable.on_machines for earlier, later in pairwise(batches)}
    for key in ends:
        number = problem.operation_numbers[key]
        awaited = (wanted[other] for other in (*problem.predecessors[number], before.get(number)) if other is not None)
        start = timetable.start[number] + wanted[number] - timetable.end[number]
        if start > max([timetable.start[number], *awaited]):
            holds[key] = start // problem.ticks_per_unit
    return holds
