import random
from concurrent.futures import ThreadPoolExecutor
from itertools import permutations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from msgspec.structs import replace

from lekin_py import Calendar, Job, Machine, Operation, Shop, TimeScale, Workcenter, solve
from lekin_py.engine.core.shop_tables import Encoding
from lekin_py.engine.methods.local_search.lines.encoding import LineEncoding, suits_lines
from lekin_py.engine.methods.local_search.lines.search import LineSearch
from lekin_py.engine.methods.local_search.lines.walker import Walker
from lekin_py.engine.methods.rules.portfolio import offer_rules
from lekin_py.engine.methods.search_support.budget import Budget
from lekin_py.engine.run.goals import Goal, IdleTime, Limit
from lekin_py.engine.run.settings import Settings
from lekin_py.engine.run.task import Task
from lekin_py.engine.runtime.compiling.compiler import compile_now
from lekin_py.model.objectives import MAINTENANCE_DELAY, OBJECTIVES, Measure
from lekin_py.model.problem import Problem
from lekin_py.model.sequences import Sequences
from lekin_py.model.timing.timetable import time_sequences
from tests.engine.methods.rich_shops import line_shop
from tests.support.random_shops import FEATURES, random_shop, under_way
from tests.support.shops import random_job_shop

REGULAR = [name for name, objective in OBJECTIVES.items() if objective.measure is not Measure.EARLINESS]
EXACT = ("speeds", "eligibility", "setups", "instant", "halves", "fixed", "releases", "changeovers", "maintenance")
EXACT += ("waits", "unlimited", "ahead", "own changeovers")
seeds = st.integers(0, 2**32)
goals = st.lists(st.tuples(st.integers(1, 3), st.sampled_from(REGULAR)), min_size=1, max_size=3)


@pytest.fixture(scope="module", autouse=True)
def compiled_lines():
    compile_now("lines")


def random_line(seed, features=EXACT):
    """A random shop whose jobs visit the workcenters in order. In half of them, jobs skip only the first ones."""
    shop = random_shop(seed, 40, features)
    centers = [center.id for center in shop.workcenters]
    every = {o.workcenter: o for job in shop.jobs for o in job.operations}

    def line(job):
        visits = {o.workcenter: o for o in job.operations}
        if seed % 8 < 4:
            visits = {center: o for center, o in (every | visits).items() if center >= min(visits)}
        return replace(job, operations=[replace(visits[c], id=None) for c in centers if c in visits])

    return replace(shop, jobs=[line(job) for job in shop.jobs])


def task_for(shop, objective="makespan", parts=()):
    task = Task(Problem(shop), OBJECTIVES[objective], Settings(time_limit=600))
    if parts:
        task.goal = Goal((*((weight, OBJECTIVES[name]) for weight, name in parts), (1, MAINTENANCE_DELAY)))
    if task.problem.operations:
        offer_rules(task, until=0)
    return task


def searched(task, *rounds):
    search = LineSearch(Encoding(task, task.best), task.best)
    for steps in rounds:
        search.work(Budget(task, task.time_limit, steps))
    return search


def true_cost(task, search):
    order, machine = search.best_order()
    sequences = [[(o,) for o in order.tolist() if machine[o] == m] for m in range(len(task.problem.machines))]
    return task.goal.cost(time_sequences(task.problem, Sequences(sequences, [])))


def assert_is_an_order(problem, order, machine):
    place = np.argsort(order)
    assert sorted(order) == list(range(len(problem.operations)))
    assert all(place[earlier] < place[o] for o, before in enumerate(problem.predecessors) for earlier in before)
    assert all(machine[o] in eligible for o, eligible in enumerate(problem.eligible))


@given(seeds, goals, st.booleans())
def test_where_it_is_exact_its_cost_is_that_of_the_reference_timing(seed, parts, has_begun):
    shop = random_line(seed)
    task = task_for(under_way(shop, seed) if has_begun else shop, parts=parts)
    if not task.problem.operations:
        assert not suits_lines(task)
        return
    assert suits_lines(task)
    search, costs = searched(task), []
    assert search.is_exact
    for steps in (1, 10, 100):
        search.work(Budget(task, task.time_limit, steps))
        assert_is_an_order(task.problem, *search.best_order())
        assert search.best_cost == true_cost(task, search)
        costs.append(search.best_cost)
    assert costs == sorted(costs, reverse=True)


@given(seeds, st.sampled_from(REGULAR))
def test_with_any_other_feature_it_still_gives_an_order(seed, objective):
    features = [name for name in FEATURES if name not in ("graphs", "needs", "any order", "ending", "unbroken")]
    task = task_for(random_line(seed, features), objective)
    assert suits_lines(task)
    search = searched(task, 20)
    assert_is_an_order(task.problem, *search.best_order())
    if search.is_exact:
        assert search.best_cost == true_cost(task, search)


