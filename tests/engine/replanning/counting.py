"""Counting resequenced operations by trying every subset, from rows alone, and old plans to count against."""

import random
from collections import defaultdict
from itertools import combinations

from msgspec.structs import replace

from lekin_py import evaluate
from lekin_py.model.problem import Problem
from tests.support.random_shops import by_name, random_sequences


def places(shop, schedule):
    """By operation, its machine and the number of its batch there. All work of an unlimited machine has one number."""
    unlimited, found = {center.id for center in shop.workcenters if center.unlimited}, {}
    for sequence in schedule.machines:
        number = 0
        for step in sequence.steps:
            number += not (step.batched or sequence.workcenter in unlimited)
            found[step.job, step.operation] = (sequence.workcenter, sequence.machine), number
    return found


def counted(shop, old_schedule, new_schedule):
    """The work that the new schedule takes to have started does not count."""
    steps = (step for sequence in new_schedule.machines for step in sequence.steps)
    begun = {(s.job, s.operation) for s in steps if s.locked and (s.hold or 0) < (new_schedule.now or 0)}
    old, new, stayers = places(shop, old_schedule), places(shop, new_schedule), defaultdict(list)
    both = old.keys() & new.keys() - begun
    for key in both:
        stayers[old[key][0]] += [(old[key][1], new[key][1])] * (old[key][0] == new[key][0])
    return len(both) - sum(map(_most_in_order, stayers.values()))


def _most_in_order(numbers):
    subsets = (subset for size in range(len(numbers), -1, -1) for subset in combinations(numbers, size))
    return next(len(s) for s in subsets if all((a - b) * (x - y) >= 0 for (a, x), (b, y) in combinations(s, 2)))


def any_plan(shop, seed):
    problem = Problem(shop)
    return evaluate(shop, by_name(problem, random_sequences(problem, random.Random(seed)))).schedule


def without_some(schedule, seed):
    """The schedule without a random few of its steps, whose operations are then new. It loses no batch's first."""
    rng = random.Random(seed)

    def kept(steps):
        leads = [following.batched for following in steps[1:]] + [False]
        return [step for step, is_needed in zip(steps, leads, strict=True) if is_needed or rng.random() < 0.85]

    return replace(schedule, machines=[replace(each, steps=kept(each.steps)) for each in schedule.machines])


def has_instant_batches(shop):
    """Rows cannot tell two batches that take no time from one."""
    problem = Problem(shop)
    return any(
        not problem.shortest_run[o] and problem.capacity[m] > 1 for o, ms in enumerate(problem.eligible) for m in ms
    )
