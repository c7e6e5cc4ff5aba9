import random

import pytest
from hypothesis import given, reject
from hypothesis import strategies as st
from msgspec.structs import replace

from lekin_py import (
    Calendar,
    Crew,
    InputError,
    Job,
    Machine,
    Operation,
    ScheduleError,
    Shop,
    TimeScale,
    Workcenter,
    WorkerOrder,
    evaluate,
    solve,
)
from lekin_py.engine.replanning.starting_plan import with_now
from lekin_py.model.problem import Problem
from lekin_py.model.timing.by_name import schedule_of, sequences_of
from lekin_py.model.timing.timetable import time_sequences
from tests.support.checker import assert_feasible
from tests.support.random_shops import by_name, random_sequences, shops
from tests.support.shops import center, job_shop, schedule, spans


@given(shops(), st.integers())
def test_any_sequences_are_timed_as_early_as_the_rules_allow(shop, seed):
    problem = Problem(shop)
    sequences = random_sequences(problem, random.Random(seed), holds=True)
    assert sequences_of(problem, by_name(problem, sequences)) == sequences
    assert_feasible(shop, evaluate(shop, by_name(problem, sequences)))


@given(shops(), st.integers())
def test_dropping_idle_holds_changes_no_time(shop, seed):
    problem = Problem(shop)
    timetable = time_sequences(problem, random_sequences(problem, random.Random(seed), holds=True))
    assert time_sequences(problem, timetable.without_idle_holds().sequences).start == timetable.start


@given(shops(), st.integers())
def test_started_work_keeps_its_start_through_a_breakdown(shop, seed):
    problem, rng = Problem(shop), random.Random(seed)
    planned = time_sequences(problem, random_sequences(problem, rng))
    now = rng.choice(planned.start) + 1
    stop = problem.units(now), problem.units(now + rng.randint(1, 9))
    centers = [
        replace(c, machines=[replace(m, down=[*m.down, stop]) if rng.random() < 0.5 else m for m in c.machines])
        for c in shop.workcenters
    ]
    try:
        shop = replace(shop, workcenters=centers)
        result = evaluate(shop, schedule_of(with_now(planned, now)))
    except InputError:
        assert problem.may_strand
        reject()
    assert_feasible(shop, result)
    for row in result.operations:
        before, after = planned.start[problem.operation_numbers[row.job, row.operation]], problem.ticks(row.start)
        assert after == before if before < now else after >= now


def test_the_checker_notices_a_late_start():
    shop = job_shop([("A", 3), ("B", 2)])
    result = solve(shop, "edd")
    first, second = result.operations
    with pytest.raises(AssertionError):
        assert_feasible(shop, replace(result, operations=(first, replace(second, start=4, end=6))))


def test_run_time_is_exact_and_rounded_up_and_speed_spares_the_setup():
    job = Job("J", [Operation("A", 0.1, setup=2), Operation("B", 0.1)], quantity=30)
    assert spans(solve(Shop([center("A", speed=2), center("B")], [job]), "edd")) == {"J/1": (0, 4), "J/2": (4, 7)}


@pytest.mark.parametrize(
    ("time", "quantity", "speed", "run"),
    [
        (0.1 + 0.2, 10, 1, 3),
        (100 / 3, 3, 1, 100),
        (10 / 60, 60, 1, 10),
        (1, 1, 1 / 3, 3),
        (3.000000000001, 1, 1, 4),
        (1e-20, 1, 1, 1),
    ],
)
def test_the_noise_of_a_float_adds_no_tick_but_a_real_excess_does(time, quantity, speed, run):
    for operation in (Operation("A", time), Operation("A", machines={"A": time})):
        shop = Shop([center("A", speed=speed)], [Job("J", [operation], quantity=quantity)])
        assert spans(evaluate(shop, ["J"])) == {"J/1": (0, run)}


def test_closed_time_pauses_work_overnight_and_over_a_holiday():
    nights = Calendar(
        "nights", {"fri": [("22:00", "06:00")], "mon": [("22:00", "06:00")]}, [("2027-01-11", "2027-01-12")]
    )
    scale = TimeScale("hour", origin="2027-01-08T00:00")
    shop = Shop([center("A", calendar="nights", down=[(23, 24)])], [Job("J", [Operation("A", 9)])], "", scale, [nights])
    assert spans(solve(shop, "edd")) == {"J/1": (22, 4 * 24 + 2)}


