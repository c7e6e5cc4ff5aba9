from dataclasses import replace
from itertools import pairwise, permutations, product

import numpy as np
import pytest

from lekin_py.engine.methods.shifting_bottleneck.kernels.dispatching import DUE_DATE, FULL_BATCHES, TER
from lekin_py.engine.methods.shifting_bottleneck.kernels.tables import SinkObjective
from lekin_py.engine.methods.shifting_bottleneck.solvers.annealing import Annealing
from lekin_py.engine.methods.shifting_bottleneck.solvers.batch_machines import BatchCutting
from lekin_py.engine.methods.shifting_bottleneck.solvers.carlier import Carlier
from lekin_py.engine.methods.shifting_bottleneck.solvers.improvement import improve
from lekin_py.engine.methods.shifting_bottleneck.solvers.parallel_machines import BeamSearch
from lekin_py.engine.methods.shifting_bottleneck.solvers.quick_rules import by_rule, quick_order
from lekin_py.engine.methods.shifting_bottleneck.solvers.single_machine import TerWithCpi
from lekin_py.engine.methods.shifting_bottleneck.subproblem import (
    MachineBatch,
    Machines,
    Subproblem,
    linear_order_of,
    steps_of,
)
from lekin_py.model.objectives import Measure


def subproblem_of(head, run, due, weight=None, capacity=(1,), measure=Measure.TARDINESS):
    """Each operation is a job of its own."""
    size, head, run = len(head), np.array(head, float), np.array(run, float)
    machines = Machines(
        available=np.zeros(len(capacity)),
        capacity=np.array(capacity, np.int64),
        first_family=np.full(len(capacity), -1, np.int64),
        run=np.repeat(run[:, None], len(capacity), axis=1),
        own_setup=np.zeros(size),
        family=np.zeros(size, np.int64),
        changeover=np.zeros((0, 0)),
        first_row=np.zeros(len(capacity), np.int64),
        size=np.ones(size, np.int64),
    )
    goal = SinkObjective(
        int(measure), True, size, np.array(due, float), np.array(weight or [1] * size, float), 0.0, 1.0
    )
    delay, tail = np.full((size, size), -np.inf), np.where(np.eye(size), 0, -np.inf)
    return Subproblem(machines, head, delay, tail, head + run, goal, None, np.random.default_rng(0), lambda: False)


def random_subproblem(seed, size, capacity=(1,), families=1, delays=0, measure=Measure.TARDINESS):
    rng = np.random.default_rng(seed)
    head, run, due, weight = (rng.integers(1, most, size).tolist() for most in (15, 10, 25, 5))
    plain = subproblem_of(head, run, due, weight, capacity, measure)
    for _ in range(delays):
        plain.delay[tuple(sorted(rng.choice(size, 2, replace=False)))] = rng.integers(5)
    changeover = rng.integers(1, 5, (families, families)) * (1 - np.eye(families))
    machines = replace(plain.machines, family=rng.integers(0, families, size), changeover=changeover)
    return replace(plain, machines=machines) if families > 1 else plain


def in_turn(order):
    return [MachineBatch(0, (operation,)) for operation in order]


def test_the_cost_follows_heads_delays_and_changeovers():
    plain = subproblem_of(head=[2, 0], run=[3, 4], due=[9, 10], weight=[2, 3])
    plain.delay[0, 1] = 5
    machines = replace(plain.machines, family=np.array([0, 1], np.int64), changeover=np.array([[0.0, 1], [7, 0]]))
    subproblem = replace(plain, machines=machines)
    assert subproblem.cost(in_turn([0, 1])) == pytest.approx(3 * (5 + 5 + 1 + 4 - 10) - 4 / (100 * 2))
    impossible = (
        in_turn([1, 0]),
        in_turn([0]),
        in_turn([0, 0]),
        [MachineBatch(0, (0, 1))],
        [MachineBatch(0, (0,)), MachineBatch(1, (1,))],
    )
    assert [subproblem.cost(steps) for steps in impossible] == [np.inf] * 5


