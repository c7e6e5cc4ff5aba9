"""Reports from the floor, in every method."""

import random

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from msgspec.structs import replace

from lekin_py import Crew, InputError, Job, Machine, Operation, Report, Shop, Tool, Workcenter, evaluate, solve
from lekin_py.engine.methods.bounds import raise_simple_bound
from lekin_py.engine.methods.genetic.genome import Genome
from lekin_py.engine.methods.local_search.portfolio import operation_search
from lekin_py.engine.methods.search_support.threads import run_search
from lekin_py.engine.replanning.starting_plan import with_now
from lekin_py.engine.run.registry import Group, all_methods
from lekin_py.engine.run.remainder import Remainder
from lekin_py.engine.run.settings import Settings
from lekin_py.engine.run.task import Task
from lekin_py.model.objectives import OBJECTIVES, all_values, value_of_cost
from lekin_py.model.problem import Problem
from lekin_py.model.progress import reports_as_planned, with_reports
from lekin_py.model.timing.by_name import schedule_of, timetable_of
from lekin_py.model.timing.locks import with_all_before
from lekin_py.model.timing.timetable import time_sequences
from tests.support.checker import assert_feasible
from tests.support.enumeration import REGULAR_OBJECTIVES, all_plans, least_cost
from tests.support.random_shops import random_sequences, shops_under_way
from tests.support.shops import center, cost, job_shop, spans

METHODS = [method.name for method in all_methods() if method.group is Group.SEARCH] + ["edd", "atcs"]
SEEDS = st.integers(0, 2**32)


def any_timetable(shop, rng):
    return time_sequences(problem := Problem(shop), random_sequences(problem, rng))


@given(shops_under_way(), SEEDS)
def test_any_sequences_are_timed_around_the_facts(shop, seed):
    assert_feasible(shop, evaluate(shop, schedule_of(any_timetable(shop, random.Random(seed)))))


