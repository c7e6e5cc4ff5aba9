"""Counting the operations that are resequenced against an old plan. It agrees with `model.timing.old_order`."""

from lekin_py.engine.methods.local_search.annealing.kernels.state import Node, SearchState
from lekin_py.engine.runtime.compiling.kernel import inlined, kernel


@kernel
def recount(state: SearchState) -> None:
    """Bring the count up to date after a move, looking only at the machines whose sequences it has changed."""
    statistics = state.statistics[0]
    for operation in state.touched[: statistics.touched]:
        node, kept = state.node[operation], state.kept_node[operation]
        if operation < statistics.count and _place(node) != _place(kept):
            _recount_machine(state, node.machine)
            _recount_machine(state, kept.machine)


@inlined
def _place(node: Node) -> tuple[int, int, int]:
    return node.machine, node.machine_before, node.follows


@inlined
def count_anew(state: SearchState) -> None:
    """Count on all machines."""
    for machine in range(len(state.old_run)):
        _recount_machine(state, machine)


@kernel
def _recount_machine(state: SearchState, machine: int) -> None:
    statistics, run = state.statistics[0], state.old_run[machine]
    if run.counted != statistics.stamp:
        run.counted, run.tried = statistics.stamp, _longest_run(state, machine)
        statistics.resequenced += run.length - run.tried
        state.recounted[statistics.recounted] = machine
        statistics.recounted += 1


@inlined
def keep_count(state: SearchState) -> None:
    """Make the runs of the move that has been tried those of the schedule."""
    for machine in state.recounted[: state.statistics[0].recounted]:
        state.old_run[machine].length = state.old_run[machine].tried


@inlined
def _longest_run(state: SearchState, machine: int) -> int:
    """The most operations on a machine that are in their old order there, by patience sorting."""
    ranks, run, ring = state.ranks, state.old_run[machine], state.statistics[0].count + machine
    size = length = batch = run.frozen_end - run.frozen
    for place in range(size):
        ranks[place] = state.frozen_rank[run.frozen + place]
    operation = state.node[ring].machine_after
    while operation != ring:
        node, old = state.node[operation], state.old_place[operation]
        batch = batch if node.follows else size
        if old.machine == machine:
            place = size
            while place > batch and ranks[place - 1] > old.rank:  # a batch has no order, so it counts as sorted
                ranks[place] = ranks[place - 1]
                place -= 1
            ranks[place] = old.rank
            size += 1
        operation = node.machine_after
    # The front of `ranks` becomes, by length, the lowest rank on which a run of that length ends.
    for rank in ranks[length:size]:
        low, high = length if not length or ranks[length - 1] <= rank else 0, length
        while low < high:
            middle = (low + high) >> 1
            low, high = (middle + 1, high) if ranks[middle] <= rank else (low, middle)
        ranks[low], length = rank, max(length, low + 1)
    return length
