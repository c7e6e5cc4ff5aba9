"""The arrays of the search on lines. Times are in ticks.

A schedule is a *sequence* of jobs and marks, which are numbered after the jobs. With one stage, each machine has a mark
that its jobs follow, and one more ends the sequence. A flow shop has one mark, at place 0. A hybrid shop has none, and
its sequence has all jobs once for each stage.
"""

from typing import NamedTuple

from lekin_py.engine.core.kernels.arrays import Array, Index, Record, Small, Table
from lekin_py.engine.core.kernels.rng import Rng
from lekin_py.engine.core.kernels.tables import MachineRow

ONE_STAGE, FLOW, HYBRID = range(3)
"""The kinds of line. In a flow shop all machines keep one order of the jobs; in a hybrid one, jobs overtake."""


LANES = 32
"""How many places of a flow shop are priced at once. Their times at one stage make a *pack*."""
MACHINE_BITS = 12
"""The low bits of a number that hold a machine, where the others hold the time at which it is free."""


class Stage(Record):
    """A workcenter."""

    machines: int
    machines_end: int
    """A range that has all its machines."""
    is_uniform: int
    """1 in a hybrid shop if the machines differ only in when they come free, and no setup is done ahead."""


class Step(Record):
    """What a job does at a stage."""

    operation: Small
    """-1 if it skips the stage."""
    column: Index
    """Its family in the tables of changeovers."""
    options: Index
    options_end: Index
    """Its rows of `option`, in the order of the machines."""
    own_setup: int
    arrival: int
    """Its work is not there sooner."""
    wait: int
    """The time that its work takes to come from the job's previous operation."""
    is_ahead: int
    """1 if it is set up ahead."""


class Option(Record):
    """A machine that can run an operation, and the run time there."""

    machine: Index
    run: int


class Link(Record):
    """A step of a flow shop as the arcs that lead to its end, without the changeover. Minus infinity is no arc."""

    from_machine: float
    from_job: float
    from_zero: float
    """The least time from the end of the previous operation on its machine, of that in its job, and from time 0."""
    is_attached: float
    """1 if its changeover waits for the work."""
    row: Index
    column: Index
    """The changeover from one step to another is at the sum of the one's row and the other's column."""


class Term(Record):
    """A job's part in a criterion: `base`, plus `slope` for each tick that it ends after `knee`, up to `cap`."""

    knee: float
    slope: float
    cap: float
    base: float


class Line(NamedTuple):
    """The shop and the goal. Threads share them, and nothing changes them."""

    kind: int
    stage: Table[Stage]
    step: Array
    """A table of `Step`, by job and stage."""
    link: Array
    """In a flow shop, a table of `Link` by job or mark, and stage."""
    option: Table[Option]
    machine: Table[MachineRow]
    available: Array
    first_column: Array
    """By machine, when it comes free and what it is then set up for."""
    free_at_first: Array
    """In the range of each uniform stage, its machines with their times in the high bits, sorted."""
    changeovers: Array
    has_changeovers: bool
    """The core's tables, and whether they hold any time."""
    term: Array
    """A table of `Term`, by job and criterion."""
    summed: Array
    settled: Array
    """By criterion, as in the core's `Criterion`."""
    setup_price: float
    """The cost of a tick of setup."""
    is_convex: bool
    """False if late jobs are counted."""
    delivery: Array
    """Where the cost rises with the longest path alone, what each job adds to its end; otherwise empty."""
    thrift: float
    """What a tick of a machine's time is worth: in energy with one stage, else in ticks of the operation's end."""
    order_matters: bool
    """False if only the machines' loads count."""
    reach: int
    longest_block: int
    """By how many places most moves take a job at most, and the most jobs that move together."""
    draws: int
    scans: int
    """With one stage, the most machines and places among which a move takes the one with the least work."""


class Slot(Record):
    """Where a job or a mark is in a shop of one stage."""

    column: int
    """What it leaves its machine set up for."""
    place: int
    machine: int
    changeover: int
    run: int
    end: int
    """Its place in the sequence, its machine, and its times there."""
    energy: float
    """Its own part in the energy."""
    idle: int
    slope: float
    """Sums over its machine's jobs up to it: the idle time, and the rise in energy for a tick of delay."""


class Cursor(Record):
    """The single figures of a walk."""

    record: float
    """The score of the walk's `best` sequence."""
    uphill: float
    """The sum of the rises in energy that were accepted since the kernel was called."""
    place: int
    """In a flow shop, where the next job is taken from."""
    placed: int
    """In a flow shop, the length of the sequence that has been built so far."""
    heads: int
    tails: int
    """The heads are right up to this place, and the tails from that one."""


class Walk(NamedTuple):
    """One thread's schedule and scratch space."""

    cursor: Table[Cursor]
    """One row."""
    rng: Rng
    sequence: Array
    best: Array
    """The present sequence, and the best one since the kernel was called."""
    saved: Array
    spare: Array
    """Room for two more."""
    guide: Array
    """A table of `Term` by job and any number of columns. Their sum, with the cost of setups, is the *energy*."""
    ends: Array
    """By stage and job, when the job is done with the stages before that one."""
    by_end: Array
    """By stage, its jobs about in the order of their ends, which leaves a sort little to do. One place is spare."""
    times: Array
    """By place, what a stage's jobs are sorted by."""
    free: Array
    column: Array
    running: Array
    """By machine, when it is free, what it is set up for, and its latest job."""
    machine: Array
    """By operation."""
    costs: Array
    """By criterion."""
    slot: Table[Slot]
    columns: Array
    """With one stage: by job or mark, its slot; and by place, the column of that."""
    heads: Array
    tails: Array
    """In a flow shop, by place and stage: the longest paths up to a job's end, and from the end of the job before it.

    A last column has the energy of the jobs up to it, and the longest path among the jobs from it on.
    """
    packs: Array
    """A row of heads for each of several sequences, by stage and lane."""
    energies: Array
    """That of each place which a move may choose."""
