"""The dispatcher's steps. They agree with `rules/dispatcher.py`, and the tests hold them to it."""

from lekin_py.engine.core.kernels.arrays import Array
from lekin_py.engine.core.kernels.hours import finish, instant_of, period_at, worked_by
from lekin_py.engine.core.kernels.pricing import price_criterion
from lekin_py.engine.core.kernels.tables import ALWAYS_OPEN, NEVER, ShopTables
from lekin_py.engine.core.kernels.timing import WHOLE, arrival_of
from lekin_py.engine.methods.rules import tuning
from lekin_py.engine.methods.rules.kernels.building import FAR, Slot, append, best_slot, tools_free
from lekin_py.engine.methods.rules.kernels.heaps import put, take
from lekin_py.engine.methods.rules.kernels.queues import (
    best,
    dequeue,
    earliest_ready,
    enqueue,
    first_end,
    first_to_join,
    touch,
)
from lekin_py.engine.methods.rules.kernels.state import AGENDA, KINDS, PRIORITIES, Board, StationRow
from lekin_py.engine.runtime.compiling.by_reference import by_reference
from lekin_py.engine.runtime.compiling.kernel import entry, inlined, kernel, wide


@entry
def advance(shop_arrays: ShopTables, board_arrays: Board, steps: int) -> bool:
    """Schedule some operations. False once there are none left, or one has found no open time."""
    shop, board = by_reference(shop_arrays), by_reference(board_arrays)
    counters, ranking = board.counters[0], board.ranking[0]
    for operation in range(0 if counters.begun else len(board.work)):
        if not board.work[operation].missing:
            _join_queues(shop, board, operation)
    counters.begun = 1
    while steps and counters.queued and not counters.is_stranded:
        steps -= 1
        moment, number = _next_station(shop, board)
        station = board.station[number]
        machine = _machine_free_by(board, station, moment)
        now, ready_before = _next_open(shop, station, board.machine[machine].free), moment + 1 + station.patience
        if station.is_unlimited:
            station.first_free = now = moment
        elif not ranking.non_delay:
            start, work = first_end(shop, board, machine, now)
            ready_before = finish(shop, wide(station.hours), start, work)
        operation = best(shop, board, machine, now, ready_before, wide(-1))
        _take(shop, board, first_to_join(board, number) if operation < 0 else operation, machine, ready_before)
    return counters.queued > 0 and not counters.is_stranded


@kernel
def _next_open(shop: ShopTables, station: StationRow, time: int) -> int:
    hours = wide(station.hours)
    if hours == ALWAYS_OPEN:
        return time
    if time < shop.hours[hours].limit:
        return max(time, shop.period[period_at(shop, hours, time)].opens)
    return instant_of(shop, hours, worked_by(shop, hours, time) + 1) - 1


@inlined
def _machine_free_by(board: Board, station: StationRow, time: int) -> int:
    """The first machine listed that is free by `time`, which is no sooner than the station's `first_free`."""
    place = station.machines
    while place + 1 < station.machines_end and board.machine[board.members[place]].free > time:
        place += 1
    return wide(board.members[place])


