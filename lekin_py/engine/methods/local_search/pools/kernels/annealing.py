"""Moving operations along the list, and timing it again from there.

The search sweeps the list from its front, so that the state of the units before a move is always at hand.
"""

import math

from lekin_py.engine.core.kernels.arrays import Array
from lekin_py.engine.core.kernels.pricing import price_criterion
from lekin_py.engine.core.kernels.rng import coin, uniform
from lekin_py.engine.core.kernels.tables import ShopTables
from lekin_py.engine.methods.local_search.pools import tuning
from lekin_py.engine.methods.local_search.pools.kernels.state import Listing
from lekin_py.engine.runtime.compiling.by_reference import by_reference
from lekin_py.engine.runtime.compiling.kernel import entry, inlined, kernel, wide


@entry
def anneal(shop_arrays: ShopTables, listing_arrays: Listing, work: int, temperature: float, target: float) -> int:
    """Try moves until so many operations have been timed, or the cost is down to `target`. Gives their number.

    With an infinite `energy` it begins anew from `order`.
    """
    shop, listing = by_reference(shop_arrays), by_reference(listing_arrays)
    walk, count, moves = listing.walk[0], len(listing.order), 0
    while work > 0 and walk.best_cost > target:
        if walk.place >= count - 1 or walk.energy == math.inf:
            _begin_sweep(shop, listing)
        for _ in range(tuning.MOVES_AT_A_PLACE):
            moves += 1
            stride = walk.least_stride * (walk.most_stride / walk.least_stride) ** uniform(listing.rng)
            last = min(walk.place + 1 + int(stride), count - 1)
            work -= last - walk.place + 1
            if _rearrange(shop, listing, walk.place, last, coin(listing.rng)):
                work -= _try(shop, listing, last, -temperature * math.log(1 - uniform(listing.rng)))
        _time(shop, listing, wide(listing.order[walk.place]), listing.free)
        walk.place += 1
    return moves


@inlined
def _time(shop: ShopTables, listing: Listing, operation: int, free: Array) -> tuple[int, int]:
    """Give an operation its end, and of each pool the unit that came free last. The answer is the change in `Mark`."""
    step, end = listing.step[operation], listing.new_end
    start, total, digest = step.release, 0, 0
    for arc in range(step.before, step.before_end):
        start = max(start, end[shop.arcs[arc]] + shop.wait[shop.arcs[arc]])
    for row in range(step.needs, step.needs_end):
        start = max(start, free[listing.need[row].units])
    for row in range(step.needs, step.needs_end):
        # Each pool is kept sorted by time.
        need = listing.need[row]
        unit, until, last = wide(need.units), start + need.length, wide(need.units_end) - 1
        for later in range(unit + 1, last + 1):
            unit += free[later] <= start
        was = free[unit]
        while unit < last and free[unit + 1] < until:
            free[unit] = free[unit + 1]
            unit += 1
        free[unit] = until
        total, digest = total + until - was, digest + (until - was) * (until + was + 7919 * last * last)
    end[operation] = start + step.length
    return total, digest


