import json
import os
import random
import subprocess
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lekin_py import Crew, Job, Machine, Operation, Shop, Tool, Workcenter, evaluate, solve, write
from lekin_py.engine.methods.bounds import raise_simple_bound
from lekin_py.engine.methods.first_solution import find_first_solution
from lekin_py.engine.methods.rules.indexes import RULES
from lekin_py.engine.replanning.starting_plan import with_now
from lekin_py.engine.run.settings import Settings
from lekin_py.engine.run.task import Task
from lekin_py.model.objectives import OBJECTIVES, value_of_cost
from lekin_py.model.problem import Problem
from lekin_py.model.timing.by_name import sequences_of
from lekin_py.model.timing.timetable import time_sequences
from tests.support.checker import assert_feasible
from tests.support.enumeration import REGULAR_OBJECTIVES, all_plans, least_cost
from tests.support.random_shops import by_name, random_sequences, shops
from tests.support.shops import center, cost, job_shop, random_job_shop, sample

pytestmark = pytest.mark.usefixtures("compiled")


def simple_bound(shop, objective, start=None):
    task = Task(Problem(shop), OBJECTIVES[objective], Settings(600), start)
    raise_simple_bound(task)
    return task.bound


@given(shops(5))
def test_no_bound_lies_above_the_optimum(shop):
    problem, plans = Problem(shop), all_plans(shop)
    for name in OBJECTIVES:
        assert value_of_cost(problem, simple_bound(shop, name)) <= least_cost(plans, name), name


