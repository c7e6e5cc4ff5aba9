"""The stations' queues. They agree with `rules/queues.py`.

Ready work is kept in the order of a *floor*, below which its index cannot fall for a while. So finding the lowest index
takes a look at only a few operations, whatever the rule.
"""

import math

from lekin_py.engine.core.kernels.hours import worked_by
from lekin_py.engine.core.kernels.tables import ShopTables
from lekin_py.engine.core.kernels.timing import changeover
from lekin_py.engine.methods.rules import tuning
from lekin_py.engine.methods.rules.kernels.building import FAR
from lekin_py.engine.methods.rules.kernels.compiled_indexes import Candidate, index_of
from lekin_py.engine.methods.rules.kernels.heaps import is_less, put, skip_branch, take
from lekin_py.engine.methods.rules.kernels.state import BY_FLOOR, BY_WORK, COMING, KINDS, PRIORITIES, Board, Entry
from lekin_py.engine.runtime.compiling.kernel import inlined, kernel, wide


@inlined
def touch(board: Board, number: int) -> None:
    """Note that a station's place on the agenda is out of date."""
    if not board.station[number].is_touched:
        board.station[number].is_touched, board.touched[board.counters[0].touched] = 1, number
        board.counters[0].touched += 1


@kernel
def enqueue(board: Board, operation: int) -> None:
    """Put an operation into the queues of its stations, with the ticket and the time that it has."""
    work = board.work[operation]
    work.is_queued = 1
    board.counters[0].queued += 1
    board.waiting_at[work.workcenter] += 1
    for entry in range(work.entries, work.entries_end):
        number = wide(board.entry[entry].station)
        put(board, board.heap[number * KINDS + COMING], float(work.ready), wide(work.ticket), entry * KINDS + COMING)
        board.station[number].waiting += 1
        touch(board, number)


@kernel
def dequeue(board: Board, operation: int) -> None:
    """Take an operation out of all its queues."""
    work = board.work[operation]
    work.is_queued = 0
    board.counters[0].queued -= 1
    board.waiting_at[work.workcenter] -= 1
    for entry in range(work.entries, work.entries_end):
        number = wide(board.entry[entry].station)
        for kind in range(BY_WORK + 1):
            if board.place[entry * KINDS + kind] >= 0:
                take(board, board.heap[number * KINDS + kind], entry * KINDS + kind)
        board.station[number].waiting -= 1
        touch(board, number)


@kernel
def _rule_index(board: Board, entry: Entry, now: int, setup: int, next_queue: int) -> float:
    work, station, ranking = board.work[entry.operation], board.station[entry.station], board.ranking[0]
    remaining = float(entry.run + work.work_after)
    waiting = Candidate(
        work.due,
        work.weight,
        float(work.release),
        float(work.work_after),
        float(work.successors),
        float(work.machines),
        work.lottery,
        float(next_queue),
        station.mean_run,
        station.mean_changeover,
        float(now),
        float(work.ready),
        float(entry.run),
        float(setup),
        remaining,
        max(work.ready - now, 0) + setup + tuning.REMAINING_SHARE * remaining,
    )
    return index_of(ranking.number, waiting, ranking.first_option, ranking.second_option)


@kernel
def _floor(shop: ShopTables, board: Board, entry: Entry) -> float:
    """The lowest that a ready operation's index can be up to its station's horizon, after any changeover."""
    station, setup = board.station[entry.station], shop.operation[entry.operation].own_setup
    if board.ranking[0].number == PRIORITIES:
        slack = entry.latest - worked_by(shop, wide(station.hours), station.horizon)
        return board.work[entry.operation].bias + max(slack, 0) * station.per_slack
    then = station.horizon + station.longest_changeover  # a changeover uses up slack as passing time does
    floor = _rule_index(board, entry, then, setup, wide(0))
    if station.longest_changeover:
        floor = min(floor, _rule_index(board, entry, then, setup + station.longest_changeover, wide(0)))
    return floor


