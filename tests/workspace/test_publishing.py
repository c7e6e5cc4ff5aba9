import pytest
from msgspec.structs import replace

from lekin_py import (
    Calendar,
    Document,
    InputError,
    Job,
    Machine,
    Operation,
    Shop,
    TimeScale,
    Workcenter,
    evaluate,
    solve,
)
from lekin_py.engine.replanning.renumbering import Renames
from lekin_py.model.problem import Problem
from lekin_py.model.timing.by_name import timetable_of
from lekin_py.workspace.publishing.calm import kept_until, with_published
from lekin_py.workspace.publishing.floor_changes import FloorChanges
from lekin_py.workspace.workspace import Workspace

TWO_SHIFTS = dict.fromkeys(("mon", "tue", "wed", "thu", "fri"), (("06:00", "14:00"), ("14:00", "22:00")))


def saws(*names):
    return Shop([Workcenter("Saw", ["Old", "New"])], [Job(name, [Operation("Saw", 2)]) for name in names])


@pytest.mark.parametrize(
    ("now", "length", "until"),
    [
        (0, "shift", 14),
        (10, "shift", 14),
        (11, "shift", 22),
        (11, "day", 22),
        (19, "shift", 62),  # Tuesday is a holiday
        (115, "Day", 190),
        (3, "90 min", 5),
    ],
)
def test_the_next_shift_is_the_present_one_while_half_of_it_is_left(now, length, until):
    calendar = Calendar("two", TWO_SHIFTS, closed=[("2027-01-05", "2027-01-06")])
    saw, scale = Workcenter("Saw", [Machine("Saw", calendar="two")]), TimeScale("hour", origin="2027-01-04")
    assert kept_until(Problem(Shop([saw], [], time=scale, calendars=[calendar], now=now)), length) == until


def test_a_long_period_counts_as_several_shifts():
    saw, scale = Workcenter("Saw", [Machine("Saw", calendar="long")]), TimeScale("hour", origin="2027-01-04")
    shop = Shop([saw], [], time=scale, calendars=[Calendar("long", {"mon": [("06:00", "22:00")]})], now=6)
    assert (kept_until(Problem(shop), "shift"), kept_until(Problem(shop), "day")) == (14, 22)


def test_a_break_does_not_end_a_shift():
    saw, scale = Workcenter("Saw", [Machine("Saw", calendar="day")]), TimeScale("hour", origin="2027-01-04")
    calendar = Calendar("day", {"mon": [("07:00", "12:00"), ("13:00", "16:00")]})
    assert kept_until(Problem(Shop([saw], [], time=scale, calendars=[calendar])), "shift") == 16


def test_a_freeze_that_keeps_a_machine_idle_says_so():
    published = evaluate(shop := saws("A", "B"), {"Old": ["A", "B"]})
    shop = replace(shop, jobs=[replace(shop.jobs[0], release=9), shop.jobs[1]])
    (note,) = solve(shop, "edd", published=published, freeze=1).notes
    assert note.endswith("where other work might go first: Old until 9 for A/1.")


def test_a_shift_without_calendars_has_eight_hours_and_needs_a_unit():
    assert kept_until(Problem(replace(saws(), time=TimeScale("minute"), now=20)), "shift") == 500
    with pytest.raises(InputError, match="no unit of time"):
        kept_until(Problem(saws()), "shift")


def test_each_machine_is_told_what_is_new_gone_or_elsewhere():
    published = evaluate(saws(*"ABCDEF"), {"Old": ["A", "B", "C", "D"], "New": ["E", "F"]}).schedule
    shop = saws(*"ABCDEG")
    plan = evaluate(shop, {"Old": ["C", "A", "B", "G"], "New": ["E", "D"]}).schedule
    changes = FloorChanges(timetable_of(Problem(shop), plan), published)
    assert {machine: [(line.name, line.text) for line in lines] for machine, lines in changes.by_machine.items()} == {
        0: [("C/1", "moved, comes next"), ("D/1", "goes to New"), ("G/1", "new, after B/1")],
        1: [("D/1", "from Old, after E/1"), ("F/1", "no longer needed")],
    }
    assert changes.summary() == "2 of 5 operations change place, and 1 is new. That concerns 2 machines."


def test_the_published_plan_keeps_its_times_and_follows_new_names():
    workspace = Workspace(Document(shop := saws("A", "B"), evaluate(shop, {"Old": ["A", "B"]}).schedule))
    workspace.change("Publish", with_published(workspace))
    slower = replace(shop, jobs=[Job("Axle", [Operation("Saw", 9)]), shop.jobs[1]])
    workspace.edit_shop("Edit", slower, Renames(jobs={"A": "Axle"}))
    (sequence,) = workspace.document().published.machines
    assert [(step.job, step.start, step.end) for step in sequence.steps] == [("Axle", 0, 2), ("B", 2, 4)]
    assert not FloorChanges(workspace.timetable, workspace.state.published).by_machine