@inlined
def _next_station(shop: ShopTables, board: Board) -> tuple[int, int]:
    """The soonest moment at which a station can start, and that station; of several, the one with most waiting."""
    agenda = board.heap[AGENDA]
    for number in board.touched[: board.counters[0].touched]:
        station = board.station[number]
        station.is_touched = 0
        if station.waiting:
            ready = earliest_ready(shop, board, number, _next_open(shop, station, station.first_free))
            tie = number - station.waiting * len(board.station)
            put(board, agenda, float(_next_open(shop, station, ready)), tie, number * KINDS + AGENDA)
        else:
            take(board, agenda, number * KINDS + AGENDA)
    board.counters[0].touched, first = 0, board.item[agenda.first]
    touch(board, first.name // KINDS)
    return wide(first.key), first.name // KINDS


@kernel
def _join_queues(shop: ShopTables, board: Board, operation: int) -> None:
    """Put an operation into its queues, as ready when `Readiness` says."""
    work, own, counters = board.work[operation], shop.operation[operation], board.counters[0]
    lot = wide(0 if own.lot else WHOLE)
    work.ready = work.arrival = arrival_of(shop, board.end, board.first_lot, operation, wide(0), lot)[0]
    if work.is_uncertain:
        work.ready = max(work.ready - work.lead, own.release, tools_free(shop, board, operation))
    counters.tickets += 1
    work.ticket, board.placed[operation].mate = work.ticket or counters.tickets, -1
    for own_entry in board.entry[work.entries : work.entries_end if work.latest else 0]:
        own_entry.latest = worked_by(shop, wide(board.station[own_entry.station].hours), work.latest)
    enqueue(board, operation)


@kernel
def _set_back(board: Board, operation: int, until: int) -> None:
    dequeue(board, operation)
    board.work[operation].ready = max(board.work[operation].ready, until)
    enqueue(board, operation)


@inlined
def _take(shop: ShopTables, board: Board, operation: int, machine: int, ready_before: int) -> None:
    """Schedule the rule's choice where it ends first, or set it back."""
    work, counters = board.work[operation], board.counters[0]
    slot, machine = _where_it_ends_first(shop, board, operation, machine)
    if slot[2] > NEVER:
        counters.is_stranded = 1
    elif work.is_uncertain and slot[0] >= max(ready_before, work.ready + 1) and counters.set_backs_left:
        counters.set_backs_left -= 1
        _set_back(board, operation, slot[0])
    else:
        _schedule(shop, board, operation, machine, slot, ready_before)


@inlined
def _where_it_ends_first(shop: ShopTables, board: Board, operation: int, machine: int) -> tuple[Slot, int]:
    """The slot and the machine with which an operation ends first; in a tie, the given one.

    A rule looks at one machine of each station. `PRIORITIES` look at all, and also count the time that it takes there.
    """
    work, placed, thrift = board.work[operation], board.placed[operation], board.ranking[0].thrift
    slot, given = best_slot(shop, board, operation, machine), machine
    mode, least = placed.mode, slot[2] + thrift * (slot[1] + shop.mode[placed.mode].run)
    tries_all = board.ranking[0].number == PRIORITIES or slot[2] > NEVER
    for own in board.entry[work.entries : work.entries_end if tries_all or work.entries + 1 < work.entries_end else 0]:
        station = board.station[own.station]
        start = max(station.first_free, work.ready)
        if start + (1 + thrift) * own.run >= least:
            continue
        first = _machine_free_by(board, station, start)
        for other in board.members[station.machines : station.machines_end]:
            is_tried = other == first or (tries_all and board.machine[other].free + (1 + thrift) * own.run < least)
            if is_tried and other != given:
                tried = best_slot(shop, board, operation, other)
                cost = tried[2] + thrift * (tried[1] + own.run)
                if cost < least:
                    slot, machine, mode, least = tried, other, placed.mode, cost
    placed.mode = mode
    return slot, machine


@inlined
def _schedule(shop: ShopTables, board: Board, leader: int, machine: int, slot: Slot, ready_before: int) -> None:
    """Append an operation, with others that can join its batch, and queue those that this makes ready."""
    dequeue(board, leader)
    board.counters[0].set_backs_left += tuning.SET_BACKS_PER_STEP
    if shop.machine[machine].capacity > 1:
        _fill(shop, board, leader, machine, max(ready_before, slot[0] + 1))
        slot = best_slot(shop, board, leader, machine)
    is_appended, member = append(shop, board, leader, machine, slot), leader
    while member >= 0:
        own, mate = shop.operation[member], wide(board.placed[member].mate)
        if not is_appended:
            _join_queues(shop, board, member)
        for later in shop.arcs[own.after : own.arcs_end if is_appended else 0]:
            board.work[later].missing -= 1
            if not board.work[later].missing:
                _join_queues(shop, board, later)
        if board.work[member].job_end:
            _update_job(shop, board, wide(board.work[member].job), wide(board.work[member].job_end))
        member = mate


@kernel
def _update_job(shop: ShopTables, board: Board, first: int, end: int) -> None:
    """Tell the queues what is left of a job that may go in any order, and when it is free."""
    total = count = 0
    for operation in range(first, end):
        if not board.placed[operation].is_placed:
            total, count = total + board.work[operation].shortest_run, count + 1
    for operation in range(first, end):
        work = board.work[operation]
        work.work_after, work.successors = max(total - work.shortest_run, work.least_work_after), count - 1
        if work.is_queued:
            _set_back(board, operation, tools_free(shop, board, operation))


@kernel
def _fill(shop: ShopTables, board: Board, leader: int, machine: int, ready_before: int) -> None:
    """Fill a batch with the rule's best of its family that are ready in time and fit. Those leave the queues."""
    holder, placed, last, skipped = board.machine[machine], board.placed, leader, 0
    now = _next_open(shop, board.station[holder.station], holder.free)
    room, family = shop.machine[machine].capacity - shop.operation[leader].size, wide(shop.operation[leader].family)
    while room and skipped < tuning.MOST_SKIPPED_FOR_A_BATCH:
        mate = best(shop, board, machine, now, ready_before, family)
        if mate < 0:
            break
        dequeue(board, mate)
        own, member = shop.operation[mate], leader
        fits = own.size <= room
        while member >= 0 and own.claims < own.claims_end:
            fits, member = fits and shop.operation[member].job != own.job, wide(placed[member].mate)
        placed[last].mate = mate
        if fits and not (len(shop.lock) and best_slot(shop, board, leader, machine)[2] > NEVER):
            last, room = mate, room - own.size
        else:
            placed[last].mate, board.skipped[skipped] = -1, mate
            skipped += 1
    for operation in board.skipped[:skipped]:
        enqueue(board, operation)


@entry
def price(shop_arrays: ShopTables, board_arrays: Board) -> tuple[float, float]:
    """The cost of the finished schedule, and its trend."""
    shop, board = by_reference(shop_arrays), by_reference(board_arrays)
    total = trend = 0.0
    for criterion in shop.goal:
        cost, own_trend = price_criterion(shop, criterion, board.end, board.counters[0].total_setup)
        total, trend = total + cost, trend + own_trend
    return total, trend


@entry
def plan_backwards(shop_arrays: ShopTables, board_arrays: Board, order: Array, due: Array, lead: Array) -> None:
    """Work out each operation's `latest`: a `lead` of working time before it is `due`, or a successor needs it.

    In the `order`, each comes before its predecessors.
    """
    shop, board = by_reference(shop_arrays), by_reference(board_arrays)
    for operation in order:
        own, end = shop.operation[operation], min(due[operation], FAR >> 8)
        for later in shop.arcs[own.after : own.arcs_end]:
            end = min(end, board.work[later].latest - shop.wait[operation])
        hours = shop.mode[own.modes].run_hours
        board.work[operation].latest = max(
            instant_of(shop, hours, worked_by(shop, hours, max(end, 0)) - lead[operation]), 1
        )
