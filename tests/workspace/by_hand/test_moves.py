import random
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lekin_py import (
    Calendar,
    Crew,
    Job,
    Machine,
    Operation,
    ScheduleError,
    Shop,
    TimeScale,
    Tool,
    Workcenter,
    evaluate,
    solve,
)
from lekin_py.model.problem import NONE, Problem
from lekin_py.model.timing.by_name import schedule_of, sequences_of
from lekin_py.model.timing.locks import broken_locks, locks_of
from lekin_py.model.timing.timetable import NoOpenTimeError, time_sequences
from lekin_py.workspace.by_hand import commands as by_hand
from lekin_py.workspace.by_hand.moves import Mover, Place
from lekin_py.workspace.by_hand.sequence_text import all_reordered, reordered, sequence_text
from tests.support.checker import assert_feasible
from tests.support.random_shops import random_sequences, shops
from tests.support.shops import center, job_shop


def timetable_of(shop):
    problem = Problem(shop)
    return time_sequences(problem, sequences_of(problem, solve(shop, "fcfs").schedule))


def random_timetable(shop, rng):
    problem = Problem(shop)
    return time_sequences(problem, random_sequences(problem, rng))


def assert_sound(timetable):
    shop = timetable.problem.shop
    assert_feasible(shop, evaluate(shop, schedule_of(timetable)))


@settings(max_examples=settings().max_examples // 2)
@given(shops(), st.integers(), st.booleans())
def test_the_places_that_are_marked_are_exactly_those_that_work(shop, seed, with_lock):
    timetable = random_timetable(shop, rng := random.Random(seed))
    problem, operation = timetable.problem, rng.randrange(len(timetable.start))
    timetable = by_hand.locked(timetable, rng.sample(range(len(problem.operations)), with_lock))
    for resource in (NONE, *timetable.links.held[operation]):
        mover, on_machines = Mover(timetable, operation, resource), resource == NONE
        places = [
            Place(owner, index, joins)
            for owner in range(len(problem.machines if on_machines else problem.resources))
            if on_machines or problem.resources[owner].kind == problem.resources[resource].kind
            for joins in (False, True)[: 1 + on_machines]
            for index in range(len(mover.sequence(owner)) + 1 - joins)
        ]
        allowed = mover.allowed_places()
        assert set(allowed) == {place for place in places if not mover.refusal(place)}
        for place in allowed:
            moved = mover.moved(place)
            assert Mover(moved, operation, NONE if on_machines else place.owner).present_place() == place
            assert not broken_locks(moved, locks_of(timetable))
            assert_sound(moved)


@given(shops(), st.integers())
def test_following_in_the_other_sequences_never_makes_a_cycle(shop, seed):
    """Where places are tried out, a wrong one would merely go unmarked."""
    timetable = random_timetable(shop, rng := random.Random(seed))
    operation = rng.randrange(len(timetable.start))
    for resource in (NONE, *timetable.links.held[operation]):
        mover = Mover(timetable, operation, resource)
        for place in (place for owner in mover.owners() for place in mover._acyclic_places(owner)):
            with suppress(NoOpenTimeError):
                hold = rng.choice([0, rng.randint(0, max(timetable.end))])
                assert mover.moved(place, hold).start[operation] >= hold


@given(shops(), st.integers())
def test_typing_a_machines_own_sequence_changes_nothing(shop, seed):
    timetable = random_timetable(shop, random.Random(seed))
    for machine in range(len(timetable.problem.machines)):
        assert reordered(timetable, machine, sequence_text(timetable, machine)).sequences == timetable.sequences


def test_tools_and_the_job_follow_a_move_on_the_machine():
    def job(name):
        return Job(name, [Operation("A", 2, tools=["Jig", "Crane"]), Operation("B", 3)], any_order=True)

    timetable = timetable_of(Shop([center("A"), center("B")], [job("a"), job("b")], tools=[Tool("Jig"), Tool("Crane")]))
    assert timetable.sequences.resources == [[0, 2], [0, 2], [0, 1], [3, 2]]
    swapped = [[2, 0], [2, 0], [0, 1], [2, 3]]
    assert by_hand.stepped(timetable, 2, -1).sequences.resources == swapped
    assert by_hand.stepped(timetable, 2, -1, resource=1).sequences.resources == swapped
    assert reordered(timetable, 0, "b, a").sequences.resources[:2] == swapped[:2]


def test_another_worker_takes_over_where_the_hours_of_the_first_cannot_serve():
    shifts = [Calendar("day", {"mon": [("06:00", "14:00")]}), Calendar("late", {"mon": [("14:00", "22:00")]})]
    shop = Shop(
        [Workcenter("W", [Machine(shift.id, calendar=shift.id) for shift in shifts])],
        [Job("a", [Operation("W", 2, crews=["day", "late"])])],
        crews=[Crew(shift.id, 1, shift.id) for shift in shifts],
        calendars=shifts,
        time=TimeScale("hour", 0, "2027-01-04T00:00"),
    )
    timetable = timetable_of(shop)
    for moved in (by_hand.reassigned(timetable, 0, 1), reordered(timetable, 1, "a")):
        assert (moved.machine, moved.worker, moved.start) == ([1], [1], [14])
    assert "by late.1; their hours and those of day do not" in Mover(timetable, 0, 0).refusal(Place(1, 0))


def test_refusals_name_their_cause():
    day = Calendar("day", {"mon": [("06:00", "14:00")]})
    once = Calendar("once", open=[("2027-01-04T00:00", "2027-01-04T03:00")])
    shop = Shop(
        [
            Workcenter("Oven", [Machine("Big", capacity=4), Machine("Small", capacity=2)]),
            Workcenter("Mill", [Machine("Any"), Machine("Day", calendar="day"), Machine("Once", calendar="once")]),
            Workcenter("Outside", ["Outside"], unlimited=True),
        ],
        [
            Job("a", [Operation("Oven", 1, size=3), Operation("Mill", 9, unbroken=True), Operation("Outside", 5)]),
            Job("b", [Operation("Oven", 1, size=3), Operation("Mill", 2, machines=["Any", "Once"])]),
            Job("c", [Operation("Oven", 1, size=3, needs=["b"]), Operation("Outside", 5)]),
        ],
        calendars=[day, once],
        time=TimeScale("hour", 0, "2027-01-04T00:00"),
    )
    timetable = all_reordered(Problem(shop), None, ["a, b, c", "", "a, b", "", "", ""])
    for operation, place, reason in (
        (0, Place(1, 0), "only on Big; it is too large for that machine"),
        (0, Place(0, 0, joins=True), "batch of 6, but Big takes 4"),
        (1, Place(3, 0), "unbroken and longer than every open stretch there"),
        (1, Place(4, 0), "too little open time for it there"),
        (4, Place(4, 0), "Once has too little open time left by then"),
        (5, Place(0, 0), "as c needs b"),
        (6, Place(5, 0), "only a hold can move one there"),
    ):
        assert reason in Mover(timetable, operation).refusal(place)
    for change in (lambda: by_hand.stepped(timetable, 2, 1), lambda: reordered(timetable, 5, "c, a")):
        with pytest.raises(ScheduleError, match="only a hold"):
            change()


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
