import random
import threading
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from lekin_py import InputError, Job, Machine, Operation, Shop, Workcenter, evaluate, solve
from lekin_py.engine.methods.genetic.genome import Genome, Individual
from lekin_py.engine.methods.genetic.kernels.evolution import lay_out
from lekin_py.engine.replanning.starting_plan import with_now
from lekin_py.engine.run.settings import Settings
from lekin_py.engine.run.task import Task
from lekin_py.model.objectives import OBJECTIVES, total_cost, value_of_cost
from lekin_py.model.problem import Problem
from lekin_py.model.timing.by_name import sequences_of
from lekin_py.model.timing.timetable import time_sequences
from tests.support.checker import assert_feasible
from tests.support.enumeration import REGULAR_OBJECTIVES, all_plans, least_cost
from tests.support.locks import assert_locks_kept, locked_at_random
from tests.support.random_shops import by_name, random_sequences, shops
from tests.support.shops import cost, random_job_shop

pytestmark = pytest.mark.usefixtures("compiled")
objectives = st.sampled_from(list(OBJECTIVES))
seeds = st.integers(0, 2**32)


def breed(shop, objective=None, start=None, seed=0, **options):
    options = {"generations": 5, "population": 20} | options
    return solve(shop, "genetic", objective, threads=1, time_limit=600, seed=seed, start=start, options=options)


def random_individual(genome, rng):
    problem, left, order = genome.problem, set(genome.founder.order.tolist()), []
    while left:
        order.append(rng.choice([o for o in sorted(left) if left.isdisjoint(problem.predecessors[o])]))
        left.remove(order[-1])
    own = genome.shop.operation[: len(problem.operations)]
    choice = [rng.randrange(2 * modes, 2 * end) for modes, end in zip(own["modes"], own["modes_end"], strict=True)]
    return np.array(order, np.int32), np.array(choice, np.int32)


def flexible_shop(seed):
    rng, names = random.Random(seed), [f"M{number}" for number in range(5)]

    def operation():
        return Operation("Cell", machines={name: rng.randint(1, 20) for name in rng.sample(names, 3)})

    jobs = [Job(f"J{number}", [operation() for _ in range(5)]) for number in range(10)]
    return Shop([Workcenter("Cell", [Machine(name) for name in names])], jobs)


@given(shops(40), objectives, seeds, st.booleans(), st.booleans())
def test_the_decoder_agrees_with_the_timing_function(shop, objective, seed, locked, replanned):
    problem, _, schedule = locked_at_random(shop, seed)
    rng = random.Random(seed)
    sequences = sequences_of(problem, schedule) if locked else random_sequences(problem, rng)
    start = time_sequences(problem, sequences)
    if replanned:
        start = with_now(start, rng.choice(start.end))
    task = Task(problem, OBJECTIVES[objective], Settings(), start)
    assume(task.problem.operations)
    genome, count = Genome(task, task.start), len(task.problem.operations)
    board = genome.new_board()
    assert genome.founder.cost < np.inf or problem.may_strand
    for order, choice in [genome.founder[1:], *(random_individual(genome, rng) for _ in range(5))]:
        individual = Individual(lay_out(genome.shop, board, order, choice), order, choice)
        if individual.cost == np.inf:
            assert task.locks or problem.may_strand
            continue
        timetable = task.offer(genome.sequences_of(individual))
        assert board.slot["start"][:count].tolist() == timetable.start
        assert board.slot["end"][:count].tolist() == timetable.end
        assert individual.cost == total_cost(task.objective, timetable)


@given(shops(14), objectives, seeds)
def test_results_are_feasible_and_no_worse_than_the_start(shop, objective, seed):
    problem = Problem(shop)
    sequences = random_sequences(problem, random.Random(seed), holds=True)
    result = breed(shop, objective, by_name(problem, sequences))
    assert_feasible(shop, result)
    assert round(cost(result), 6) <= value_of_cost(
        problem, total_cost(OBJECTIVES[objective], time_sequences(problem, sequences))
    )


@settings(max_examples=settings().max_examples // 2)
@given(shops(5), st.sampled_from(REGULAR_OBJECTIVES))
def test_it_finds_the_optimum_of_tiny_shops(shop, objective):
    assert round(cost(breed(shop, objective, generations=100)), 6) == least_cost(all_plans(shop), objective)


@given(shops(14, maintenance=False), st.sampled_from(["max-earliness", "total-earliness"]))
def test_holds_remove_all_earliness(shop, objective):
    assert breed(shop, objective).values[objective] == 0


@given(shops(14), objectives, seeds)
def test_it_works_around_locks(shop, objective, seed):
    *_, start = locked_at_random(shop, seed)
    assert_locks_kept(shop, start, breed(shop, objective, start))


def test_it_improves_a_shop_that_is_half_locked():
    shop = random_job_shop(12, 8)
    problem = Problem(shop)
    first = time_sequences(problem, random_sequences(problem, random.Random(1)))
    locked = frozenset(sorted(range(len(first.start)), key=first.start.__getitem__)[: len(first.start) // 2])
    start = by_name(problem, replace(first.sequences, locked=locked, holds={o: first.start[o] for o in locked}))
    result = breed(shop, start=start, generations=50)
    assert_locks_kept(shop, start, result)
    assert cost(result) <= cost(solve(shop, "longest-tail", start=start)) < evaluate(shop, start).values["makespan"]


def test_the_inner_level_improves_machine_choices_on_its_own():
    frozen = {"crossover-rate": 0, "mutation-rate": 0, "generations": 1}
    without = breed(flexible_shop(1), **frozen, inner_population=1, inner_generations=0)
    assert cost(breed(flexible_shop(1), **frozen, inner_population=8, inner_generations=40)) < cost(without)


@pytest.mark.parametrize("rates", [(1, 0), (0, 1)], ids=["crossover", "mutation"])
def test_each_outer_operator_improves_on_the_founders(rates):
    shop = random_job_shop(12, 8)
    founders, bred = (breed(shop, generations=60, crossover_rate=c, mutation_rate=m) for c, m in ((0, 0), rates))
    assert cost(bred) < cost(founders)


def test_a_seed_repeats_its_schedule():
    one, again, other = (breed(flexible_shop(2), seed=seed).operations for seed in (1, 1, 2))
    assert one == again != other


def test_a_rate_above_one_is_refused():
    with pytest.raises(InputError, match="mutation-rate must be from 0 to 1"):
        breed(flexible_shop(1), mutation_rate=1.5)


def test_stop_ends_all_islands():
    shop, stop, before = random_job_shop(30, 20), threading.Event(), set(threading.enumerate())

    def listen(_):
        if set(threading.enumerate()) - before:
            stop.set()

    result = solve(shop, "genetic", time_limit=3600, threads=3, stop=stop, progress=listen)
    assert stop.is_set() and set(threading.enumerate()) <= before
    assert_feasible(shop, result)
