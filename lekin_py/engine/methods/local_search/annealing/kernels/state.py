"""The arrays of the annealer: a schedule under change. Nodes are numbered as in the core's tables.

A machine's or resource's node begins and closes the ring of its operations; in a tool's ring, claims stand for them. A
batch is a leader, with followers of no length behind it.
Annealing lowers the *energy*: the cost, a trend, penalties for broken locks and limits, and in a calm replanning a
small price for each resequenced operation.
"""

from typing import NamedTuple

import numpy as np

from lekin_py.engine.core.kernels.arrays import Array, Index, Record, Rough, Small, Table
from lekin_py.engine.core.kernels.rng import Rng, new_rng
from lekin_py.engine.core.kernels.tables import ShopTables
from lekin_py.engine.core.shop_tables import Encoding
from lekin_py.engine.methods.local_search.annealing import tuning
from lekin_py.engine.methods.local_search.annealing.kernels.old_order import OldPlace, OldRun, old_order_tables
from lekin_py.model.features import PLAIN_FEATURES, Feature, operations_within

PLAIN, ORDINARY, GENERAL = 0, 1, 2
"""How a node is timed. The first two are fast paths, for the operations that are `is_ordinary`: `PLAIN` supports
neither closed time, lots nor waits."""


_WITHOUT_STARTS = PLAIN_FEATURES | {Feature.CHANGEOVERS, Feature.CREWS}
"""With only these, nothing reads a stored start or first lot of a move that has been rejected."""


class Node(Record):
    """Where an operation is in the sequences. A claim uses only the fields of the worker, for its tool."""

    machine_before: int
    machine_after: int
    """Its neighbours in its machine's ring."""
    worker_before: int
    worker_after: int
    """Its neighbours in its worker's ring; the node "none" if it has no worker."""
    mode: int
    machine: int
    worker: int
    """How it is run. The worker may be -1."""
    follows: int
    leader: int
    """1 if it is in one batch with the operation before it, and the first operation of that batch."""
    touched: int
    """The `stamp` of the latest move that has changed it."""


class Timing(Record):
    """All that timing needs of a node, packed tightly. `refresh_touched` derives it."""

    machine_before: Index
    worker_before: Index
    job_before: Index
    other_job_before: Index
    """On the fast paths, it waits for these four nodes and nothing else. The general path reads only the first."""
    kind: Small
    """`PLAIN`, `ORDINARY` or `GENERAL`."""
    hours: Small
    """On the fast paths, its row of the shop's `hours`, or `ALWAYS_OPEN`."""
    length: int
    """The setup and the run of its batch; 0 for a follower."""
    earliest: int
    """The latest release in its batch."""
    setup: int
    """That of its batch, with the changeover."""
    lot_time: int
    """That of one transfer lot, or `WHOLE`."""


class Slope(Record):
    """An operation's part in the critical paths."""

    cause: Index
    """The node that sets its start."""
    flow: Rough
    """How fast the energy rises with its end; 0 off the critical paths."""
    gap: int
    """How much later than its cause it ends."""


class Times(Record):
    """An operation's times as of the last accepted move."""

    start: int
    """While a move is being made, the moment that it has sent the operation to."""
    kept_start: int
    first_lot: int
    """The start and the first lot that a rejected move goes back to."""


class Critical(Record):
    """An operation on a critical path that could do better."""

    operation: int
    rival: int
    """The one that it waits for on its machine or with its worker, or -1."""
    odds: float
    """The odds of picking it or any that is listed before it."""


class MoveKind(Record):
    """How one kind of move has fared."""

    share: float
    """How often it is tried."""
    work: float
    gain: float
    """What it has cost lately, and by how much it has changed the energy."""


class Outlet(Record):
    """Where work beyond a time window waits for work within it, and what it costs to keep that waiting.

    The cost is `stiffness` times the eighth power of the time by which it is let go after `free_until`.
    """

    node: int
    """An operation, or the ring of a machine or a resource, whose last operation then counts."""
    column: int
    """For a machine, the family that it must then be changed over to, as in `OperationRow`."""
    free_until: float
    stiffness: float
    wall: float
    beyond_wall: float
    """After so much of that time, each further tick also costs this."""


class Statistics(Record):
    """The single figures of a search."""

    count: int
    """Of operations."""
    stores_starts: int
    """1 if any start or first lot is stored, and so must be restored after a rejected move."""
    stamp: int
    """The number of the move that is being made."""
    touched: int
    """How many nodes it has changed."""
    timed_from: int
    timed_to: int
    """The stretch of `order` that it has timed."""
    window: int
    window_end: int
    """The stretch of `order` that it has rearranged."""
    total_setup: int
    kept_setup: int
    """The setup time with the move, and without it."""
    critical: int
    """How many rows of `critical` are in use."""
    unsorted: int
    """The moves accepted since `order` was last sorted by start."""
    uphill: int
    """How many rises have been written to `rises`."""
    cost: float
    energy: float
    """Of the present schedule. The cost is infinite if a lock or a limit is broken."""
    best_cost: float
    best_energy: float
    """Of the best schedule since the search was started."""
    lock_penalty: float
    """The energy of missing a lock by a tick."""
    extra_tolerance: float
    """Timing gives up when a move is sure to be rejected by more than this. It is infinite while rises are measured."""
    strictness: float
    """A factor on the penalties of the limits."""
    resequenced: int
    kept_resequenced: int
    """The number of resequenced operations with the move, and without it."""
    calm_price: float
    """The energy of each of them, besides any cost."""
    resequencing_flow: float
    """How fast the energy rises with their number."""
    recounted: int
    """How many rows of `recounted` are in use."""


