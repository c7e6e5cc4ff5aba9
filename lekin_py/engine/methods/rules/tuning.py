"""The numbers and choices that steer the rules."""

from lekin_py.model.objectives import Measure

REMAINING_SHARE = 0.99
"""LEKIN counts 99 % of the remaining work, so that among equal sums a wait or a setup tips the choice."""
STEPS_BETWEEN_LOOKS_AT_THE_CLOCK = 64
"""How many batches the dispatcher schedules before it asks whether the run is over."""
COMPILED_STEPS_BETWEEN_LOOKS = 4096
"""The same for the compiled dispatcher."""
OPERATIONS_WORTH_TABLES, OPERATIONS_WORTH_LOADING = 150, 20_000
"""From so many operations on a rule runs compiled: where the kernels are loaded, and where they are not yet."""
SHORTEST_QUEUE_WITH_FLOORS, STEPS_TO_THE_HORIZON = 12, 2
"""A shorter queue is ranked whole. A longer one's floors last for so many mean runs, times the root of its length."""
SET_BACKS_PER_STEP = 50
"""How many operations, on average, the dispatcher may find unable to start for each that it schedules.

After that it takes the rule's choice as it is, so that long queues for one tool do not take quadratic time.
"""
MOST_SKIPPED_FOR_A_BATCH = 30
"""After so many operations that do not fit into a batch, it goes as it is."""
REPAIRS_OF_A_LONE_RULE, REPAIRS_AMONG_OTHER_RULES = 2000, 50
"""How many changed orders are tried where a rule leaves work without open time."""
FAVOURITES: dict[Measure | str, tuple[str, ...]] = {
    "makespan": ("longest-tail", "lpt", "lns", "fcfs"),
    "max-tardiness": ("edd-o", "ms", "edd", "cr"),
    Measure.COMPLETION: ("wspt", "spt", "spt-o", "atc"),
    Measure.FLOW: ("wspt", "spt", "spt-o", "atc"),
    Measure.LATENESS: ("edd-o", "ms", "edd", "cr"),
    Measure.TARDINESS: ("wspt", "atc", "edd", "atcs", "edd-o"),
    Measure.EARLINESS: ("edd", "ms"),
    Measure.LATE: ("wspt", "edd", "spt", "atc"),
    Measure.SETUP: ("sst", "atcs"),
    Measure.RESEQUENCED: ("edd",),
}
"""The rules that an optimizer tries first: by the objective's name, or else by its measure."""
