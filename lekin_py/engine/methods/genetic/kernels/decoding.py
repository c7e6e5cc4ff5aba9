"""From an individual to a schedule."""

from lekin_py.engine.methods.annealing.kernels.state import ShopTables
from lekin_py.engine.methods.genetic.kernels.insertion import place, place_plain
from lekin_py.engine.methods.genetic.kernels.slots import changeover, finish, moves_in_lots, needs, set_times, span
from lekin_py.engine.methods.genetic.kernels.state import Board
from lekin_py.engine.methods.tabu.kernels.state import Array
from lekin_py.engine.runtime.compiling.kernel import inlined, kernel, wide


@inlined
def copy(source: Array, target: Array) -> None:
    for index in range(len(source)):
        target[index] = source[index]


@kernel
def decode(shop: ShopTables, board: Board, order: Array, choice: Array) -> int:
    """Lay the operations out on the board. The answer is 0 if the locks hold, else by how much they are missed."""
    slots = board.slot
    for node in range(len(board.machine_of), len(slots)):
        slots[node], board.frontier[node] = board.blank[node], node
    for pin in board.pin:
        member = pin.leader
        while member >= 0:
            slots[member] = board.blank[member]
            member = slots[member].mate
    for machine in range(len(board.load)):
        board.load[machine] = 0
    for gene in order:
        operation = wide(gene)
        mode = shop.mode[choice[operation] >> 1]
        board.machine_of[operation] = mode.machine
        board.load[mode.machine] += mode.run
        if board.is_plain[choice[operation] >> 1]:
            place_plain(shop, board, operation, mode.machine, mode.run)
        else:
            place(shop, board, operation, wide(choice[operation]))
    return _settle_pins(shop, board, order)


@kernel
def _settle_pins(shop: ShopTables, board: Board, order: Array) -> int:
    """A pinned batch's changeover and members are known only now. Where it got shorter, the rest moves up."""
    excess, shortened = 0, False
    for pin in board.pin:
        slot = board.slot[pin.leader]
        work = changeover(shop, pin.machine, slot.before, pin.leader) + slot.own_setup + slot.run
        more = work - pin.changeover - pin.work
        if more > 0 or moves_in_lots(shop, pin.leader, pin.machine):
            excess += abs(more)
        elif more < 0:
            set_times(shop, board, pin.leader, slot.start, finish(shop, pin.machine, slot.start, work))
            shortened = True
    if shortened and not excess:
        sort_by_start(board, order)
        for operation in board.by_start:
            if board.slot[operation].leader == operation:
                _retime(shop, board, wide(operation))
    return excess


@inlined
def _retime(shop: ShopTables, board: Board, leader: int) -> None:
    slot, machine = board.slot[leader], board.machine_of[leader]
    earliest, least_end, member = board.slot[slot.before].end, 0, leader
    if slot.worker >= 0:
        earliest = max(earliest, board.slot[slot.worker_before].end)
    while member >= 0:
        ready, own_end = needs(shop, board, member, machine, slot.run)
        earliest, least_end, member = max(earliest, ready), max(least_end, own_end), board.slot[member].mate
    work = changeover(shop, machine, slot.before, leader) + slot.own_setup + slot.run
    start, end = span(shop, machine, earliest, least_end, work)
    set_times(shop, board, leader, start, end)


@kernel
def sort_by_start(board: Board, order: Array) -> None:
    """Into `by_start`, with a merge sort: it is stable, so each operation stays behind its predecessors."""
    slots, result, left_run, count, width = board.slot, board.by_start, board.scratch, len(order), 1
    copy(order, result)
    while width < count:
        for middle in range(width, count, 2 * width):
            if slots[result[middle - 1]].start <= slots[result[middle]].start:
                continue
            copy(result[middle - width : middle], left_run)
            left, right, stop = 0, middle, min(middle + width, count)
            while left < width:
                place = left + right - width
                if right < stop and slots[result[right]].start < slots[left_run[left]].start:
                    result[place], right = result[right], right + 1
                else:
                    result[place], left = left_run[left], left + 1
        width *= 2
