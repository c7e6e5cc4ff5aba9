"""Explanations and load in a shop whose reports mind no rule."""

from hypothesis import given, settings

from lekin_py import Job, Operation, Report, Shop, Workcenter, explain, solve
from lekin_py.model.analysis.delays import critical_chain, time_shares
from lekin_py.model.analysis.utilization import Load
from lekin_py.model.problem import Problem
from lekin_py.model.timing.by_name import timetable_of
from tests.support.random_shops import shops_under_way

CENTERS = [Workcenter("Saw", ["Saw"], wait=1), Workcenter("Mill", ["Mill"])]


def test_a_jobs_past_counts_in_the_sequence_in_which_it_happened():
    route = [
        Operation("Saw", 9, progress=Report(start=6, end=8)),
        Operation("Mill", 9, progress=Report(start=-2, end=3)),
        Operation("Mill", 4),
    ]
    shop = Shop(CENTERS, [Job("A", route)], now=10)
    why = explain(shop, solve(shop, "fcfs"), "A")
    assert why.shares == (("running", "", 9), ("waiting before it started", "", 3), ("not started by now", "", 2))
    assert why.critical_chain == (("A", "3"),)


def test_load_counts_from_the_last_report():
    reports = Report(start=0, end=9), Report(start=1, end=9), Report(start=8, left=2)
    jobs = [Job(str(n), [Operation("Saw", 5, progress=report)]) for n, report in enumerate(reports)]
    shop = Shop(CENTERS, [*jobs, Job("B", [Operation("Mill", 8)])], now=10)
    load = Load(timetable_of(Problem(shop), solve(shop, "fcfs").schedule))
    assert (load.busy, load.open, load.bottleneck()) == ([2, 8], [8, 8], 1)
    assert load.over_time([0], [10, 14, 18]) == [0.5, 0]


@settings(max_examples=settings().max_examples // 5)
@given(shops_under_way())
def test_shares_add_up_and_a_chain_ends_at_begun_work(shop):
    t = timetable_of(problem := Problem(shop), solve(shop, "fcfs").schedule)
    for job, release in enumerate(problem.release):
        shares = [share.ticks for share in time_shares(t, job)]
        assert sum(shares) == max(t.completion[job] - release, 0) and min(shares, default=1) > 0
        assert problem.past.keys().isdisjoint(critical_chain(t, job)[1:])
