"""The numbers that steer the tabu search."""

from typing import NamedTuple

from lekin_py.engine.methods.search_support.population import Variety


class Manner(NamedTuple):
    """What differs between the kinds of task."""

    tenure: int
    tenure_spread: int
    """How many iterations an arc stays reversed: the least, and a random extra."""
    patience: float
    generations: int
    """A walk gives up after so many fruitless iterations for each operation; or later, if so many generations still
    fit the budget."""
    elites: float
    most_elites: int
    """The size of the population, over the root of the iterations for each operation; and the most."""
    mutation: float
    """The chance that a child has one job shifted."""
    variety: Variety


LONGEST_PATH = Manner(
    tenure=4, tenure_spread=6, patience=5, generations=40, elites=0.13, most_elites=30, mutation=0, variety=Variety()
)
FLEXIBLE = LONGEST_PATH._replace(tenure=10, tenure_spread=10)
SUM = Manner(
    tenure=1,
    tenure_spread=12,
    patience=0.15,
    generations=250,
    elites=0.45,
    most_elites=50,
    mutation=0.25,
    variety=Variety(3, 0.6, 0.3),
)
FEWEST_ELITES = 2

STAY = (10, 15)
"""For how many iterations an operation stays away from its old machine: the least, and a random extra."""
FORGETTING = 1000
"""So many iterations are skipped before a new walk, which ends all that was tabu."""
TABU_ENTRIES = 1 << 15
"""The size of the hash table of what is tabu."""
LOAD_WEIGHT = 0.5
"""What a longer run on another machine costs, beside the path through it."""

MOST_TERMS, MOST_OPERATIONS = 48, 400
"""An iteration on a sum takes time in proportion to both. Beyond them the annealer does better."""
MOST_PASSED = 8
"""For a sum, how many neighbours an operation passes in one move at most."""
SAMPLE, SAMPLES_WITHOUT_A_MOVE = 0.2, 100
"""For a sum, the share of the operations that an iteration looks at; and after so many in vain a walk ends."""
NOISE = 0.02
"""For a sum, up to this share of delaying a job by a mean operation is added to each estimate."""

WORK_PER_SLICE, WORK_OF_AN_ITERATION = 2_000_000, 500
"""The work between two looks at the clock, and that of one iteration besides timing. Both count operations timed."""
