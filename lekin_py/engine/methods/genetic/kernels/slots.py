"""When a batch starts and ends behind given work. It agrees with `model.timeline`, which the tests hold it to."""

from lekin_py.engine.core.kernels.hours import ALWAYS_OPEN, instant, worked
from lekin_py.engine.methods.annealing.kernels.state import ShopTables
from lekin_py.engine.methods.genetic.kernels.state import Board
from lekin_py.engine.runtime.compiling.kernel import inlined, kernel


@inlined
def changeover(shop: ShopTables, machine: int, before: int, after: int) -> int:
    table = shop.machine[machine]
    row = table.changeovers + shop.operation[before].column * table.columns
    time: int = shop.changeovers[row + shop.operation[after].column]
    return time


@inlined
def moves_in_lots(shop: ShopTables, operation: int, machine: int) -> bool:
    in_lots: bool = shop.operation[operation].lot > 0 and shop.machine[machine].capacity == 1
    return in_lots


@inlined
def lot_time(shop: ShopTables, operation: int, machine: int, run: int) -> int:
    """-1 where the job moves whole."""
    own = shop.operation[operation]
    return -(-run * own.lot // own.quantity) if moves_in_lots(shop, operation, machine) else -1


@kernel
def finish(shop: ShopTables, machine: int, start: int, work: int) -> int:
    hours = shop.machine[machine].hours
    if hours == ALWAYS_OPEN or not work:
        return start + work
    return instant(shop, hours, worked(shop, hours, start) + work)


@kernel
def span(shop: ShopTables, machine: int, earliest: int, least_end: int, work: int) -> tuple[int, int]:
    hours = shop.machine[machine].hours
    if hours == ALWAYS_OPEN or not work:
        start = max(earliest, least_end - work)
        return start, start + work
    done = worked(shop, hours, earliest)
    if least_end > earliest:
        done = max(done, worked(shop, hours, least_end - 1) + 1 - work)
    return instant(shop, hours, done + 1) - 1, instant(shop, hours, done + work)


@kernel
def needs(shop: ShopTables, board: Board, operation: int, machine: int, run: int) -> tuple[int, int]:
    """The earliest start and the earliest end that an operation's job allows."""
    own, lot = shop.operation[operation], lot_time(shop, operation, machine, run)
    ready, least_end = own.release, own.least_end
    for arc in range(own.before, own.after):
        earlier = board.slot[shop.arcs[arc]]
        ready = max(ready, earlier.end if lot < 0 else earlier.first_lot)
        if lot >= 0:
            least_end = max(least_end, finish(shop, machine, earlier.end, lot))
    return ready, least_end


@kernel
def set_times(shop: ShopTables, board: Board, leader: int, start: int, end: int) -> None:
    head, machine, first_lot = board.slot[leader], board.machine_of[leader], end
    lot = lot_time(shop, leader, machine, head.run)
    if lot >= 0:
        first_lot = finish(shop, machine, start, changeover(shop, machine, head.before, leader) + head.own_setup + lot)
    member = leader
    while member >= 0:
        slot = board.slot[member]
        slot.start, slot.end, slot.first_lot = start, end, first_lot
        member = slot.mate
