"""The searches stay as good as they are: with one thread, a seed and a number of steps, a run repeats itself.

Each limit lies a little above the worst of four seeds, so a change that only alters the random numbers passes.
"""

import pytest

from lekin_py import solve
from lekin_py.engine.methods.local_search.annealing import tuning
from lekin_py.engine.methods.search_support.population import Population
from tests.engine.methods.rich_shops import rich_shop, with_crew
from tests.support.shops import cost, random_job_shop

pytestmark = pytest.mark.usefixtures("compiled")


def found(shop, method, objective, **options):
    return cost(solve(shop, method, objective, threads=1, time_limit=3600, options=options))


@pytest.fixture
def children(monkeypatch):
    """The blends that a search breeds."""
    bred, blend = [], Population.blend
    monkeypatch.setattr(Population, "blend", lambda *arguments: bred.append(blend(*arguments)) or bred[-1])
    return bred


@pytest.mark.parametrize(
    ("objective", "limit"), [("weighted-tardiness", 88_500), ("makespan", 5_180), ("weighted-late-jobs", 61)]
)
def test_one_long_cooling(objective, limit, children):
    assert found(rich_shop(60), "local-search", objective, iterations=300_000) <= limit
    assert not children


def test_short_coolings_that_breed(children):
    assert found(rich_shop(40, has_choices=False), "local-search", "weighted-tardiness", iterations=3_000_000) <= 66_000
    assert len(children) > 50


def test_breeding_where_machines_and_workers_are_chosen(children, monkeypatch):
    monkeypatch.setattr(tuning, "MOVES_TO_BREED_MODES", 3_000)
    assert found(rich_shop(40), "local-search", "weighted-tardiness", iterations=1_000_000) <= 45_000
    assert len(children) > 5


def test_tabu_search_with_breeding(children):
    assert found(random_job_shop(20, 15), "local-search", "makespan", iterations=300_000) <= 1_385
    assert len(children) > 5


def test_tabu_search_for_a_sum(children):
    assert found(random_job_shop(20, 10, due=700), "local-search", "weighted-tardiness", iterations=60_000) <= 5_700
    assert len(children) > 5


def test_a_list_where_workers_are_few():
    assert found(with_crew(random_job_shop(15, 10), 7), "local-search", "makespan", iterations=300_000) <= 1_190


def test_time_windows():
    assert found(rich_shop(400), "local-search", "weighted-tardiness", iterations=300_000) <= 8_400_000


def test_the_genetic_algorithm():
    assert found(rich_shop(60), "genetic", "weighted-tardiness", generations=150) <= 134_000
    assert found(random_job_shop(20, 15), "genetic", "makespan", generations=600) <= 1_510


def test_the_shifting_bottleneck():
    assert found(rich_shop(40), "shifting-bottleneck", "weighted-tardiness", rounds=2) <= 56_000