@given(shops_under_way(), SEEDS)
def test_the_remainder_has_the_times_and_the_costs_of_the_whole(shop, seed):
    rng = random.Random(seed)
    whole = any_timetable(shop, rng)
    whole = with_now(whole, rng.choice([None, whole.problem.now + rng.randint(0, 9)]))
    remainder = Remainder(
        whole.problem, whole, with_all_before(whole, rng.sample(whole.leaders, len(whole.leaders) // 4))
    )
    part = remainder.part_of(whole)
    assert (part.start, part.end) == tuple(
        [times[o] for o in remainder.operations] for times in (whole.start, whole.end)
    )
    assert all_values(part) == all_values(whole)
    assert remainder.whole_of(part).start == whole.start


@given(shops_under_way(), SEEDS)
def test_moving_the_now_line_moves_nothing_and_is_saved(shop, seed):
    rng = random.Random(seed)
    moved = first = any_timetable(shop, rng)
    for _ in range(3):
        moved = with_now(moved, rng.choice([None, *range(first.problem.ticks(shop.now), max(first.end) + 20)]))
        for timetable in (moved, timetable_of(first.problem, schedule_of(moved))):
            assert (timetable.start, timetable.end, all_values(timetable)) == (
                first.start,
                first.end,
                all_values(first),
            )


@given(shops_under_way(), SEEDS)
def test_a_plan_that_is_reported_as_planned_keeps_what_has_begun(shop, seed):
    rng = random.Random(seed)
    plan = any_timetable(shop, rng)
    now = plan.problem.now + rng.randint(0, 20)
    later = Problem(with_reports(shop, reports_as_planned(plan, now), plan.problem.units(now)))
    assert {o for o, start in enumerate(plan.start) if start < now} <= later.past.keys()
    for o, fact in later.past.items():
        assert (fact.machine, fact.start) == (plan.machine[o], plan.start[o])
        assert fact.end == plan.end[o] or (plan.problem.has_setter[o] and now < plan.end[o]) or plan.problem.may_strand


@pytest.mark.parametrize("method", METHODS)
@settings(max_examples=settings().max_examples // 8)
@given(shops_under_way(12), st.sampled_from(list(OBJECTIVES)))
def test_every_method_keeps_the_facts(compiled, method, shop, objective):
    assume(not Problem(shop).may_strand)
    assert_feasible(shop, solve(shop, method, objective, time_limit=0.08, threads=1))


@settings(max_examples=settings().max_examples // 2)
@given(shops_under_way(6), st.sampled_from(REGULAR_OBJECTIVES))
def test_cp_sat_finds_the_enumerated_optimum_and_no_bound_lies_above_it(shop, name):
    problem = Problem(shop)
    assume(len(problem.operations) - len(problem.past) <= 4 and not problem.may_strand)
    plans, result = all_plans(shop), solve(shop, "cp-sat", name, time_limit=60, threads=1)
    assert (round(cost(result), 6), result.status) == (least_cost(plans, name), "optimal")
    for objective in OBJECTIVES.values():
        raise_simple_bound(task := Task(problem, objective, Settings(60)))
        assert value_of_cost(problem, task.bound) <= least_cost(plans, objective.name)


@given(shops_under_way(20), st.sampled_from(REGULAR_OBJECTIVES), SEEDS)
def test_the_kernels_price_what_is_left_as_the_reference_does(compiled, shop, name, seed):
    task = Task(Problem(shop), OBJECTIVES[name], Settings(600), any_timetable(shop, random.Random(seed)))
    assume(task.problem.operations)
    task.offer_start()
    genome = Genome(task, task.best)
    if genome.founder.cost < float("inf"):
        assert genome.founder.cost == task.goal.cost(task.try_out(genome.sequences_of(genome.founder)))
    run_search(task, search := operation_search(task, task.best), 1, 600, steps=300)
    assert search.best_cost == task.goal.cost(task.try_out(search.best_sequences()))


def shop_with(*reports, now=10, **fields):
    operations = [Operation("A", 5, progress=report, **fields) for report in reports]
    jobs = [Job(f"J{number}", [operation]) for number, operation in enumerate(operations, 1)]
    return Shop(
        [Workcenter("A", ["A1", "A2"]), center("B")], jobs, crews=[Crew("Ann", 1)], tools=[Tool("Jig")], now=now
    )


def test_finished_work_is_not_in_the_problem_that_methods_get():
    task = Task(
        Problem(shop_with(Report("A1", 0, 4), Report("A1", 9, left=3), None)), OBJECTIVES["makespan"], Settings()
    )
    assert (task.problem.operation_keys, task.problem.available) == ((("J3", "1"),), (13, 0, 0))


def test_what_a_report_leaves_out_is_filled_in():
    result = solve(shop_with(Report("A1", 2), Report("B", end=7), Report("A2")), "edd")
    assert spans(result) == {"J1/1": (2, 15), "J2/1": (7, 7), "J3/1": (10, 15)}
    assert (result.status, [row.workcenter for row in result.operations]) == ("optimal", ["A", "A", "B"])


def test_what_follows_work_done_out_of_order_waits_for_what_that_has_skipped():
    route = [Operation("A", 4, wait=2), Operation("B", 1, progress=Report("B", 0, 1)), Operation("B", 1)]
    shop = Shop([center("A"), center("B")], [Job("J", route)], now=3)
    assert spans(solve(shop, "edd")) == {"J/1": (3, 7), "J/2": (0, 1), "J/3": (9, 10)}


def test_the_last_lot_of_running_work_is_awaited_beside_that_of_open_work():
    route = [Operation("A", 1, progress=Report("A", 0, left=20)), Operation("B", 1, after=[])]
    job = Job("J", [*route, Operation("C", 1, after=["1", "2"])], quantity=4, transfer_lot=1)
    result = solve(Shop([*map(center, "ABC")], [job], now=1), "cp-sat")
    assert (spans(result)["J/3"], result.bound) == ((18, 22), 22)


def test_a_machine_is_set_up_for_what_it_finished_last():
    saw = Workcenter("Saw", [Machine("Saw", family="oak")], setups={"oak": {"ash": 7}, "elm": {"ash": 2}})
    done = Job("Done", [Operation("Saw", 1, family="elm", progress=Report(start=0, end=1))])
    result = solve(Shop([saw], [done, Job("Next", [Operation("Saw", 1, family="ash")])], now=5), "edd")
    assert [(row.start, row.setup, row.end) for row in result.operations] == [(0, 0, 1), (5, 2, 8)]


def test_an_old_plan_gives_way_to_later_reports_before_it_is_taken_to_go_on():
    shop = job_shop([("A", 4)], [("A", 4)], [("A", 4)])
    late = with_reports(shop, {("J1", "1"): Report("A", 1, left=2)}, 5)
    result = solve(late, "edd", start=solve(shop, "fcfs"), at=8)
    assert (spans(result), result.details["moved"]) == ({"J1/1": (1, 7), "J2/1": (7, 11), "J3/1": (11, 15)}, 1)
    with pytest.raises(InputError, match="cannot be before the shop's now, 5"):
        solve(late, "edd", start=result, at=4)


@pytest.mark.parametrize(
    ("reports", "fields", "message"),
    [
        ([Report("A1", 11)], {}, "job 'J1', operation '1': its progress starts at 11, after now, 10"),
        ([Report("A1", 3, 12)], {}, "ends at 12, after now"),
        ([Report("A1", 3, 2)], {}, "ends at 2, before its start at 3"),
        ([Report(left=0)], {}, "nothing left"),
        ([Report("A1", 1, 2, left=1)], {}, "both an end and time left"),
        ([Report()], {}, "must give an end, a start, or only the time left"),
        ([Report(start=1)], {}, "must name the machine: A1"),
        ([Report("A3", 1)], {}, "no such machine"),
        ([Report("A1", 1, worker="Bob.1")], {}, "no such worker"),
        ([Report("A1", 1.5)], {}, "falls between ticks"),
        (
            [Report("A1", 1), Report("A1", 2)],
            {},
            "J1/1.* J2/1 are all reported as running, but machine A1 holds only 1",
        ),
        ([Report("A1", 1, worker="Ann.1"), Report("A2", 2, worker="Ann.1")], {}, "worker Ann.1 holds only 1"),
        ([Report("A1", 1), Report("A2", 2)], {"tools": ["Jig"]}, "tool Jig holds only 1"),
    ],
)
def test_an_impossible_report_is_refused_by_name(reports, fields, message):
    with pytest.raises(InputError, match=message):
        shop_with(*reports, **fields)


def test_no_edit_of_the_shop_changes_a_fact():
    shop = shop_with(Report("A1", 0, 4), Report("A2", 8, left=3))
    edited = replace(shop, jobs=[replace(job, quantity=50, release=30) for job in shop.jobs])
    assert spans(solve(edited, "edd")) == spans(solve(shop, "edd")) == {"J1/1": (0, 4), "J2/1": (8, 13)}
