"""The numbers that steer the search on a list of operations."""

MOST_OPERATIONS = 3000
"""A move costs time in proportion to the list, so larger shops are left to the other searches."""
HEAT, COOLING = 0.2, 0.08
"""The first temperature, as the cost of delaying a job by a mean operation; and the share of it that is left at last.
The range is wide: a shop that is short of workers needs far less heat than one that is short of machines."""
PULL_OF_THE_MEAN = 0.7
"""What the mean of the times at which all units are done counts, beside the cost."""
LEAST_STRIDE, MOST_STRIDE = 0.6, 18
"""How far an operation moves along the list, in the number of operations that run at once."""
GIVING_UP, GRACE = 2, 0.3
"""A move is given up once the units lag, on average, by so many times what is tolerated plus so many operations."""
MOVES_AT_A_PLACE = 3
"""How many moves are tried at one place of the list before the search goes on to the next."""
REGROUPINGS = (0.35, 0.5, 0.65, 0.8, 1)
"""At these shares of the budget, threads that lag take over the best list."""
SLICE = 200_000
"""How many operations one call times, which takes a few milliseconds."""
