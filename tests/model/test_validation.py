import pickle
import re

import pytest

from lekin_py import (
    Calendar,
    Crew,
    InputError,
    Job,
    Machine,
    Operation,
    Part,
    Shop,
    TimeScale,
    Tool,
    Workcenter,
    evaluate,
)
from tests.support.random_shops import random_shop
from tests.support.shops import center, spans

HOURS = TimeScale("hour", origin="2027-01-04T00:00")


def with_job(*operations, **job):
    centers = [center("Saw"), center("Oven", capacity=2)]
    return lambda: Shop(centers, [Job("Order", operations, **job)], crews=[Crew("hands", 1)], tools=[Tool("Jig")])


def with_machine(scale=HOURS, calendars=(), **machine):
    return lambda: Shop([center("Saw", **machine)], [], time=scale, calendars=calendars)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (with_job(), "job 'Order': it has no operations"),
        (
            with_job(Operation("Sav", 1)),
            "job 'Order', operation '1': there is no workcenter 'Sav'; did you mean 'Saw'?",
        ),
        (with_job(Operation("Saw")), "operation '1': it has no time"),
        (with_job(Operation("Saw", machines={"Saw": None})), "it has no time"),
        (with_job(Operation("Saw", -1)), "time cannot be negative"),
        (with_job(Operation("Saw", float("inf"))), "time must be a number"),
        (with_job(Operation("Saw", float("nan"))), "it has no time"),
        (with_job(Operation("Saw", 10**11), quantity=100), "run time is too large"),
        (with_job(Operation("Saw", 1, setup=0.25)), "setup 0.25 falls between ticks; time.decimals = 2 would hold it"),
        (with_job(Operation("Saw", 1), due=0.00001), "no decimals up to 3 would hold it"),
        (with_job(Operation("Saw", 1, machines={})), "eligible machines is empty"),
        (with_job(Operation("Saw", 1, machines={"Oven": None})), "no machine in workcenter 'Saw' named 'Oven'"),
        (
            with_job(Operation("Saw", machines={"Saw": 1}, crews={"hands": 2})),
            "own times under both machines and crews",
        ),
        (with_job(Operation("Oven", 1, crews={"hands": None})), "can go to the batch machine 'Oven'"),
        (with_job(Operation("Saw", 1, "a"), Operation("Saw", 1, "a")), "more than one operation named 'a'"),
        (with_job(Operation("Saw", 1, "cut", after=["cuts"])), "after 'cuts', which is not in the job"),
        (with_job(Operation("Saw", 1, "a", after=["b"]), Operation("Saw", 1, "b")), "in a circle: 'a' → 'b' → 'a'"),
        (with_job(Operation("Saw", 1), maintenance=True), "a maintenance job needs a due date"),
        (with_job(Operation("Saw", 1), quantity=0), "quantity must be a whole number from 1"),
        (with_job(Operation("Saw", 1), color="red"), "color must look like"),
        (with_machine(speed=0), "workcenter 'Saw', machine 'Saw': speed must be above 0"),
        (with_machine(down=[(5, 3)]), "ends before it starts"),
        (with_machine(calendar="days"), "there is no calendar 'days'"),
        (with_machine(calendar="days", calendars=[Calendar("days")]), "its calendar 'days' is never open"),
        (with_machine(TimeScale("hour"), [Calendar("days")]), "needs the shop's time unit and origin"),
        (with_machine(calendars=[Calendar("days", {"monday": []})]), "did you mean 'mon'?"),
        (with_machine(calendars=[Calendar("d", {"mon": [("8:00", "25:00")]})]), "'25:00' is not a time of day"),
        (
            with_machine(calendars=[Calendar("d", {"mon": [("08:30", "12:00")]})]),
            "mon 08:30 falls between ticks; time.decimals = 1",
        ),
        (with_machine(TimeScale(origin="2027-01-04T00:00Z")), "has a time zone"),
        (lambda: Shop([Workcenter("Saw", [])], []), "workcenter 'Saw': it has no machines"),
        (lambda: Shop([Workcenter("Saw", [Machine(" ")])], []), "machine number 1 needs a name"),
    ],
)
def test_a_fault_is_named_with_its_place(make, message):
    with pytest.raises(InputError, match=re.escape(message)):
        make()


