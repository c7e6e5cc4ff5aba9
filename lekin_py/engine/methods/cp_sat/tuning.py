"""The numbers that steer how CP-SAT is run."""

BUILDING_SHARE = 0.3
"""A model that takes longer than this share of the time to build would not get through presolve in the rest."""
MOST_BUILDING_SECONDS = 120
"""Nor is it built for longer than this, which would fill the memory in a run without a time limit."""
LARGEST_PRESOLVED = 2**30
"""A model whose times or costs go beyond this is not presolved.

On random shops, OR-Tools 9.15 proved false optima once the horizon passed 10^10, and only with presolve.
"""
LARGEST_RELIABLE_TIME = 2**30
"""Beyond this many grains, the solver's schedules are taken but not its bounds."""
LARGEST_RELIABLE_COST = 2**40
"""The same for a cost, as the model counts it."""
LARGEST_DENOMINATOR = 10**6
"""Weights are looked at as fractions of the largest one, with denominators up to this."""
FEWEST_WEIGHT_STEPS = 1000
"""Where weights are rounded, the largest is still so many steps."""
WORKERS_FOR_ALL_STRATEGIES = 8
"""CP-SAT runs its best strategies only with so many workers."""
WORKERS_WITHOUT_RELAXATION = 3
"""Where the linear relaxation is of no use: one for the plain search, one for bounds, and one for neighbourhoods."""
MOST_OPERATIONS_FOR_CROWDING = 300
"""Up to this size of shop, those workers pay even when they have to share cores."""
POLL_SECONDS = 0.02
"""How often the task is asked whether the run is over."""
WIND_DOWN_SECONDS = 0.2
"""How long the answer waits for a solver that has been told to stop."""
