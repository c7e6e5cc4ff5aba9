"""Reporting progress, splitting a job that is under way, and clearing out finished jobs, from Python."""

import pytest
from hypothesis import given, settings
from msgspec.structs import replace

import lekin_py
from lekin_py import Document, InputError, Job, LekinWarning, Operation, Report, Shop, Workcenter, solve
from lekin_py.model.orders import jobs_to_keep
from lekin_py.workspace.workspace import Workspace
from tests.support.random_shops import shops_under_way
from tests.support.shops import job_shop, spans

SHOP = job_shop([("A", 4), ("B", 4)], [("A", 4), ("B", 4)])
PRESS = Workcenter("Press", ["Press"], setups={"x": {"y": 5}, "y": {"x": 7}})


def reports(shop):
    return [operation.progress for job in shop.jobs for operation in job.operations]


def done(name, start, end, family="x", *more, **fields):
    return Job(name, [Operation("Press", 1, family=family, progress=Report(start=start, end=end), **fields), *more])


def test_exceptions_are_completed_from_the_plan_and_rule_out_what_follows():
    with pytest.warns(LekinWarning, match=r"J2/2 \(J2/1 has not started\)"):
        shop = lekin_py.confirm_plan(SHOP, solve(SHOP, "fcfs"), 9.5, {("J1", "2"): Report(end=9), ("J2", "1"): None})
    assert (shop.now, reports(shop)) == (9.5, [Report("A", 0, 4), Report("B", 4, 9), None, None])


def test_wrong_reports_are_refused_by_name():
    with pytest.raises(InputError, match="no job 'J3'"):
        lekin_py.report_progress(SHOP, {("J3", "1"): Report(left=1)})
    with pytest.raises(InputError, match="'J1' named '7'"):
        lekin_py.report_progress(SHOP, {("J1", 7): Report(left=1)})
    with pytest.raises(InputError, match="after now"):
        lekin_py.report_progress(SHOP, {("J1", "1"): Report(end=3)})
    with pytest.raises(InputError, match="reported up to 5"):
        lekin_py.confirm_plan(replace(SHOP, now=5), solve(SHOP, "fcfs"), 3)


def test_a_split_takes_pieces_that_are_still_to_be_done():
    route = [
        Operation("Press", 1, wait=6, progress=Report(start=0, end=10)),
        Operation("Press", 2, progress=Report(start=10, left=12)),
        Operation("Press", 3),
    ]
    shop = Shop([PRESS], [Job("A", route, quantity=10)], now=14)
    old, new = lekin_py.split_job(shop, "A", 4).jobs
    assert [o.progress for o in old.operations] == [route[0].progress, Report(start=10, left=4), None]
    assert [(o.id, o.after, o.release, o.progress) for o in new.operations] == [
        ("2", (), 16, None),
        ("3", ("2",), None, None),
    ]
    with pytest.raises(InputError, match="A/2 is too far on for 6 pieces"):
        lekin_py.split_job(shop, "A", 6)


def test_maintenance_needs_room_after_now():
    for done_by, fault in ((9, "must end after now"), (12, "the window holds 2")):
        with pytest.raises(InputError, match=fault):
            lekin_py.plan_maintenance(replace(SHOP, now=10), "A", 3, 0, done_by)


def test_a_machine_stays_set_up_for_a_cleared_job_which_is_no_longer_needed():
    shop = Shop([PRESS], [done("Old", 0, 3, "y"), Job("New", [Operation("Press", 2, family="x", needs="Old")])], now=4)
    assert spans(solve(lekin_py.clear_finished(shop), "fcfs")) == {"New/1": (4, 13)}


@pytest.mark.parametrize(
    ("jobs", "reason"),
    [
        ([done("Old", 0, 3, wait=9), Job("New", [Operation("Press", 2, needs="Old")])], "New is still waiting for it"),
        ([done("Old", 2, 3, "y"), done("New", 0, 1, "x", Operation("Press", 2))], "Press is still set up for it"),
    ],
)
def test_a_finished_job_stays_while_times_depend_on_it(jobs, reason):
    shop = Shop([PRESS], jobs, now=4)
    assert (lekin_py.clear_finished(shop), jobs_to_keep(shop)) == (shop, {"Old": reason})


@settings(max_examples=settings().max_examples // 5)
@given(shops_under_way(12))
def test_clearing_changes_no_time(shop):
    plan = solve(shop, "fcfs")
    shop = lekin_py.confirm_plan(shop, plan, max(shop.now, sorted(row.end for row in plan.operations)[-3:][0]))
    workspace = Workspace(Document(shop, solve(shop, "spt").schedule))

    def times():
        t = workspace.timetable
        return dict(zip(t.problem.operation_keys, zip(t.machine, t.start, t.setup, t.end, strict=True), strict=True))

    before = times()
    workspace.edit_shop("Clear out", lekin_py.clear_finished(shop))
    assert times().items() <= before.items()
