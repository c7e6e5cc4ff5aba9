"""The numbers that steer the search on lines. Triples are by kind of line, and pairs from hot to cold."""

MOST_STAGES_PER_VISIT = 4
"""A shop is no line if its jobs skip so many stages that there are more than this for each one that they visit."""
MOST_OVERTAKEN = 200
"""The most jobs that one overtakes at a stage, which keeps the timing linear."""

REACH = 200
"""The most places by which most moves take a job."""
BLOCK, CHANGEOVER_BLOCK = (2, 2, 1), (20, 4, 6)
"""The most jobs that move together, without and with changeovers."""
DRAWS, SCANS, CHANGEOVER_SCANS, SWAP_CHANCE = 8, 8, 60, 0.3
"""With one stage: the most machines and places that a move chooses among, and how often jobs come back in exchange."""
ROUND_TRIPS, WHOLE_SWAP_CHANCE = 2, 0.25
"""Going both ways: how often a move goes backwards and forwards at most, and how often it swaps two jobs."""
HOPELESS = 10
"""A rise of the energy by so many temperatures is never accepted."""

MARGIN = (1, 3, 3)
"""The energy of a maximum counts from so many temperatures below the best."""
THRIFT, JOBS_FOR_FULL_THRIFT = (2, 0.2), 10
"""With one stage, what a tick of work costs beside a tick of that excess; less with fewer jobs for each machine."""
HYBRID_THRIFT, MOST_HYBRID_THRIFT = 3, 10
"""By how much later an operation may end to save its machine a tick of work; and the most that is added for setups."""
RAMP_HEIGHT, RAMP_LENGTH = 0.5, 3
"""A late job's energy rises by this share more, over so many mean runs."""

ONE_STAGE_FLUX, CHANGEOVER_FLUX = (0.01, 0.0003), (0.01, 0.001)
PATHS_FLUX, PACKS_FLUX, HYBRID_FLUX = (0.1, 0.02), (0.2, 0.012), (0.02, 0.003)
"""What the `Thermostat` aims at, for each kind of move."""
FIRST_TEMPERATURES, LEARNING_RATE = (0.2, 0.03), 0.2
"""Its first guess, in the cost of delaying a job by a mean run; and how fast it corrects that."""
BOTH_WAYS_HEAT = (0.027, 0.006)
"""The temperatures going both ways, in mean runs."""

RUN, BOTH_WAYS_RUN = (300, 80, 50), 40
"""The moves of a whole run, in units of the number of jobs squared."""
FULL_HEAT, BOTH_WAYS_FULL_HEAT = (3000, 1000, 300), 100
"""A run with fewer moves than this for each job begins colder."""
FIRST_STAGE_SHARE = 0.12
"""The most of the budget that a run spends before it goes both ways."""
FOUNDING_SHARE, MOST_ELITES, NARROWING = 0.3, 30, 2
"""For this share of the budget, runs found elites. Later, the share that gets a turn is this power of what is left."""
MELTING, REHEATING = -1.0, 0.6
"""Founders begin at a level between the one and 0, to forget their start; other runs between 0 and the other."""

STEPS_OF_COOLING = 60
"""The fewest slices of a run."""
WORK_PER_SLICE, WORK_OF_A_MOVE = 1_000_000, 100
"""The work between two looks at the clock, and that of drawing and bounding a move. Both count operations timed."""
