"""Moving operations to a moment in time. The annealer's moves are made of these steps.

Places are found by the operations' starts. One that has been moved has the moment it was sent to as its start.
"""

from lekin_py.engine.compiled.kernel import inlined, kernel, wide
from lekin_py.engine.local_search.kernels.chance import below, uniform
from lekin_py.engine.local_search.kernels.plan_edits import put_in, take_out
from lekin_py.engine.local_search.kernels.plan_state import Plan, Plant

JOINING = 0.8
"""How often an operation that lands beside a batch with room joins it."""
_MOST_SHIFTED = 40


@inlined
def _is_ahead(plan: Plan, operation: int, time: int, position: int) -> bool:
    start = plan.time[operation].start
    return bool(start < time or (start == time and plan.position[operation] < position))


@inlined
def _last_ahead(plan: Plan, ring: int, near: int, on_machine: bool, time: int, position: int) -> int:
    """The last node of a ring that starts before `time`, or then but before `position`; sought from `near`."""
    while near != ring and not _is_ahead(plan, near, time, position):
        near = plan.node[near].machine_before if on_machine else plan.node[near].worker_before
    while True:
        following = plan.node[near].machine_after if on_machine else plan.node[near].worker_after
        if following == ring or not _is_ahead(plan, following, time, position):
            return near
        near = following


@inlined
def batch_end(plan: Plan, member: int) -> int:
    while plan.node[plan.node[member].machine_after].follows:
        member = plan.node[member].machine_after
    return member


@inlined
def has_room(plant: Plant, plan: Plan, last: int, operation: int) -> bool:
    if last >= plan.tally[0].count or plant.operation[last].family != plant.operation[operation].family:
        return False
    size, member = 1, last
    while plan.node[member].follows:
        size, member = size + 1, plan.node[member].machine_before
    return bool(size < plant.machine[plan.node[last].machine].capacity)


@kernel
def relocate(plant: Plant, plan: Plan, operation: int, mode: int, worker: int, time: int, position: int) -> int:
    """Move an operation behind all that starts before `time` on its machine and worker. Gives when they are free."""
    count, place, machine = plan.tally[0].count, plan.node[operation], plant.mode[mode].machine
    ring, worker_ring = count + machine, count + len(plant.machine) + worker
    near = place.machine_before if machine == place.machine else ring
    near_duty = place.worker_before if worker == place.worker else worker_ring
    old_leader = place.leader
    take_out(plan, operation)
    behind, follows = batch_end(plan, _last_ahead(plan, ring, near, True, time, position)), 0
    free: int = plan.end[behind]
    if plant.machine[machine].capacity > 1 and uniform(plan.dice) < JOINING:
        next_batch = batch_end(plan, plan.node[behind].machine_after)
        for last in (behind, next_batch) if uniform(plan.dice) < 0.5 else (next_batch, behind):
            if not follows and plan.node[last].leader != old_leader and has_room(plant, plan, last, operation):
                behind, follows, time = last, 1, plan.time[last].start
                free = time
    after = -1
    if worker >= 0:
        after = _last_ahead(plan, worker_ring, near_duty, False, time, position)
        free = max(free, plan.end[after])
    put_in(plan, operation, mode, machine, behind, follows, worker, after)
    plan.time[operation].start = time
    return free


@inlined
def any_worker(plant: Plant, plan: Plan, mode: int) -> int:
    own = plant.mode[mode]
    return own.workers + below(plan.dice, own.workers_end - own.workers) if own.workers >= 0 else -1


@inlined
def _lead_time(plant: Plant, plan: Plan, operation: int) -> int:
    """From an operation's start until its successors can start."""
    time = plan.time[operation]
    ready = time.first_lot if plant.operation[operation].lot else plan.end[operation]
    lead: int = min(ready - time.kept_start, plan.step[plan.node[operation].leader].length)
    return max(lead, 1)


@kernel
def pull_predecessors(plant: Plant, plan: Plan, operation: int, most: int) -> None:
    """Move up to `most` of the operations before it in its job ahead, so that they end in time for it."""
    plan.scratch[0], size, done = operation, 1, 0
    while done < size:
        later = plan.scratch[done]
        done += 1
        for arc in range(plant.operation[later].before, plant.operation[later].after):
            earlier = plant.arcs[arc]
            lead, own, place = _lead_time(plant, plan, earlier), plant.operation[earlier], plan.node[earlier]
            time = plan.time[later].start - lead
            if time < plan.time[earlier].start and size <= min(most, _MOST_SHIFTED):
                time = max(time, own.release)
                relocate(plant, plan, earlier, place.mode, place.worker, time - below(plan.dice, lead), wide(0))
                plan.time[earlier].start, plan.scratch[size] = time, earlier
                size += 1


@kernel
def push_successors(plant: Plant, plan: Plan, operation: int, most: int) -> None:
    """Move up to `most` of the operations after it in its job back, so that no machine stands idle waiting for them."""
    plan.scratch[0], size, done = operation, 1, 0
    while done < size:
        earlier = plan.scratch[done]
        done += 1
        for arc in range(plant.operation[earlier].after, plant.operation[earlier].arcs_end):
            later = plant.arcs[arc]
            lead, place = _lead_time(plant, plan, earlier), plan.node[later]
            time = plan.time[earlier].start + lead
            if time > plan.time[later].start and size <= min(most, _MOST_SHIFTED):
                free = relocate(plant, plan, later, place.mode, place.worker, time - below(plan.dice, lead), wide(0))
                plan.time[later].start, plan.scratch[size] = max(time, free), later
                size += 1
