"""The number of resequenced operations: the model chooses those that stay, and keeps them in their old order."""

from itertools import combinations, groupby

from lekin_py.engine.methods.cp_sat.variables import Expression, Truth, Variables
from lekin_py.model.timing.old_order import OldOrder


def resequenced(v: Variables, old: OldOrder) -> Expression:
    """An expression that is at least the count, and can be as low as that."""
    gone = set(old.resequenced(v.hint))
    count: Expression = len(old.machine)
    for machine in v.in_time(range(len(v.problem.machines))):
        own = sorted((o for o in v.operations_on[machine] if old.machine.get(o) == machine), key=old.rank.__getitem__)
        stays = {operation: v.boolean(operation not in gone) for operation in own}
        for operation in own:
            v.require(v.of[operation].on[machine] == 1, stays[operation])
        count -= sum(stays.values())
        if own and not v.problem.is_unlimited[machine]:
            _keep_in_time(v, old, machine, stays, gone)
            _keep_instants_in_order(v, old, machine, stays)
            count += _frozen_taken_out(v, old, machine, stays, gone)
    return count


def _keep_in_time(v: Variables, old: OldOrder, machine: int, stays: dict[int, Truth], gone: set[int]) -> None:
    """Carry the latest start and end of those that stay along the old order, so that the model grows only linearly."""
    horizon, is_batch_machine = max(v.windows[operation][1] for operation in stays), v.problem.capacity[machine] > 1
    start: Expression = 0
    end: Expression = 0
    hinted_start = hinted_end = 0
    for _, members in groupby(v.in_time(stays), old.rank.__getitem__):
        batch = list(members)
        hinted_start = max([hinted_start, *(v.hint.start[o] for o in batch if o not in gone)])
        hinted_end = max([hinted_end, *(v.hint.end[o] for o in batch if o not in gone)])
        next_start, next_end = v.time(0, horizon * is_batch_machine, hinted_start), v.time(0, horizon, hinted_end)
        v.require(next_start >= start)
        v.require(next_end >= end)
        for operation in batch:
            own = v.of[operation]
            v.require(next_end >= own.end, stays[operation])
            v.require((own.end if is_batch_machine else own.start) >= end, stays[operation])
            if is_batch_machine:
                v.require(next_start >= own.start, stays[operation])
                v.require(own.start >= start, stays[operation])
        start, end = next_start, next_end


def _keep_instants_in_order(v: Variables, old: OldOrder, machine: int, stays: dict[int, Truth]) -> None:
    """Work that takes no time is told apart by its rank in the model, which the members of a batch share."""
    for earlier, later in combinations([o for o in v.operations_on[machine] if v.of[o].may_be_instant], 2):
        v.keep_time()
        if v.problem.capacity[machine] > 1:
            one, other = v.of[earlier], v.of[later]
            v.require(one.rank != other.rank, one.leads_on[machine], other.leads_on[machine])
    for earlier, later in combinations([operation for operation in stays if v.of[operation].may_be_instant], 2):
        v.keep_time()
        if old.rank[earlier] < old.rank[later]:
            gap = int(v.problem.capacity[machine] == 1)
            first: Expression = v.of[earlier].rank
            v.require(first + gap <= v.of[later].rank, stays[earlier], stays[later])


def _frozen_taken_out(v: Variables, old: OldOrder, machine: int, stays: dict[int, Truth], gone: set[int]) -> Expression:
    """How much frozen work counts, because work that was before it stays, although it now comes after."""
    frozen = old.frozen.get(machine, ())
    overtaking = {operation: sum(rank > old.rank[operation] for rank in frozen) for operation in stays}
    hinted = max((number for operation, number in overtaking.items() if operation not in gone), default=0)
    count = v.integer(0, max(overtaking.values()), hinted)
    for operation in filter(overtaking.__getitem__, stays):
        v.require(count >= overtaking[operation], stays[operation])
    return count
