"""The arrays of the compiled dispatcher. Nodes are numbered as in the core's tables, and machines as in the shop."""

from typing import NamedTuple

from lekin_py.engine.core.kernels.arrays import Array, Record, Small, Table

COMING, BY_FLOOR, BY_WORK, AGENDA = 0, 1, 2, 3
"""The kinds of heap. Each station has three: its work that is still to come, and its ready work in two orders.
The agenda is one heap of all stations, by when they can start."""
KINDS = 4
PRIORITIES = -1
"""In place of a rule's number: the index comes from each operation's `bias` and `latest`."""


class Ranking(Record):
    """The rule."""

    number: int
    """Its place in `RULES`, or `PRIORITIES`."""
    first_option: float
    second_option: float
    """Its own options."""
    is_steady: int
    non_delay: int
    """1 if its ranking does not change as time passes; 1 if no machine waits while it has work."""
    thrift: float
    """Under `PRIORITIES`, what a tick of a machine's time counts in choosing one, beside a tick of the end."""


class Work(Record):
    """An operation as the rules see it, and while it waits."""

    due: float
    weight: float
    work_after: int
    release: int
    lottery: float
    successors: Small
    machines: Small
    """As in `Facts`: what follows it in its job, and how many machines can run it."""
    workcenter: Small
    next_workcenter: Small
    """Its rows of `waiting_at`. The last row stands for none."""
    entries: Small
    entries_end: Small
    """Its rows of `entry`."""
    job: Small
    job_end: Small
    """The operations of its job if that may go in any order, and otherwise none."""
    shortest_run: int
    least_work_after: int
    """What its `work_after` is then made of."""
    lead: int
    is_uncertain: Small
    """As in `Readiness`."""
    missing: Small
    """How many predecessors are not scheduled yet; below 0 if it is locked."""
    is_queued: Small
    ticket: Small
    """1 while it waits, and the number that it drew when it first did."""
    arrival: int
    ready: int
    """When its first work is there, and when it counts as ready."""
    bias: float
    latest: int
    """Under `PRIORITIES`: its index once it is urgent, and the time from which it is."""


class Entry(Record):
    """An operation at one of the stations that can run it."""

    operation: Small
    station: Small
    run: int
    """Its run time there."""
    latest: int
    """The operation's `latest`, in the station's working time."""


class StationRow(Record):
    """Interchangeable machines, which share a queue."""

    machines: Small
    machines_end: Small
    """Its rows of `members`."""
    hours: Small
    is_unlimited: Small
    """Those of its machines."""
    waiting: Small
    is_touched: Small
    """The length of its queue, and 1 if its place on the agenda is out of date."""
    first_free: int
    """When the first of its machines is free."""
    mean_run: float
    mean_changeover: float
    longest_changeover: int
    """Those of its workcenter."""
    horizon: int
    """Until this time, no ready operation's index is below its *floor*, the key in the heap `BY_FLOOR`."""
    per_slack: float
    per_setup: float
    per_wait: float
    patience: int
    """Under `PRIORITIES`: what a tick of each adds to an index, and how long a machine may wait for coming work."""


class Holder(Record):
    """A machine or a resource."""

    free: int
    """When it lets go of its last work."""
    last: int
    station: int
    """For a machine: the node whose family it is set up for, and its station."""
    locked: int
    locked_end: int
    """The rows of `locked` that have not joined its sequence yet."""


class Placed(Record):
    """Where a node has been put. A claim has only a `resource` and its turn there."""

    mode: Small
    resource: Small
    """Its row of `mode`, and its worker or tool, or -1."""
    mate: Small
    """The next member of its batch, or -1."""
    is_placed: Small
    """1 once it has times, which locked work has from the beginning."""
    machine_turn: Small
    resource_turn: Small
    """Numbers that rise along each sequence. The members of a batch share one on their machine."""
    place_in_batch: int
    """0 for the first."""
    start: int
    lets_go: int
    """When it takes its resource, and when that is free again."""


class Heap(Record):
    """A binary heap, with its least item first."""

    first: int
    size: int
    """Its rows of `item`."""


class Item(Record):
    """An entry or a station in a heap."""

    key: float
    tie: int
    """What the heap is ordered by."""
    name: int
    """Its number times `KINDS`, plus the kind of heap."""


class Counters(Record):
    """The single figures of a run."""

    begun: int
    """1 once the first operations are in the queues."""
    queued: int
    tickets: int
    turns: int
    touched: int
    """How many operations wait, how many tickets and turns are given out, and how many stations are touched."""
    set_backs_left: int
    total_setup: int
    """So far, without that of locked work."""
    is_stranded: int
    """1 if an operation has found no open time, which ends the run."""


class Board(NamedTuple):
    """A schedule under construction. Each run begins with a fresh copy of the tables up to `first_lot`."""

    counters: Table[Counters]
    work: Table[Work]
    station: Table[StationRow]
    machine: Table[Holder]
    resource: Table[Holder]
    placed: Table[Placed]
    heap: Table[Heap]
    """By station times `KINDS`, plus the kind."""
    waiting_at: Array
    """By workcenter, how many operations wait."""
    end: Array
    first_lot: Array
    """By node."""
    ranking: Table[Ranking]
    entry: Table[Entry]
    item: Table[Item]
    place: Array
    """By an item's name, where it is in its heap; -1 if it is not."""
    touched: Array
    """Numbers of stations."""
    skipped: Array
    """The operations that do not fit into the batch that is being filled."""
    members: Array
    """The stations' machines."""
    real_machine: Array
    """As in `Modes`."""
    locked: Array
    """The leaders of the locked batches by machine, and then the locked nodes by resource, in their order."""
