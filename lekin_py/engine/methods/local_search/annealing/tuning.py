"""The numbers that steer the annealer. A *chance* is a probability. *Work* is counted in operations timed."""

# Moves

OFF_PATH_CHANCE = 0.05
"""That a move picks any operation, instead of one on a critical path."""
LONGEST_STRIDE_ODDS = 0.03
"""A move passes 1 ÷ x operations, with x drawn between this and 1."""
WHOLE_ROUTE = 1000
"""As many predecessors or successors as a move may ever want to take along."""
MOST_SHIFTED = 40
"""How many it does take along, at most."""
JOIN_CHANCE = 0.8
"""That an operation which lands beside a batch with room joins it."""
OTHER_WORKER_CHANCE = 0.25
"""That reassigning keeps the machine, and changes only the worker."""
TAKE_ROUTE_CHANCE, TAKE_ROUTE_TO_FAMILY_CHANCE = 0.2, 0.6
"""That an operation takes its neighbours in its job along when it is reassigned, or goes to one of its family."""
FAMILY_MATE_CHANCE = 0.6
"""That the search for one of the same family stops at each that it meets."""
OTHER_MACHINE_CHANCE = 0.7
"""That an exchange is with an operation on another machine."""
LONGEST_GROUP = 30
"""How far to either side a run of one family is followed."""
DRAWS_TO_RESTORE, OLD_NEIGHBOURS_TRIED = 30, 20
"""How many operations are looked at to find one that is out of its old place, and then one to put it beside."""
RESTORE_AND_SHIFT_CHANCE = 0.5
"""That the rest of its job then makes way."""

# Learning which moves pay

LEAST_SHARE = 0.02
"""What every useful kind of move gets on top of the share that it has earned."""
SLICES_BETWEEN_UPDATES, MEMORY = 8, 0.9
"""How often the shares are renewed, and how much of a kind's record is kept each time."""
WORK_OF_A_MOVE, WORK_OF_A_TOUCH, TERMS_PER_WORK = 40, 20, 16
"""The work of making a move and of each node that it changes, and how many terms are priced for a unit of work."""

# Energy

PULL_OF_THE_MEAN = 0.25
"""Under a maximum, the mean of the terms counts this much."""
PULL_OF_LATENESS, LATE_DISCOUNT = 1.5, 0.5
"""Among late jobs, the trend counts this much, and the count itself so much less."""
LOCK_PENALTY = 1000
"""Missing a lock by a tick is as bad as delaying all jobs by so many."""
STRICTER, LAXER, STRICTNESS_RANGE = 1.1, 0.91, (0.02, 1000)
"""The price of breaking a limit changes by these factors, and settles where the limits are kept half of the time."""

# Calm replanning

CALM_PRICE, CALM_HEAT = 0.02, 2
"""Where resequencing counts only later, an operation already costs this share of the first temperature. That ends the
moves that gain nothing. It also draws the search back to a good plan, which can therefore stand so much more heat."""
CALM_STRICTNESS, MOST_CALM_STRICTNESS = 1000, 100_000
"""A calm search within limits begins so strictly, and so takes what is free before it gives anything up."""
SLICES_BEYOND_A_LIMIT = 30
"""After so many in a row it goes back to its best schedule."""

# Temperature

RISES_KEPT, RISES_TO_MEASURE = 1024, 300
"""The first temperature is measured on the rises in energy of rejected moves: so many at most, and at least."""
MEASURING_WORK, MOST_MEASURING_SLICES = 3000, 20
"""For each operation, the work of one slice of measuring; and how many slices it may take."""
HEAT_OF_A_SUM, MOST_HEAT_OF_A_SUM = 1.0, 4
"""For a sum: the first temperature in typical delays of a job, and the most that it may be in measured ones."""
COOLING, QUENCH = 0.12, 0.12
"""The temperature falls to this share of the first, and in this last share of the time on to 0."""
STEPS_OF_COOLING = 12
"""A short run has at least so many temperatures."""
MOVES_FOR_FULL_HEAT = 1000
"""With fewer moves than this for each operation there is no time to undo much heat, so there is less of it."""
POLISHING_HEAT = 0.25
"""The most of the first temperature at which another search's result is polished."""
REGROUPINGS = (0.55, 0.7, 0.85, 1)
"""At these shares of the budget, threads that lag take over the best schedule."""

# Breeding

MOVES_TO_BREED, MOVES_TO_BREED_MODES = 15_000, 70_000
"""From so many moves for each operation on, many short runs beat a long one. They pay later where machines must be
chosen too, since a child's choices take long to settle."""
SHORTEST_RUN = 30
"""In moves for each operation."""
RUNS, RUNS_WITH_MODES, GROWTH_OF_RUNS = 25, 3, 0.2
"""The number of runs is one of these factors, times the moves for each operation to this power."""
ELITES_PER_ROOT_OF_RUNS, FEWEST_ELITES, MOST_ELITES = 0.8, 3, 30
"""The size of the population."""
MUTATION_CHANCE, CHILD_HEAT = 0.5, 0.6
"""That a child has one job shifted, and its share of the first temperature."""
HEAT_SPREAD = 0.5
"""Each run's temperature is off by up to so many doublings."""

# Time windows

FEWEST_OPERATIONS_FOR_WINDOWS = (1500, 900)
"""On one thread, and on several."""
FEWEST_OPERATIONS_TO_POLISH_IN_WINDOWS = 6000
"""In a schedule that is good already, the gains are smaller than the errors of a window."""
WINDOW, WINDOW_BY_MACHINE, SMALLEST_WINDOW, LARGEST_WINDOW = 900, 12, 300, 2000
"""The operations in a window: this many, or so many for each machine at work; but fewer to give each thread one."""
VISIT, VISIT_BY_THREAD = 8, 0.25
"""The moves of one visit, for each operation of the window. It is longer where that many for each thread and operation
of the whole are more, since the threads take turns at timing the whole."""
HEAT_OF_WINDOWS = 0.3
"""The first temperature, in typical delays of a job."""
ERROR_OF_A_VISIT = 40
"""By so many temperatures the whole may turn out worse than a window has reckoned."""
SOFTNESS = 0.25
"""In typical delays: so much slack makes the price of a delay e times less."""
CAUTION = 0.75
"""How far an outlet goes by the exposure instead of the price; see `Delay`."""
LEEWAY, PRICE_BEYOND_THE_LEEWAY = 4, 100
"""In typical delays, how much later a window may make a job; and beyond that the cost of a tick, in jobs delayed."""

# Keeping calls short and cheap

LONGEST_SLICE = 600_000
"""The work of one call, which takes a few milliseconds."""
RETIMING_CHUNK = 32
"""How many operations are timed between two looks at whether timing can stop."""
ACCEPTED_BETWEEN_SORTS, OPERATIONS_PER_EXTRA_ACCEPT = 16, 100
"""The order is sorted by start after so many accepted moves, and one more for so many operations."""
MOST_OPERATIONS_SAVED_AT_ONCE = 1500
"""Above this size the best schedule is looked for at the end of a call only."""
