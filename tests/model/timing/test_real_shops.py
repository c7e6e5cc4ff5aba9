"""Each timing rule of real shops in a small example, and the schedules that such shops refuse."""

import re
from datetime import date

import pytest
from msgspec.structs import replace

from lekin_py import (
    Calendar,
    Crew,
    Job,
    JobOrder,
    Machine,
    Operation,
    ScheduleError,
    Shop,
    TimeScale,
    Tool,
    ToolOrder,
    Workcenter,
    WorkerOrder,
    evaluate,
)
from tests.support.checker import assert_feasible
from tests.support.shops import center, keys, schedule, spans

HOURS = TimeScale("hour", origin="2027-01-04T00:00")
DAYS = Calendar("days", {day: [("06:00", "14:00")] for day in ("mon", "tue", "wed", "thu", "fri")})
A_AND_B = [center("A"), center("B")]


def timed(shop, sequences):
    assert_feasible(shop, result := evaluate(shop, sequences))
    return spans(result)


def test_a_wait_delays_what_follows_but_neither_the_machine_nor_the_completion():
    centers = [Workcenter("A", ["A"], wait=5), center("B")]
    jobs = [
        Job("J1", [Operation("A", 2), Operation("B", 1, wait=9)]),
        Job("J2", [Operation("A", 2, wait=0), Operation("A", 1)]),
    ]
    shop, sequences = Shop(centers, jobs), schedule(A="J1/1 J2/1 J2/2", B="J1/2")
    assert timed(shop, sequences) == {"J1/1": (0, 2), "J1/2": (7, 8), "J2/1": (2, 4), "J2/2": (4, 5)}
    assert evaluate(shop, sequences).values["makespan"] == 8


@pytest.mark.parametrize(("second", "expected"), [(3, (7, 37)), (1, (15, 25))])
def test_the_first_and_the_last_lot_arrive_a_wait_after_they_are_made(second, expected):
    job = Job("J", [Operation("A", 2, wait=3), Operation("B", second)], quantity=10, transfer_lot=2)
    assert timed(Shop(A_AND_B, [job]), ["J"])["J/2"] == expected


def test_a_fixed_time_ignores_quantity_and_speed_and_takes_the_whole_job():
    job = Job("J", [Operation("A", 1), Operation("B", 1, fixed_time=4), Operation("A", 1)], quantity=6, transfer_lot=1)
    shop = Shop([center("A"), center("B", speed=2)], [job])
    assert timed(shop, ["J"]) == {"J/1": (0, 6), "J/2": (6, 13), "J/3": (13, 19)}


def test_work_arrives_with_its_material_and_with_all_of_the_jobs_that_it_needs():
    parts = Job("Parts", [Operation("A", 1, release=3, wait=2)], quantity=4, transfer_lot=1)
    box = Job("Box", [Operation("B", 1), Operation("B", 1, needs="Parts")], quantity=2, transfer_lot=1)
    times = timed(Shop(A_AND_B, [parts, box]), schedule(A="Parts/1", B="Box/1 Box/2"))
    assert times == {"Parts/1": (3, 7), "Box/1": (0, 2), "Box/2": (9, 11)}


def test_an_unlimited_workcenter_runs_each_operation_by_its_own_times():
    jobs = [Job("J1", [Operation("Out", 9)], release=2), Job("J2", [Operation("Out", 3)])]
    shop = Shop([Workcenter("Out", [Machine("Out", available=1)], unlimited=True)], jobs)
    assert timed(shop, schedule(Out="J1/1 J2/1")) == {"J1/1": (2, 11), "J2/1": (1, 4)}


@pytest.mark.parametrize(
    ("machine", "run", "expected"),
    [({}, 2, (7, 12)), ({"available": 9}, 2, (9, 14)), ({"down": [(8, 10)]}, 2, (5, 12)), ({}, 0, (10, 13))],
)
def test_a_setup_ahead_ends_in_working_time_as_the_work_arrives(machine, run, expected):
    centers = [center("A"), replace(center("B", **machine), setup_ahead=True)]
    job = Job("J", [Operation("A", 10), Operation("B", run, setup=3)])
    assert timed(Shop(centers, [job]), ["J"])["J/2"] == expected


