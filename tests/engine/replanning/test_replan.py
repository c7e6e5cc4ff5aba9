import random
from dataclasses import replace as amend

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from msgspec.structs import replace

from lekin_py import (
    Document,
    InputError,
    Job,
    MachineOrder,
    MethodError,
    Operation,
    Schedule,
    Shop,
    Step,
    evaluate,
    read_document,
    solve,
    write,
)
from lekin_py.engine.methods.local_search.portfolio import operation_search
from lekin_py.engine.methods.local_search.tabu.search import TabuSearch
from lekin_py.engine.methods.search_support.threads import run_search
from lekin_py.engine.replanning.starting_plan import starting_plan_at, with_now
from lekin_py.engine.run.goals import Changes
from lekin_py.engine.run.registry import Group, all_methods
from lekin_py.engine.run.settings import Settings
from lekin_py.engine.run.task import Task
from lekin_py.model.objectives import OBJECTIVES
from lekin_py.model.problem import Problem
from lekin_py.model.timing.by_name import schedule_of
from lekin_py.model.timing.locks import locks_of, with_locks
from lekin_py.model.timing.timetable import NoOpenTimeError, time_sequences
from tests.support.checker import assert_feasible
from tests.support.enumeration import REGULAR_OBJECTIVES, all_plans
from tests.support.random_shops import PLAIN_FEATURES, by_name, random_sequences, shops
from tests.support.shops import center, cost, job_shop, spans

QUICK = {"local-search": {"iterations": 3000}}
METHODS = [m.name for m in all_methods() if m.group is Group.SEARCH] + ["edd", "atcs", "siro"]


def with_down(shop, workcenter, machine, *down):
    def broken(own):
        return replace(own, down=[*own.down, *down]) if own.id == machine else own

    centers = [replace(c, machines=[*map(broken, c.machines)]) if c.id == workcenter else c for c in shop.workcenters]
    return replace(shop, workcenters=centers)


def a_bad_day(shop, seed, locks=True):
    """An old plan, a moment, and the shop after a breakdown, a cancelled order and a new one."""
    rng, problem = random.Random(seed), Problem(shop)
    locked = frozenset(rng.sample(range(len(problem.operations)), int(locks and rng.random() < 0.4)))
    timetable = time_sequences(problem, amend(random_sequences(problem, rng), locked=locked))
    old = evaluate(shop, by_name(problem, with_locks(timetable.sequences, locks_of(timetable))))
    now = problem.units(rng.choice(timetable.start) + rng.randint(0, 2))
    row = rng.choice([row for row in old.operations if row.start < now < row.end] or old.operations)
    new = with_down(shop, row.workcenter, row.machine, (now, now + rng.randint(1, 9)))
    waiting = [job for job in shop.jobs if all(row.start >= now for row in old.operations if row.job == job.id)]
    needed = {name for operation in problem.operations for name in operation.needs}
    jobs = [job for job in shop.jobs if job not in waiting[:1] or job.id in needed]
    return old, now, replace(new, jobs=[*jobs, replace(min(shop.jobs, key=lambda job: len(job.operations)), id="Rush")])


