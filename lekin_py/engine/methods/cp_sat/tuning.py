"""The numbers that steer how CP-SAT is run."""

BUILDING_SHARE = 0.3
"""A model that takes longer than this share of the time to build would not get through presolve in the rest."""
WORKERS_FOR_ALL_STRATEGIES = 8
"""CP-SAT runs its best strategies only with so many workers."""
MOST_OPERATIONS_FOR_CROWDING = 300
"""Up to this size of shop, those workers pay even when they have to share cores."""
POLL_SECONDS = 0.02
"""How often the task is asked whether the run is over."""
WIND_DOWN_SECONDS = 0.2
"""How long the answer waits for a solver that has been told to stop."""