MORNINGS = Calendar("mornings", {"mon": [("06:00", "12:00")]})
EVENINGS = Calendar("evenings", {"mon": [("18:00", "22:00")]})
ONE_DAY = Calendar("one day", open=[("2027-01-04T00:00", "2027-01-04T10:00")])


def with_hours(machine, crew, operation, **workcenter):
    centers = [Workcenter("Saw", [Machine("Saw", calendar=machine)], **workcenter)]
    crews, calendars = [Crew("hands", 1, crew)], [MORNINGS, EVENINGS, ONE_DAY]
    return lambda: Shop(centers, [Job("Order", [operation])], "", HOURS, calendars, crews)


def with_needs(**needs):
    return lambda: Shop([center("Saw")], [Job(job, [Operation("Saw", 1, needs=other)]) for job, other in needs.items()])


def with_lists(workcenter=None, **lists):
    return lambda: Shop([workcenter or center("Saw")], [], time=HOURS, **lists)


def unlimited(*machines, **fields):
    return with_lists(Workcenter("Plater", machines, unlimited=True, **fields))


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (with_needs(A="B", B="A"), "jobs need each other in a circle: 'A' → 'B' → 'A'"),
        (with_needs(A="A"), "jobs need each other in a circle: 'A' → 'A'"),
        (
            with_needs(Box="lid", Lid=()),
            "job 'Box', operation '1': it needs the job 'lid', which is not in the shop; did",
        ),
        (unlimited("One", "Two"), "workcenter 'Plater': it is unlimited, so it cannot have several machines"),
        (unlimited("One", setups={"A": {"B": 1}}), "it is unlimited, so it cannot have changeovers"),
        (unlimited(Machine("One", setups={"A": {"B": 1}})), "it is unlimited, so it cannot have changeovers"),
        (unlimited(Machine("One", capacity=2)), "it is unlimited, so it cannot have a capacity"),
        (with_job(Operation("Oven", 1, tools="Jig")), "it needs a tool but can go to the batch machine 'Oven'"),
        (with_job(Operation("Saw", 1, tools="jig")), "operation '1': there is no tool 'jig'; did you mean 'Jig'?"),
        (with_job(Operation("Saw", 1, tools=["Jig", "Jig"])), "it lists a tool twice"),
        (with_job(Operation("Saw", 1), any_order=True, quantity=4, transfer_lot=2), "cannot move in transfer lots"),
        (with_job(Operation("Oven", 1, size=3)), "operation '1': it can run nowhere: it is too large for every batch"),
        (with_job(Operation("Oven", 1, size=0)), "size must be a whole number from 1"),
        (with_job(Operation("Saw", fixed_time=-1)), "fixed_time cannot be negative"),
        (with_job(Operation("Saw", fixed_time=0.5)), "fixed_time 0.5 falls between ticks"),
        (with_job(Operation("Saw", 1, wait=-1)), "wait cannot be negative"),
        (with_job(Operation("Saw", 1, wait=10**13)), "wait is too large"),
        (with_job(Operation("Saw", 1, release=0.5)), "release 0.5 falls between ticks"),
        (with_hours("mornings", None, Operation("Saw", 6, setup=1, unbroken=True)), "longer than every open stretch"),
        (with_hours("mornings", "evenings", Operation("Saw", 1, crews="hands")), "never open together"),
        (with_hours("one day", None, Operation("Saw", 11)), "it can run nowhere"),
        (with_hours("one day", None, Operation("Saw", 4, setup=3, release=5)), "it can run nowhere"),
        (with_hours(None, "nights", Operation("Saw", 1)), "crew 'hands': there is no calendar 'nights'"),
        (with_lists(Workcenter("Saw", ["Saw"], wait=-1)), "workcenter 'Saw': wait cannot be negative"),
        (with_machine(setups={"A": {"B": -1}}), "machine 'Saw': the changeover from 'A' to 'B': cannot be negative"),
        (with_lists(crews=[Crew("hands", 1, away={"hands.2": []})]), "crew 'hands': there is no worker 'hands.2'"),
        (with_lists(crews=[Crew("x", 1, away={"x.1": [(5, 3)]})]), "worker 'x.1': the absence from 5 to 3 ends before"),
        (with_lists(calendars=[Calendar("x", open=[("2027-01-05", "2027-01-04")])]), "the open period from 2027-01-05"),
        (with_lists(calendars=[Calendar("x", open=[("2027-01-04T00:30", "2027-01-05")])]), "falls between ticks"),
        (with_lists(tools=[Tool("Jig", 0)]), "tool 'Jig': count must be a whole number from 1"),
        (with_lists(tools=[Tool("Jig", 10_001)]), "tool 'Jig': count is too large; it goes up to 10,000"),
        (with_lists(tools=[Tool(f"T{n}", 10_000) for n in range(11)]), "more than 100,000 single tools"),
        (with_lists(tools=[Tool("Jig"), Tool("Jig")]), "more than one tool named 'Jig'"),
        (with_lists(parts=[Part("Lid", [])]), "part 'Lid': it has no operations"),
        (with_lists(parts=[Part("Lid", [Operation("Mill", 1)])]), "part 'Lid', operation '1': there is no workcenter"),
    ],
)
def test_what_a_real_shop_cannot_have_is_named_with_its_place(make, message):
    with pytest.raises(InputError, match=re.escape(message)):
        make()