def test_a_date_centuries_ahead_is_timed_without_walking_there():
    days = Calendar("days", {"mon": [("08:00", "09:00")]})
    scale = TimeScale("hour", origin="2027-01-04T00:00")
    shop = Shop([center("A", calendar="days")], [Job("J", [Operation("A", 10**9)])], "", scale, [days])
    assert solve(shop, "edd").values["makespan"] == (10**9 - 1) * 168 + 9


@pytest.mark.parametrize(("second", "expected"), [(3, (4, 34)), (1, (12, 22))])
def test_transfer_lots_overlap_but_never_outrun_the_last_lot(second, expected):
    job = Job("J", [Operation("A", 2), Operation("B", second)], quantity=10, transfer_lot=2)
    assert spans(solve(Shop([center("A"), center("B")], [job]), "edd"))["J/2"] == expected


def test_a_batch_takes_the_changeover_the_longest_setup_and_the_longest_run():
    oven = Workcenter("Oven", [Machine("Oven", capacity=2, family="cold")], {"cold": {"A": 5}})
    jobs = [Job("J1", [Operation("Oven", 9, setup=1)]), Job("J2", [Operation("Oven", 4, setup=2)], release=3)]
    result = evaluate(Shop([oven], jobs), schedule(Oven="J1/1 +J2/1"))
    assert spans(result) == {"J1/1": (3, 19), "J2/1": (3, 19)}
    assert result.values["total-setup"] == 7


def test_maintenance_counts_in_its_own_figure_alone():
    jobs = [Job("J1", [Operation("A", 4)], due=4), Job("J2", [Operation("A", 2)], due=5, weight=10, maintenance=True)]
    result = evaluate(Shop([center("A")], jobs), schedule(A="J1/1 J2/1"))
    assert (result.values["makespan"], result.values["late-jobs"], result.details["maintenance_delay"]) == (4, 0, 10)


def test_impossible_sequences_are_refused_with_their_cycle():
    shop = job_shop([("A", 1), ("B", 1)], [("B", 1), ("A", 1)], [("A", 1)])
    with pytest.raises(ScheduleError) as refusal:
        evaluate(shop, schedule(A="J2/2 J3/1 J1/1", B="J1/2 J2/1"))
    assert str(refusal.value).endswith(
        "J1/1 comes before J1/2 in the route of J1; J1/2 comes before J2/1 on B; "
        "J2/1 comes before J2/2 in the route of J2; J2/2 comes before J1/1 on A"
    )


STAFFED = Shop(
    [center("A", capacity=2), center("B")],
    [
        Job("J1", [Operation("A", 1), Operation("A", 1)]),
        Job("J2", [Operation("A", 1, family="B")]),
        Job("J3", [Operation("B", 1, crews={"hands": None})]),
    ],
    crews=[Crew("hands", 1), Crew("feet", 1)],
)
HANDS = [WorkerOrder("hands.1", [("J3", "1")])]


@pytest.mark.parametrize(
    ("wrong", "message"),
    [
        (schedule(HANDS, A="J1/1 J1/2", B="J3/1"), "leaves out J2/1"),
        (schedule(HANDS, A="J1/1 J1/2 J2/1 J2/1", B="J3/1"), "J2/1 is scheduled twice"),
        (schedule(HANDS, A="J1/1 J1/2", B="J3/1 J2/1"), "J2/1 cannot run on B, only on A"),
        (schedule(HANDS, A="J1/1 +J2/1 J1/2", B="J3/1"), "family 'B' and cannot join a batch of family 'A'"),
        (schedule(HANDS, A="J1/1 +J1/2 +J2/1", B="J3/1"), "batch of 3, but A takes 2"),
        (schedule(HANDS, A="J1/1 +J1/2 J2/1", B="J3/1"), "J1/1 and J1/2 run as one batch"),
        (schedule(A="J1/1 J1/2 J2/1", B="J3/1"), "J3/1 needs a worker"),
        (
            schedule([WorkerOrder("feet.1", [("J3", "1")])], A="J1/1 J1/2 J2/1", B="J3/1"),
            "needs a worker of crew 'hands'",
        ),
        (schedule(HANDS, A="J1/1 J1/2 j2/1"), "no job 'j2'; did you mean 'J2'"),
    ],
)
def test_a_schedule_that_does_not_fit_is_refused_by_name(wrong, message):
    with pytest.raises(ScheduleError, match=message):
        evaluate(STAFFED, wrong)
