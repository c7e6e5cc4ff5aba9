import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lekin_py import Job, Machine, Operation, ScheduleError, Shop, Workcenter, evaluate, solve
from lekin_py.model.problem import Problem
from lekin_py.model.sequences import schedule_of, sequences_of
from lekin_py.model.timing.locks import broken_locks, locks_of
from lekin_py.model.timing.timetable import time_sequences
from lekin_py.workspace.by_hand import commands as by_hand
from lekin_py.workspace.by_hand.moves import Mover, Place
from lekin_py.workspace.by_hand.sequence_text import reordered, sequence_text
from tests.support.checker import assert_feasible
from tests.support.random_shops import random_sequences, shops
from tests.support.shops import center, job_shop


def timetable_of(shop):
    problem = Problem(shop)
    return time_sequences(problem, sequences_of(problem, solve(shop, "fcfs").schedule))


@given(shops(), st.integers(), st.booleans())
def test_the_places_that_are_marked_are_exactly_those_that_work(shop, seed, with_lock):
    problem, rng = Problem(shop), random.Random(seed)
    timetable = time_sequences(problem, random_sequences(problem, rng))
    timetable = by_hand.locked(timetable, rng.sample(range(len(problem.operations)), with_lock))
    mover = Mover(timetable, rng.randrange(len(problem.operations)))
    for of_worker, count in ((False, len(problem.machines)), (True, len(problem.workers))):
        places = [
            Place(resource, index, of_worker, joins)
            for resource in range(count)
            for joins in (False, True)[: 2 - of_worker]
            for index in range(len(mover.sequence(resource, of_worker)) + 1 - joins)
        ]
        allowed = mover.allowed_places(of_worker)
        assert set(allowed) == {place for place in places if not mover.refusal(place)}
        for place in rng.sample(allowed, min(len(allowed), 2)):
            moved = mover.moved(place)
            assert Mover(moved, mover.operation).present_place(of_worker) == place
            assert not broken_locks(moved, locks_of(timetable))
            assert_feasible(shop, evaluate(shop, schedule_of(problem, moved.sequences)))


@given(shops(), st.integers())
def test_typing_a_machines_own_order_changes_no_machine(shop, seed):
    problem = Problem(shop)
    timetable = time_sequences(problem, random_sequences(problem, random.Random(seed)))
    for machine in range(len(problem.machines)):
        assert (
            reordered(timetable, machine, sequence_text(timetable, machine)).sequences.machines
            == timetable.sequences.machines
        )


def test_a_typed_order_may_be_partial_in_any_case_and_fetch_from_other_machines():
    names = ["a", "b", "c, d", "e"]
    shop = Shop(
        [Workcenter("W", [Machine("1", capacity=2), Machine("2")])], [Job(n, [Operation("W", 1)]) for n in names]
    )
    typed = reordered(timetable_of(shop), 0, 'E, "c, d" + b')
    assert (sequence_text(typed, 0), sequence_text(typed, 1)) == ('e, "c, d" + b, a', "")
    with pytest.raises(ScheduleError, match="'x' does not run in this workcenter"):
        reordered(typed, 0, "x")
    with pytest.raises(ScheduleError, match="scheduled twice"):
        reordered(typed, 0, "a, a")


def test_holds_leave_gaps_that_close_again_except_before_locks():
    timetable = by_hand.held(by_hand.held(timetable_of(job_shop([("A", 2)], [("A", 2)], [("A", 2)])), 1, 5), 2, 20)
    assert timetable.start == [0, 5, 20]
    locked = by_hand.locked(timetable, [2])
    assert by_hand.without_gaps(locked).start == [0, 2, 20]
    assert by_hand.without_gaps(by_hand.unlocked(locked, [2])).start == [0, 2, 4]
    with pytest.raises(ScheduleError, match="locked J3/1"):
        by_hand.held(locked, 1, 19)


def test_a_lock_takes_in_what_comes_before_and_unlocking_what_comes_after():
    timetable = by_hand.locked(timetable_of(job_shop([("A", 1), ("B", 1), ("C", 1), ("D", 1)])), [2])
    assert timetable.sequences.locked == {0, 1, 2}
    assert by_hand.unlocked(timetable, [1]).sequences.locked == {0}


def test_keys_step_out_of_a_batch_and_back_into_it():
    timetable = timetable_of(Shop([center("Oven", capacity=2)], [Job(name, [Operation("Oven", 3)]) for name in "ab"]))
    apart = by_hand.stepped(timetable, 0, 1)
    assert (timetable.start, apart.start, by_hand.batched(apart, 0).start) == ([0, 0], [3, 0], [0, 0])