@pytest.mark.parametrize("objective", ["makespan", "weighted-completion", "total-setup"])
@pytest.mark.parametrize("seed", range(6))
def test_a_flow_shop_prices_its_moves_as_the_timing_does(objective, seed):
    """Sums are priced in packs of 32, so there are more jobs than that."""
    rng, shop = random.Random(seed), line_shop(45, 4, setups=30 * (seed % 3 > 0), seed=seed)
    centers = [replace(c, setup_ahead=rng.random() < 0.5, wait=rng.randint(0, 30)) for c in shop.workcenters]
    centers[1] = replace(centers[1], machines=[Machine("M0", available=300, family="J1")])
    routes = ([replace(o, setup=rng.randint(0, 9)) for o in job.operations] for job in shop.jobs)
    jobs = [replace(job, operations=r, release=rng.randint(0, 2000)) for job, r in zip(shop.jobs, routes, strict=True)]
    task = task_for(Shop(centers, jobs), objective)
    encoding = LineEncoding(Encoding(task, task.best), task.best)
    walker = Walker(encoding.line, encoding.sequence_of(task.best), np.random.default_rng(seed))
    own_setups = sum(task.problem.own_setup)
    for temperature in (1000.0, 30.0, 1.0):
        _, found = walker.advance(1, temperature, 70, None)
        assert walker.walk.cursor[0].record + own_setups * (objective == "total-setup") == found.cost


def test_what_is_no_line_does_not_suit():
    centers = [Workcenter(name, [name]) for name in "AB"]
    first = Job("first", [Operation("A", 1), Operation("B", 1)], due=1)
    others = [
        Job("back", [Operation("B", 1), Operation("A", 1)]),
        Job("twice", [Operation("A", 1), Operation("A", 1)]),
        Job("open", [Operation("A", 1), Operation("B", 1)], any_order=True),
        Job("split", [Operation("A", 1), Operation("B", 1, after=[])]),
        Job("needy", [Operation("A", 1), Operation("B", 1, needs=["first"])]),
    ]
    assert [job.id for job in others if suits_lines(task_for(Shop(centers, [first, job])))] == []
    assert not suits_lines(task_for(random_job_shop(5, 5)))
    assert not suits_lines(task_for(Shop(centers, [first]), "total-earliness"))
    task = task_for(Shop(centers, [first]))
    assert suits_lines(task)
    task.limits = (Limit(task.goal, 9),)
    assert not suits_lines(task)
    task.limits, task.goal = (), Goal(((1, IdleTime((0,))),))
    assert not suits_lines(task)


@pytest.mark.parametrize("objective", REGULAR)
@pytest.mark.parametrize(("stages", "setups"), [(1, 40), (3, 0), (3, 40)])
def test_it_finds_the_best_order_of_a_few_jobs(objective, stages, setups):
    task = task_for(line_shop(5, stages, setups=setups, seed=len(objective)), objective)
    routes = task.problem.routes
    orders = (
        Sequences([[(route[s],) for route in order] for s in range(stages)], []) for order in permutations(routes)
    )
    assert searched(task, 3000).best_cost == min(task.goal.cost(time_sequences(task.problem, o)) for o in orders)


@pytest.mark.parametrize("seed", range(3))
def test_it_is_no_worse_than_neh_once_it_has_placed_each_job(seed):
    shop = line_shop(40, 8, seed=seed)
    assert searched(task_for(shop), 15, 25).best_cost <= solve(shop, "neh", "makespan").values["makespan"]


@pytest.mark.parametrize(
    ("shape", "objective", "steps", "best_known", "gap"),
    [
        ({"jobs": 40, "stages": 1, "setups": 80}, "weighted-tardiness", 1_500_000, 4928, 0.12),
        ({"jobs": 80, "stages": 1, "machines": 8, "unrelated": True}, "makespan", 400_000, 113, 0.05),
        ({"jobs": 40, "stages": 1, "machines": 5, "unrelated": True, "setups": 80}, "makespan", 400_000, 177, 0.08),
        ({"jobs": 40, "stages": 10}, "makespan", 20_000, 2575, 0.015),
        ({"jobs": 40, "stages": 5}, "weighted-completion", 20_000, 108851, 0.015),
        ({"jobs": 30, "stages": 6, "machines": 3}, "makespan", 8_000, 721, 0.03),
    ],
    ids=["single", "parallel", "parallel setups", "flow", "flow sum", "hybrid"],
)
def test_it_comes_close_to_the_best_that_longer_runs_have_found(shape, objective, steps, best_known, gap):
    task = task_for(line_shop(**shape), objective)
    assert true_cost(task, searched(task, steps)) <= best_known * (1 + gap) < task.best_cost


def test_a_seed_repeats_its_order():
    task = task_for(line_shop(20, 3, 2), "weighted-tardiness")
    one, other = (searched(task, 200, 500).best_order() for _ in range(2))
    assert np.array_equal(one, other)


def test_threads_stop_at_the_bound():
    task = task_for(line_shop(30, 1, 4, unrelated=True))
    task.raise_bound(int(searched(task, 2000).best_cost))
    search, budget = searched(task), Budget(task, task.time_limit, 10**8)
    with ThreadPoolExecutor(2) as pool:
        list(pool.map(search.work, [budget] * 2))
    assert search.best_cost == true_cost(task, search) <= task.bound < task.best_cost
    assert budget.progress < 1


def test_due_dates_count_in_working_time():
    """By the clock both jobs would be on time in any order, but the second day begins only at 24."""
    days = Calendar("days", {day: [("00:00", "08:00")] for day in ("mon", "tue")})
    jobs = [Job("patient", [Operation("M", 6)], due=30), Job("urgent", [Operation("M", 7)], due=20)]
    centers, scale = [Workcenter("M", [Machine("M", calendar="days")])], TimeScale("hour", 0, "2027-01-04T00:00")
    task = task_for(Shop(centers, jobs, time=scale, calendars=[days]), "total-tardiness")
    task.adopt(time_sequences(task.problem, Sequences([[(0,), (1,)]], [])))
    search = searched(task, 100)
    assert not search.is_exact
    assert (task.best_cost, true_cost(task, search)) == (9, 0)
