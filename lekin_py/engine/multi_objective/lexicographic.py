"""Ranked objectives: each is minimised in turn, while those before it stay within their tolerance."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from lekin_py.engine.multi_objective.stages import Found, Optimizer, run_stage
from lekin_py.engine.run.goals import Limit, goal_of
from lekin_py.engine.run.task import Conclusion, Task
from lekin_py.model.errors import InputError
from lekin_py.model.objectives import Blend, Measure, Objective, objective_named
from lekin_py.model.problem import Problem
from lekin_py.model.shop.parts import Number
from lekin_py.model.shop.ticks import exact
from lekin_py.model.timing.timetable import Timetable

MOST_TOLERANCE = 10_000
_TIME_FOR_RESEQUENCED = 0.1
"""Beside 1 for any other level. The levels before it already avoid moves that gain nothing, so it has little to do."""
_TIME_TO_WIN_BACK = 0.04
"""After it, this much goes to winning back what has been given up without calming anything."""
_FIRST_ROUND_SECONDS = 10
"""Without a time limit, the levels share so much time, and then twice as much, and so on."""


@dataclass(frozen=True)
class Level:
    """One of the ranked objectives."""

    objective: Objective
    tolerance: Number = 0
    """How much worse than its best value it may get for the sake of later levels, in percent."""


def levels_of(names: Sequence[str], tolerance: Number | Sequence[Number] = 0) -> tuple[Level, ...]:
    """The levels for objectives named by rank, with one tolerance for all or one each.

    Raises `InputError` for bad ones.
    """
    objectives = [objective_named(name) for name in names]
    if not objectives:
        raise InputError("name at least one objective")
    if twice := next((objective for objective in objectives if objectives.count(objective) > 1), None):
        raise InputError(f"the objective {twice.name} is ranked twice")
    given = list(tolerance) if isinstance(tolerance, Sequence) else [tolerance]
    if any(not 0 <= each <= MOST_TOLERANCE for each in given):
        raise InputError(f"a tolerance is a percentage from 0 to {MOST_TOLERANCE:,}, not {tolerance!r}")
    if len(given) == 1:
        given *= len(objectives)
    elif len(given) not in (len(objectives), len(objectives) - 1):
        raise InputError(f"give one tolerance, or one for each of the {len(objectives)} objectives, not {len(given)}")
    return tuple(Level(objective, each) for objective, each in zip(objectives, [*given, 0], strict=False))


def cost_step(problem: Problem, objective: Objective) -> int:
    """The smallest step that the objective's cost is sure to be a multiple of."""
    if isinstance(objective, Blend):
        return math.gcd(*(weight * cost_step(problem, part) for weight, part in objective.whole_parts))
    counted = problem.ticks_per_unit if objective.measure in (Measure.LATE, Measure.RESEQUENCED) else 1
    return counted * (1 if objective.weighted else problem.weight_scale)


def _limit_of(problem: Problem, level: Level, best: int) -> Limit:
    """The limit that keeps a level within its tolerance of the `best` cost."""
    step = cost_step(problem, level.objective)
    return Limit(goal_of(level.objective), best + math.floor(abs(best) * exact(level.tolerance) // 100 // step) * step)


def minimise_in_turn(task: Task, search: Optimizer, levels: Sequence[Level], first: Timetable | None) -> None:
    """Minimise each level within the limits of those before it, and give the task the outcome.

    The levels share the time, and one that ends early leaves its time to the rest. Without a time limit they do so in
    rounds, until all are proven or the run is stopped.
    """
    if math.isfinite(task.time_limit):
        _round(task, search, levels, first, ())
        return
    known, seconds = [*filter(None, [first or task.start])], _FIRST_ROUND_SECONDS
    while task.conclusion is None or not (task.conclusion.proven or task.stopped):
        with task.lasting(seconds):
            known = _round(task, search, levels, first, known)
        seconds *= 2


def _round(
    task: Task, search: Optimizer, levels: Sequence[Level], first: Timetable | None, known: Sequence[Timetable]
) -> list[Timetable]:
    """Go through the levels once. Returns the best schedule of each, and the outcome.

    A level begins from one of the `known` schedules if that is better, so a round that is cut short loses nothing.
    """
    wins_back = bool(levels[-1].objective.old_order) and any(level.tolerance for level in levels[:-1])
    times = [_TIME_FOR_RESEQUENCED if level.objective.old_order else 1 for level in levels]
    times += [_TIME_TO_WIN_BACK] * wins_back
    found: list[Found] = []
    limits: list[Limit] = []
    for place, level in enumerate(levels):
        title = f"Level {place + 1} of {len(levels)}: {level.objective.title.lower()}"
        start = found[-1].best if found else first
        if admitted := [each for each in reversed(known) if all(limit.admits(each) for limit in limits)]:
            start = min([*admitted, *filter(None, [start])], key=goal_of(level.objective).cost)
        share = times[place] / sum(times[place:])
        found.append(run_stage(task, search, title, level.objective, share, start=start, limits=limits))
        limits.append(_limit_of(task.problem, level, found[-1].cost))
    best, problem = found[-1].best, task.problem
    if wins_back:
        best = _won_back(task, search, levels, found)
    task.adopt(best)
    task.details["levels"] = [
        {
            "objective": level.objective.name,
            "best": level.objective.value_of(problem, each.cost),
            "limit": level.objective.value_of(problem, limit.most),
            "final": level.objective.value_of(problem, limit.goal.cost(best)),
            "status": each.status,
        }
        for level, each, limit in zip(levels, found, limits, strict=True)
    ]
    objectives, goals = tuple(level.objective for level in levels), tuple(limit.goal for limit in limits)
    task.conclusion = Conclusion(objectives, goals, all(each.proven for each in found), found[0].bound)
    return [*(each.best for each in found), best]


def _won_back(task: Task, search: Optimizer, levels: Sequence[Level], found: Sequence[Found]) -> Timetable:
    """The last schedule, with the first level that it has given up on minimised again, at no cost to any other."""
    last = found[-1].best
    reached = [Limit(goal, goal.cost(last)) for goal in (goal_of(level.objective) for level in levels)]
    for place, (level, each) in enumerate(zip(levels, found, strict=True)):
        if reached[place].most > each.cost:
            title, others = f"Winning back {level.objective.title.lower()}", reached[:place] + reached[place + 1 :]
            return run_stage(task, search, title, level.objective, 1, start=last, limits=others).best
    return last
