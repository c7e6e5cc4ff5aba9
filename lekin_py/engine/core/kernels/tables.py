"""The shop and the goal as arrays. Times are in ticks. This module does not load numba.

Many arrays are indexed by *node*: first come the operations, then a node for each machine, resource and claim,
and last one that stands for "none". A machine's node is what its first operation follows, so it has the machine's first
family. Each operation of an unlimited workcenter has a machine to itself, after the real ones.
A pair of fields `x` and `x_end` is the range of rows that belongs to a record in another array.
"""

from typing import NamedTuple

from lekin_py.engine.core.kernels.arrays import Array, Record, Small, Table
from lekin_py.model.shop import working_time

ALWAYS_OPEN = -1
"""The number of the hours that never close."""
NEVER = working_time.NEVER
"""Work that finds no open time ends after this."""

TARDINESS, EARLINESS, LATE, SETUP = 3, 4, 5, 6
"""The values of `model.objectives.Measure` that kernels tell apart."""
IDLE = -1
"""A further measure: the idle time of machines. The `sink` of each of its terms is a machine's node, and its
`least` the time from which that counts."""


class OperationRow(Record):
    """What an operation needs, wherever it runs."""

    job: Small
    """The number of its job."""
    family: Small
    """The number of its family in the whole shop."""
    column: int
    """The number of its family in its workcenter's table of changeovers."""
    own_setup: int
    """Its setup, on top of the changeover."""
    release: int
    """Its earliest start. For a locked operation, that of its lock."""
    arrival: int
    """Its work does not arrive sooner. That is later than its `release` only where it is set up ahead."""
    last_lot: int
    """When a last lot arrives from work that is not in the tables; else 0."""
    size: int
    """How much of a batch machine it takes."""
    is_ahead: Small
    is_unbroken: Small
    has_setter: Small
    """1 if it is set up ahead; if it may not pause; if its worker is needed for the setup only."""
    is_ordinary: Small
    """1 if it uses only the `ORDINARY_FEATURES`, is not held back, has no `last_lot`, and has at most two
    predecessors, which give lots if it takes them."""
    least_end: int
    """It is held back so as to end no sooner, where earliness counts; else 0."""
    lot: int
    quantity: int
    """A transfer lot is `lot` out of `quantity` pieces. Both are 0 where the job moves whole."""
    before: int
    after: int
    arcs_end: int
    """In `arcs`, its predecessors run from `before` to `after`, and its successors from there to `arcs_end`."""
    modes: int
    modes_end: int
    """Its rows of `mode`."""
    claims: int
    claims_end: int
    """The nodes of its claims."""


class Claim(Record):
    """An operation's need of one tool out of several, or of its job. Its node stands for it in that one's sequence."""

    resources: int
    resources_end: int
    """The resources of which it holds one."""


class Mode(Record):
    """One way to run an operation."""

    machine: int
    """Where it runs."""
    run: int
    """Its run time there."""
    workers: int
    workers_end: int
    """The workers who take that time. Where no worker is needed, the range holds just -1."""
    setup_hours: int
    run_hours: int
    """The rows of `hours` in which it starts and is set up, and in which it runs; or `ALWAYS_OPEN`."""


class MachineRow(Record):
    """A machine."""

    capacity: int
    """Above 1 for a batch machine."""
    is_unlimited: int
    """1 if it stands for an unlimited workcenter, and so has only one operation."""
    changeovers: int
    columns: int
    """Its square table begins at `changeovers` in that array, and is so many `columns` wide; 0 if it has none."""


class Hours(Record):
    """Working hours, as a list of open periods. Times beyond the list are folded back by whole weeks."""

    limit: int
    work_limit: int
    """The periods are listed up to the time `limit`, by when the machine has been open for `work_limit`."""
    week: int
    week_work: int
    """The length of a week, and the open time in it. Without any, the hours open again only at `NEVER`."""
    shift: int
    by_time: int
    by_work: int
    """Where two indexes begin in `period_index`. They lead from a time, or from an amount of work, with `shift` bits
    dropped, to a period at or shortly before the right one."""


class Period(Record):
    """A stretch of open time."""

    opens: int
    closes: int
    """Its first instant, and the one after its last."""
    worked: int
    """The open time before it."""


class LockRow(Record):
    """A locked operation, whose only mode keeps it on its machine and with its worker.

    An operation that could be left without open time has a row too, with the times `NEVER`.
    """

    operation: int
    start: int
    end: int
    """It must start by `start`, and end by `end`."""


class Criterion(Record):
    """One part of a goal, such as an objective."""

    measure: int
    """What it looks at in each job."""
    summed: int
    """1 if its terms are added up, 0 if the largest counts."""
    terms: int
    terms_end: int
    """Its rows of `term`."""
    settled: float
    """The cost of the work that is not in the tables. Under a maximum it is minus infinity if there is none."""


class TermRow(Record):
    """One job's part in a criterion."""

    sink: int
    sinks: int
    sinks_end: int
    """The job is complete when `sink` has ended, and the further operations in this range of `arcs`."""
    reference: int
    """What the completion is measured against: a due date, a release or 0."""
    factor: float
    """The cost of one tick, or of being late."""
    least: int
    """The job is not complete sooner, for work that is not in the tables."""


class LimitRow(Record):
    """A sum of criteria that must not be exceeded."""

    criteria: int
    criteria_end: int
    """Its rows of `limit_criterion`."""
    most: float
    """The highest cost that keeps it."""
    penalty: float
    """What a unit more is worth, in units of the goal."""


class Choice(Record):
    """An operation's place in a schedule, which is a table of these in an order that every sequence keeps to.

    A row for each claim follows, in the order of their nodes: the node as `operation`, and its resource as `worker`.
    """

    operation: Small
    mode: Small
    """Its row of `mode`."""
    worker: Small
    """-1 for none."""
    follows: Small
    """1 if it joins the batch of the operation before it on its machine."""


class ShopTables(NamedTuple):
    """The shop and the goal. Threads share them, and nothing changes them."""

    operation: Table[OperationRow]
    """By node."""
    wait: Array
    """By node, the time from its end until its work reaches its successors."""
    owner: Array
    """By node, the operation of a claim; any other node itself."""
    claim: Table[Claim]
    """By node."""
    arcs: Array
    """Numbers of operations, in the ranges that `OperationRow` and `TermRow` name."""
    mode: Table[Mode]
    machine: Table[MachineRow]
    changeovers: Array
    """The machines' square tables, row after row: from one family's column to another's."""
    hours: Table[Hours]
    period: Table[Period]
    period_index: Array
    """Numbers of periods; see `Hours`."""
    lock: Table[LockRow]
    goal: Table[Criterion]
    """The cost is the sum of these."""
    term: Table[TermRow]
    limit: Table[LimitRow]
    limit_criterion: Table[Criterion]
    has_setters: bool
    """Whether any operation has one. Without, kernels need not look."""
    weight_scale: int
    """The cost of one tick at a weight of 1."""
    typical_delay: float
    """About how long a job is delayed when it lets a few operations go first."""
