"""The numbers that steer the shifting bottleneck method. A change here makes its kernels compile again."""

# The main loop

RECENT, ROUNDS, BEAM_WIDTH = 4, 20, 3
"""The defaults of the method's options, which `method.py` explains."""
MOST_REOPENED = 8
"""The most workcenters that one of the final rounds sequences anew."""
ASIDE_PER_JOB_TAKEN_BACK = 4
"""Such a round takes back one job that was set aside, and one more for every so many."""

# Time and memory

SECONDS_TO_HAND_OVER = 15e-6
"""For each operation: about what it takes to time a schedule, and again to turn it into a result."""
RESERVE_SHARE, MOST_RESERVE_SECONDS = 0.05, 0.1
"""Beyond that, solving ends early by this share of the time limit, but by no more than so many seconds."""
DISPATCHES_TO_RESERVE = 2.5
"""Where the graph's times steer the dispatcher, solving ends early by so many times what one such schedule takes."""
SHARE_FOR_FIRST_PASS = 0.7
"""The share of the time within which every workcenter should have been sequenced once."""
MOST_CELLS = 2_000_000
"""The largest size of a subproblem's tables. This bounds its memory, and the time between two looks at the clock."""
CELLS_BETWEEN_LOOKS_AT_THE_CLOCK = 20_000_000
"""About how many cells of those tables one call of a kernel may read."""
PATHS_PER_SWEEP = 16
"""From how many operations at once one sweep over the graph finds the longest paths."""

# The approximation of the shop, and its costs

MOST_STRETCH = 20
"""The largest factor by which closed time may lengthen the work of a machine."""
MAKESPAN_BESIDE_SETUPS = 1e-3
"""The weight of the makespan, which breaks ties when the objective is the setup time."""
TIE_BREAK = 0.01
"""The weight of slack when the objective is tardiness, and of lateness when it is earliness."""

# The solvers

FAR_FROM_DUE = -30
"""The rule TER ignores a job whose lateness, in the shop's unit, is below this."""
MOST_TO_ENUMERATE = 5
"""With so few operations on a single machine, every sequence is tried."""
MOST_NODES = 300
"""Carlier's branch and bound stops after so many nodes."""
MOST_WAYS = 4
"""How many ways to cut the first operations of a linear order into batches are kept."""
MOST_TRIALS = 24
"""The most trials of CPI for one batch and one kind of move, which keeps a call short however long a cluster is."""
TIMINGS_PER_BATCH = 50
"""About how often CPI times the linear order for each batch that it tries to move."""
RANDOM_SWAPS = 70
"""How many random swaps CPI tries once its other moves have failed, where there are changeovers."""

# Simulated annealing

STEPS_PER_OPERATION, TEMPERATURES = 200, 10
"""The steps for each operation of the workcenter, and the number of temperatures over which they are spread."""
LAST_TEMPERATURE = 0.02
"""As a share of the first, which is about what it costs to delay one job by half an operation."""
REBATCH_BELOW, SWAP_BELOW, REASSIGN_ABOVE = 0.3, 0.45, 0.8
"""How a draw from [0, 1) picks the move: join or split a batch, swap two batches, or change a batch's machine.

Any other draw, and any whose move does not apply to the workcenter, shifts a batch.
"""
FARTHEST = 30
"""The most positions that a swap or a shift spans."""
