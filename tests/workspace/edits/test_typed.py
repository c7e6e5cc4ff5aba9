import pytest

from lekin_py import Crew, Job, Operation, Shop, TimeScale, plan_maintenance
from lekin_py.model.errors import InputError
from lekin_py.workspace.edits.basics import name_meant
from lekin_py.workspace.edits.crews import serve_workcenters, workcenters_served
from lekin_py.workspace.edits.pasting import add_rows
from lekin_py.workspace.edits.typed import read_duration, read_moment
from lekin_py.workspace.replanning.events import read_route
from tests.support.shops import center

MINUTES = TimeScale("minute", origin="2027-01-04T00:00")


@pytest.mark.parametrize("text", ["90", "1.5h", "1,5 H", "90 min", "1:30", "1h30", "1 h 30 min", "5400s", "90:00 min"])
def test_a_length_is_typed_with_or_without_a_unit(text):
    assert read_duration(text, MINUTES) == 90


@pytest.mark.parametrize(
    ("text", "unit", "reason"),
    [("2h", None, "give the shop a time unit"), ("20 min", "hour", "cannot hold"), ("2 ells", "hour", "like 2h")],
)
def test_a_length_that_cannot_be_taken_says_why(text, unit, reason):
    with pytest.raises(InputError, match=reason):
        read_duration(text, TimeScale(unit))


@pytest.mark.parametrize("text", ["2027-01-04", "4 Jan", "4.1.2027", "4 Jan 24:00", "2027-01-04 24:00", "5 Jan 00:00"])
def test_a_deadline_at_the_end_of_a_day(text):
    assert read_moment(text, MINUTES, is_deadline=True) == 1440


def test_a_time_of_day_with_a_point_is_not_taken_for_a_split_second():
    with pytest.raises(InputError, match="not a date"):
        read_moment("2027-01-05 09.30", MINUTES)


def test_pasted_rows_and_typed_routes_take_units_and_whole_days():
    shop, _ = add_rows(Shop([], [], time=MINUTES), [["J", "Saw 1", "2h", "5 Jan", "5 Jan"]])
    assert (shop.jobs[0].operations[0].time, shop.jobs[0].release, shop.jobs[0].due) == (120, 1440, 2880)
    route = read_route("1 = 2 h oak; Saw 1 = 30 min; Saw 1 = 5 red oak", shop)
    assert [(step.time, step.family) for step in route] == [(120, "oak"), (30, Operation("").family), (5, "red oak")]


def test_a_number_stands_for_the_only_name_that_holds_it():
    names = ["Job 1", "Job 10", "J002", "3", "Job 3", "Job 4", "Part 4"]
    assert [name_meant(text, names) for text in "1235"] == ["Job 1", "J002", "3", None]
    with pytest.raises(InputError, match="'4' fits 'Job 4'"):
        name_meant("4", names)


def test_a_crew_is_given_to_a_workcenter_but_not_to_its_maintenance():
    shop = Shop([center("A"), center("B")], [Job("J", [Operation("A", 1), Operation("B", 1)])], crews=[Crew("c", 1)])
    shop = plan_maintenance(shop, shop.workcenters[0].machines[0].id, 1, 0, 9, workcenter="A")
    served = serve_workcenters(shop, "c", ["A"])
    assert [bool(step.crews) for job in served.jobs for step in job.operations] == [True, False, False]
    assert (workcenters_served(served, "c"), serve_workcenters(served, "c", [])) == (["A"], shop)
