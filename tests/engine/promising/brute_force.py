"""Random questions for a promise, and their best answers, found by timing every insertion."""

import random
from contextlib import suppress
from dataclasses import replace
from itertools import islice, product

from lekin_py import InputError, ScheduleError
from lekin_py.model.orders import route_alone
from lekin_py.model.problem import Problem
from lekin_py.model.shop.revising import changed
from lekin_py.model.timing.locks import broken_locks, locks_of, with_locks
from lekin_py.model.timing.now_line import advanced
from lekin_py.model.timing.timetable import time_sequences
from tests.support.random_shops import random_sequences, random_shop, under_way


def question(seed, most_operations):
    """A plan, perhaps with reports, holds, a now line and locks; and its shop with a copy of one job."""
    rng, shop = random.Random(seed), random_shop(seed, most_operations)
    shop = under_way(shop, seed) if rng.random() < 0.25 else shop
    plan = time_sequences(problem := Problem(shop), random_sequences(problem, rng, holds=rng.random() < 0.3))
    if rng.random() < 0.5:  # random plans are mostly late, and would leave no slack
        dues = (problem.units(end) + rng.randint(0, 12) for end in plan.completion)
        shop = changed(shop, jobs=[changed(job, due=round(due, 1)) for job, due in zip(shop.jobs, dues, strict=True)])
        plan = time_sequences(Problem(shop), plan.sequences)
    if rng.random() < 0.25:
        plan = advanced(plan, plan.problem.now + rng.randint(1, 6) * problem.ticks_per_unit)
    if rng.random() < 0.3 and plan.leaders:
        locked = plan.sequences.locked | {rng.choice(plan.leaders)}
        locks = locks_of(plan.with_sequences(replace(plan.sequences, locked=locked)))
        plan = time_sequences(plan.problem, with_locks(plan.sequences, locks))
    model = rng.choice(shop.jobs)
    job = changed(model, id="New", operations=route_alone(model), release=0, due=None, maintenance=False)
    return plan, changed(shop, jobs=[*shop.jobs, job])


def harms_nobody(plan, new):
    ends = zip(plan.completion, new.completion, plan.problem.due, strict=False)
    return all(end <= old or (due is not None and end <= due) for old, end, due in ends)


def earliest_ends(plan, shop, most_insertions):
    """The new job's first end that harms nobody, and its first of all. None if there are too many insertions."""
    problem, old, locks = Problem(shop).assuming(plan.problem.assumed), plan.sequences, locks_of(plan)
    resources = [*old.resources, *[[]] * (len(problem.resources) - len(old.resources))]
    every = list(islice(_insertions(problem, problem.routes[-1], old.machines, resources), most_insertions + 1))
    if len(every) > most_insertions:
        return None
    harmless, first = [], []
    for machines, resources in every:
        with suppress(ScheduleError, InputError):
            new = time_sequences(problem, replace(old, machines=machines, resources=resources))
            if not broken_locks(new, locks):
                first.append(new.completion[-1])
                harmless += [new.completion[-1]] * harms_nobody(plan, new)
    return min(harmless, default=None), min(first, default=None)


def _insertions(problem, route, machines, resources):
    if not route:
        yield machines, resources
        return
    operation = route[0]
    for machine in problem.eligible[operation]:
        batches = list(machines[machine])
        places = [0] if problem.is_unlimited[machine] else range(len(batches) + 1)
        options = [[*batches[:p], (operation,), *batches[p:]] for p in places]
        options += [
            [*batches[:p], (*batch, operation), *batches[p + 1 :]]
            for p, batch in enumerate(batches)
            if problem.capacity[machine] > 1 and problem.batch_takes(machine, batch, operation)
        ]
        workers = [worker for team in problem.teams_for(operation, machine) for worker in team]
        pools = [workers] * bool(problem.crews[operation]) + list(problem.tools[operation])
        claims = [[(r, p) for r in pool for p in range(len(resources[r]) + 1)] for pool in pools]
        for option, taken in product(options, product(*claims)):
            held = list(resources)
            for resource, place in taken:
                held[resource] = [*held[resource][:place], operation, *held[resource][place:]]
            yield from _insertions(problem, route[1:], [*machines[:machine], option, *machines[machine + 1 :]], held)
