import random
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st
from msgspec.structs import replace

from lekin_py import (
    Calendar,
    Crew,
    InputError,
    Job,
    JobOrder,
    Operation,
    Shop,
    TimeScale,
    Tool,
    ToolOrder,
    Workcenter,
    WorkerOrder,
    evaluate,
    explain,
    solve,
)
from lekin_py.model.analysis.delays import Use, critical_chain, time_shares
from lekin_py.model.problem import Problem
from lekin_py.model.timing.timetable import time_sequences
from tests.support.random_shops import random_sequences, shops
from tests.support.shops import center, keys, schedule

SHOP = Shop(
    [center("A"), center("B", down=[(9, 12)]), center("C")],
    [
        Job("first", [Operation("A", 3)], due=1),
        Job("staffed", [Operation("C", 8, crews={"hands": None})], due=2),
        Job("late", [Operation("A", 2, setup=1), Operation("B", 4, crews={"hands": None})], release=1, due=10),
    ],
    crews=[Crew("hands", 1)],
)


@given(shops(), st.integers())
def test_a_jobs_shares_add_up_and_its_chain_ends_with_it(shop, seed):
    problem = Problem(shop)
    timetable = time_sequences(problem, random_sequences(problem, random.Random(seed), holds=True))
    for job, end in enumerate(timetable.completion):
        shares, chain = time_shares(timetable, job), critical_chain(timetable, job)
        assert sum(share.ticks for share in shares) == end - problem.release[job]
        assert all(share.ticks > 0 for share in shares)
        uses, own = {share.use for share in shares}, problem.jobs[job]
        assert Use.LOTS not in uses or own.transfer_lot < own.quantity
        assert Use.STRETCH not in uses or any(problem.is_unbroken)
        assert Use.MATERIAL not in uses or any(operation.release for operation in own.operations)
        assert (problem.job_of[chain[-1]], timetable.end[chain[-1]]) == (job, end)
        leaders = [timetable.links.batch[operation][0] for operation in chain]
        assert all(earlier in timetable.links.before(later) for earlier, later in pairwise(leaders))


def test_a_late_job_is_explained_by_machine_worker_and_down_time():
    schedule = solve(SHOP, "edd").schedule
    found = explain(SHOP, schedule, "late")
    assert (found.completion, found.lateness, found.critical_chain) == (15, 5, (("staffed", "1"), ("late", "2")))
    assert set(found.shares) == {
        ("running", "", 6),
        ("setup", "", 1),
        ("waiting for machine", "A", 2),
        ("waiting for worker", "hands.1", 2),
        ("down time", "B", 3),
    }
    with pytest.raises(InputError, match="did you mean 'late'"):
        explain(SHOP, schedule, "lat")


HOURS = TimeScale("hour", origin="2027-01-04T00:00")
DAYS = Calendar("days", {day: [("06:00", "14:00")] for day in ("mon", "tue", "wed")})
A_AND_B = [center("A"), center("B")]


def told(shop, sequences, job="J"):
    """The shares by their wording, and the critical chain."""
    found = explain(shop, evaluate(shop, sequences), job)
    shares = {f"{use} {resource}".strip(): length for use, resource, length in found.shares}
    return shares, " ".join(map("/".join, found.critical_chain))


def test_material_ends_the_chain_and_outside_work_and_waits_are_told_apart():
    centers = [center("A"), Workcenter("Plater", ["Van"], unlimited=True, wait=2)]
    job = Job("J", [Operation("A", 1), Operation("Plater", fixed_time=9), Operation("A", 3, release=16)])
    assert told(Shop(centers, [job]), ["J"]) == (
        {"away at Plater": 9, "running": 4, "waiting for material": 4, "moving or cooling": 2},
        "J/3",
    )


def test_a_needed_job_is_named_and_the_chain_leads_into_it():
    lid, pin = Job("Lid", [Operation("A", 2), Operation("A", 4, wait=1)]), Job("Pin", [Operation("C", 5)])
    job = Job("J", [Operation("B", 2), Operation("B", 1, needs=["Pin", "Lid"])], release=1)
    shop = Shop([*A_AND_B, center("C")], [lid, pin, job])
    assert told(shop, ["Lid", "Pin", "J"]) == ({"waiting for job Lid": 4, "running": 3}, "Lid/1 Lid/2 J/2")


