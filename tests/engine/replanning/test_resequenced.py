"""The objective `resequenced`: its count, and the methods that minimize it."""

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from msgspec.structs import replace

from lekin_py import InputError, Job, Operation, Report, Shop, TimeScale, Workcenter, evaluate, solve, trade_offs
from lekin_py.engine.core.shop_tables import Encoding
from lekin_py.engine.methods.local_search.annealing.kernels import loop
from lekin_py.engine.methods.local_search.annealing.kernels.moves import Move
from lekin_py.engine.methods.local_search.annealing.kernels.state import MoveKind, new_state, whole_scope
from lekin_py.engine.replanning.outset import GivenPlans, outset_of
from lekin_py.engine.run.settings import Settings
from lekin_py.engine.runner import new_task
from lekin_py.engine.solve import with_resequenced
from lekin_py.model.objectives import RESEQUENCED
from lekin_py.model.problem import Problem
from lekin_py.model.shop.working_time import NEVER
from lekin_py.model.timing.timetable import time_sequences
from tests.engine.replanning.counting import any_plan, counted, has_instant_batches, without_some
from tests.support.checker import assert_feasible
from tests.support.enumeration import all_plans
from tests.support.random_shops import shops, shops_under_way
from tests.support.shops import center, job_shop, random_job_shop

