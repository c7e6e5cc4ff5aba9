"""Changes to a plan. Each writes the changed plan into `scratch.trial`, and takes the first positions of batches."""

from lekin_py.engine.bottleneck.kernels.tables import JOINS, MACHINE, NO_PATH, OPERATION, Plan, Scratch, Tables
from lekin_py.engine.bottleneck.kernels.timing import batch_end
from lekin_py.engine.compiled.kernel import inlined, kernel


@inlined
def batch_start(plan: Plan, position: int) -> int:
    while position > 0 and plan[JOINS, position]:
        position -= 1
    return position


@kernel
def _copy_span(plan: Plan, first: int, after: int, into: Plan, to: int) -> int:
    for row in range(3):
        for offset in range(after - first):
            into[row, to + offset] = plan[row, first + offset]
    return to + after - first


@kernel
def copy_plan(plan: Plan, into: Plan) -> None:
    _copy_span(plan, 0, plan.shape[1], into, 0)


@kernel
def shift(tables: Tables, scratch: Scratch, plan: Plan, source: int, target: int) -> bool:
    """Move a batch just past the target, either way. Those in between that a precedence ties to it go along.

    So a possible plan stays possible. False if the target itself would have to go along.
    """
    later = target > source
    low, high = min(source, target), batch_end(plan, max(source, target))
    moved, moved_count, moves = scratch.marks, 0, False
    first = source
    while low <= first < high:
        after = batch_end(plan, first)
        moves = first == source
        for position in range(first, after):
            for index in range(moved_count):
                one, other = plan[OPERATION, moved[index]], plan[OPERATION, position]
                moves |= (tables.reach[one, other] if later else tables.reach[other, one]) != NO_PATH
        if moves:
            for offset in range(after - first):
                moved[moved_count] = first + offset if later else after - 1 - offset
                moved_count += 1
        first = after if later else batch_start(plan, first - 1)
    if moves:
        return False
    copy_plan(plan, scratch.trial)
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
        _copy_span(plan, position, position + 1, scratch.trial, origin + step * to)
    return True


@kernel
def swap(scratch: Scratch, plan: Plan, earlier: int, later: int) -> None:
    """Exchange two batches, each taking the other's machine. The result may be impossible."""
    trial, earlier_end, later_end = scratch.trial, batch_end(plan, earlier), batch_end(plan, later)
    copy_plan(plan, trial)
    middle = _copy_span(plan, later, later_end, trial, earlier)
    last = _copy_span(plan, earlier_end, later, trial, middle)
    _copy_span(plan, earlier, earlier_end, trial, last)
    for position in range(earlier, middle):
        trial[MACHINE, position] = plan[MACHINE, earlier]
    for position in range(last, later_end):
        trial[MACHINE, position] = plan[MACHINE, later]


@kernel
def reassign(scratch: Scratch, plan: Plan, first: int, machine: int) -> None:
    """Give a batch to another machine. The result may be impossible."""
    copy_plan(plan, scratch.trial)
    for position in range(first, batch_end(plan, first)):
        scratch.trial[MACHINE, position] = machine
