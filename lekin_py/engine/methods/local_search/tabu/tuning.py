"""The numbers that steer the tabu search."""

TENURE, FLEXIBLE_TENURE = (4, 6), (10, 10)
"""How many iterations an arc stays reversed, without and with a choice of machines: the least, and a random extra."""
STAY = (10, 15)
"""Likewise, for how long an operation stays away from its old machine."""
FORGETTING = 1000
"""So many iterations are skipped before a new walk, which ends all that was tabu."""
TABU_ENTRIES = 1 << 15
"""The size of the hash table of what is tabu."""
LOAD_WEIGHT = 0.5
"""What a longer run on another machine costs, beside the path through it."""

GENERATIONS, LEAST_PATIENCE = 40, 5
"""A walk gives up so soon that so many generations fit the budget; but only after so many fruitless iterations for each
operation."""
ELITES_PER_ROOT_OF_ITERATIONS, FEWEST_ELITES, MOST_ELITES = 0.13, 2, 30
"""The size of the population, by the iterations for each operation."""

WORK_PER_SLICE, WORK_OF_AN_ITERATION = 2_000_000, 500
"""The work between two looks at the clock, and that of one iteration besides timing. Both count operations timed."""