@settings(max_examples=settings.default.max_examples // 2)
@given(shops(5), st.integers())
def test_no_bound_lies_above_the_best_that_is_left_when_replanning(shop, seed):
    problem, rng = Problem(shop), random.Random(seed)
    start = time_sequences(problem, random_sequences(problem, rng))
    start = with_now(start, rng.choice(start.start) + 1)
    plans = all_plans(shop, start)
    for name in OBJECTIVES:
        assert value_of_cost(problem, simple_bound(shop, name, start)) <= least_cost(plans, name), name


def test_bounds_from_what_real_shops_have():
    def bound(*jobs, objective="makespan"):
        others = center("Oven", capacity=4), Workcenter("Away", [Machine("Away")], unlimited=True)
        press = Workcenter("Press", [Machine("Press")], setup_ahead=True)
        shop = Shop([*map(center, "ABC"), *others, press], jobs, crews=[Crew("Ann", 1)], tools=[Tool("Jig")])
        return simple_bound(shop, objective)

    def each_a_job(*operations):
        return [Job(f"J{number}", [operation]) for number, operation in enumerate(operations)]

    assert bound(Job("J", [Operation("A", 1, wait=5), Operation("B", 2, wait=9)])) == 8
    assert bound(*each_a_job(Operation("Away", 5), Operation("Away", 4))) == 5
    assert bound(*each_a_job(Operation("A", 2, tools=["Jig"]), Operation("B", 3, tools=["Jig"]))) == 5
    assert bound(*each_a_job(*[Operation("Oven", 4, size=3)] * 2)) == 6
    assert bound(*each_a_job(Operation("A", 2), Operation("A", 3), Operation("B", 4, needs=["J0", "J1"]))) == 9
    assert bound(*each_a_job(*(Operation(c, 5, setup=2, crews=["Ann"], attended="setup") for c in "AB"))) == 9
    assert bound(Job("J", [Operation("A", 4), Operation("Press", 1, setup=3)])) == 5
    assert bound(*each_a_job(*[Operation("Press", 1, setup=3)] * 2)) == 8
    assert bound(Job("J", [Operation("A", 2), Operation("B", 3)], any_order=True), objective="total-completion") == 5


def test_the_bound_of_one_machine_follows_smiths_order_where_floats_cannot_tell_the_ratios_apart():
    n = 10**9
    jobs = [Job("Second", [Operation("A", n)], weight=n - 1), Job("First", [Operation("A", n + 1)], weight=n)]
    assert n / (n - 1) == (n + 1) / n
    assert simple_bound(Shop([center("A")], jobs), "weighted-completion") == n * (n + 1) + (n - 1) * (2 * n + 1)


def test_bounds_from_jobs_machines_and_pools():
    assert simple_bound(job_shop([("A", 3), ("B", 4)], [("C", 1)]), "makespan") == 7
    assert simple_bound(job_shop([("A", 1), ("B", 5), ("C", 2)], [("A", 2), ("B", 6), ("C", 3)]), "makespan") == 14
    assert simple_bound(job_shop([("A", 3)], [("A", 1)], [("A", 2)]), "total-completion") == 10
    assert simple_bound(job_shop([("A", 3)], [("A", 1)], [("A", 2)], due=2), "total-tardiness") == 5
    assert simple_bound(Shop([center("A", down=[(2, 10)])], job_shop([("A", 2)], [("A", 2)]).jobs), "makespan") == 12
    pair = Workcenter("A", [Machine("1"), Machine("2")])
    assert simple_bound(Shop([pair], [Job(f"J{n}", [Operation("A", 3)]) for n in range(5)]), "makespan") == 8


@settings(max_examples=settings().max_examples // 4)
@given(shops(7), st.sampled_from(list(OBJECTIVES)), st.integers())
def test_it_is_never_worse_than_a_rule_or_its_start_and_proves_small_shops(shop, objective, seed):
    problem = Problem(shop)
    start = by_name(problem, random_sequences(problem, random.Random(seed)))
    result = solve(shop, objective=objective, start=start, time_limit=600, threads=2)
    assert_feasible(shop, result)
    assert result.status == "optimal"
    given_start = evaluate(shop, start)
    rivals = [cost(solve(shop, rule, objective)) for rule in RULES]
    assert (
        cost(result)
        <= min(*rivals, given_start.values[objective] + given_start.details.get("maintenance_delay", 0)) + 1e-9
    )


@settings(max_examples=settings.default.max_examples // 4)
@given(shops(5), st.sampled_from(REGULAR_OBJECTIVES))
def test_it_finds_the_best_of_all_sequences(shop, objective):
    result = solve(shop, objective=objective, time_limit=600, threads=1)
    assert (round(cost(result), 6), result.status) == (least_cost(all_plans(shop), objective), "optimal")


def test_it_stops_at_its_bound_on_a_shop_too_large_for_a_proof_by_cp_sat():
    result = solve(random_job_shop(150, 10), time_limit=3600)
    assert (result.status, result.bound) == ("optimal", result.values["makespan"])


def test_without_a_proof_it_gives_a_bound_and_beats_the_rules():
    shop = sample("factory")
    result = solve(shop, objective="weighted-flow", time_limit=3)
    assert result.status == "feasible"
    assert 0 < result.bound < cost(result) <= min(cost(solve(shop, rule, "weighted-flow")) for rule in ("wspt", "spt"))


def test_on_a_cold_cache_it_gives_a_schedule_and_says_why_it_is_not_the_best(tmp_path):
    write(tmp_path / "a.json", random_job_shop(20, 20))
    command = [sys.executable, "-m", "lekin_py", "solve", tmp_path / "a.json", "--time-limit", "1.5", "--json"]
    result = json.loads(subprocess.check_output(command, env=os.environ | {"LEKIN_PY_CACHE": str(tmp_path / "cache")}))
    assert len(result["operations"]) == 400
    assert "still being compiled" in result["notes"][0]


def test_warm_up_has_nothing_to_say_once_the_engine_is_compiled():
    done = subprocess.run([sys.executable, "-m", "lekin_py", "warm-up"], capture_output=True)
    assert (done.returncode, done.stdout, done.stderr) == (0, b"", b"")


def test_the_favourite_rule_is_tried_though_there_is_a_start():
    shop = random_job_shop(12, 6)
    problem = Problem(shop)
    start = time_sequences(problem, sequences_of(problem, solve(shop, "siro").schedule))
    task = Task(problem, OBJECTIVES["makespan"], Settings(600), start)
    find_first_solution(task, repeatable=True)
    best_rule = solve(shop, "longest-tail", options={"non-delay": True}).values["makespan"]
    assert task.best_cost == best_rule < max(start.end)
