"""Ranked objectives, trade-offs and toc."""

import random
from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from lekin_py import Crew, InputError, Job, Machine, Operation, Shop, Workcenter, solve, trade_offs
from lekin_py.engine.construction.right_shift import latest_starts, offer_less_early
from lekin_py.engine.core.shop_tables import Encoding
from lekin_py.engine.methods.local_search.annealing.kernels import loop
from lekin_py.engine.methods.local_search.annealing.kernels.moves import Move
from lekin_py.engine.methods.local_search.annealing.kernels.state import MoveKind, new_state, whole_scope
from lekin_py.engine.run.goals import Goal, IdleTime, Limit, goal_of
from lekin_py.engine.run.settings import Settings
from lekin_py.engine.run.stage import Stage
from lekin_py.engine.run.task import Task
from lekin_py.model.objectives import OBJECTIVES
from lekin_py.model.problem import Problem
from lekin_py.model.timing.timetable import time_sequences
from tests.support.checker import assert_feasible
from tests.support.enumeration import REGULAR_OBJECTIVES, all_plans
from tests.support.locks import assert_locks_kept, locked_at_random
from tests.support.random_shops import random_sequences, shops
from tests.support.shops import center, job_shop, random_job_shop, sample, spans

fewer = settings(max_examples=settings().max_examples // 4)
seeds = st.integers(0, 2**32)


def several(names, least=2, most=3):
    return st.lists(st.sampled_from(list(names)), min_size=least, max_size=most, unique=True)


@pytest.mark.parametrize("method", ["auto", "cp-sat"])
@fewer
@given(shops(12), several(OBJECTIVES), st.sampled_from([0, 10, 35.5]), seeds)
def test_no_ranked_level_exceeds_its_limit(compiled, method, shop, names, tolerance, seed):
    start = locked_at_random(shop, seed)[2] if seed % 3 == 0 else None
    result = solve(shop, method, names, tolerance=tolerance, time_limit=0.3, threads=1, start=start)
    assert_locks_kept(shop, start, result) if start else assert_feasible(shop, result)
    assert [level["objective"] for level in result.details["levels"]] == list(result.objective) == names
    for level in result.details["levels"]:
        value = result.values[level["objective"]] + result.details.get("maintenance_delay", 0)
        assert level["final"] == pytest.approx(value)
        assert level["final"] <= level["limit"] <= level["best"] + abs(level["best"]) * tolerance / 100 + 1e-9
    assert (result.status == "optimal") == all(level["status"] == "optimal" for level in result.details["levels"])


@fewer
@given(shops(5), several(REGULAR_OBJECTIVES), st.sampled_from([0, 25]))
def test_each_level_is_the_best_of_all_schedules_within_the_limits_above_it(shop, names, tolerance):
    left = all_plans(shop)
    for level in solve(shop, "cp-sat", names, tolerance=tolerance, time_limit=60, threads=1).details["levels"]:
        values = [each.cost(level["objective"]) for each in left]
        assert (level["best"], level["status"]) == (min(values), "optimal")
        left = [each for each, value in zip(left, values, strict=True) if value <= level["limit"]]


def test_a_limit_is_rounded_down_and_grows_from_a_negative_best():
    levels = solve(job_shop([("A", 15)], due=40), "cp-sat", "makespan,max-lateness,total-earliness", tolerance=10)
    assert [(level["best"], level["limit"], level["final"]) for level in levels.details["levels"]] == [
        (15, 16, 16),
        (-25, -23, -24),
        (24, 26, 24),
    ]


def test_a_level_that_is_not_proven_says_so(compiled):
    result = solve(random_job_shop(30, 15, due=900), "auto", ["total-tardiness", "makespan"], time_limit=1)
    assert (result.status, result.details["levels"][0]["status"]) == ("feasible", "feasible")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"method": "edd", "objective": "makespan,late-jobs"}, "need the method auto or cp-sat, not edd"),
        ({"objective": "makespan,makespan"}, "makespan is ranked twice"),
        ({"objective": "makespan,late-jobs", "tolerance": -1}, "a tolerance is a percentage"),
        ({"objective": "makespan,late-jobs", "tolerance": [1, 2, 3]}, "one for each of the 2 objectives, not 3"),
        ({"method": "toc", "options": {"bottleneck": "A,Bb"}}, "no workcenter 'Bb' .* did you mean 'B'"),
    ],
)
def test_a_wrong_question_is_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        solve(job_shop([("A", 1), ("B", 1)]), **arguments)


