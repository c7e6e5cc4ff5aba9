import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from msgspec.structs import replace

from lekin_py import Document, InputError, evaluate, solve
from lekin_py.model.objectives import OBJECTIVES
from lekin_py.workspace.edits.machines import change_machines
from lekin_py.workspace.log_book import slots
from lekin_py.workspace.log_book.comparison import job_changes, outcome_of
from lekin_py.workspace.log_book.restoring import offers, restored
from lekin_py.workspace.workspace import Workspace
from tests.support import log_books
from tests.support.calendars.what_ifs import (
    WORKS,
    a_day_on,
    kept,
    order,
    with_b_outside,
    with_saturday,
    with_second_laser,
)
from tests.support.checker import assert_feasible
from tests.support.random_shops import random_shop, under_way


def opened(shop, *scenarios):
    return Workspace(Document(shop, solve(shop, "fcfs").schedule, [kept(each, "Kept") for each in scenarios]))


def log_current(workspace):
    workspace.change("", slots.logged(workspace.state, workspace.state.current))


def makespans(workspace):
    plans = workspace.state.current, *workspace.state.log
    return [outcome_of(workspace, plan).value(OBJECTIVES["makespan"]) for plan in plans]


def offered(workspace):
    return offers(workspace.state.shop, workspace.changes_of(workspace.state.log[0]))


def restore_as_advised(workspace):
    workspace.change("", restored(workspace, 0, [offer.change for offer in offered(workspace) if offer.is_advised]))


def test_a_saturday_shift_leaves_the_logged_baseline_until_that_is_switched():
    log_current(workspace := opened(WORKS))
    workspace.edit_shop("", with_saturday(WORKS))
    assert (makespans(workspace), slots.slot_of(workspace.state, workspace.state.current)) == ([29, 77], None)
    workspace.change("", slots.switched(workspace, 0))
    assert makespans(workspace) == [29, 29]
    workspace.change("", slots.switched(workspace, 0))
    workspace.edit_shop("", WORKS)
    assert makespans(workspace) == makespans(Workspace(workspace.document())) == [77, 29]


def test_in_an_exercise_logged_schedules_follow_the_shop():
    log_current(workspace := opened(log_books.SHOP))
    workspace.edit_shop("", replace(log_books.SHOP, jobs=log_books.SHOP.jobs[:3]))
    assert makespans(workspace) == [7, 7]


def test_a_file_without_a_current_schedule_does_not_show_a_scenario_as_that():
    log = [kept(with_second_laser(WORKS), "Laser"), kept(WORKS, "Plain")]
    assert Workspace(Document(WORKS, None, log[:1])).state.current is None
    assert Workspace(Document(WORKS, None, log)).document().schedule == replace(log[1], shop=None)


def test_a_new_name_is_no_difference():
    workspace = opened(WORKS, with_second_laser(WORKS))
    workspace.edit_shop(
        "", *change_machines(WORKS, {("Laser", None): {"id": "Cut"}, ("Laser", "Laser 1"): {"id": "L"}})
    )
    assert [change.text for change in workspace.changes_of(workspace.state.log[0])] == ["+ machine Laser 2"]
    assert makespans(Workspace(workspace.document())) == [77, 8]


@pytest.mark.parametrize("what_if", [with_saturday, with_second_laser, with_b_outside])
def test_a_what_if_is_restored_whole_and_so_is_its_baseline(what_if):
    for present, scenario in ((WORKS, what_if(WORKS)), (what_if(WORKS), WORKS)):
        restore_as_advised(workspace := opened(present, scenario))
        assert (workspace.state.shop, slots.slot_of(workspace.state, workspace.state.current)) == (scenario, 0)


@pytest.mark.parametrize("what_if", [with_saturday, with_second_laser, with_b_outside])
def test_a_day_later_it_comes_along_and_the_days_news_stay(what_if):
    restore_as_advised(workspace := opened(a_day_on(WORKS), what_if(WORKS)))
    shop = workspace.state.shop
    assert [job.id for job in shop.jobs] == list("ABCDE") and shop.workcenters[0].machines[0].down == ((72, 74),)
    assert (shop.now, shop.jobs[0].operations[0].progress.end) == (7, 7)
    assert workspace.timetable.completion[1] < 40 < opened(a_day_on(WORKS)).timetable.completion[1]


def test_nothing_can_be_picked_that_undoes_a_report():
    workspace = opened(a_day_on(WORKS), replace(WORKS, jobs=[order("B")]))
    barred = [offer.change for offer in offered(workspace) if not offer.is_possible]
    assert [change.text for change in barred] == ["− order A", "no progress yet"]
    with pytest.raises(InputError, match="what the floor has reported stays"):
        restored(workspace, 0, barred[:1])


@settings(max_examples=20)
@given(st.integers(0, 10**6), st.integers(0, 10**6), st.booleans())
def test_whatever_is_restored_as_advised_is_feasible_and_loses_no_order_or_report(seed, other, is_related):
    def facts(shop):
        reports = {
            (j.id, o.id): replace(o.progress, machine=None) for j in shop.jobs for o in j.operations if o.progress
        }
        return shop.now, [(job.id, job.due, job.quantity) for job in shop.jobs], reports

    present = under_way(random_shop(seed), seed)
    workspace = opened(present, random_shop(seed if is_related else other))
    try:
        restore_as_advised(workspace)
    except InputError as error:
        assert "open time" in str(error)
        return
    document = workspace.document()
    assert facts(document.shop) == facts(present)
    assert_feasible(document.shop, evaluate(document.shop, document.schedule))


def test_jobs_are_compared_by_name_and_by_date():
    earlier_origin = replace(WORKS.time, origin="2027-01-14T08:00")
    old = replace(WORKS, time=earlier_origin, jobs=[replace(order(name, due=54), release=24) for name in "AX"])
    workspace = opened(WORKS, old)
    changes = job_changes(*(outcome_of(workspace, plan) for plan in (*workspace.state.log, workspace.state.current)))
    assert [(c.job, c.before, c.now) for c in changes] == [("B", None, (77, 30)), ("X", (77, 30), None)]