@pytest.mark.parametrize("method", METHODS)
@settings(max_examples=settings().max_examples // 8)
@given(shops(12), st.sampled_from(list(OBJECTIVES)), st.integers(0, 2**32))
def test_the_past_and_the_locks_stay_on_shops_with_every_feature(compiled, method, shop, objective, seed):
    old, now, new = a_bad_day(shop, seed)
    locked = {(s.job, s.operation) for order in old.schedule.machines for s in order.steps if s.locked}
    try:
        result = solve(
            new, method, objective, start=old, at=now, time_limit=0.12, threads=1, options=QUICK.get(method, {})
        )
    except (MethodError, NoOpenTimeError) as error:
        assert (locked and "lock" in str(error)) or (Problem(new).may_strand and "open" in str(error))
        return
    assert_feasible(new, result)
    before, moved = {(row.job, row.operation): row for row in old.operations}, 0
    for row in result.operations:
        was = before.get((row.job, row.operation))
        if was and (was.start < now or (row.job, row.operation) in locked):
            assert (row.machine, row.worker, row.start) == (was.machine, was.worker, was.start)
            assert was.start < now or row.end <= was.end
        else:
            assert row.start >= now
        moved += bool(was and (was.machine, was.start) != (row.machine, row.start))
    assert result.details["moved"] == moved
    assert evaluate(new, result.schedule).operations == result.operations


@settings(max_examples=settings().max_examples // 4)
@given(shops(3), st.sampled_from(REGULAR_OBJECTIVES), st.integers(0, 2**32))
def test_cp_sat_replans_optimally_and_moves_no_more_than_any_equally_good_order(shop, name, seed):
    old, now, new = a_bad_day(shop, seed, locks=False)
    problem = Problem(new)
    assume(len(problem.operations) <= 5)
    start, moves = starting_plan_at(problem, old.operations, problem.ticks(now))
    possible = all_plans(new, start)
    least, fewest = min((plan.cost(name), moves.cost(plan)) for plan in possible)
    result = solve(new, "cp-sat", name, start=old, at=now, time_limit=60, threads=1)
    assert (round(cost(result), 6), result.status) == (least, "optimal")
    assert result.details["moved"] <= fewest


@given(shops(30, features=PLAIN_FEATURES), st.integers(0, 2**32))
def test_the_tabu_search_keeps_the_past_and_prices_the_future_exactly(compiled, shop, seed):
    problem, rng = Problem(shop), random.Random(seed)
    old = time_sequences(problem, random_sequences(problem, rng))
    task = Task(problem, OBJECTIVES["makespan"], Settings(600), with_now(old, rng.choice(old.start) + 1))
    assume(task.problem.operations and not task.problem.carryover.least_completion)
    task.offer_start()
    search = operation_search(task, task.best)
    run_search(task, search, 1, 600, steps=300)
    assert isinstance(search, TabuSearch)
    assert search.best_cost == task.goal.cost(task.offer(search.best_sequences())) == task.best_cost


LOTS = Shop(
    [center("A"), center("B"), center("C")],
    [Job("J", [Operation("A", 1), Operation("B", 1), Operation("C", 1)], quantity=10, transfer_lot=2)],
)


@pytest.mark.parametrize("method", METHODS)
def test_started_work_waits_for_the_lots_of_a_broken_machine(compiled, method):
    old = solve(LOTS, "fcfs")
    assert spans(old) == {"J/1": (0, 10), "J/2": (2, 12), "J/3": (4, 14)}
    result = solve(with_down(LOTS, "A", "A", (3, 23)), method, start=old, at=3, time_limit=0.3)
    assert spans(result) == {"J/1": (0, 30), "J/2": (2, 32), "J/3": (24, 34)}


def test_a_batch_that_has_started_stays_together():
    shop = Shop([center("Oven", capacity=2)], [Job("Nil", [Operation("Oven", 0)]), Job("Pot", [Operation("Oven", 5)])])
    old = evaluate(shop, Schedule([MachineOrder("Oven", "Oven", [Step("Nil", "1"), Step("Pot", "1", batched=True)])]))
    assert spans(solve(shop, "cp-sat", "total-completion", start=old, at=1)) == spans(old)


def test_a_replanned_schedule_is_saved_with_its_past(tmp_path):
    new = with_down(LOTS, "A", "A", (3, 23))
    result = solve(new, "edd", start=solve(LOTS, "fcfs"), at=3)
    write(tmp_path / "shop.lekin.json", Document(new, result.schedule))
    saved = read_document(tmp_path / "shop.lekin.json")
    assert saved.schedule.now == 3
    assert spans(solve(saved.shop, "spt", start=saved.schedule)) == spans(result)


@pytest.mark.parametrize("method", ["edd", "cp-sat"])
def test_work_does_not_come_forward_where_that_gains_nothing(method):
    shop = job_shop([("A", 2)], [("A", 3)], [("A", 4)], due=50)
    old = solve(shop, "fcfs")
    result = solve(replace(shop, jobs=[shop.jobs[0], shop.jobs[2]]), method, start=old, at=1)
    assert (spans(result)["J3/1"], result.details["moved"]) == ((5, 9), 0)
    assert spans(solve(replace(shop, jobs=[shop.jobs[0], shop.jobs[2]]), method, "makespan", start=old, at=1))[
        "J3/1"
    ] == (2, 6)


def test_an_old_plan_of_another_shop_is_pointed_out():
    other = Shop([center("A")], [Job("X", [Operation("A", 1)])])
    assert "none of this shop's operations" in solve(other, "edd", start=solve(LOTS, "edd"), at=1).notes[0]


def test_it_names_the_jobs_that_have_become_late():
    shop = job_shop([("A", 2)], [("A", 3)], [("B", 9)], due=5)
    result = solve(with_down(shop, "A", "A", (2, 4)), "edd", start=solve(shop, "fcfs"), at=1)
    assert (result.details["newly_late"], result.details["moved"]) == (["J2"], 1)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda shop: with_down(shop, "A", "A", (2, 9)), "J2/1 started at 2, before 4, .* A is not working then"),
        (lambda shop: job_shop([("A", 3)], [("A", 3)]), "J2/1 started at 2, .* J1/1 is still running then"),
        (lambda shop: job_shop([("B", 2)], [("A", 3)]), "J1/1 has started on A, which cannot run it"),
        (lambda shop: job_shop([("A", 2)], [("A", 3)], release=1), "J1/1 started at 0, .* not released"),
    ],
)
def test_a_past_that_the_shop_contradicts_is_refused_with_its_cause(change, message):
    shop = job_shop([("A", 2)], [("A", 3)])
    with pytest.raises(InputError, match=message):
        solve(change(shop), start=solve(shop, "fcfs"), at=4)


def test_other_work_makes_way_for_a_lock_and_a_lock_that_cannot_hold_is_named():
    shop = job_shop([("A", 2)], [("A", 3)], [("A", 1)])
    problem = Problem(shop)
    timetable = starting_plan_at(problem, solve(shop, "fcfs").operations, 0, [("J3", "1")]).start
    old = evaluate(shop, schedule_of(timetable))
    assert Changes.against(timetable).places[2].start == 5
    assert spans(solve(with_down(shop, "A", "A", (2, 4)), "edd", start=old, at=1)) == {
        "J1/1": (0, 2),
        "J3/1": (5, 6),
        "J2/1": (6, 9),
    }
    with pytest.raises(MethodError, match="cannot keep the lock of J3/1"):
        solve(with_down(shop, "A", "A", (4, 6)), start=old, at=1)
