"""The two levels. A step prices one offspring, and a call may end after any step, however large the populations."""

import numpy as np

from lekin_py.engine.core.kernels.arrays import Array
from lekin_py.engine.core.kernels.rng import below, uniform
from lekin_py.engine.core.kernels.tables import ShopTables
from lekin_py.engine.methods.genetic import tuning
from lekin_py.engine.methods.genetic.kernels.decoding import copy, decode, sort_by_rank
from lekin_py.engine.methods.genetic.kernels.fitness import find_hints, price
from lekin_py.engine.methods.genetic.kernels.state import Board, Island
from lekin_py.engine.methods.genetic.kernels.variation import (
    cross_choices,
    cross_orders,
    cut_points,
    mutate_choices,
    mutate_order,
)
from lekin_py.engine.runtime.compiling.by_reference import by_reference
from lekin_py.engine.runtime.compiling.kernel import entry, inlined, kernel, wide

_BROKEN_LOCK = 1e30
"""The energy of missing a lock by a tick, which is above any cost."""


@entry
def lay_out(shop: ShopTables, board: Board, order: Array, choice: Array) -> float:
    """Decode an individual and give its cost, which is infinite if it breaks a lock."""
    shop, table = by_reference(shop), by_reference(board)
    return np.inf if decode(shop, table, order, choice) else price(shop, table)[0]


@entry
def balance(shop: ShopTables, board: Board, order: Array, choice: Array) -> None:
    """Give each operation in turn the mode that leaves its machine least loaded, its own run counting double."""
    load, modes = board.load, shop.mode
    for machine in range(len(load)):
        load[machine] = 0
    for operation in order:
        best = shop.operation[operation].modes
        for mode in range(best + 1, shop.operation[operation].modes_end):
            if load[modes[mode].machine] + 2 * modes[mode].run < load[modes[best].machine] + 2 * modes[best].run:
                best = mode
        load[modes[best].machine] += modes[best].run
        choice[operation] = 2 * best + choice[operation] % 2


@entry
def evolve(shop: ShopTables, board: Board, island: Island, steps: int) -> None:
    """Go on for so many steps, or to the end of the generation."""
    shop, table, people = by_reference(shop), by_reference(board), by_reference(island)
    statistics, breeding = island.statistics[0], island.breeding
    inner_steps = breeding.inner_population * (1 + breeding.inner_generations) if len(island.flexible) else 1
    for _ in range(steps):
        if statistics.inner_step == 0:
            _breed_child(shop, table, people)
        else:
            _breed_choices(shop, people)
        _admit_choices(shop, table, people)
        statistics.inner_step += 1
        if statistics.inner_step == inner_steps:
            _admit_child(shop, table, people)
            statistics.inner_step, statistics.parent = 0, (statistics.parent + 1) % len(island.energy)
            if statistics.parent == 0:
                statistics.generation += 1
                return


@kernel
def _energy(shop: ShopTables, board: Board, island: Island, order: Array, choice: Array) -> float:
    excess = decode(shop, board, order, choice)
    if excess:
        return _BROKEN_LOCK * excess
    cost, energy = price(shop, board)
    if cost < island.statistics[0].best_cost:
        island.statistics[0].best_cost = cost
        copy(order, island.best_order)
        copy(choice, island.best_choice)
    return energy


@inlined
def _neighbour(island: Island) -> int:
    size, rng = len(island.energy), island.rng
    distance = 1 + below(rng, min(tuning.NEIGHBOURS, size - 1))
    return (island.statistics[0].parent + (distance if below(rng, 2) else size - distance)) % size


@inlined
def _fitter(energy: Array, one: int, other: int) -> int:
    return one if energy[one] <= energy[other] else other


@kernel
def _breed_child(shop: ShopTables, board: Board, island: Island) -> None:
    """Breed the outer level's offspring. A founder has no energy yet, and goes to the inner level as it is."""
    statistics, breeding, rng, choice = island.statistics[0], island.breeding, island.rng, island.inner_choice[-1]
    statistics.mate = _fitter(island.energy, _neighbour(island), _neighbour(island))
    copy(island.order[statistics.parent], island.child_order)
    copy(island.choice[statistics.parent], choice)
    if island.energy[statistics.parent] == np.inf:
        return
    if uniform(rng) < breeding.crossover_rate:
        first, stop = cut_points(rng, len(island.child_order))
        cross_orders(island, island.order[statistics.mate], first, stop)
        cross_choices(island, choice, island.choice[statistics.mate], first, stop)
    chance = breeding.mutation_rate
    while uniform(rng) < chance:
        mutate_order(shop, board, island, island.hint[statistics.parent])
        chance = tuning.ANOTHER_MUTATION_CHANCE


@kernel
def _breed_choices(shop: ShopTables, island: Island) -> None:
    """Breed the inner level's offspring. Until its population is full, they are mutants of those that are there."""
    breeding, rng, choice, energy = island.breeding, island.rng, island.inner_choice[-1], island.inner_energy
    size = min(island.statistics[0].inner_step, len(energy))
    one, other = _fitter(energy, below(rng, size), below(rng, size)), below(rng, size)
    copy(island.inner_choice[one], choice)
    if size == len(energy) and uniform(rng) < breeding.inner_crossover_rate:
        first, stop = cut_points(rng, len(island.child_order))
        cross_choices(island, choice, island.inner_choice[other], first, stop)
    if size < len(energy) or uniform(rng) < breeding.inner_mutation_rate:
        mutate_choices(shop, island, choice, island.inner_hint[one])


@kernel
def _admit_choices(shop: ShopTables, board: Board, island: Island) -> None:
    """The newest choices take a free place, or that of their equal, or that of the worst if they are better."""
    energies, choice, place = island.inner_energy, island.inner_choice[-1], island.statistics[0].inner_step
    energy = _energy(shop, board, island, island.child_order, choice)
    if place >= len(energies):
        place = wide(0)
        for other in range(len(energies)):
            if energies[place] != energy and (energies[other] == energy or energies[other] > energies[place]):
                place = other
        if energy > energies[place]:
            return
    energies[place] = energy
    copy(choice, island.inner_choice[place])
    find_hints(shop, board, island.inner_hint[place], island.rng)


@kernel
def _admit_child(shop: ShopTables, board: Board, island: Island) -> None:
    """With the inner level's best choices, the child replaces its parent unless it is worse or its mate's twin."""
    statistics, order, best = island.statistics[0], island.child_order, wide(0)
    for other in range(min(statistics.inner_step, len(island.inner_energy))):
        best = _fitter(island.inner_energy, other, best)
    energy, choice, parent = island.inner_energy[best], island.inner_choice[best], statistics.parent
    if energy > island.energy[parent] or (
        energy == island.energy[statistics.mate] and energy < island.energy[parent] < np.inf
    ):
        return
    # Sorted by rank, a stretch of the order is a stretch of time, and so means the same in both parents.
    if statistics.inner_step > 1:
        decode(shop, board, order, choice)
    sort_by_rank(board, order)
    copy(board.by_rank, island.order[parent])
    island.energy[parent] = _energy(shop, board, island, island.order[parent], choice)
    if island.energy[parent] > energy:
        copy(order, island.order[parent])
        island.energy[parent] = _energy(shop, board, island, order, choice)
    copy(choice, island.choice[parent])
    find_hints(shop, board, island.hint[parent], island.rng)
