import pickle
import re

import pytest

from lekin_py import Calendar, Crew, InputError, Job, Machine, Operation, Shop, TimeScale, Workcenter
from tests.support.random_shops import random_shop
from tests.support.shops import center

HOURS = TimeScale("hour", origin="2027-01-04T00:00")


def with_job(*operations, **job):
    centers = [center("Saw"), center("Oven", capacity=2)]
    return lambda: Shop(centers, [Job("Order", operations, **job)], crews=[Crew("hands", 1)])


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