@pytest.mark.parametrize(
    ("attended", "setup", "expected"),
    [
        ("throughout", 2, {"J1/1": (7, 35), "J2/1": (35, 36)}),
        ("setup", 2, {"J1/1": (7, 19), "J2/1": (9, 10)}),
        ("setup", 0, {"J1/1": (7, 17), "J2/1": (7, 8)}),
    ],
)
def test_work_goes_on_while_its_worker_is_there_but_a_setter_may_leave(attended, setup, expected):
    long = Operation("A", 10, setup=setup, crews="hands", attended=attended)
    jobs = [Job("J1", [long]), Job("J2", [Operation("B", 1, crews="hands")])]
    shop = Shop(A_AND_B, jobs, "", HOURS, [DAYS], [Crew("hands", 1, "days", {"hands.1": [(0, 7)]})])
    assert timed(shop, schedule([WorkerOrder("hands.1", keys("J1/1 J2/1"))], A="J1/1", B="J2/1")) == expected


def test_overtime_is_worked_on_a_holiday_but_not_in_a_breakdown():
    days = replace(DAYS, closed=[("2027-01-04", "2027-01-05")], open=[("2027-01-04T10:00", "2027-01-04T16:00")])
    shop = Shop([center("A", calendar="days", down=[(11, 13)])], [Job("J", [Operation("A", 5)])], "", HOURS, [days])
    assert timed(shop, ["J"]) == {"J/1": (10, 31)}


@pytest.mark.parametrize(("singles", "second"), [(["J1/1 J2/1"], (9, 10)), (["J1/1", "J2/1"], (0, 1))])
def test_a_tool_stays_taken_during_a_pause(singles, second):
    jobs = [Job("J1", [Operation("A", 4, tools="Jig")]), Job("J2", [Operation("B", 1, tools="Jig")])]
    shop = Shop([center("A", down=[(2, 7)]), center("B")], jobs, tools=[Tool("Jig", 2)])
    tools = [ToolOrder("Jig", number, keys(text)) for number, text in enumerate(singles, 1)]
    assert timed(shop, schedule(tools=tools, A="J1/1", B="J2/1")) == {"J1/1": (0, 9), "J2/1": second}


def test_a_batch_with_an_unbroken_member_waits_for_a_stretch_that_holds_its_setup_too():
    jobs = [Job("J1", [Operation("A", 5, setup=2)], release=8), Job("J2", [Operation("A", 1, unbroken=True)])]
    shop = Shop([center("A", calendar="days", capacity=2)], jobs, "", HOURS, [DAYS])
    assert timed(shop, schedule(A="J1/1 +J2/1")) == {"J1/1": (30, 37), "J2/1": (30, 37)}


def test_unbroken_work_finds_the_one_long_shift_centuries_ahead():
    days = replace(DAYS, open=[("2527-01-06T14:00", "2527-01-06T16:00")])
    shop = Shop([center("A", calendar="days")], [Job("J", [Operation("A", 9, unbroken=True)])], "", HOURS, [days])
    start = (date(2527, 1, 6) - date(2027, 1, 4)).days * 24 + 6
    assert spans(evaluate(shop, ["J"])) == {"J/1": (start, start + 9)}


@pytest.mark.parametrize(("own", "end"), [(None, 6), ({"oak": {"A": 2}}, 3), ({}, 1)])
def test_a_machines_own_changeovers_replace_its_workcenters(own, end):
    saw = Workcenter("A", [Machine("A", family="oak", setups=own)], {"oak": {"A": 5}})
    assert timed(Shop([saw], [Job("J", [Operation("A", 1)])]), ["J"]) == {"J/1": (0, end)}


def test_operations_in_any_order_follow_the_schedule_and_never_overlap():
    shop = Shop(A_AND_B, [Job("J", [Operation("A", 2), Operation("B", 3, wait=4)], any_order=True)])
    assert timed(shop, schedule(jobs=[JobOrder("J", ["2", "1"])], A="J/1", B="J/2")) == {"J/1": (3, 5), "J/2": (0, 3)}