@given(shops(40), several(OBJECTIVES, 3, 3), seeds)
def test_the_annealer_prices_goals_and_limits_as_the_model_does(compiled, shop, names, seed):
    problem, rng = Problem(shop), random.Random(seed)
    first, (a, b, c) = time_sequences(problem, random_sequences(problem, rng)), map(OBJECTIVES.get, names)
    goals = [
        goal_of(IdleTime(tuple(m for m in rng.choice(problem.machines_in) if not problem.is_unlimited[m]))),
        goal_of(a),
        Goal(((1, b), (1 + 2 * ("setup" not in c.name), c))),
    ]
    rng.shuffle(goals)
    limits = [Limit(goal, goal.cost(first) + rng.randint(0, 20)) for goal in goals[1:]]
    with Stage(Task(problem, a, Settings()), "", a, 1, first, goals[0], limits) as task:
        encoding = Encoding(task, first)
    state, choices = new_state(whole_scope(encoding), np.random.default_rng(seed)), encoding.choices_of(first)
    kinds = MoveKind.zeros(len(Move))
    kinds["share"] = 1 / len(Move)
    loop.load(encoding.shop, state, choices)
    for step in range(20):
        loop.anneal(encoding.shop, state, kinds, choices.copy(), 2000, [0.0, 30.0, 1e4][step % 3], -np.inf)
        choices["operation"][: encoding.count] = state.order
        for field in ("mode", "worker", "follows"):
            choices[field] = state.node[field][choices["operation"]]
        timetable = time_sequences(problem, encoding.sequences_of(choices, state.time["start"]))
        admitted = all(limit.admits(timetable) for limit in limits)
        assert state.statistics[0]["cost"] == (goals[0].cost(timetable) if admitted else np.inf)


def test_early_jobs_are_shifted_right_as_far_as_the_limits_allow():
    problem = Problem(job_shop([("A", 2), ("B", 2)], [("C", 10)], [("B", 1)], due=30))
    first = time_sequences(problem, random_sequences(problem, random.Random(0)))
    earliness, limits = OBJECTIVES["total-earliness"], [Limit(goal_of(OBJECTIVES["makespan"]), 12)]
    with Stage(Task(problem, earliness, Settings()), "", earliness, 1, first, limits=limits) as task:
        task.offer_start()
        offer_less_early(task)
    assert sorted(task.best.completion) in ([10, 12, 12], [11, 12, 12])


@given(shops(10, maintenance=False), seeds)
def test_all_can_start_at_their_latest_starts_and_none_a_tick_later(shop, seed):
    problem, rng = Problem(shop), random.Random(seed)
    first, task = (
        time_sequences(problem, random_sequences(problem, rng)),
        Task(problem, OBJECTIVES["total-earliness"], Settings()),
    )
    dates = [end + rng.randint(0, 60) for end in first.completion]

    def keep_the_dates(holds):
        timetable = task.try_out(replace(first.sequences, holds=holds))
        return timetable is not None and all(end <= date for end, date in zip(timetable.completion, dates, strict=True))

    latest = dict(enumerate(latest_starts(first, dates, {}, (), ())))
    assert keep_the_dates(latest)
    assert not any(keep_the_dates({**latest, operation: start + 1}) for operation, start in latest.items())


@pytest.mark.parametrize("method", ["auto", "cp-sat"])
@fewer
@given(shops(12), several(OBJECTIVES, 2, 2))
def test_no_schedule_on_a_pareto_front_dominates_another(compiled, method, shop, names):
    results = trade_offs(shop, *names, method=method, time_limit=0.3, threads=1)
    points = [[result.values[name] for name in names] for result in results]
    assert 1 <= len(points) <= 6 and points == sorted(points)
    assert not any(one[0] <= other[0] and one[1] <= other[1] for one, other in permutations(points, 2))
    for result in results:
        assert_feasible(shop, result)


