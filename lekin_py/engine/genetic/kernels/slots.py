"""When a batch starts and ends behind given work. It agrees with `model.timeline`, which the tests hold it to."""

from lekin_py.engine.compiled.kernel import inlined, kernel
from lekin_py.engine.genetic.kernels.state import Board
from lekin_py.engine.local_search.kernels.hours import ALWAYS_OPEN, instant, worked
from lekin_py.engine.local_search.kernels.plan_state import Plant


@inlined
def changeover(plant: Plant, machine: int, before: int, after: int) -> int:
    table = plant.machine[machine]
    row = table.changeovers + plant.operation[before].column * table.columns
    time: int = plant.changeovers[row + plant.operation[after].column]
    return time


@inlined
def moves_in_lots(plant: Plant, operation: int, machine: int) -> bool:
    in_lots: bool = plant.operation[operation].lot > 0 and plant.machine[machine].capacity == 1
    return in_lots


@inlined
def lot_time(plant: Plant, operation: int, machine: int, run: int) -> int:
    """-1 where the job moves whole."""
    own = plant.operation[operation]
    return -(-run * own.lot // own.quantity) if moves_in_lots(plant, operation, machine) else -1


@kernel
def finish(plant: Plant, machine: int, start: int, work: int) -> int:
    hours = plant.machine[machine].hours
    if hours == ALWAYS_OPEN or not work:
        return start + work
    return instant(plant, hours, worked(plant, hours, start) + work)


@kernel
def span(plant: Plant, machine: int, earliest: int, least_end: int, work: int) -> tuple[int, int]:
    hours = plant.machine[machine].hours
    if hours == ALWAYS_OPEN or not work:
        start = max(earliest, least_end - work)
        return start, start + work
    done = worked(plant, hours, earliest)
    if least_end > earliest:
        done = max(done, worked(plant, hours, least_end - 1) + 1 - work)
    return instant(plant, hours, done + 1) - 1, instant(plant, hours, done + work)


@kernel
def needs(plant: Plant, board: Board, operation: int, machine: int, run: int) -> tuple[int, int]:
    """The earliest start and the earliest end that an operation's job allows."""
    own, lot = plant.operation[operation], lot_time(plant, operation, machine, run)
    ready, least_end = own.release, own.least_end
    for arc in range(own.before, own.after):
        earlier = board.slot[plant.arcs[arc]]
        ready = max(ready, earlier.end if lot < 0 else earlier.first_lot)
        if lot >= 0:
            least_end = max(least_end, finish(plant, machine, earlier.end, lot))
    return ready, least_end


@kernel
def set_times(plant: Plant, board: Board, leader: int, start: int, end: int) -> None:
    head, machine, first_lot = board.slot[leader], board.machine_of[leader], end
    lot = lot_time(plant, leader, machine, head.run)
    if lot >= 0:
        first_lot = finish(
            plant, machine, start, changeover(plant, machine, head.before, leader) + head.own_setup + lot
        )
    member = leader
    while member >= 0:
        slot = board.slot[member]
        slot.start, slot.end, slot.first_lot = start, end, first_lot
        member = slot.mate
