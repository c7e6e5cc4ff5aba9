"""The sizes and rates of the two levels."""

from typing import NamedTuple


class Breeding(NamedTuple):
    population: int = 0
    """0 leaves it to the size of the shop."""
    crossover_rate: float = 0.5
    mutation_rate: float = 0.8
    inner_population: int = 2
    inner_generations: int = 2
    inner_crossover_rate: float = 0.5
    inner_mutation_rate: float = 0.9
