"""Reading LEKIN's schedule (`.seq`) files."""

from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path
from typing import Protocol

from lekin_py.formats.lekin.lines import Line, Names, read_lines
from lekin_py.formats.places import errors_at
from lekin_py.model.errors import ScheduleError
from lekin_py.model.problem import Problem
from lekin_py.model.schedule import MachineOrder, Schedule, Step
from lekin_py.model.shop.limits import MOST_SCHEDULES
from lekin_py.model.shop.parts import Job
from lekin_py.model.shop.shop import Shop
from lekin_py.model.shop.size import check_schedule_count
from lekin_py.model.timing.by_name import timetable_of

_KEYWORDS = ("schedule", "rgb", "time", "comment", "machine", "oper")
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


def read_schedules(path: Path, shop: Shop, naming: Naming | None = None) -> list[Schedule]:
    """The schedules in a `.seq` file, each checked against the shop. `naming` is for other names than the shop's."""
    naming = naming or _OwnNames(shop)
    drafts: list[_Draft] = []
    visits: _Visits = {}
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
            drafts[-1].color = line.color()
        elif line.keyword == "time":
            drafts[-1].seconds = line.whole_number("Time")
        elif line.keyword == "comment":
            drafts[-1].notes.append(line.value)
        elif line.keyword == "machine":
            drafts[-1].machine = naming.machine(line)
        else:
            _add_step(drafts[-1], line, naming.job(line), visits)
    with errors_at(path):
        check_schedule_count(len(drafts), shop.crews, shop.workcenters, shop.jobs)
    problem = Problem(shop)
    return [_schedule(draft, position, problem) for position, draft in enumerate(drafts, 1)]


def _add_step(draft: _Draft, line: Line, job: Job, visits: _Visits) -> None:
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


def _schedule(draft: _Draft, position: int, problem: Problem) -> Schedule:
    machines = [MachineOrder(*key, draft.steps[key]) for key in problem.machine_numbers if key in draft.steps]
    name = draft.line.value or f"Schedule {position}"
    schedule = Schedule(machines, name=name, seconds=draft.seconds, color=draft.color, note="\n".join(draft.notes))
    try:
        timetable_of(problem, schedule)
    except ScheduleError as error:
        raise ScheduleError(draft.line.says(f"schedule {name!r}: {error}")) from None
    return schedule
