import random

from hypothesis import given
from hypothesis import strategies as st
from msgspec.structs import replace

from lekin_py import Job, Machine, Operation, Shop, Workcenter
from lekin_py.engine.replanning.old_plan import old_plan_of
from lekin_py.engine.replanning.refit import refit, refit_around_locks
from lekin_py.engine.replanning.renumbering import Renumbering
from lekin_py.engine.replanning.starting_plan import starting_plan_at, with_now
from lekin_py.engine.result import timed_operations
from lekin_py.model.problem import Problem
from lekin_py.model.sequences import Sequences
from lekin_py.model.timing.timetable import time_sequences
from tests.support.random_shops import random_sequences, shops
from tests.support.shops import center, job_shop


def old_plan(shop, sequences, changed_shop):
    old = time_sequences(Problem(shop), sequences)
    return old_plan_of(old, Renumbering(old.problem, Problem(changed_shop)))


@given(shops(), st.integers(), st.booleans())
def test_nothing_moves_in_a_shop_that_has_not_changed(shop, seed, inserts):
    problem, rng = Problem(shop), random.Random(seed)
    old = time_sequences(problem, random_sequences(problem, rng, holds=True))
    old = with_now(old, rng.choice([None, *old.start]))
    new = time_sequences(problem, refit(old_plan_of(old), inserts=inserts))
    assert (new.start, new.end, new.worker, new.links.batch) == (old.start, old.end, old.worker, old.links.batch)
    assert (new.links.machine_before, new.links.held_before) == (old.links.machine_before, old.links.held_before)


def test_new_work_goes_last_unless_it_is_to_be_inserted():
    shop = job_shop([("A", 5), ("B", 2)])
    larger = replace(shop, jobs=[*shop.jobs, Job("new", [Operation("B", 5)])])
    old = old_plan(shop, Sequences([[(0,)], [(1,)]]), larger)
    assert (refit(old).machines[1], refit(old, inserts=True).machines[1]) == ([(1,), (2,)], [(2,), (1,)])


def test_work_that_has_lost_its_machine_keeps_its_turn_where_it_ends_first():
    def shop(*machines):
        return Shop([Workcenter("A", machines)], job_shop([("A", 4)], [("A", 4)]).jobs)

    slow, fast = Machine("slow"), Machine("fast", speed=2)
    old = old_plan(shop(Machine("gone"), fast), Sequences([[(0,)], [(1,)]]), shop(slow, fast))
    assert refit(old).machines == [[], [(0,), (1,)]]


def test_a_batch_is_split_if_an_unlocked_member_would_break_a_lock():
    def shop(time):
        return Shop([center("A", capacity=2)], job_shop([("A", 3)], [("A", time)], [("A", 1)]).jobs)

    old = old_plan(shop(3), Sequences([[(0, 1), (2,)]], holds={0: 0, 2: 3}, locked=frozenset({0, 2})), shop(9))
    new, broken = refit_around_locks(old)
    assert (new.start, broken) == ([0, 4, 3], [])


@given(shops(25), st.integers(0, 2**32))
def test_the_rows_of_a_result_are_enough_to_rebuild_its_times(shop, seed):
    problem, rng = Problem(shop), random.Random(seed)
    old = time_sequences(problem, random_sequences(problem, rng))
    start, changes = starting_plan_at(problem, timed_operations(old), rng.choice(old.start) + 1)
    assert (changes.moved(start), start.worker) == ([], old.worker)
