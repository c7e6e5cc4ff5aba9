"""No edit loses a fact, changes its meaning or copies it."""

import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lekin_py import Crew, InputError, Job, Operation, Report, Shop, TimeScale, Workcenter
from lekin_py.model.problem import Problem
from lekin_py.workspace.edits import calendars, crews, jobs, machines, routes
from tests.support.editing import random_edit
from tests.support.random_shops import shops_under_way

SHOP = Shop(
    [Workcenter("Saw", ["Saw"]), Workcenter("Mill", ["Old", "New"])],
    [
        Job("A", [Operation("Saw", 2, progress=Report(start=0, end=2)), Operation("Mill", 3)]),
        Job("B", [Operation("Saw", 2, crews=["hands"], progress=Report("New", 1.5, worker="hands.2", left=4))]),
    ],
    time=TimeScale("hour", 1, "2027-01-04T06:00"),
    crews=[Crew("hands", 2)],
    now=5,
)


def places(shop):
    problem = Problem(shop)
    return [(*list(problem.machine_numbers)[fact.machine], fact.worker) for fact in problem.past.values()]


@pytest.mark.parametrize(
    "edited",
    [
        machines.add_machine(SHOP, "Saw")[0],
        machines.duplicate_workcenter(SHOP, "Mill")[0],
        jobs.change_jobs(SHOP, {("A", "1"): {"workcenter": "Mill", "id": "cut"}}).shop,
    ],
)
def test_a_report_keeps_its_machine_when_names_come_to_mean_more(edited):
    assert places(edited) == places(SHOP)


def test_reports_follow_new_names():
    shop = machines.change_machines(SHOP, {("Saw", None): {"id": "New"}, ("Mill", None): {"id": "Router"}}).shop
    assert places(shop) == [("New", "New", -1), ("Router", "New", 1)]
    shop = crews.change_crews(SHOP, {("hands", None): {"id": "team"}}).shop
    assert shop.jobs[1].operations[0].progress.worker == "team.2"


def test_what_a_report_names_cannot_be_deleted():
    with pytest.raises(InputError, match="machine 'New' is named in the progress of B/1"):
        machines.delete_from_workcenters(SHOP, [("Mill", "New")])
    with pytest.raises(InputError, match=r"worker 'hands\.2' is named in the progress of B/1"):
        crews.change_crews(SHOP, {("hands", None): {"size": 1}})
    assert places(machines.delete_from_workcenters(SHOP, [("Mill", "Old")])) == places(SHOP)


def test_copies_have_no_progress_and_a_deletion_tells_of_it():
    for shop in (jobs.duplicate_jobs(SHOP, ["A", "B"])[0], routes.duplicate_operation(SHOP, "B", "1")[0]):
        assert places(shop) == places(SHOP)
    (line,) = jobs.lost_links(SHOP, jobs.delete_from_jobs(SHOP, [("A", "1")]))
    assert "progress of A/1 went too" in line


def test_another_time_scale_keeps_the_numbers_of_reports_and_says_so():
    assert calendars.change_settings(SHOP, {"decimals": 3}).jobs == SHOP.jobs
    with pytest.raises(InputError, match="its progress: start"):
        calendars.change_settings(SHOP, {"decimals": 0})
    assert "reported times" in calendars.dates_moved(SHOP, calendars.change_settings(SHOP, {"unit": "day"}))[0]


@settings(max_examples=settings().max_examples // 5)
@given(shops_under_way(8), st.integers(0, 999))
def test_no_edit_changes_or_adds_a_fact(shop, seed):
    edited, renames = random_edit(random.Random(seed), shop)
    old, new = Problem(shop), Problem(edited)

    def facts(problem, operation=lambda key: key, machine=lambda key: key):
        names = list(problem.machine_numbers)
        return {
            operation(problem.operation_keys[o]): (machine(names[fact.machine]), problem.units(fact.start))
            for o, fact in problem.past.items()
        }

    before = facts(old, renames.operation, renames.machine)
    assert facts(new) == {key: fact for key, fact in before.items() if key in new.operation_numbers}
