"""Publishing a plan, and keeping later runs close to it."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import timedelta
from itertools import pairwise

from lekin_py.engine.multi_objective.lexicographic import Level
from lekin_py.engine.replanning.outset import as_it_was
from lekin_py.engine.replanning.starting_plan import changes_from
from lekin_py.engine.run.registry import method_named
from lekin_py.model.calendars.week import Shift, shifts_of
from lekin_py.model.errors import InputError
from lekin_py.model.objectives import RESEQUENCED, objective_named
from lekin_py.model.problem import Problem
from lekin_py.model.schedule import Schedule
from lekin_py.model.shop.parts import Number
from lekin_py.model.shop.ticks import SECONDS_IN, date_of, exact
from lekin_py.workspace.edits.typed import read_duration
from lekin_py.workspace.solver.messages import Request
from lekin_py.workspace.state import State, schedule_of_plan
from lekin_py.workspace.workspace import Workspace

SHIFT, DAY = "shift", "day"
_WITHOUT_CALENDAR = {SHIFT: timedelta(hours=8), DAY: timedelta(days=1)}
_LONGEST_SHIFT, _LONGEST_BREAK, _DAYS_LOOKED_AHEAD = timedelta(hours=12), timedelta(hours=2), 60


@dataclass
class Calm:
    """How close a run stays to the published plan."""

    keeps: bool = True
    length: str = SHIFT
    """How much is kept as published: `SHIFT`, `DAY`, or a length as it was typed."""
    gives_up: bool = True
    percent: Number = 10
    """How much worse the objective may get for the sake of fewer changes."""

    def request(self, plain: Request, problem: Problem, published: Schedule | None) -> Request:
        """The request that is calm in this way, if a plan is published. A length that is none is an `InputError`."""
        if published is None or plain.start is None:
            return plain
        levels = plain.levels
        if self.gives_up and method_named(plain.method).takes_limits:
            *first, last = levels or [Level(objective_named(plain.objective))]
            levels = (*first, replace(last, tolerance=self.percent), Level(RESEQUENCED))
        changes = changes_from(problem, as_it_was(problem.shop, published).operations)
        has_length = problem.shop.time.unit or self.length not in (SHIFT, DAY)  # plain numbers have no shifts
        freeze = kept_until(problem, self.length) - problem.now if self.keeps and has_length else 0
        return replace(plain, levels=levels, changes=changes, freeze=freeze)


def with_published(workspace: Workspace) -> State:
    """The state in which the current schedule, with its times as they are now, is the published one."""
    state, timetable = workspace.state, workspace.timetable
    assert state.current is not None and timetable is not None
    return replace(state, published=schedule_of_plan(state.current, timetable))


def kept_until(problem: Problem, length: str) -> int:
    """The tick at which the next shift, the next working day or a typed length ends. Raises `InputError`."""
    scale, word = problem.shop.time, length.strip().lower()
    if word not in _WITHOUT_CALENDAR:
        if (ticks := exact(read_duration(length, scale)) * problem.ticks_per_unit) < 0:
            raise InputError(f"{length!r} is less than nothing")
        return problem.now - int(-ticks // 1)
    if scale.unit is None:
        raise InputError(f"this shop has no unit of time, so type a number in place of “{word}”")
    tick = timedelta(seconds=SECONDS_IN[scale.unit]) / problem.ticks_per_unit
    return _end_of_next(problem, word, tick) or problem.now - (-_WITHOUT_CALENDAR[word] // tick)


def _end_of_next(problem: Problem, word: str, tick: timedelta) -> int | None:
    """When the next shift or working day ends on the calendar that most machines have; None if there is none.

    The present one is meant while at least half of it is left.
    """
    names = Counter(machine.calendar for machine in problem.machines if machine.calendar)
    origin, present = (date_of(problem.units(time), problem.shop.time) for time in (0, problem.now))
    if not names or origin is None or present is None:
        return None
    name = names.most_common(1)[0][0]
    week = next(calendar.week for calendar in problem.shop.calendars if calendar.id == name)
    hours = [
        own for machine, own in zip(problem.machines, problem.working_time, strict=True) if machine.calendar == name
    ]
    today = present.replace(hour=0, minute=0, second=0, microsecond=0)
    for day in (today + timedelta(days=ahead) for ahead in range(-1, _DAYS_LOOKED_AHEAD)):
        periods = shifts_of(week, day.weekday())
        for span in [(periods[0][0], periods[-1][1])] if periods and word == DAY else _shifts_in(periods):
            start, end = ((day + time - origin) // tick for time in span)
            if start + end >= 2 * problem.now and any(own.next_open(max(start, problem.now)) < end for own in hours):
                return end
    return None


def _shifts_in(periods: Iterable[Shift]) -> Iterator[Shift]:
    """A day's shifts. A break does not end one, and a period that is too long for one is cut into equal ones."""
    joined: list[Shift] = []
    for start, end in periods:
        is_after_break = bool(joined) and timedelta(0) < start - joined[-1][1] <= _LONGEST_BREAK
        is_one = is_after_break and end - joined[-1][0] <= _LONGEST_SHIFT
        joined.append((joined.pop()[0] if is_one else start, end))
    for start, end in joined:
        count = round((end - start) / _WITHOUT_CALENDAR[SHIFT]) if end - start > _LONGEST_SHIFT else 1
        yield from pairwise(start + (end - start) * part / count for part in range(count + 1))
