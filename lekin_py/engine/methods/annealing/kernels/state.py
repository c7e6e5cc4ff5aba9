"""The arrays of the annealer, which knows every feature of the model.

Nodes are the operations, then one for each machine and each worker, and last one that stands for "none". A machine's
or worker's node begins and closes the ring of its operations. A batch is a leader and followers of no length behind it.
"""

from typing import NamedTuple

import numpy as np

from lekin_py.engine.core.kernels.rng import Rng
from lekin_py.engine.methods.tabu.kernels.state import Array


def _record(whole: str, real: str = "") -> np.dtype[np.void]:
    return np.dtype([*((name, "i8") for name in whole.split()), *((name, "f8") for name in real.split())])


# `arcs` from `before` to `after` are predecessors, and from there to `arcs_end` successors. `column` is the family's in
# the workcenter's table of changeovers. A transfer lot is `lot` of `quantity` pieces; 0 where the job moves whole.
OPERATION = _record("job family column own_setup release least_end lot quantity before after arcs_end modes modes_end")
MODE = _record("machine run workers workers_end")
MACHINE = _record("capacity hours changeovers columns")
LOCK = _record("operation start end")
# Open periods are listed up to `limit`; later times are folded back by whole weeks. Two indexes lead from a time or an
# amount of work, shifted right by `shift`, to a period at or shortly before the right one.
HOURS = _record("limit work_limit week week_work shift by_time by_work")
PERIOD = _record("opens closes worked")
GOAL = _record("measure summed terms terms_end")
LIMIT = _record("goals goals_end", "most penalty")
"""Some rows of `limit_goal` must add up to `most` or less; each unit more costs `penalty` × `strictness`."""
TERM = _record("sink sinks sinks_end reference", "factor")

NODE = _record("machine_before machine_after worker_before worker_after mode machine worker follows leader touched")
PLAIN, IN_SHIFTS_OR_LOTS, GENERAL = 0, 1, 2
STEP = np.dtype(
    [
        *((name, "u4") for name in ("machine_before", "worker_before", "job_before", "other_job_before")),
        ("kind", "i4"),  # all but GENERAL steps wait for the four nodes above and nothing else
        ("hours", "i4"),
        *((name, "i8") for name in ("length", "earliest", "setup", "lot_time")),  # the last is -1 without lots
    ],
    align=True,
)
"""All that timing needs of a node, packed tightly. `refresh_touched` derives it."""
SLOPE = np.dtype([("cause", "u4"), ("flow", "f4"), ("gap", "i8")], align=True)
"""`flow` is how fast the energy rises with the operation's end; `cause` sets its start, and ends `gap` sooner."""
TIME = _record("start kept_start first_lot")
"""As of the last accepted move; but `start` is where a move in the making has sent the operation."""
CHOICE = np.dtype([(name, "i4") for name in ("operation", "mode", "worker", "follows")])
"""A schedule is one of these for each operation, in an order that every route, machine and worker keeps to."""
STATISTICS = _record(
    "count stores_starts stamp touched timed_from timed_to total_setup kept_setup "
    "window window_end critical unsorted uphill",
    "cost energy best_cost best_energy lock_penalty weight_scale typical_delay foresight strictness",
)
CRITICAL = _record("operation rival", "odds")
"""An operation on a critical path; the one that it waits for on its machine or worker, or -1; and cumulative odds."""
MOVE = _record("", "share work gain")


class ShopTables(NamedTuple):
    """The shop and the objective; shared between threads, and never changed."""

    operation: Array
    arcs: Array
    mode: Array
    machine: Array
    changeovers: Array
    hours: Array
    period: Array
    period_index: Array
    lock: Array
    goal: Array
    term: Array
    limit: Array
    limit_goal: Array


class SearchState(NamedTuple):
    """A schedule under change. What is `kept_` is what a rejected move goes back to."""

    statistics: Array
    node: Array
    step: Array
    slope: Array
    time: Array
    start: Array
    end: Array
    first_lot: Array
    order: Array
    """Topological, and roughly by start."""
    position: Array
    kept_node: Array
    kept_step: Array
    kept_end: Array
    kept_order: Array
    touched: Array
    """The nodes that the move has relinked."""
    critical: Array
    rises: Array
    """By how much the latest uphill moves would have raised the energy."""
    scratch: Array
    rng: Rng