@pytest.mark.parametrize("seed", range(4))
def test_a_pareto_front_has_both_ends_and_only_points_of_the_true_front(seed):
    rng, names = random.Random(seed), ("weighted-completion", "max-lateness")
    jobs = [Job(f"J{j}", [Operation("A", rng.randint(1, 9))], due=5 * j, weight=1 + j * j) for j in range(6)]
    shop = Shop([center("A")], jobs)
    points = {tuple(map(each.cost, names)) for each in all_plans(shop)}
    true = sorted(p for p in points if not any(q != p and q[0] <= p[0] and q[1] <= p[1] for q in points))
    results = trade_offs(shop, *names, method="cp-sat", time_limit=120, threads=1)
    found = [tuple(map(result.values.get, names)) for result in results]
    assert (found[0], found[-1], len(found)) == (true[0], true[-1], min(len(true), 6))
    assert set(found) <= set(true)
    assert {result.status for result in results} == {"optimal"}


@fewer
@given(shops(4, maintenance=False))
def test_toc_finds_the_least_idle_time_of_all_schedules(compiled, shop):
    assume(not shop.workcenters[0].unlimited)
    least = min(plan.idle_time("W0") for plan in all_plans(shop))
    result = solve(shop, "toc", options={"bottleneck": ["W0"]}, time_limit=60, threads=1)
    assert_feasible(shop, result)
    assert (result.details["bottleneck_idle"], result.status) == (least, "optimal")
    for name, gap in result.details["gaps"].items():
        assert result.details["optima"][name] + gap == pytest.approx(result.values[name])


def test_toc_feeds_the_bottleneck_first_though_another_sequence_ends_sooner(compiled):
    shop = job_shop([("A", 1), ("B, big", 5)], [("A", 3), ("B, big", 5), ("C", 8)])
    result = solve(shop, "toc", time_limit=60)
    assert solve(shop, "toc", options={"bottleneck": "B, big, C"}).details["bottlenecks"] == ["B, big", "C"]
    assert (result.details["bottlenecks"], result.details["bottleneck_idle"]) == (["B, big"], 1)
    assert (spans(result)["J1/2"], result.details["optima"]["makespan"], result.details["gaps"]["makespan"]) == (
        (1, 6),
        16,
        3,
    )


def test_the_most_loaded_workcenter_is_judged_by_its_machines():
    mills = Workcenter("Mill", [Machine("Old"), Machine("New", speed=2)])
    shop = Shop([mills, center("Saw")], [Job("J", [Operation("Mill", 14), Operation("Saw", 5)])])
    assert solve(shop, "toc", time_limit=1).details["bottlenecks"] == ["Saw"]


def test_an_unlimited_workcenter_is_never_the_bottleneck(compiled):
    away = Workcenter("Plating", [Machine("Away")], unlimited=True)
    shop = Shop([away, center("Saw")], [Job("J", [Operation("Saw", 1), Operation("Plating", 50)])])
    assert solve(shop, "toc", time_limit=1).details["bottlenecks"] == ["Saw"]
    with pytest.raises(InputError, match="'Plating' is unlimited"):
        solve(shop, "toc", options={"bottleneck": "Plating"})
    alone = solve(Shop([away], [Job("J", [Operation("Plating", 50)])]), "toc")
    assert (alone.details["bottlenecks"], alone.values["makespan"]) == ([], 50)
    assert "no bottleneck" in alone.notes[0]


@pytest.mark.parametrize(("attended", "idle"), [("throughout", 4), ("setup", 0)])
def test_a_machine_is_idle_while_its_work_pauses_for_the_worker(compiled, attended, idle):
    job = Job("J", [Operation("Saw", 5, setup=1, crews=["Ann"], attended=attended)])
    shop = Shop([center("Saw")], [job], crews=[Crew("Ann", 1, away={"Ann.1": [(2, 6)]})])
    assert solve(shop, "toc", time_limit=10).details["bottleneck_idle"] == idle


def test_the_weights_decide_level_2(compiled):
    shop = sample("bottleneck")
    results = [solve(shop, "toc", options={"earliness-weight": weight}, time_limit=60) for weight in (0, 100)]
    assert results[0].details["bottleneck_idle"] == results[1].details["bottleneck_idle"]
    assert results[0].values["makespan"] < results[1].values["makespan"]
    assert results[0].values["max-earliness"] > results[1].values["max-earliness"]