def test_an_operation_that_only_fits_when_set_up_ahead_is_taken():
    shop = with_hours("one day", None, Operation("Saw", 4, setup=3, release=5), setup_ahead=True)()
    assert spans(evaluate(shop, ["Order"])) == {"Order/1": (2, 9)}


def test_the_horizon_counts_the_hours_that_machines_and_crews_share():
    calendars = [Calendar("early", {"mon": [("00:00", "12:01")]}), Calendar("late", {"mon": [("12:00", "24:00")]})]
    jobs, minutes = [Job("J", [Operation("Saw", 10**12, crews="hands")])], TimeScale("minute", origin="2027-01-04")
    Shop([center("Saw", calendar="early")], jobs, "", minutes, calendars, [Crew("hands", 1, "early")])
    with pytest.raises(InputError, match=r"all its work together can take 1\.01e\+16 minutes"):
        Shop([center("Saw", calendar="early")], jobs, "", minutes, calendars, [Crew("hands", 1, "late")])


def test_a_needed_job_counts_towards_the_limit_with_all_its_operations():
    parts = Job("Parts", [Operation("Saw", 1)] * 2300)
    with pytest.raises(InputError, match="more than 5,000,000 eligible machines, crews, tools and predecessors"):
        Shop([center("Saw")], [parts, Job("Box", [Operation("Saw", 1, needs="Parts")] * 2300)])


def test_a_shop_cannot_change_after_it_was_checked():
    setups, operations = {"A": {"B": 1}}, [Operation("Saw", 1)]
    shop = Shop([Workcenter("Saw", [Machine("Saw")], setups)], [Job("J", operations)])
    setups["A"]["B"] = -1
    operations.clear()
    assert (shop.workcenters[0].setups["A"]["B"], len(shop.jobs[0].operations)) == (1, 1)
    with pytest.raises(TypeError):
        shop.workcenters[0].setups["A"]["B"] = -1


def test_a_shop_survives_pickling_and_can_be_a_key():
    shop = random_shop(5)
    assert {shop: "found"}[pickle.loads(pickle.dumps(shop))] == "found"
