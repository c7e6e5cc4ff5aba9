"""Changes to a linear order. Each writes the new one into `scratch.trial`, and names a batch by its first position."""

from lekin_py.engine.methods.shifting_bottleneck.kernels.linear_order import JOINS, MACHINE, OPERATION, LinearOrder
from lekin_py.engine.methods.shifting_bottleneck.kernels.numbers import NO_PATH
from lekin_py.engine.methods.shifting_bottleneck.kernels.tables import Scratch, Tables
from lekin_py.engine.methods.shifting_bottleneck.kernels.timing import batch_end
from lekin_py.engine.runtime.compiling.kernel import inlined, kernel


@inlined
def batch_start(order: LinearOrder, position: int) -> int:
    """The first position of the batch that holds this position."""
    while position > 0 and order[JOINS, position]:
        position -= 1
    return position


@kernel
def _copy_span(order: LinearOrder, first: int, after: int, into: LinearOrder, to: int) -> int:
    """Copy the columns `first:after` to the position `to` of `into`. Returns the position after the copy."""
    for row in range(3):
        for offset in range(after - first):
            into[row, to + offset] = order[row, first + offset]
    return to + after - first


@kernel
def copy_order(order: LinearOrder, into: LinearOrder) -> None:
    _copy_span(order, 0, order.shape[1], into, 0)


@kernel
def shift(tables: Tables, scratch: Scratch, order: LinearOrder, source: int, target: int) -> bool:
    """Move a batch just past the target, either way. Those in between that a precedence ties to it go along.

    So a possible linear order stays possible. False if the target itself would have to go along.
    """
    later = target > source
    low, high = min(source, target), batch_end(order, max(source, target))
    moved, moved_count, moves = scratch.marks, 0, False
    first = source
    while low <= first < high:
        after = batch_end(order, first)
        moves = first == source
        for position in range(first, after):
            for index in range(moved_count):
                one, other = order[OPERATION, moved[index]], order[OPERATION, position]
                moves |= (tables.reach[one, other] if later else tables.reach[other, one]) != NO_PATH
        if moves:
            for offset in range(after - first):
                moved[moved_count] = first + offset if later else after - 1 - offset
                moved_count += 1
        first = after if later else batch_start(order, first - 1)
    if moves:
        return False
    copy_order(order, scratch.trial)
    # Walking from the source towards the target, those that stay close up and those that move fill the far end.
    step, origin = (1, low) if later else (-1, high - 1)
    staying, index = 0, 0
    for offset in range(high - low):
        position = origin + step * offset
        if index < moved_count and moved[index] == position:
            to = high - low - moved_count + index
            index += 1
        else:
            to = staying
            staying += 1
        _copy_span(order, position, position + 1, scratch.trial, origin + step * to)
    return True


@kernel
def swap(scratch: Scratch, order: LinearOrder, earlier: int, later: int) -> None:
    """Exchange two batches, each taking the other's machine. The result may be impossible."""
    trial, earlier_end, later_end = scratch.trial, batch_end(order, earlier), batch_end(order, later)
    copy_order(order, trial)
    middle = _copy_span(order, later, later_end, trial, earlier)
    last = _copy_span(order, earlier_end, later, trial, middle)
    _copy_span(order, earlier, earlier_end, trial, last)
    for position in range(earlier, middle):
        trial[MACHINE, position] = order[MACHINE, earlier]
    for position in range(last, later_end):
        trial[MACHINE, position] = order[MACHINE, later]


@kernel
def reassign(scratch: Scratch, order: LinearOrder, first: int, machine: int) -> None:
    """Give a batch to another machine. The result may be impossible."""
    copy_order(order, scratch.trial)
    for position in range(first, batch_end(order, first)):
        scratch.trial[MACHINE, position] = machine
