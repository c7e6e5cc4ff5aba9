"""The annealer's moves. Each acts on a critical operation, or on the rival that it waits for."""

from lekin_py.engine.compiled.kernel import inlined, kernel, wide
from lekin_py.engine.local_search.kernels.chance import below, uniform
from lekin_py.engine.local_search.kernels.plan_edits import put_in, take_out
from lekin_py.engine.local_search.kernels.plan_state import Plan, Plant
from lekin_py.engine.local_search.kernels.relocation import (
    any_worker,
    batch_end,
    pull_predecessors,
    push_successors,
    relocate,
)

SWAP, AHEAD, BEHIND, PULL, PUSH, PULL_AND_PUSH, REASSIGN, EXCHANGE, TO_FAMILY, GROUP = range(10)
KINDS = 10


@inlined
def _stride(plan: Plan) -> int:
    """Mostly short, now and then long."""
    return int(1 / (0.03 + 0.97 * uniform(plan.dice)))


@inlined
def _neighbour(plan: Plan, operation: int, on_machine: bool, steps: int) -> int:
    """The operation so many places later, or earlier if `steps` is negative, or the last one there is."""
    for _ in range(abs(steps)):
        node = plan.node[operation]
        if steps < 0:
            following = node.machine_before if on_machine else node.worker_before
        else:
            following = node.machine_after if on_machine else node.worker_after
        if following >= plan.tally[0].count:
            break
        operation = following
    return operation


@kernel
def make_move(plant: Plant, plan: Plan, kind: int, operation: int, rival: int) -> bool:
    """Relink the schedule by one move. False, with nothing changed, if this kind has nothing to do here."""
    if kind >= REASSIGN:
        operation = rival if rival >= 0 and uniform(plan.dice) < 0.5 else operation
        if kind == GROUP:
            return _move_group(plant, plan, operation)
        return _exchange(plant, plan, operation) if kind == EXCHANGE else _reassign(plant, plan, operation, kind)
    if rival < 0:
        return False
    own, other = plan.node[operation], plan.node[rival]
    on_machine = own.machine == other.machine
    steps = 0 if kind == SWAP else _stride(plan) - (kind >= PULL)
    most = 1000 if uniform(plan.dice) < 0.5 else _stride(plan)
    if kind in (AHEAD, PULL, PULL_AND_PUSH) or (kind == SWAP and uniform(plan.dice) < 0.5):
        target = plan.node[_neighbour(plan, rival, on_machine, -steps)].leader
        time, old_time = plan.time[target].start, plan.time[operation].start
        if kind == PULL_AND_PUSH and target != operation:
            other = plan.node[target]
            relocate(plant, plan, target, other.mode, other.worker, old_time, plan.position[operation] + 1)
        relocate(plant, plan, operation, own.mode, own.worker, time, plan.position[target])
        if kind >= PULL:
            pull_predecessors(plant, plan, operation, most)
        if kind == PULL_AND_PUSH:
            push_successors(plant, plan, target, most)
    else:
        target = batch_end(plan, _neighbour(plan, operation, on_machine, steps))
        free = relocate(
            plant, plan, rival, other.mode, other.worker, plan.time[target].start, plan.position[target] + 1
        )
        if kind == PUSH:
            plan.time[rival].start = max(plan.time[rival].start, free - plan.step[rival].length)
            push_successors(plant, plan, rival, most)
    return True


@inlined
def _ready(plant: Plant, plan: Plan, operation: int) -> int:
    own = plant.operation[operation]
    ready: int = own.release
    for arc in range(own.before, own.after):
        ready = max(ready, plan.end[plant.arcs[arc]])
    return min(ready, plan.time[operation].start)


@inlined
def _any_mode(plant: Plant, plan: Plan, operation: int) -> int:
    """Another mode if there is one; of two draws, the quicker."""
    own, current = plant.operation[operation], plan.node[operation].mode
    chosen: int = current
    for _ in range(min(own.modes_end - own.modes - 1, 2)):
        drawn = own.modes + below(plan.dice, own.modes_end - own.modes - 1)
        drawn += drawn >= current
        chosen = drawn if chosen == current or plant.mode[drawn].run < plant.mode[chosen].run else chosen
    return chosen