JIGGED = Shop(
    A_AND_B,
    [Job("J1", [Operation("A", 1, tools="Jig"), Operation("B", 1, tools="Jig")])],
    tools=[Tool("Jig", 2), Tool("Saw")],
)
LOOSE = Shop([center("A", capacity=2)], [Job("J1", [Operation("A", 1), Operation("A", 1)], any_order=True)])
NEEDY = Shop([center("A")], [Job("J1", [Operation("A", 1)]), Job("J2", [Operation("A", 1, needs="J1")])])
BULKY = Shop([center("A", capacity=3)], [Job(name, [Operation("A", 1, size=2)]) for name in ("J1", "J2")])
OUTSIDE = replace(BULKY, workcenters=[Workcenter("A", ["A"], unlimited=True)])
TWO_OVENS = replace(
    BULKY,
    workcenters=[Workcenter("A", [Machine("A", capacity=2), Machine("Big", capacity=3)])],
    jobs=[Job("J1", [Operation("A", 1, size=3)])],
)
NIGHTS = Calendar("nights", {"mon": [("22:00", "06:00")]})
TWO_CREWS = Shop(
    [center("A", calendar="days")],
    [Job("J1", [Operation("A", 1, crews=["day", "night"])])],
    time=HOURS,
    calendars=[DAYS, NIGHTS],
    crews=[Crew("day", 1, "days"), Crew("night", 1, "nights")],
)
ONE_DAY = Shop(
    [center("A", calendar="once")],
    [Job("J1", [Operation("A", 5)]), Job("J2", [Operation("A", 2)], release=6)],
    time=HOURS,
    calendars=[Calendar("once", open=[("2027-01-04T00:00", "2027-01-04T10:00")])],
)
SHORT_DAYS = Shop(
    [Workcenter("A", [Machine("A", calendar="days")], {"oak": {"A": 2}})],
    [Job("J1", [Operation("A", 7, unbroken=True)]), Job("J2", [Operation("A", 1, family="oak")])],
    time=HOURS,
    calendars=[DAYS],
)


def with_tools(*sequences):
    return schedule(tools=[ToolOrder(tool, number, keys(text)) for tool, number, text in sequences], A="J1/1", B="J1/2")


@pytest.mark.parametrize(
    ("shop", "wrong", "message"),
    [
        (JIGGED, with_tools(("Jig", 1, "J1/2")), "J1/1 needs the tool 'Jig', but is in none of its sequences"),
        (
            JIGGED,
            with_tools(("Jig", 1, "J1/1 J1/2"), ("Jig", 2, "J1/2")),
            "J1/2 is in the sequences of tool 'Jig' 2 times",
        ),
        (JIGGED, with_tools(("Jig", 3, "J1/1 J1/2")), "there is no tool 'Jig.3'"),
        (JIGGED, with_tools(("Jig", 1, "J1/1 J1/2"), ("Saw", 1, "J1/1")), "J1/1 has no need of Saw"),
        (JIGGED, with_tools(("Jig", 2, "J1/2 J1/1")), "J1/2 comes before J1/1 on tool Jig.2"),
        (
            LOOSE,
            schedule(jobs=[JobOrder("J1", ["2"])], A="J1/1 J1/2"),
            "J1/1 may go in any order, but is not in the sequence of job 'J1'",
        ),
        (LOOSE, schedule(jobs=[JobOrder("J1", ["2", "1"])], A="J1/1 J1/2"), "J1/2 comes before J1/1 within job J1"),
        (
            LOOSE,
            schedule(jobs=[JobOrder("J1", ["1", "2"])], A="J1/1 +J1/2"),
            "J1/2 is in one batch with another operation of its job",
        ),
        (NEEDY, schedule(A="J2/1 J1/1"), "J1/1 comes before J2/1 as J2 needs J1"),
        (
            NEEDY,
            schedule(jobs=[JobOrder("J1", ["1"])], A="J1/1 J2/1"),
            "no job 'J1' whose operations may go in any order",
        ),
        (BULKY, schedule(A="J1/1 +J2/1"), "J2/1 is in a batch of 4, but A takes 3"),
        (OUTSIDE, schedule(A="J1/1 +J2/1"), "J2/1 is in a batch, but A runs each operation by its own times"),
        (TWO_OVENS, schedule(A="J1/1"), "J1/1 cannot run on A, only on Big"),
        (
            TWO_CREWS,
            schedule([WorkerOrder("night.1", keys("J1/1"))], A="J1/1"),
            "J1/1 cannot be run by night.1; their hours",
        ),
        (ONE_DAY, schedule(A="J2/1 J1/1"), "J1/1 cannot be done in this place: A has too little open time left"),
        (SHORT_DAYS, schedule(A="J2/1 J1/1"), "A has no open stretch long enough for it and its setup"),
    ],
)
def test_a_schedule_that_a_real_shop_cannot_follow_is_refused_by_name(shop, wrong, message):
    with pytest.raises(ScheduleError, match=re.escape(message)):
        evaluate(shop, wrong)
