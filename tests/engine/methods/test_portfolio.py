"""Each search of the portfolio on every shop that it accepts, and how they are chosen."""

import math

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from msgspec.structs import replace

from lekin_py import solve
from lekin_py.engine.core.shop_tables import encoding_of
from lekin_py.engine.methods.local_search import portfolio
from lekin_py.engine.methods.local_search.annealing import tuning
from lekin_py.engine.methods.local_search.annealing.window_search import WindowSearch
from lekin_py.engine.methods.local_search.lines.encoding import suits_lines
from lekin_py.engine.methods.local_search.lines.search import LineSearch
from lekin_py.engine.methods.local_search.pools.search import PoolSearch, suits_pools
from lekin_py.engine.methods.local_search.priorities import PrioritySearch, suits_priorities
from lekin_py.engine.methods.local_search.tabu.encoding import counts_paths
from lekin_py.engine.methods.local_search.tabu.search import TabuSearch
from lekin_py.engine.methods.rules.portfolio import offer_rules
from lekin_py.engine.methods.search_support.budget import Budget
from lekin_py.engine.methods.search_support.threads import run_search
from lekin_py.engine.run.settings import Settings
from lekin_py.engine.run.task import Task
from lekin_py.model.objectives import OBJECTIVES, Measure
from lekin_py.model.problem import Problem
from lekin_py.model.timing.by_name import sequences_of
from lekin_py.model.timing.locks import broken_locks
from lekin_py.model.timing.timetable import time_sequences
from tests.engine.methods.rich_shops import line_shop, rich_shop, with_crew
from tests.support.locks import locked_at_random
from tests.support.random_shops import shops, under_way
from tests.support.shops import cost, random_job_shop

pytestmark = pytest.mark.usefixtures("compiled")
REGULAR = [name for name, objective in OBJECTIVES.items() if objective.measure is not Measure.EARLINESS]
SEARCHES = {
    "priorities": (suits_priorities, lambda task, _: PrioritySearch(task)),
    "lines": (suits_lines, lambda task, first: LineSearch(encoding_of(task, first), first)),
    "pools": (suits_pools, PoolSearch),
    "tabu": (counts_paths, TabuSearch),
}
seeds = st.integers(0, 2**32)


def task_for(shop, objective, start=None, problem=None):
    task = Task(problem or Problem(shop), OBJECTIVES[objective], Settings(600), start)
    if task.problem.operations:
        task.offer_start()
        offer_rules(task, until=0)
    return task


def locked_or_under_way(shop, objective, seed):
    if seed % 3:
        return task_for(under_way(shop, seed) if seed % 3 == 1 else shop, objective)
    problem, _, schedule = locked_at_random(shop, seed)
    return task_for(shop, objective, time_sequences(problem, sequences_of(problem, schedule)), problem)


def with_a_far_stop(shop):
    first, *others = shop.workcenters
    stopping = [replace(machine, down=[(10**6, 10**6 + 1)]) for machine in first.machines]
    return replace(shop, workcenters=[replace(first, machines=stopping), *others])


@given(shops(40), st.sampled_from(REGULAR), seeds)
def test_every_search_that_suits_a_shop_keeps_its_locks_and_tells_the_truth(shop, objective, seed):
    task = locked_or_under_way(shop, objective, seed)
    assume(task.best is not None and task.problem.operations)
    for make in (make for suits, make in SEARCHES.values() if suits(task)):
        search, before = make(task, task.best), task.best_cost
        true_cost = run_search(task, search, 1, math.inf, steps=300)
        assert task.best_cost == min(before, true_cost)
        assert not broken_locks(task.best, task.locks)
        if search.is_exact and true_cost < math.inf:
            assert search.best_cost == task.goal.cost(task.try_out(search.best_sequences()))


@given(shops(70), st.sampled_from(list(OBJECTIVES)), seeds, st.sampled_from([1, 3]))
def test_windows_agree_with_the_timing_function(shop, objective, seed, threads):
    task = locked_or_under_way(shop, objective, seed)
    assume(task.best is not None and task.problem.operations)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(tuning, "LARGEST_WINDOW", 8)
        patch.setattr(tuning, "SMALLEST_WINDOW", 4)
        search = WindowSearch(task, task.best)
        run_search(task, search, threads, math.inf, steps=2000)
    assume(search.best_cost < math.inf)
    assert search.best_cost == task.goal.cost(task.try_out(search.best_sequences()))


@pytest.mark.parametrize("objective", ["makespan", "weighted-tardiness"])
@pytest.mark.parametrize("seed", range(3))
def test_with_equal_workers_alone_a_list_costs_at_most_what_is_reckoned(objective, seed):
    task = task_for(with_crew(random_job_shop(8, 6, seed=seed, due=300), 3), objective)
    search = PoolSearch(task, task.best)
    search.work(Budget(task, math.inf, 5000))
    assert task.goal.cost(task.try_out(search.best_sequences())) <= search.best_cost < task.best_cost


@pytest.mark.parametrize(
    ("shop", "objective", "winner"),
    [
        (line_shop(40, 1, setups=80), "weighted-tardiness", LineSearch),
        (with_crew(line_shop(40, 8), 8), "makespan", LineSearch),
        (with_crew(random_job_shop(15, 10), 6), "makespan", PoolSearch),
        (with_a_far_stop(random_job_shop(20, 15)), "makespan", TabuSearch),
    ],
    ids=["one machine", "a line with a crew", "few workers", "one far stop"],
)
def test_the_search_that_pays_gets_the_most(shop, objective, winner, monkeypatch):
    turns = []

    def note(task, search, threads, until, steps):
        turns.append((steps, type(search)))
        return run_search(task, search, threads, until, steps)

    monkeypatch.setattr(portfolio, "run_search", note)
    solve(shop, "local-search", objective, threads=1, time_limit=600, options={"iterations": 60_000})
    assert len({kind for _, kind in turns}) > 2
    assert max(turns, key=lambda turn: turn[0])[1] is winner


def test_tuning_the_priorities_beats_every_rule():
    shop = rich_shop(150)
    task = task_for(shop, "weighted-tardiness")
    run_search(task, PrioritySearch(task), 1, math.inf, steps=30_000)
    rules = [("atcs", True), ("atcs", False), ("atc", True), ("edd", True), ("wspt", True)]
    results = (solve(shop, rule, "weighted-tardiness", options={"non-delay": eager}) for rule, eager in rules)
    assert task.best_cost < 0.9 * min(map(cost, results))