@kernel
def _reassign(plant: Plant, plan: Plan, operation: int, kind: int) -> bool:
    """To another machine or worker at about the same time; or to the side of the nearest of its family."""
    place, start = plan.node[operation], plan.time[operation].start
    stays = uniform(plan.dice) < (0.5 if kind == TO_FAMILY else 0.25 * (place.worker >= 0))
    mode = place.mode if stays else _any_mode(plant, plan, operation)
    same_crew = plant.mode[mode].workers == plant.mode[place.mode].workers
    worker = place.worker if same_crew and mode != place.mode else any_worker(plant, plan, mode)
    ready = _ready(plant, plan, operation)
    time, position = (
        ready + below(plan.dice, start - ready + plan.step[place.leader].length // 2 + 2),
        plan.position[operation],
    )
    if kind == REASSIGN:
        if mode == place.mode and worker == place.worker:
            return False
    else:
        machine, family = plant.mode[mode].machine, plant.operation[operation].family
        step, mate = 1 if uniform(plan.dice) < 0.5 else -1, -1
        position += step
        while 0 <= position < plan.tally[0].count and mate < 0:
            other = plan.order[position]
            if plan.node[other].machine == machine and plant.operation[other].family == family:
                mate = other if plan.node[other].leader != place.leader and uniform(plan.dice) < 0.6 else -1
            position += step
        if mate < 0:
            return False
        mate = plan.node[mate].leader
        time, position = plan.time[mate].start, plan.position[mate] + (uniform(plan.dice) < 0.5)
    relocate(plant, plan, operation, mode, worker, time, position)
    if uniform(plan.dice) < (0.6 if kind == TO_FAMILY else 0.2):
        pull_predecessors(plant, plan, operation, _stride(plan))
        push_successors(plant, plan, operation, 2 * _stride(plan))
    return True


@inlined
def _mode_on(plant: Plant, plan: Plan, operation: int, machine: int, worker: int) -> int:
    own = plant.operation[operation]
    for number in range(own.modes, own.modes_end):
        mode = plant.mode[number]
        if mode.machine == machine and mode.workers <= worker < mode.workers_end:
            return number
    return -1


@kernel
def _exchange(plant: Plant, plan: Plan, operation: int) -> bool:
    """Trade places with an operation that runs at about the same time, on another machine or on its own."""
    place, count = plan.node[operation], plan.tally[0].count
    machine = plant.mode[_any_mode(plant, plan, operation)].machine if uniform(plan.dice) < 0.7 else place.machine
    step, skip = 1 if uniform(plan.dice) < 0.5 else -1, _stride(plan)
    position, partner = plan.position[operation] + step, -1
    while 0 <= position < count and skip:
        other = plan.node[plan.order[position]]
        if other.machine == machine and other.leader != place.leader:
            partner, skip = plan.order[position], skip - 1
        position += step
    if partner < 0:
        return False
    other = plan.node[partner]
    own_worker, other_worker = place.worker, other.worker
    if min(own_worker, other_worker) >= 0 and uniform(plan.dice) < 0.5:
        own_worker, other_worker = other_worker, own_worker
    own_mode = _mode_on(plant, plan, operation, machine, own_worker)
    other_mode = _mode_on(plant, plan, partner, place.machine, other_worker)
    if min(own_mode, other_mode) < 0:
        return False
    own_time, other_time = plan.time[operation].start, plan.time[partner].start
    relocate(plant, plan, partner, other_mode, other_worker, own_time, plan.position[operation] + 1)
    relocate(plant, plan, operation, own_mode, own_worker, other_time, plan.position[partner] + 1)
    if plant.machine[machine].capacity > 1 or plant.machine[other.machine].capacity > 1:
        relocate(plant, plan, partner, other_mode, other_worker, own_time, plan.position[operation] + 1)
    return True


@inlined
def _group_edge(plant: Plant, plan: Plan, operation: int, step: int) -> int:
    """The first or last of an operation's batch, or on an ordinary machine of its unbroken run of one family."""
    if plant.machine[plan.node[operation].machine].capacity > 1:
        return plan.node[operation].leader if step < 0 else batch_end(plan, operation)
    for _ in range(30):
        following = _neighbour(plan, operation, True, step)
        if plant.operation[following].family != plant.operation[operation].family:
            break
        operation = following
    return operation


@kernel
def _move_group(plant: Plant, plan: Plan, operation: int) -> bool:
    """A batch, or a run of one family, passes the group beside it. Workers keep their orders."""
    step = 1 if uniform(plan.dice) < 0.5 else -1
    first, last = _group_edge(plant, plan, operation, wide(-1)), _group_edge(plant, plan, operation, wide(1))
    beside = plan.node[last].machine_after if step > 0 else plan.node[first].machine_before
    if beside >= plan.tally[0].count:
        return False
    edge = _group_edge(plant, plan, beside, step)
    behind = edge if step > 0 else plan.node[edge].machine_before
    member, stop = first, plan.node[last].machine_after
    in_batch = plant.machine[plan.node[operation].machine].capacity > 1
    while member != stop:
        place = plan.node[member]
        following, duty = place.machine_after, plan.node[member].worker_before
        take_out(plan, member)
        put_in(plan, member, place.mode, place.machine, behind, int(in_batch and member != first), place.worker, duty)
        behind, member = member, following
    return True