@kernel
def earliest_ready(shop: ShopTables, board: Board, number: int, free: int) -> int:
    """When there is work for a machine of a station that is free from `free`. None of them is ever free sooner."""
    station, coming, ready = board.station[number], board.heap[number * KINDS], board.heap[number * KINDS + BY_FLOOR]
    while coming.size and board.item[coming.first].key <= free:
        name, ticket = board.item[coming.first].name, board.item[coming.first].tie
        entry = board.entry[name // KINDS]
        take(board, coming, name)
        put(board, ready, _floor(shop, board, entry) if station.horizon >= free else -math.inf, ticket, name + BY_FLOOR)
        if not board.ranking[0].non_delay:
            work = float(shop.operation[entry.operation].own_setup + entry.run)
            put(board, board.heap[number * KINDS + BY_WORK], work, ticket, name + BY_WORK)
    return free if ready.size else wide(board.item[coming.first].key)


@inlined
def _renew_floors(shop: ShopTables, board: Board, number: int, now: int) -> None:
    """Move a station's horizon on. The longer its queue, the more this costs, and the further it goes."""
    station, ready = board.station[number], board.heap[number * KINDS + BY_FLOOR]
    steps = math.sqrt(ready.size) * tuning.STEPS_TO_THE_HORIZON / (station.machines_end - station.machines)
    station.horizon = FAR >> 8 if board.ranking[0].is_steady else now + int(steps * station.mean_run)
    size, ready.size = ready.size, 0
    for item in board.item[ready.first : ready.first + size]:
        board.place[item.name] = -1
        put(board, ready, _floor(shop, board, board.entry[item.name // KINDS]), item.tie, item.name)


@kernel
def first_end(shop: ShopTables, board: Board, machine: int, now: int) -> tuple[int, int]:
    """The start and the work of the operation that could end first on a machine; of several, the first to start."""
    holder, start, end = board.machine[machine], wide(FAR), wide(FAR)
    for kind in (BY_WORK, COMING):
        heap, place = board.heap[holder.station * KINDS + kind], 0
        while place >= 0:
            if place >= heap.size or board.item[heap.first + place].key + now * (kind == BY_WORK) >= end:
                place = skip_branch(place)
                continue
            entry = board.entry[board.item[heap.first + place].name // KINDS]
            operation, own_start = wide(entry.operation), max(now, board.work[entry.operation].ready)
            setup = shop.operation[operation].own_setup + changeover(shop, machine, holder.last, operation)
            if (own_start + setup + entry.run, own_start) < (end, start):
                start, end = own_start, own_start + setup + entry.run
            place = 2 * place + 1
    return start, end - start


@kernel
def best(shop: ShopTables, board: Board, machine: int, now: int, ready_before: int, of_family: int) -> int:
    """For a machine, the operation with the lowest index among those ready before a moment, or -1.

    A family below 0 stands for any.
    """
    holder, by_priorities = board.machine[machine], board.ranking[0].number == PRIORITIES
    station, chosen, lowest, ticket = board.station[holder.station], wide(-1), math.inf, wide(FAR)
    if (
        now > station.horizon
        and board.heap[holder.station * KINDS + BY_FLOOR].size >= tuning.SHORTEST_QUEUE_WITH_FLOORS
    ):
        _renew_floors(shop, board, holder.station, now)
    has_floors, worked = now <= station.horizon, worked_by(shop, wide(station.hours), now) if by_priorities else 0
    for kind in (BY_FLOOR, COMING):
        heap, place = board.heap[holder.station * KINDS + kind], 0
        while place >= 0:
            item = board.item[heap.first + min(place, heap.size)]
            is_open = item.key < ready_before if kind == COMING else is_less(item.key, item.tie, lowest, ticket)
            if place >= heap.size or not (is_open or (kind == BY_FLOOR and not has_floors)):
                place = skip_branch(place)
                continue
            entry, place = board.entry[item.name // KINDS], 2 * place + 1
            operation, work = wide(entry.operation), board.work[entry.operation]
            if work.ready >= ready_before or 0 <= of_family != shop.operation[operation].family:
                continue
            change = changeover(shop, machine, holder.last, operation)
            if by_priorities:
                index = work.bias + max(entry.latest - worked, 0) * station.per_slack + change * station.per_setup
                index += max(work.ready - max(now, ready_before - station.patience), 0) * station.per_wait
            else:
                setup, queue = shop.operation[operation].own_setup + change, board.waiting_at[work.next_workcenter]
                index = _rule_index(board, entry, now, setup, queue)
            if is_less(index, item.tie, lowest, ticket):
                chosen, lowest, ticket = operation, index, item.tie
    return chosen


@inlined
def first_to_join(board: Board, number: int) -> int:
    """The operation that has been in a station's queue longest."""
    chosen, ticket = wide(-1), wide(FAR)
    for heap in board.heap[number * KINDS : number * KINDS + BY_WORK]:
        for item in board.item[heap.first : heap.first + heap.size]:
            if item.tie < ticket:
                chosen, ticket = wide(board.entry[item.name // KINDS].operation), item.tie
    return chosen
