"""Fitting a stored schedule to a shop that has been changed under it, as by hand in the file."""

from collections.abc import Callable
from itertools import chain, pairwise

from msgspec.structs import replace

from lekin_py.engine.replanning.old_plan import OldPlan
from lekin_py.engine.replanning.old_rows import by_operation, places_of, remembered_rows, rows_of
from lekin_py.engine.replanning.refit import refit
from lekin_py.engine.replanning.renumbering import Key
from lekin_py.model.errors import InputError, ScheduleError
from lekin_py.model.graphs import TopologicalWalk
from lekin_py.model.problem import Problem
from lekin_py.model.schedule import MachineOrder, Schedule, Step
from lekin_py.model.timing.by_name import check_schedule, schedule_of
from lekin_py.model.timing.timetable import NoOpenTimeError, time_sequences


def fitted(problem: Problem, schedule: Schedule, warn: Callable[[str], None]) -> Schedule | None:
    """The schedule itself if it can be timed, or else one that keeps as much of it as it can, with a warning.

    None if there is no open time for it any more. One that contradicts itself is a `ScheduleError`.
    """
    try:
        check_schedule(problem, schedule)
    except ScheduleError as fault:
        try:
            check_schedule(problem, new := _refitted(problem, schedule))
        except NoOpenTimeError:
            warn(f"{fault}. There is no open time to fit it to the shop as it is now, so it is left out")
            return None
        except InputError:
            raise fault from None
        warn(f"{fault}. It has been fitted to the shop as it is now")
        return new
    return schedule


def _refitted(problem: Problem, schedule: Schedule) -> Schedule:
    """New work is fitted in. A step that stays on its machine keeps its hold, its lock and the times it remembers."""
    steps = {(each.workcenter, each.machine, s.job, s.operation): s for each in schedule.machines for s in each.steps}
    rows = remembered_rows(problem.shop, schedule)
    if rows is None or len(rows) < len(steps):
        turns = _turns(problem, schedule)  # they stand in for the times
        rows = rows_of(problem.shop, schedule, {key: (turn, turn) for key, turn in turns.items()})
    old = OldPlan(problem, places_of(problem, by_operation(problem, rows)))
    new = schedule_of(time_sequences(problem, refit(old, inserts=schedule.now is None)))

    def kept(step: Step, on: MachineOrder) -> Step:
        before = steps.get((on.workcenter, on.machine, step.job, step.operation), Step(step.job, step.operation))
        return replace(before, batched=step.batched)

    machines = [replace(m, steps=[kept(step, m) for step in m.steps]) for m in new.machines]
    return replace(schedule, machines=machines, workers=new.workers, tools=new.tools, jobs=new.jobs, repaired=True)


def _turns(problem: Problem, schedule: Schedule) -> dict[Key, int]:
    """For each step, the turn of its batch in an order that keeps all sequences and routes."""
    leaders: dict[Key, int] = {}
    for sequence in schedule.machines:
        for position, step in enumerate(sequence.steps):
            if (key := (step.job, step.operation)) in leaders:
                raise ScheduleError("an operation is scheduled twice")
            earlier = sequence.steps[position - 1]
            leaders[key] = leaders[earlier.job, earlier.operation] if step.batched and position else len(leaders)
    keys, unlimited = problem.operation_keys, {center.id for center in problem.shop.workcenters if center.unlimited}
    sequences = [
        *([(s.job, s.operation) for s in each.steps] for each in schedule.machines if each.workcenter not in unlimited),
        *(each.operations for each in schedule.workers),
        *(each.operations for each in schedule.tools),
        *([(each.job, name) for name in each.operations] for each in schedule.jobs),
        *((keys[earlier], keys[o]) for o, before in enumerate(problem.route_before) for earlier in before),
    ]
    following: list[list[int]] = [[] for _ in leaders]
    for one, other in chain(*(pairwise(leaders[key] for key in each if key in leaders) for each in sequences)):
        following[one] += [other] * (one != other)
    turns = {leader: turn for turn, leader in enumerate(TopologicalWalk(following).in_order())}
    if len(turns) < len(leaders):
        raise ScheduleError("its sequences contradict each other")
    return {key: turns[leader] for key, leader in leaders.items()}
