"""The `toc` method: the bottleneck first, and the rest of the shop around it."""

from fractions import Fraction
from math import lcm
from typing import Annotated

from lekin_py.engine.methods.auto import auto, load_for_stages
from lekin_py.engine.methods.first_solution import start_for_stages
from lekin_py.engine.multi_objective.stages import Found, run_stage
from lekin_py.engine.run.goals import Goal, IdleTime, Limit, goal_of
from lekin_py.engine.run.options import Between
from lekin_py.engine.run.registry import method
from lekin_py.engine.run.task import Conclusion, Task
from lekin_py.model.errors import InputError, suggestion
from lekin_py.model.objectives import MAINTENANCE_DELAY, OBJECTIVES, Objective, value_of_cost
from lekin_py.model.problem import Problem
from lekin_py.model.shop.working_time import WorkingTime

_BALANCED = tuple(OBJECTIVES[name] for name in ("makespan", "max-tardiness", "max-earliness"))
"""The objectives that level 2 weighs against each other."""
_SHARES_OF_THE_OPTIMA = (0.15, 0.15, 0.05)
"""For each of them in turn, the share of the time left in which it is minimised alone."""
_SHARE_OF_LEVEL_1 = 0.35
"""The share of the time left after that for the bottleneck's idle time. Level 2 gets the rest."""
_WEIGHT = Between(0, 1000)


@method("toc")
def toc(
    task: Task,
    *,
    bottleneck: Annotated[str, "workcenters, separated by commas; if empty, the most loaded one"] = "",
    makespan_weight: Annotated[float, "how much the makespan counts on level 2", _WEIGHT] = 1.0,
    tardiness_weight: Annotated[float, "how much the maximum tardiness counts on level 2", _WEIGHT] = 1.0,
    earliness_weight: Annotated[float, "how much the maximum earliness counts on level 2", _WEIGHT] = 1.0,
) -> None:
    """Bottleneck first: the least idle time there, then the best balance of makespan, tardiness and earliness."""
    problem = task.problem
    centers = _named(problem, bottleneck) or most_loaded(problem)
    if not centers:
        task.note("Every workcenter is unlimited, so the shop has no bottleneck and only level 2 counts.")
    idle = IdleTime(tuple(machine for center in centers for machine in problem.machines_in[center]))
    balance = _balance((makespan_weight, tardiness_weight, earliness_weight))
    load_for_stages(task)
    optima = _optima(task)
    start = min((found.best for found in optima.values()), key=goal_of(idle).cost)
    title = "Level 1 of 2: idle time on the bottleneck"
    first = run_stage(task, auto, title, _BALANCED[0], _SHARE_OF_LEVEL_1, start=start, goal=goal_of(idle), bound=0)
    bounds = (
        {}
        if MAINTENANCE_DELAY.terms(task.remainder.whole)
        else {objective: found.bound for objective, found in optima.items()}
    )
    second = run_stage(
        task,
        auto,
        "Level 2 of 2: makespan, tardiness and earliness",
        _BALANCED[0],
        1,
        start=first.best,
        goal=balance,
        limits=[Limit(goal_of(idle), first.cost)],
        bound=sum(weight * (bounds.get(objective) or 0) for weight, objective in balance.objectives()),
    )
    best = second.best
    task.adopt(best)
    least = {o: min(o.cost(each.best) for each in (*optima.values(), first, second)) for o in _BALANCED}
    task.details |= {
        "bottlenecks": [problem.shop.workcenters[center].id for center in centers],
        "bottleneck_idle": value_of_cost(problem, idle.cost(best)),
        "optima": {o.name: value_of_cost(problem, least[o]) for o in _BALANCED},
        "gaps": {o.name: value_of_cost(problem, o.cost(best) - least[o]) for o in _BALANCED},
    }
    stages = {"the idle time": first, "level 2": second, **{f"the least {o.title.lower()}": optima[o] for o in optima}}
    if unproven := [name for name, found in stages.items() if not found.proven]:
        task.note(f"Not proven optimal in this time: {', '.join(unproven)}.")
    goals = goal_of(idle), *map(goal_of, _BALANCED)
    task.conclusion = Conclusion(_BALANCED, goals, first.proven and second.proven, optima[_BALANCED[0]].bound)


def _optima(task: Task) -> dict[Objective, Found]:
    """Minimise each of the balanced objectives alone. Level 2 reports its gaps to these."""
    optima: dict[Objective, Found] = {}
    start = start_for_stages(task, _BALANCED[0])
    for objective, share in zip(_BALANCED, _SHARES_OF_THE_OPTIMA, strict=True):
        optima[objective] = run_stage(task, auto, f"The least {objective.title.lower()}", objective, share, start=start)
        start = optima[objective].best
    return optima


def _balance(weights: tuple[float, float, float]) -> Goal:
    """The goal of level 2: the weighted sum of the objectives, which differs from that of their gaps by a constant."""
    fractions = [Fraction(round(weight * 1000), 1000) for weight in weights]
    scale = lcm(*(fraction.denominator for fraction in fractions))
    parts = [(int(fraction * scale), objective) for fraction, objective in zip(fractions, _BALANCED, strict=True)]
    return Goal((*((weight, objective) for weight, objective in parts if weight), (scale, MAINTENANCE_DELAY)))


def most_loaded(problem: Problem) -> list[int]:
    """The workcenter with the most work for each place on its machines and each hour that they are open.

    An unlimited workcenter never holds work up, so it does not count. If there is no other, the list is empty.
    """
    work = [0] * len(problem.machines_in)
    for operation, center in enumerate(problem.workcenter_of):
        in_batch = all(problem.capacity[machine] > 1 for machine in problem.eligible[operation])
        places = problem.size[operation] if in_batch else 1
        work[center] += (problem.own_setup[operation] + problem.shortest_run[operation]) * places
    supply = [
        capacity * _share_open(hours) * speed
        for capacity, hours, speed in zip(problem.capacity, problem.working_time, problem.speed, strict=True)
    ]

    def load(center: int) -> float:
        machines = problem.machines_in[center]
        return float(work[center] * max(problem.speed[m] for m in machines) / (sum(supply[m] for m in machines) or 1))

    limited = [number for number, center in enumerate(problem.shop.workcenters) if not center.unlimited]
    return sorted(limited, key=load, reverse=True)[:1]


def _share_open(hours: WorkingTime) -> float:
    """The share of the time that its shifts cover; without shifts, of the time until its last overtime ends."""
    if hours.shifts or not hours.overtime:
        return hours.work_per_period / hours.period
    return hours.worked(end := hours.overtime[-1][1]) / end


def _named(problem: Problem, names: str) -> list[int]:
    """The workcenters in a list of names that are separated by commas.

    A name may hold commas itself, so the longest run of parts that names a workcenter is taken.
    """
    known = {center.id.strip(): number for number, center in enumerate(problem.shop.workcenters)}
    parts = names.split(",")
    centers: dict[int, None] = {}
    while parts:
        length = next((n for n in range(len(parts), 0, -1) if ",".join(parts[:n]).strip() in known), 0)
        if length:
            centers[known[",".join(parts[:length]).strip()]] = None
        elif name := parts[0].strip():
            raise InputError(f"there is no workcenter {name!r} to take as the bottleneck{suggestion(name, known)}")
        parts = parts[length or 1 :]
    for center in (problem.shop.workcenters[number] for number in centers):
        if center.unlimited:
            raise InputError(f"workcenter {center.id!r} is unlimited, so it cannot be the bottleneck")
    return list(centers)