def test_the_chain_leads_into_a_needed_job_though_the_last_lot_comes_later():
    job = Job("J", [Operation("A", 1), Operation("B", 2, needs="Lid")], quantity=8, transfer_lot=1)
    shop = Shop([*A_AND_B, center("C")], [Job("Lid", [Operation("C", 5)]), job])
    assert told(shop, ["Lid", "J"]) == ({"running": 21}, "Lid/1 J/2")


def test_a_setter_and_a_tool_are_named():
    first = Operation("A", 4, setup=3, crews="setters", attended="setup", tools="Jig")
    jobs = [Job("First", [first]), Job("J", [replace(first, workcenter="B")])]
    shop, both = Shop(A_AND_B, jobs, crews=[Crew("setters", 1)], tools=[Tool("Jig", 2)]), keys("First/1 J/1")
    sequences = schedule([WorkerOrder("setters.1", both)], [ToolOrder("Jig", 2, both)], A="First/1", B="J/1")
    assert told(shop, sequences) == (
        {"waiting for setter setters.1": 3, "waiting for tool Jig": 4, "setup": 3, "running": 4},
        "First/1 J/1",
    )


@pytest.mark.parametrize(("attended", "off"), [("throughout", 22), ("setup", 6)])
def test_a_workers_hours_and_absence_are_told_apart(attended, off):
    job = Job("J", [Operation("A", 9, setup=1, crews="hands", attended=attended)])
    shop = Shop(A_AND_B, [job], "", HOURS, [DAYS], [Crew("hands", 1, "days", {"hands.1": [(0, 8)]})])
    assert told(shop, ["J"])[0] == {
        "outside the hours of hands.1": off,
        "absence of hands.1": 2,
        "setup": 1,
        "running": 9,
    }


def test_down_time_in_overtime_is_no_closed_time():
    days = replace(DAYS, open=[("2027-01-04T14:00", "2027-01-04T20:00")])
    shop = Shop([center("A", calendar="days", down=[(15, 17)])], [Job("J", [Operation("A", 10)])], "", HOURS, [days])
    assert told(shop, ["J"])[0] == {"running": 10, "closed time": 6, "down time A": 2}


def test_the_wait_for_a_stretch_is_told_apart_from_that_for_lots():
    route = [Operation("A", 1, setup=2), Operation("B", 0.5, unbroken=True)]
    job = Job("J", route, quantity=8, transfer_lot=2)
    shop = Shop([center("A"), center("B", down=[(10, 11), (14, 15)])], [job])
    shares = {"running": 12, "setup": 2, "waiting for an unbroken stretch": 3, "down time B": 2}
    assert told(shop, ["J"]) == (shares, "J/1 J/2")


@pytest.mark.parametrize(
    ("busy", "shares", "chain"),
    [
        (6, {"running": 12}, "J/1 J/2"),
        (8, {"running": 12, "setup": 1}, "First/1 J/2"),
        (11, {"running": 12, "setup": 3, "waiting for machine B": 1}, "First/1 J/2"),
    ],
)
def test_a_setup_ahead_counts_where_it_holds_the_job_up(busy, shares, chain):
    jobs = [Job("First", [Operation("B", busy)]), Job("J", [Operation("A", 10), Operation("B", 2, setup=3)])]
    shop = Shop([center("A"), Workcenter("B", ["B"], setup_ahead=True)], jobs)
    assert told(shop, schedule(A="J/1", B="First/1 J/2")) == (shares, chain)


def test_a_job_in_any_order_waits_for_its_own_work_and_for_what_held_that_up():
    jobs = [Job("First", [Operation("B", 4)]), Job("J", [Operation("A", 2), Operation("B", 3)], any_order=True)]
    assert told(Shop(A_AND_B, jobs), schedule(jobs=[JobOrder("J", ["2", "1"])], A="J/1", B="First/1 J/2")) == (
        {"waiting for machine B": 4, "waiting for another of its operations": 3, "running": 2},
        "First/1 J/2 J/1",
    )
