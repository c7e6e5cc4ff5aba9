"""The two levels. A step prices one offspring, and a call may end after any step, however large the populations."""

import numpy as np

from lekin_py.engine.compiled.kernel import entry, inlined, kernel, wide
from lekin_py.engine.compiled.reference import by_reference
from lekin_py.engine.genetic.kernels.decoding import copy, decode, sort_by_start
from lekin_py.engine.genetic.kernels.fitness import find_hints, price
from lekin_py.engine.genetic.kernels.state import Board, Island
from lekin_py.engine.genetic.kernels.variation import (
    cross_choices,
    cross_orders,
    cut_points,
    mutate_choices,
    mutate_order,
)
from lekin_py.engine.local_search.kernels.chance import below, uniform
from lekin_py.engine.local_search.kernels.plan_state import Plant
from lekin_py.engine.local_search.kernels.tabu_state import Array

_NEIGHBOURS = 3
"""The population is a ring, and mates come from so many places to either side: good genes spread slowly."""
_ANOTHER_MUTATION = 0.3
_BROKEN_LOCK = 1e30


@entry
def lay_out(plant: Plant, board: Board, order: Array, choice: Array) -> float:
    """Decode an individual and give its cost, which is infinite if it breaks a lock."""
    shop, table = by_reference(plant), by_reference(board)
    return np.inf if decode(shop, table, order, choice) else price(shop, table)[0]


@entry
def balance(plant: Plant, board: Board, order: Array, choice: Array) -> None:
    """Give each operation in turn the mode that leaves its machine least loaded, its own run counting double."""
    load, modes = board.load, plant.mode
    for machine in range(len(load)):
        load[machine] = 0
    for operation in order:
        best = plant.operation[operation].modes
        for mode in range(best + 1, plant.operation[operation].modes_end):
            if load[modes[mode].machine] + 2 * modes[mode].run < load[modes[best].machine] + 2 * modes[best].run:
                best = mode
        load[modes[best].machine] += modes[best].run
        choice[operation] = 2 * best + choice[operation] % 2


@entry
def evolve(plant: Plant, board: Board, island: Island, steps: int) -> None:
    """Go on for so many steps, or to the end of the generation."""
    shop, table, people = by_reference(plant), by_reference(board), by_reference(island)
    tally, breeding = island.tally[0], island.breeding[0]
    inner_steps = breeding.inner_population * (1 + breeding.inner_generations) if len(island.flexible) else 1
    for _ in range(steps):
        if tally.inner_step == 0:
            _breed_child(shop, table, people)
        else:
            _breed_choices(shop, people)
        _admit_choices(shop, table, people)
        tally.inner_step += 1
        if tally.inner_step == inner_steps:
            _admit_child(shop, table, people)
            tally.inner_step, tally.parent = 0, (tally.parent + 1) % len(island.energy)
            if tally.parent == 0:
                tally.generation += 1
                return


@kernel
def _energy(plant: Plant, board: Board, island: Island, order: Array, choice: Array) -> float:
    excess = decode(plant, board, order, choice)
    if excess:
        return _BROKEN_LOCK * excess
    cost, energy = price(plant, board)
    if cost < island.tally[0].best_cost:
        island.tally[0].best_cost = cost
        copy(order, island.best_order)
        copy(choice, island.best_choice)
    return energy


@inlined
def _neighbour(island: Island) -> int:
    size, dice = len(island.energy), island.dice
    distance = 1 + below(dice, min(_NEIGHBOURS, size - 1))
    place: int = (island.tally[0].parent + (distance if below(dice, 2) else size - distance)) % size
    return place


@inlined
def _fitter(energy: Array, one: int, other: int) -> int:
    return one if energy[one] <= energy[other] else other


@kernel
def _breed_child(plant: Plant, board: Board, island: Island) -> None:
    """The outer level's offspring. A founder has no energy yet, and goes to the inner level as it is."""
    tally, breeding, dice, choice = island.tally[0], island.breeding[0], island.dice, island.inner_choice[-1]
    tally.mate = _fitter(island.energy, _neighbour(island), _neighbour(island))
    copy(island.order[tally.parent], island.child_order)
    copy(island.choice[tally.parent], choice)
    if island.energy[tally.parent] == np.inf:
        return
    if uniform(dice) < breeding.crossover_rate:
        first, stop = cut_points(dice, len(island.child_order))
        cross_orders(island, island.order[tally.mate], first, stop)
        cross_choices(island, choice, island.choice[tally.mate], first, stop)
    chance = breeding.mutation_rate
    while uniform(dice) < chance:
        mutate_order(plant, board, island, island.hint[tally.parent])
        chance = _ANOTHER_MUTATION


@kernel
def _breed_choices(plant: Plant, island: Island) -> None:
    """The inner level's offspring. Until its population is full, they are mutants of those that are there."""
    breeding, dice, choice, energy = island.breeding[0], island.dice, island.inner_choice[-1], island.inner_energy
    size = min(island.tally[0].inner_step, len(energy))
    one, other = _fitter(energy, below(dice, size), below(dice, size)), below(dice, size)
    copy(island.inner_choice[one], choice)
    if size == len(energy) and uniform(dice) < breeding.inner_crossover_rate:
        first, stop = cut_points(dice, len(island.child_order))
        cross_choices(island, choice, island.inner_choice[other], first, stop)
    if size < len(energy) or uniform(dice) < breeding.inner_mutation_rate:
        mutate_choices(plant, island, choice, island.inner_hint[one])


@kernel
def _admit_choices(plant: Plant, board: Board, island: Island) -> None:
    """The newest choices take a free place, or that of their equal, or that of the worst if they are better."""
    energies, choice, place = island.inner_energy, island.inner_choice[-1], island.tally[0].inner_step
    energy = _energy(plant, board, island, island.child_order, choice)
    if place >= len(energies):
        place = wide(0)
        for other in range(len(energies)):
            if energies[place] != energy and (energies[other] == energy or energies[other] > energies[place]):
                place = other
        if energy > energies[place]:
            return
    energies[place] = energy
    copy(choice, island.inner_choice[place])
    find_hints(plant, board, island.inner_hint[place], island.dice)


@kernel
def _admit_child(plant: Plant, board: Board, island: Island) -> None:
    """With the inner level's best choices, the child replaces its parent unless it is worse or its mate's twin."""
    tally, order, best = island.tally[0], island.child_order, wide(0)
    for other in range(min(tally.inner_step, len(island.inner_energy))):
        best = _fitter(island.inner_energy, other, best)
    energy, choice, parent = island.inner_energy[best], island.inner_choice[best], tally.parent
    if energy > island.energy[parent] or (
        energy == island.energy[tally.mate] and energy < island.energy[parent] < np.inf
    ):
        return
    # Sorted by start, a stretch of the order is a stretch of time, and so means the same in both parents.
    if tally.inner_step > 1:
        decode(plant, board, order, choice)
    sort_by_start(board, order)
    copy(board.by_start, island.order[parent])
    island.energy[parent] = _energy(plant, board, island, island.order[parent], choice)
    if island.energy[parent] > energy:
        copy(order, island.order[parent])
        island.energy[parent] = _energy(plant, board, island, order, choice)
    copy(choice, island.choice[parent])
    find_hints(plant, board, island.hint[parent], island.dice)