@kernel
def _sort(listing: Listing, order: Array, is_turned: bool) -> None:
    """Sort a list by start, or turn it into one by start for the other direction of time. No end gets any later."""
    end, step, lead = listing.new_end, listing.step, 0 if is_turned else 1
    for read in range(1, len(order)):
        operation, write = order[read], read
        time = end[operation] - lead * step[operation].length
        while write and end[order[write - 1]] - lead * step[order[write - 1]].length > time:
            order[write] = order[write - 1]
            write -= 1
        order[write] = operation
    for place in range(len(order) // 2 * is_turned):
        order[place], order[-1 - place] = order[-1 - place], order[place]


@kernel
def _begin_sweep(shop: ShopTables, listing: Listing) -> None:
    walk = listing.walk[0]
    is_turned = walk.energy < math.inf and walk.turns > 0
    if walk.energy < math.inf:
        _sort(listing, listing.order, is_turned)
    walk.is_mirrored ^= is_turned
    for step in listing.step[: len(listing.step) * is_turned]:
        step.before, step.before_end, step.after, step.after_end = (
            step.after,
            step.after_end,
            step.before,
            step.before_end,
        )
    for place, operation in enumerate(listing.order):
        listing.new_order[place] = operation
    for unit, time in enumerate(listing.outset):
        listing.free[unit] = time
    walk.place = 0
    _try(shop, listing, len(listing.order) - 1, math.inf)


@inlined
def _rearrange(shop: ShopTables, listing: Listing, first: int, last: int, is_pulled: bool) -> bool:
    """Into `new_order`: the last of a stretch goes to its front with its predecessors, or the first to its back."""
    order, is_moved, position, count = listing.order, listing.is_moved, listing.position, 0
    direction = -1 if is_pulled else 1
    outer, inner = (last, first) if is_pulled else (first, last)
    is_moved[order[outer]] = 1
    for place in range(outer, inner + direction, direction):
        if is_moved[order[place]]:
            count += 1
            step = listing.step[order[place]]
            for arc in range(
                step.before if is_pulled else step.after, step.before_end if is_pulled else step.after_end
            ):
                is_moved[shop.arcs[arc]] = first <= position[shop.arcs[arc]] <= last
    moved, others = (first, first + count) if is_pulled else (last + 1 - count, first)
    for operation in order[first : last + 1]:
        listing.new_order[moved if is_moved[operation] else others] = operation
        moved, others = moved + is_moved[operation], others + 1 - is_moved[operation]
        is_moved[operation] = 0
    return count <= last - first


@kernel
def _try(shop: ShopTables, listing: Listing, last: int, tolerated: float) -> int:
    """Time the list that has been rearranged up to `last`, and keep it if that is `tolerated`. Gives the work done."""
    walk, free, order, new_order = listing.walk[0], listing.new_free, listing.order, listing.new_order
    for unit, time in enumerate(listing.free):
        free[unit] = time
    total, digest = listing.mark[walk.place].total, listing.mark[walk.place].digest
    place, reach, most, is_kept = walk.place, last, walk.grace + tuning.GIVING_UP * tolerated / walk.pull, True
    while place < len(order):
        operation = wide(new_order[place] if place <= last else order[place])
        more, other = _time(shop, listing, operation, free)
        total, digest, place = total + more, digest + other, place + 1
        listing.new_mark[place].total, listing.new_mark[place].digest = total, digest
        if listing.new_end[operation] != listing.end[operation]:
            step = listing.step[operation]
            for arc in range(step.after, step.after_end):
                reach = max(reach, listing.position[shop.arcs[arc]])
        if place > last and total - listing.mark[place].total > most:
            is_kept = False
            break
        if place > reach and digest == listing.mark[place].digest:
            break  # from here on all is as it was
    cost = energy = 0.0
    if is_kept:
        for criterion in shop.goal:
            cost += price_criterion(shop, criterion, listing.new_end, wide(0))[0]
        for end in listing.new_end[: len(order) * walk.is_mirrored]:  # only the makespan is the same both ways
            cost = max(cost, float(end * shop.weight_scale))
        energy = cost + walk.pull * (total if place == len(order) else listing.mark[len(order)].total)
        is_kept = energy <= walk.energy + tolerated
    if not is_kept:
        for undone in range(walk.place, place):
            operation = wide(order[undone])
            listing.new_end[operation] = listing.end[operation]
        return place - walk.place
    for done in range(walk.place, place):
        operation = wide(new_order[done] if done <= last else order[done])
        order[done], listing.position[operation], listing.end[operation] = operation, done, listing.new_end[operation]
        listing.mark[done + 1] = listing.new_mark[done + 1]
    walk.energy = energy
    if (cost, energy) < (walk.best_cost, walk.best_energy):
        walk.best_cost, walk.best_energy = cost, energy
        for done, operation in enumerate(order):
            listing.best_order[done] = operation
        _sort(listing, listing.best_order, walk.is_mirrored > 0)
    return place - walk.place