SEEDS = st.integers(0, 2**32)
fewer = settings(max_examples=settings().max_examples // 4)


def one_machine(count, **machine):
    return Shop([center("A", **machine)], [Job(f"J{n}", [Operation("A", 2)]) for n in range(1, count + 1)])


@fewer
@given(shops(14) | shops_under_way(14), SEEDS)
def test_the_count_is_the_fewest_that_any_subset_leaves(shop, seed):
    assume(not has_instant_batches(shop))
    old, new = without_some(any_plan(shop, seed), seed), any_plan(shop, seed + 1)
    assert with_resequenced(shop, evaluate(shop, new), old).details["resequenced"] == counted(shop, old, new)


@fewer
@given(shops(50) | shops_under_way(30), SEEDS, st.sampled_from([None, None, 4, 12]))
def test_the_annealer_counts_as_the_reference_does_after_every_move(compiled, shop, seed, freeze):
    problem, plans = (
        Problem(shop),
        GivenPlans(any_plan(shop, seed + 1), None, without_some(any_plan(shop, seed), seed), freeze),
    )
    outset = outset_of(problem, plans, is_calm=True)
    task = new_task(problem, RESEQUENCED, Settings(), outset.start, changes=outset.changes, freeze=outset.freeze)
    assume(task.problem.operations)
    encoding, kinds = Encoding(task, task.start), MoveKind.zeros(len(Move))
    state, best = new_state(whole_scope(encoding), np.random.default_rng(seed)), encoding.choices_of(task.start)
    kinds["share"], now = 1 / len(Move), best.copy()
    loop.load(encoding.shop, state, best)
    for step in range(16):
        loop.anneal(encoding.shop, state, kinds, best, 1 + 3000 * (step % 3), [0.0, 1e4][step % 2], -np.inf)
        now["operation"][: encoding.count] = state.order
        for field in ("mode", "worker", "follows"):
            now[field] = state.node[field][now["operation"]]
        if state.end.max() < NEVER:
            timetable = time_sequences(task.problem, encoding.sequences_of(now))
            assert state.statistics[0]["cost"] == task.goal.cost(timetable)
    if state.end.max() < NEVER:
        whole = task.remainder.whole_of(timetable)
        assert len(outset.changes.order.resequenced(whole)) == task.objective.value(timetable)


@fewer
@given(shops(5, maintenance=False), SEEDS, st.sampled_from(["makespan", "total-completion", "total-tardiness"]))
def test_cp_sat_finds_the_enumerated_optimum(shop, seed, first):
    problem = Problem(shop)
    assume(all(problem.shortest_run) and not problem.may_strand)  # the enumeration keeps one order for each timing
    old = without_some(any_plan(shop, seed), seed)
    result = solve(shop, "cp-sat", [first, "resequenced"], published=old, time_limit=60, threads=1)
    least = min((plan.cost(first), counted(shop, old, plan.schedule)) for plan in all_plans(shop))
    assert (round(result.value, 6), result.details["resequenced"], result.status) == (*least, "optimal")
    assert counted(shop, old, result.schedule) == least[1]


@pytest.mark.parametrize("capacity", [1, 2])
def test_cp_sat_keeps_the_order_of_work_that_takes_no_time(capacity):
    jobs = [Job(f"J{n}", [Operation("A", time, family=f"F{n}")]) for n, time in enumerate([0, 0, 5, 0], 1)]
    shop = Shop([center("A", capacity=capacity)], jobs)
    old = evaluate(shop, ["J3", "J4", "J2", "J1"])
    result = solve(shop, "cp-sat", ["total-completion", "resequenced"], start=old, time_limit=60, threads=1)
    assert (result.value, result.details["resequenced"], result.status) == (5, 1, "optimal")
    assert capacity > 1 or [row.job for row in result.operations] == ["J4", "J2", "J1", "J3"]


@pytest.mark.parametrize(
    ("order", "count"), [("1234", 0), ("2341", 1), ("4123", 1), ("2143", 2), ("4321", 3), ("51243", 1), ("12534", 0)]
)
def test_one_that_passes_many_counts_once_and_a_new_one_not_at_all(order, count):
    old, shop = evaluate(one_machine(4), ["J1", "J2", "J3", "J4"]), one_machine(len(order))
    new = evaluate(shop, [f"J{number}" for number in order])
    assert with_resequenced(shop, new, old.schedule).details["resequenced"] == count


def test_a_run_that_only_counts_keeps_the_old_order_but_for_a_machine_that_has_gone(compiled):
    jobs = [Job(f"J{n}", [Operation("A", n)]) for n in range(1, 6)]
    old = solve(Shop([Workcenter("A", ["A1", "A2"])], jobs), "lpt")
    lost = sum(row.machine == "A2" for row in old.operations)
    result = solve(Shop([Workcenter("A", ["A1", "A3"])], jobs), "local-search", "resequenced", start=old)
    assert (result.value, result.bound, result.status, len(result.values)) == (lost, lost, "optimal", 14)
    assert f"resequenced={lost}" in repr(result)


@pytest.mark.parametrize("tolerance", [0, 10])
def test_the_search_puts_back_what_has_moved_for_nothing(compiled, tolerance):
    shop = random_job_shop(20, 8, due=10**6)
    old = solve(shop, "spt")
    rushed = replace(shop, jobs=[*shop.jobs, replace(shop.jobs[0], id="Rush", due=0)])
    objectives = ["total-tardiness", "resequenced"]
    result = solve(rushed, "auto", objectives, tolerance=tolerance, start=old, time_limit=0.8, threads=1)
    assert result.details["resequenced"] <= 2  # the rush order can simply go first
    assert result.details["levels"][0]["final"] <= result.details["levels"][0]["limit"]
    assert_feasible(rushed, result)


def test_the_tolerance_is_not_spent_for_nothing():
    old = evaluate(one_machine(3), ["J1", "J2", "J3"])
    shop = replace(one_machine(3), jobs=[*one_machine(3).jobs, Job("New", [Operation("A", 1)])])
    result = solve(shop, "cp-sat", ["total-completion", "resequenced"], tolerance=50, start=old, threads=1)
    assert (result.value, result.details["resequenced"]) == (16, 0)


def test_trade_offs_go_from_the_old_order_to_the_best_one():
    shop = job_shop([("A", 3)], [("A", 2)], [("A", 1)])
    front = trade_offs(
        shop, "resequenced", "total-completion", method="cp-sat", start=evaluate(shop, ["J1", "J2", "J3"])
    )
    assert [(each.value, each.values["total-completion"]) for each in front] == [(0, 14), (1, 11), (2, 10)]


def test_the_published_plan_is_the_old_one_and_the_locks_are_those_of_the_start():
    shop = one_machine(3)
    (order,) = (start := evaluate(shop, ["J3", "J2", "J1"]).schedule).machines
    locked = replace(order, steps=[replace(order.steps[0], locked=True, hold=0), *order.steps[1:]])
    published = evaluate(shop, ["J1", "J2", "J3"])
    result = solve(shop, "cp-sat", "resequenced", start=replace(start, machines=[locked]), published=published)
    assert [row.job for row in result.operations] == ["J3", "J1", "J2"]
    assert (result.value, result.details["moved"]) == (1, 3)


def test_the_published_plan_may_have_finer_times_than_the_shop_now_has():
    fine = replace(job_shop([("A", 1)], [("A", 2)]), time=TimeScale(decimals=1))
    published = evaluate(replace(fine, workcenters=[center("A", available=0.5)]), ["J2", "J1"])
    shop = replace(fine, time=TimeScale())
    assert solve(shop, "spt", start=evaluate(shop, ["J1", "J2"]), published=published).details["resequenced"] == 1


def test_work_that_has_begun_does_not_count():
    shop = one_machine(3)
    old = evaluate(shop, ["J1", "J2", "J3"])
    early = replace(shop.jobs[2], operations=[replace(shop.jobs[2].operations[0], progress=Report("A", 0, 2))])
    later = replace(shop, now=2, jobs=[*shop.jobs[:2], early, Job("New", [Operation("A", 1)])])
    assert solve(later, "fcfs", start=old).details["resequenced"] == 0


@pytest.mark.parametrize("objective", ["resequenced", "makespan,resequenced"])
def test_it_needs_an_old_plan(objective):
    with pytest.raises(InputError, match="counts changes to an old plan, and there is none"):
        solve(one_machine(2), objective=objective)


@pytest.mark.parametrize("method", ["genetic", "shifting-bottleneck", "toc"])
def test_a_search_that_cannot_count_says_which_can(method):
    with pytest.raises(InputError, match="cannot minimize resequenced; these methods can: auto, local-search, cp-sat"):
        solve(one_machine(2), method, "resequenced", start=solve(one_machine(2), "spt"))
