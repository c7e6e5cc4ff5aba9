"""What plug-ins see and give, run in this process."""

import math
import re
from pathlib import Path
from typing import Annotated, Literal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lekin_py
from lekin_py import (
    Between,
    InputError,
    Job,
    Machine,
    Operation,
    ScheduleError,
    Shop,
    TimeScale,
    Workcenter,
    load_plugin,
    solve,
)
from lekin_py.model.objectives import OBJECTIVES
from lekin_py.shipped import RESOURCES
from tests.support.checker import assert_feasible
from tests.support.locks import assert_locks_kept, locked_at_random
from tests.support.random_shops import FEATURES, shops
from tests.support.shops import center, cost, job_shop, sample, spans

GUIDE = (Path(__file__).parents[3] / "docs" / "plugins.md").read_text("utf-8")
EXAMPLES = re.findall(r"```python\n(.*?)```", GUIDE, re.DOTALL)
SHIPPED = [path.read_text("utf-8") for path in sorted((RESOURCES / "plugins").glob("*.py"))]


def function_in(code):
    exec(code, names := {})
    return names[re.search(r"(?m)^def (\w+)", code)[1]]


@given(shops(20, features=[name for name in FEATURES if name != "instant"]), st.booleans())
def test_a_plugin_rule_gives_the_same_schedule_as_the_built_in_one(shop, non_delay):
    mine = lekin_py.rule(lambda waiting: round(waiting.due - waiting.remaining, 6))
    results = [solve(shop, each, options={"non-delay": non_delay}) for each in (mine, "ms")]
    assert results[0].operations == results[1].operations


def test_a_rule_sees_times_in_the_shops_unit():
    seen = {}
    jobs = [
        Job("A", [Operation("M", 1.5, setup=0.5), Operation("N", 2)], due=9, weight=3),
        Job("B", [Operation("M", 1)], release=0.5),
    ]

    @lekin_py.rule("Longest_first")
    def remember(waiting):
        seen[waiting.job.id] = waiting
        return 0, -waiting.run

    result = solve(Shop([center("M"), center("N")], jobs, time=TimeScale(decimals=1)), remember)
    a, b = seen["A"], seen["B"]
    assert (a.now, a.run, a.setup, a.remaining, a.operations_left, a.due, a.weight) == (0, 1.5, 0.5, 3.5, 2, 9, 3)
    assert (b.ready, b.due, b.queue_length) == (0.5, math.inf, 2)
    assert (result.method, spans(result)["B/1"]) == ("longest-first", (2, 3))


@given(shops(14), st.sampled_from(list(OBJECTIVES)), st.integers(0, 2**31), st.booleans())
def test_every_form_of_order_is_scored_as_it_is_timed(shop, objective, seed, locked):
    @lekin_py.method
    def every_form(search):
        order = search.random.sample(search.operations, len(search.operations))
        pairs = [(work, search.random.choice(list(work.times))) for work in order]
        timed = search.evaluate(pairs)
        by_key, by_machine = {(work.job.id, work.operation.id): work for work in order}, {}
        for row in search.evaluate(list(shop.jobs)).operations:
            by_machine.setdefault(row.machine, []).append(by_key[row.job, row.operation])
        for form in (order, pairs, shop.jobs[::-1], by_machine, timed.schedule):
            assert search.score(form) == search.offer(form) == pytest.approx(cost(search.evaluate(form)))
        machines = {(row.job, row.operation): row.machine for row in timed.operations}
        assert locked or all(machines[work.job.id, work.operation.id] == machine for work, machine in pairs)

    start = locked_at_random(shop, seed)[2] if locked else None
    result = solve(shop, every_form, objective, seed=seed, start=start)
    assert_locks_kept(shop, start, result) if locked else assert_feasible(shop, result)


def test_a_list_fills_batches_and_a_dict_is_taken_literally():
    shop = Shop([center("Oven", capacity=2)], [Job(name, [Operation("Oven", 5)]) for name in "ABC"])
    assert solve(shop, lekin_py.method(lambda search: search.operations)).values["makespan"] == 10
    assert solve(shop, lekin_py.method(lambda search: {"Oven": search.operations})).values["makespan"] == 15


def test_neh_can_be_written_with_partial_scores():
    @lekin_py.method
    def insertion(search):
        order = []
        for job in sorted(search.shop.jobs, key=lambda job: -sum(each.time for each in job.operations)):
            trials = ([*order[:place], job, *order[place:]] for place in range(len(order) + 1))
            order = min(trials, key=lambda trial: search.score(trial, partial=True))
        with pytest.raises(ScheduleError, match="leaves out"):
            search.score(search.operations[1:2], partial=True)
        return order

    shop = sample("flow-shop")
    assert solve(shop, insertion, "makespan").operations == solve(shop, "neh", "makespan").operations


def test_a_subproblem_solver_sees_jobs_and_setups_and_its_result_is_its_own(compiled):
    @lekin_py.subproblem_solver
    def lightest_first(subproblem):
        assert (subproblem.objective, subproblem.setup(None, 1), subproblem.setup(0, 1)) == (
            "weighted-completion",
            1,
            4,
        )
        return sorted(subproblem.operations, key=lambda o: subproblem.work[o].job.weight)

    jobs = [Job("J", [Operation("M", 1)], weight=9), Job("K", [Operation("M", 1, setup=1, family="B")])]
    shop = Shop([Workcenter("M", [Machine("M")], {"A": {"B": 3}})], jobs)
    assert solve(shop, lightest_first, "weighted-completion", time_limit=600).value == 2 + 9 * 3


def test_parameters_become_checked_options():
    got = []

    @lekin_py.method
    def tuned(search, K=2, share: Annotated[float, Between(0, 1)] = 0, *, way: Literal["up", "down"] = "up"):
        got.append((K, share, way))
        return search.operations

    shop = job_shop([("A", 1)])
    solve(shop, tuned, options={"k": "7", "share": "0.5", "way": "down"})
    assert got == [(7, 0.5, "down")]
    for options, message in (({"share": 2}, "from 0 to 1"), ({"way": "dwon"}, "did you mean 'down'")):
        with pytest.raises(InputError, match=message):
            solve(shop, tuned, options=options)


@pytest.mark.parametrize(
    ("order", "message"),
    [
        ([0], "leaves out operation 1"),
        ([1, 0], "operation 1 before its predecessor 0"),
        ([0, 0], "operation 0 twice"),
        ([0, 5], "no operation 5"),
        ([0, (3, [1])], "machine 3 cannot run"),
        (None, "not None"),
    ],
)
def test_a_subproblem_solver_is_told_what_is_wrong(compiled, order, message):
    with pytest.raises(ScheduleError, match=message):
        solve(job_shop([("A", 1), ("A", 2)]), lekin_py.subproblem_solver(lambda subproblem: order))


@pytest.mark.parametrize("code", [*EXAMPLES, *SHIPPED], ids=lambda code: function_in(code).__name__)
class TestExamples:
    @settings(max_examples=settings().max_examples // 8)
    @given(shop=shops(12), objective=st.sampled_from(list(OBJECTIVES)))
    def test_they_take_shops_with_every_feature(self, compiled, code, shop, objective):
        assert_feasible(shop, solve(shop, function_in(code), objective, time_limit=0.1))

    def test_they_give_the_same_in_their_own_process(self, compiled, code, tmp_path):
        (tmp_path / "mine.py").write_text(code, "utf-8")
        (name,) = load_plugin(tmp_path / "mine.py")
        here, there = (solve(sample("job-shop"), each, time_limit=60, seed=3) for each in (function_in(code), name))
        assert (here.method, here.operations) == (there.method, there.operations)
