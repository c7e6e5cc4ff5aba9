"""One immutable state of the open document."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from msgspec.structs import replace

from lekin_py.model.problem import Problem
from lekin_py.model.schedule import Document, Expected, Optimization, Schedule, present_schedule
from lekin_py.model.sequences import Sequences
from lekin_py.model.shop.parts import Number
from lekin_py.model.shop.shop import Shop
from lekin_py.model.source import Source
from lekin_py.model.timing.by_name import Problems, schedule_of, sequences_of
from lekin_py.model.timing.timetable import Timetable

NO_LABEL = Schedule(())
LOG_SLOTS = 6


@dataclass(frozen=True)
class Verdict:
    """What a method knew of its schedule's quality. It is not saved, and any change makes it void."""

    objectives: tuple[str, ...]
    proven: bool
    bound: Number | None
    details: Mapping[str, Any] = field(default_factory=dict)
    is_frozen: bool = False
    """It holds only for the schedules that keep the beginning of the published plan."""


@dataclass(frozen=True, eq=False)
class Plan:
    """A schedule by number. `label` holds its name, colour and so on, and no sequences.

    The numbers are those of the open shop, unless it is a logged plan whose label has a `shop` of its own.
    """

    sequences: Sequences
    label: Schedule = NO_LABEL
    verdict: Verdict | None = None


@dataclass(frozen=True, eq=False)
class State:
    """The shop, the schedule that the windows show, and those in the log book."""

    shop: Shop
    current: Plan | None = None
    log: tuple[Plan, ...] = ()
    published: Schedule | None = None
    """The plan that the floor was last given. It goes by names, and is never fitted to the shop."""
    unanswered: Sequence[Expected] = ()
    """What fell due by the shop's now, and has had no answer yet."""
    answered: Sequence[Expected] = ()
    """The rest of what fell due since the report before. It is not saved."""
    source: Source | None = None
    """The table that the orders come from."""


def plan_of(problem: Problem, schedule: Schedule) -> Plan:
    """A saved schedule in the problem's numbers."""
    return Plan(
        sequences_of(problem, schedule), replace(schedule, machines=(), workers=(), tools=(), jobs=(), now=None)
    )


def schedule_of_plan(plan: Plan, timetable: Timetable) -> Schedule:
    """A plan by name, as it is saved."""
    named = schedule_of(timetable)
    return replace(
        plan.label, machines=named.machines, workers=named.workers, tools=named.tools, jobs=named.jobs, now=named.now
    )


def state_of(problems: Problems, document: Document) -> State:
    """A document by number. One without a current schedule, as LEKIN's are, shows its first logged one."""
    log = tuple(plan_of(problems.of(schedule), schedule) for schedule in document.log)
    shown = present_schedule(document)
    current = None if shown is None else plan_of(problems.of(shown), shown)
    return State(document.shop, current, log, document.published, document.unanswered, source=document.source)


def document_of(state: State, timetable_of: Callable[[Plan], Timetable], optimization: Optimization) -> Document:
    """A state by name, as it is saved."""
    current = None if state.current is None else schedule_of_plan(state.current, timetable_of(state.current))
    log = [schedule_of_plan(plan, timetable_of(plan)) for plan in state.log]
    return Document(state.shop, current, log, optimization, state.published, state.unanswered, source=state.source)
