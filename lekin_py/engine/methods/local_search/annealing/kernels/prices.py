"""What it costs to delay each operation of a whole schedule. A time window's outlets are made from that.

Costs flow back from the jobs' ends as they do along critical paths, but softly: all that an operation waits for gets a
share, which falls by a factor of e for each `softness` of slack, in working time. That cannot see a small delay grow
into a night or a weekend. So each operation also gets a *leeway*, planned backwards through the calendars.
"""

import math

from lekin_py.engine.core.kernels.arrays import Record, Table
from lekin_py.engine.core.kernels.hours import instant_of, worked_by
from lekin_py.engine.core.kernels.tables import ShopTables
from lekin_py.engine.core.kernels.timing import WHOLE
from lekin_py.engine.methods.local_search.annealing.kernels.retiming import start_of
from lekin_py.engine.methods.local_search.annealing.kernels.state import SearchState
from lekin_py.engine.runtime.compiling.by_reference import by_reference
from lekin_py.engine.runtime.compiling.kernel import entry, kernel, wide


class Delay(Record):
    """What a later end of a node would mean."""

    price: float
    """What a tick costs if all near it is as late."""
    exposure: float
    """What a tick costs if it alone is late, so that it shares the blame with no other."""
    leeway: int
    """The most that delays no job by much."""
    moment: int
    """About its start, but no sooner than that of anything it waits for."""


class Wait(Record):
    """One thing that a batch waits for."""

    earlier: int
    later: int
    """The two nodes. The first may be a ring, and both may be claims."""
    ring: int
    """That of the machine or the resource which they share; -1 for a route."""
    slack: int
    """How much later the first could let go without delaying the second."""
    price: float
    exposure: float
    leeway: int
    """As in `Delay`, for the first once the slack is used up."""


@entry
def list_waits(
    shop_arrays: ShopTables, state_arrays: SearchState, delays: Table[Delay], softness: float, waits: Table[Wait]
) -> int:
    """List the `waits`, and tell how many there are. The `delays` come as the goal has them, and are completed."""
    shop, state = by_reference(shop_arrays), by_reference(state_arrays)
    rows = wide(0)
    for operation in state.order[::-1]:
        node, delay = state.node[operation], delays[operation]
        if node.follows:
            leader = delays[node.leader]
            leader.price, leader.exposure = leader.price + delay.price, max(leader.exposure, delay.exposure)
            leader.leeway = min(leader.leeway, delay.leeway)
        else:
            first, rows = rows, _waits_of(shop, state, wide(operation), waits, rows)
            _pass_back(shop, state, wide(operation), delays, softness, waits[first:rows])
    for row in range(rows - 1, -1, -1):
        earlier, leader = shop.owner[waits[row].earlier], state.node[shop.owner[waits[row].later]].leader
        before = delays[state.node[earlier].leader].moment if earlier < state.statistics[0].count else 0
        delays[leader].moment = max(delays[leader].moment, start_of(state, leader), before)
    return rows


@kernel
def _note(waits: Table[Wait], row: int, earlier: int, later: int, ring: int, slack: int) -> int:
    wait = waits[row]
    wait.earlier, wait.later, wait.ring, wait.slack = earlier, later, ring, max(slack, 0)
    return row + 1


@kernel
def _waits_of(shop: ShopTables, state: SearchState, leader: int, waits: Table[Wait], row: int) -> int:
    """List a batch's waits from a row on, and give the next free row."""
    node, timing, end, start = state.node[leader], state.timing[leader], state.end, start_of(state, leader)
    machines, resources = state.statistics[0].count, state.statistics[0].count + len(shop.machine)
    row = _note(waits, row, node.machine_before, leader, machines + node.machine, start - end[node.machine_before])
    if node.worker >= 0:
        holder = node.worker_before
        free = state.start[holder] + state.timing[holder].setup if shop.operation[holder].has_setter else end[holder]
        row = _note(waits, row, holder, leader, resources + node.worker, start - free)
    member = leader
    while member == leader or state.node[member].follows:
        own = shop.operation[member]
        for earlier in shop.arcs[own.before : own.after]:
            arrival = end[earlier] - timing.setup * own.is_ahead
            if timing.lot_time != WHOLE and shop.operation[earlier].lot and shop.operation[earlier].job == own.job:
                first_lot = state.first_lot[earlier] - timing.setup * own.is_ahead
                arrival = max(first_lot, end[earlier] + timing.lot_time - end[leader] + start)
            row = _note(waits, row, earlier, member, wide(-1), start - arrival - shop.wait[earlier])
        for claim in range(own.claims, own.claims_end):
            holder = state.node[claim].worker_before
            row = _note(
                waits, row, holder, claim, resources + state.node[claim].worker, start - end[shop.owner[holder]]
            )
        member = state.node[member].machine_after
    return row


@kernel
def _pass_back(
    shop: ShopTables, state: SearchState, leader: int, delays: Table[Delay], softness: float, waits: Table[Wait]
) -> None:
    """Share out a batch's `Delay` among its waits, and the nodes behind those."""
    own, start, hours = delays[leader], start_of(state, leader), shop.mode[state.node[leader].mode].run_hours
    worked, shares = worked_by(shop, hours, start), 0.0
    spare_work = worked_by(shop, hours, state.end[leader] + own.leeway) - worked_by(shop, hours, state.end[leader])
    leeway = instant_of(shop, hours, worked + spare_work + 1) - 1 - start
    for wait in waits:
        wait.price = math.exp((worked_by(shop, hours, max(start - wait.slack, 0)) - worked) / softness)
        shares += wait.price
    for wait in waits:
        share, earlier = wait.price, delays[shop.owner[wait.earlier]]
        wait.price, wait.exposure = own.price / max(shares, 1.0), max(own.exposure, own.price)
        wait.leeway = min(leeway, own.leeway) if wait.ring < 0 and state.timing[leader].lot_time != WHOLE else leeway
        earlier.price += share * wait.price
        earlier.exposure = max(earlier.exposure, share * wait.exposure)
        earlier.leeway = min(earlier.leeway, wait.slack + wait.leeway)
