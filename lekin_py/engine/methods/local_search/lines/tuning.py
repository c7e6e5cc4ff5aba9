"""The numbers that steer the search on lines."""

REACH = (200, 64, 200)
"""The most places by which a job moves."""
MOST_OVERTAKEN = 200
"""The most jobs that one overtakes at a stage, which keeps the timing linear."""
HOPELESS = 10
"""A rise of the energy by so many temperatures is never accepted."""

WORK_PER_SLICE, WORK_OF_A_MOVE = 1_000_000, 30
"""The work between two looks at the clock, and that of drawing and bounding a move. Both count operations timed."""

MOST_STAGES_PER_VISIT = 4
"""A shop is no line if its jobs skip so many stages that there are more than this for each one that they visit."""
BLOCK = ((2, 16), (1, 4), (2, 6))
DRAWS = 8
SWAPS = 0.4
SCANS = (8, 40)
FAR = 200
FLUX = ((0.015, 0.001), (0.3, 0.03), (0.02, 0.003))
RUN = (1000, 300, 300)
THRIFT = 0.3
MARGIN = (1, 3, 3)
GAIN = 0.5
STEPS_OF_COOLING = 60
REHEAT = 0.5
TRIAL_SHARE = 0.3