def test_ter_takes_the_arrival_whose_job_suffers_most():
    subproblem = subproblem_of(head=[0, 1, 1, 20], run=[4, 2, 2, 1], due=[50, 3, 4, 0], weight=[1, 1, 5, 9])
    assert steps_of(by_rule(subproblem, TER)) == in_turn([0, 2, 1, 3])


def test_cpi_keeps_the_machine_idle_for_an_urgent_arrival():
    subproblem = subproblem_of(head=[0, 1], run=[9, 2], due=[20, 3])
    assert steps_of(quick_order(subproblem)) == in_turn([0, 1])
    assert TerWithCpi().solve(subproblem) == in_turn([1, 0])


def test_pedd_gives_the_earliest_due_date_to_the_machine_that_ends_it_first():
    subproblem = subproblem_of(head=[0, 0, 0], run=[2, 6, 3], due=[9, 5, 7], capacity=(1, 1))
    assert steps_of(quick_order(subproblem)) == [MachineBatch(0, (1,)), MachineBatch(1, (2,)), MachineBatch(1, (0,))]


def test_bedd_fills_its_batches_and_the_cut_lets_one_leave_part_full():
    subproblem = subproblem_of(head=[0, 9, 9], run=[3, 3, 3], due=[3, 12, 13], capacity=(2,))
    assert steps_of(by_rule(subproblem, FULL_BATCHES)) == [MachineBatch(0, (0, 1)), MachineBatch(0, (2,))]
    assert steps_of(BatchCutting().cut(subproblem, quick_order(subproblem))) == [
        MachineBatch(0, (0,)),
        MachineBatch(0, (1, 2)),
    ]


@pytest.mark.parametrize("seed", range(60))
def test_carlier_finds_the_best_of_all_sequences(seed):
    rng = np.random.default_rng(seed)
    head, run, tail = (rng.integers(0, most, 7).tolist() for most in (30, 12, 30))
    plain = subproblem_of(head, run, [0] * 7)
    goal = SinkObjective(int(Measure.COMPLETION), False, 1, np.zeros(1), np.ones(1), 0.0, 1.0)
    completion = np.array([max(map(sum, zip(head, run, tail, strict=True)))], float)
    subproblem = replace(plain, goal=goal, tail=np.array(tail, float)[:, None], completion=completion)

    def makespan(order):
        now = latest = 0
        for operation in order:
            now = max(now, head[operation]) + run[operation]
            latest = max(latest, now + tail[operation])
        return latest

    assert makespan(Carlier().search(subproblem)[-1][0]) == min(map(makespan, permutations(range(7))))


@pytest.mark.parametrize("seed", range(40))
def test_the_batch_programme_finds_the_best_of_all_cuts(seed):
    subproblem = random_subproblem(seed, 8, capacity=(3,), families=1 + seed % 2, delays=seed % 3)

    def cut_at(flags):
        edges = [0, *(place for place, flag in enumerate(flags, 1) if flag), 8]
        return [MachineBatch(0, tuple(range(first, after))) for first, after in pairwise(edges)]

    best = min(subproblem.cost(cut_at(flags)) for flags in product([False, True], repeat=7))
    found = BatchCutting(most_ways=1000).cut(subproblem, linear_order_of(in_turn(range(8))))
    assert subproblem.cost_of_order(found) == pytest.approx(best)


@pytest.mark.parametrize("seed", range(10))
def test_annealing_finds_the_best_sequence_of_a_small_machine(seed):
    subproblem = random_subproblem(seed, 5, families=2, delays=2, measure=Measure.LATENESS)
    best = min(subproblem.cost(in_turn(order)) for order in permutations(range(5)))
    assert subproblem.cost(Annealing().solve(subproblem)) == best


def test_beam_search_and_cpi_each_improve_on_the_quick_rule():
    costs = []
    for seed in range(20):
        subproblem = random_subproblem(seed, 12, capacity=(1, 1), families=2, delays=4)
        searched = BeamSearch().search(subproblem)
        orders = by_rule(subproblem, DUE_DATE), searched, improve(subproblem, searched.copy())
        costs.append([subproblem.cost_of_order(order) for order in orders])
        assert costs[-1] == sorted(costs[-1], reverse=True)
    quick, searched, improved = np.sum(costs, axis=0)
    assert improved < searched < 0.8 * quick < np.inf
