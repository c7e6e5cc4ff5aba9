"""Random locks, and the check that a method has kept them."""

import random
from dataclasses import replace

from lekin_py import evaluate
from lekin_py.model.problem import Problem
from lekin_py.model.timing.locks import locks_of, with_locks
from lekin_py.model.timing.timetable import time_sequences
from tests.support.checker import assert_feasible
from tests.support.random_shops import by_name, random_sequences


def locked_at_random(shop, seed):
    problem, rng = Problem(shop), random.Random(seed)
    locked = frozenset(rng.sample(range(len(problem.operations)), rng.randint(1, 2)))
    timetable = time_sequences(problem, replace(random_sequences(problem, rng), locked=locked))
    locks = locks_of(timetable)
    return problem, locks, by_name(problem, with_locks(timetable.sequences, locks))


def assert_locks_kept(shop, start, result):
    before = {(row.job, row.operation): row for row in evaluate(shop, start).operations}
    after = {(row.job, row.operation): row for row in result.operations}
    locked = [
        {(s.job, s.operation) for o in each.machines for s in o.steps if s.locked} for each in (start, result.schedule)
    ]
    assert locked[0] == locked[1] != set()
    for old, new in ((before[key], after[key]) for key in locked[0]):
        assert (new.machine, new.worker, new.start) == (old.machine, old.worker, old.start)
        assert new.end <= old.end
    assert_feasible(shop, result)
