"""The numbers that steer the genetic algorithm. A *chance* is a probability."""

from typing import NamedTuple


class Breeding(NamedTuple):
    """The sizes and rates of the two levels. They are the method's options, and `method.py` explains each."""

    population: int = 0
    crossover_rate: float = 0.5
    mutation_rate: float = 0.8
    inner_population: int = 2
    inner_generations: int = 2
    inner_crossover_rate: float = 0.5
    inner_mutation_rate: float = 0.9


SMALLEST_POPULATION, LARGEST_POPULATION, POPULATION_TIMES_SQUARED_SIZE = 2, 100, 4_000_000
"""Unless the user sets it, the population shrinks with the square of the number of operations."""
MOST_GENES = 20_000_000
"""In the populations of one level, over all threads."""
PATIENCE = 300
"""An island has stalled after so many generations without a gain, or as many as its last gain took, if that is more."""
NEIGHBOURS = 3
"""The population is a ring, and mates come from so many places to either side: good genes spread slowly."""

ANOTHER_MUTATION_CHANCE = 0.3
"""That one mutation of the order is followed by another."""
HINTS, INFORMED_CHANCE = 8, 0.75
"""How many operations of a critical path an individual remembers, and the chance that a mutation strikes one."""
MAKING_ROOM_CHANCE, MAKING_ROOM_TRIES = 0.4, 16
"""That a machine which has received an operation gives up another, and how often one is drawn to find it."""

PULL_OF_THE_MEAN, PULL_OF_THE_LOAD = 0.1, 0.4
"""Under a maximum, how much the mean of the terms counts in the energy, and how much the machines' load."""
PULL_OF_LATENESS = 0.5
"""Among late jobs, how much the trend counts."""

LOOK_BACK = 32
"""How many operations back a gap is looked for, which keeps decoding linear in the size of the shop."""
OPERATIONS_PER_CALL = 100_000
"""So many are decoded between two looks at the clock."""
