import random
import threading

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lekin_py import solve
from lekin_py.engine.core.shop_tables import Encoding
from lekin_py.engine.methods.local_search.annealing.kernels import loop
from lekin_py.engine.methods.local_search.annealing.kernels.moves import Move
from lekin_py.engine.methods.local_search.annealing.kernels.state import MoveKind, new_state, whole_scope
from lekin_py.engine.run.settings import Settings
from lekin_py.engine.run.task import Task
from lekin_py.model.objectives import OBJECTIVES, Measure, total_cost
from lekin_py.model.shop.working_time import NEVER
from lekin_py.model.timing.by_name import sequences_of
from lekin_py.model.timing.locks import broken_locks, with_locks
from lekin_py.model.timing.timetable import NoOpenTimeError, time_sequences
from tests.support.checker import assert_feasible
from tests.support.enumeration import REGULAR_OBJECTIVES, all_plans, least_cost
from tests.support.locks import assert_locks_kept, locked_at_random
from tests.support.random_shops import random_sequences, shops
from tests.support.shops import cost, random_job_shop, sample

pytestmark = pytest.mark.usefixtures("compiled")
objectives = st.sampled_from(list(OBJECTIVES))


def search(shop, objective=None, iterations=20_000, **more):
    return solve(shop, "local-search", objective, threads=1, time_limit=600, options={"iterations": iterations}, **more)


def current_choices(encoding, state):
    choices = encoding.choices_of(encoding.task.start)
    choices["operation"][: encoding.count] = state.order
    for field in ("mode", "worker", "follows"):
        choices[field] = state.node[field][choices["operation"]]
    return choices


@given(shops(70), objectives, st.integers(0, 2**32), st.booleans())
def test_the_annealer_agrees_with_the_timing_function_after_every_move(shop, objective, seed, locked):
    problem, locks, schedule = locked_at_random(shop, seed)
    sequences = sequences_of(problem, schedule) if locked else random_sequences(problem, random.Random(seed))
    task = Task(problem, OBJECTIVES[objective], Settings(), time_sequences(problem, sequences))
    encoding = Encoding(task, task.start)
    state, best, kinds = (
        new_state(whole_scope(encoding), np.random.default_rng(seed)),
        encoding.choices_of(task.start),
        MoveKind.zeros(len(Move)),
    )
    kinds["share"] = 1 / len(Move)
    loop.load(encoding.shop, state, best)
    for step in range(60):
        loop.anneal(encoding.shop, state, kinds, best, 1 + 3000 * (step % 3), [0.0, 30.0, 1e4][step % 4 % 3], -np.inf)
        holds = state.time["start"] if task.objective.measure is Measure.EARLINESS else None
        sequences = with_locks(encoding.sequences_of(current_choices(encoding, state), holds), task.locks)
        if state.end.max() > NEVER:
            assert state.statistics[0].cost == np.inf
            with pytest.raises(NoOpenTimeError):
                time_sequences(problem, sequences)
            continue
        timetable = time_sequences(problem, sequences)
        assert state.end[: encoding.count].tolist() == timetable.end
        assert state.time["start"][: encoding.count].tolist() == timetable.start
        broken = broken_locks(timetable, task.locks)
        assert state.statistics[0]["cost"] == (np.inf if broken else total_cost(task.objective, timetable))
    assert bool(task.locks) == locked and (not locked or task.locks == locks)


@given(shops(14), objectives)
def test_results_are_feasible(shop, objective):
    assert_feasible(shop, search(shop, objective, 3000))


@settings(max_examples=settings().max_examples // 2)
@given(shops(5), st.sampled_from(REGULAR_OBJECTIVES))
def test_it_finds_the_optimum_of_tiny_shops(shop, objective):
    assert round(cost(search(shop, objective)), 6) == least_cost(all_plans(shop), objective)


@given(shops(14, maintenance=False), st.sampled_from(["max-earliness", "total-earliness"]))
def test_holds_remove_all_earliness(shop, objective):
    result = search(shop, objective)
    assert (result.values[objective], result.status) == (0, "optimal")


@given(shops(14), objectives, st.integers())
def test_it_works_around_locks(shop, objective, seed):
    *_, start = locked_at_random(shop, seed)
    assert_locks_kept(shop, start, search(shop, objective, 3000, start=start))


@pytest.mark.parametrize("shop", [random_job_shop(15, 10), sample("factory")], ids=["tabu", "portfolio"])
def test_one_thread_a_seed_and_an_iteration_limit_repeat_the_schedule(shop):
    first, again, other = (search(shop, iterations=60_000, seed=seed).operations for seed in (1, 1, 2))
    assert first == again != other


@pytest.mark.parametrize("objective", ["makespan", "total-completion"])
def test_it_reaches_what_cp_sat_proves(objective):
    shop = random_job_shop(6, 6, seed=5)
    proven = solve(shop, "cp-sat", objective, time_limit=600)
    assert proven.status == "optimal"
    assert search(shop, objective, 300_000).value == proven.value < search(shop, objective, 1).value


def test_stop_ends_all_threads():
    stop, threads, values = threading.Event(), threading.active_count(), set()

    def listen(progress):
        values.add(progress.value)
        if any(thread.name.startswith("local-search") for thread in threading.enumerate()):
            stop.set()

    result = solve(random_job_shop(30, 20), "local-search", time_limit=3600, threads=3, stop=stop, progress=listen)
    assert (result.values["makespan"], threading.active_count()) == (min(values - {None}), threads)