class SearchState(NamedTuple):
    """One thread's schedule. Arrays are by node unless they say otherwise."""

    statistics: Table[Statistics]
    """One row."""
    node: Table[Node]
    timing: Table[Timing]
    slope: Table[Slope]
    time: Table[Times]
    start: Array
    end: Array
    first_lot: Array
    """The times with the move that is being tried. A `PLAIN` node has only its end."""
    order: Array
    """The operations in a topological order, and roughly by start."""
    position: Array
    """Where an operation is in `order`; -1 for the other nodes."""
    kept_node: Table[Node]
    kept_timing: Table[Timing]
    kept_end: Array
    kept_order: Array
    """What a rejected move goes back to."""
    touched: Array
    """The nodes that the move has changed."""
    critical: Table[Critical]
    rises: Array
    """By how much the latest uphill moves would have raised the energy."""
    scratch: Array
    rng: Rng
    old_place: Table[OldPlace]
    old_run: Table[OldRun]
    """By operation, and by machine. Both are empty unless resequenced operations count."""
    frozen_rank: Array
    """The old ranks of frozen work; see `OldRun`."""
    recounted: Array
    """The machines whose runs have been worked out for the move."""
    ranks: Array
    """Room for those of one machine."""
    outlet: Table[Outlet]
    """Empty unless the schedule is that of a time window."""


class Scope(NamedTuple):
    """What an annealer works on: the whole shop, or a time window of it."""

    shop: ShopTables
    operations: int
    """How many there are."""
    free: Array
    """By node, when a machine or a resource is first free."""
    stores_starts: bool
    """As in `Statistics`."""
    old_order: tuple[Table[OldPlace], Table[OldRun], Array, int]
    """What `old_order_tables` gives."""
    outlet: Table[Outlet]


def whole_scope(encoding: Encoding) -> Scope:
    """All of a task's work."""
    problem, shop, free = encoding.problem, encoding.shop, np.zeros(encoding.nodes, np.int64)
    free[encoding.count : encoding.first_resource] = np.take(problem.available, encoding.modes.real_machine)
    free[encoding.first_resource : encoding.first_claim] = problem.resource_available
    stores_starts = bool(len(shop.lock) or len(shop.hours) or not all(operations_within(problem.shop, _WITHOUT_STARTS)))
    return Scope(shop, encoding.count, free, stores_starts, old_order_tables(encoding), Outlet.zeros(0))


def new_state(scope: Scope, rng: np.random.Generator) -> SearchState:
    """An empty state, for `load` to fill."""
    shop, count, nodes = scope.shop, scope.operations, len(scope.free)
    statistics, node, end = Statistics.zeros(1), Node.zeros(nodes), scope.free.copy()
    node["worker_before"] = node["worker_after"] = nodes - 1
    statistics["count"], statistics["strictness"], statistics["stores_starts"] = count, 1, scope.stores_starts
    statistics["lock_penalty"] = tuning.LOCK_PENALTY * max(shop.term["factor"].sum(), shop.weight_scale)
    statistics["best_cost"] = statistics["best_energy"] = np.inf
    old_place, old_run, frozen_rank, statistics["resequenced"] = scope.old_order
    return SearchState(
        statistics=statistics,
        node=node,
        timing=Timing.zeros(nodes),
        slope=Slope.zeros(nodes),
        time=Times.zeros(nodes),
        start=np.zeros(nodes, np.int64),
        end=end,
        first_lot=np.zeros(nodes, np.int64),
        order=np.zeros(count, np.uint32),
        position=np.full(nodes, -1, np.int64),
        kept_node=node.copy(),
        kept_timing=Timing.zeros(nodes),
        kept_end=end.copy(),
        kept_order=np.zeros(count, np.uint32),
        touched=np.zeros(nodes, np.int64),
        critical=Critical.zeros(count),
        rises=np.zeros(tuning.RISES_KEPT),
        scratch=np.zeros(nodes + 2 * tuning.MOST_SHIFTED, np.int64),
        rng=new_rng(rng),
        old_place=old_place,
        old_run=old_run,
        frozen_rank=frozen_rank,
        recounted=np.zeros(len(old_run), np.int64),
        ranks=np.zeros(len(old_place) + len(frozen_rank), np.int64),
        outlet=scope.outlet,
    )
