"""Changing the annealer's schedule: relinking operations, bringing the rest up to date, and taking it all back."""

from lekin_py.engine.compiled.kernel import inlined, kernel, wide
from lekin_py.engine.local_search.kernels.hours import ALWAYS_OPEN
from lekin_py.engine.local_search.kernels.plan_state import GENERAL, IN_SHIFTS_OR_LOTS, PLAIN, Plan, Plant


@inlined
def touch(plan: Plan, node: int) -> None:
    """Every node is touched before it is changed, so that a move can be taken back."""
    tally = plan.tally[0]
    if plan.node[node].touched != tally.stamp:
        plan.kept_node[node], plan.kept_step[node] = plan.node[node], plan.step[node]
        plan.node[node].touched = tally.stamp
        plan.touched[tally.touched] = node
        tally.touched += 1


@inlined
def _join(plan: Plan, earlier: int, later: int, on_machine: bool) -> None:
    touch(plan, earlier)
    touch(plan, later)
    if on_machine:
        plan.node[earlier].machine_after, plan.node[later].machine_before = later, earlier
    else:
        plan.node[earlier].worker_after, plan.node[later].worker_before = later, earlier


@kernel
def take_out(plan: Plan, operation: int) -> None:
    place = plan.node[operation]
    touch(plan, operation)
    _join(plan, place.machine_before, place.machine_after, True)
    if not place.follows:
        plan.node[place.machine_after].follows = 0
    if place.worker >= 0:
        _join(plan, place.worker_before, place.worker_after, False)


@kernel
def put_in(
    plan: Plan, operation: int, mode: int, machine: int, behind: int, follows: int, worker: int, after: int
) -> None:
    """Link an operation in `behind` a node of its machine, which ends a batch, and `after` a node of its worker."""
    place = plan.node[operation]
    _join(plan, operation, plan.node[behind].machine_after, True)
    _join(plan, behind, operation, True)
    place.mode, place.machine, place.worker, place.follows = mode, machine, worker, follows
    if worker >= 0:
        _join(plan, operation, plan.node[after].worker_after, False)
        _join(plan, after, operation, False)


@inlined
def leader_of(plan: Plan, operation: int) -> int:
    while plan.node[operation].follows:
        operation = plan.node[operation].machine_before
    return operation


@kernel
def refresh_touched(plant: Plant, plan: Plan) -> None:
    """Derive the steps of the touched operations, and of the rest of their batches."""
    tally, none = plan.tally[0], len(plan.node) - 1
    for index in range(tally.touched):
        if plan.touched[index] >= tally.count:
            continue
        leader = leader_of(plan, plan.touched[index])
        machine = plant.machine[plan.node[leader].machine]
        member, setup, run, earliest = leader, 0, 0, 0
        while member == leader or plan.node[member].follows:
            touch(plan, member)
            node, step, own = plan.node[member], plan.step[member], plant.operation[member]
            setup, run = max(setup, own.own_setup), max(run, plant.mode[node.mode].run)
            earliest = max(earliest, own.release)
            tally.total_setup -= step.setup
            node.leader, step.machine_before, step.worker_before = leader, node.machine_before, node.worker_before
            step.job_before = step.other_job_before = none
            step.setup = step.length = step.earliest = 0
            step.kind, step.hours, step.lot_time = GENERAL if own.lot else PLAIN, ALWAYS_OPEN, -1
            member = node.machine_after
        node, step, own = plan.node[leader], plan.step[leader], plant.operation[leader]
        if machine.columns:
            row = plant.operation[node.machine_before].column
            setup += plant.changeovers[machine.changeovers + row * machine.columns + own.column]
        step.setup, step.length, step.earliest = setup, setup + run, earliest
        step.hours = machine.hours if step.length else ALWAYS_OPEN
        tally.total_setup += setup
        if own.lot and machine.capacity == 1:
            step.lot_time = (
                run // own.quantity * own.lot + (run % own.quantity * own.lot + own.quantity - 1) // own.quantity
            )
        whole_of_lots = own.lot and step.lot_time < 0
        if whole_of_lots or own.least_end or own.after - own.before > 2 or plan.node[node.machine_after].follows:
            step.kind = GENERAL
        else:
            step.kind = PLAIN if step.hours == ALWAYS_OPEN and not own.lot else IN_SHIFTS_OR_LOTS
            step.job_before = plant.arcs[own.before] if own.after > own.before else none
            step.other_job_before = plant.arcs[own.before + 1] if own.after > own.before + 1 else none


@inlined
def _latest_predecessor(plant: Plant, plan: Plan, operation: int) -> int:
    """The highest position among the nodes that an operation waits for."""
    step, position = plan.step[operation], plan.position
    latest: int = max(
        max(position[step.machine_before], position[step.worker_before]),
        max(position[step.job_before], position[step.other_job_before]),
    )
    member, more = wide(operation), step.kind == GENERAL and not plan.node[operation].follows
    while more:
        for arc in range(plant.operation[member].before, plant.operation[member].after):
            latest = max(latest, position[plant.arcs[arc]])
        member = plan.node[member].machine_after
        more = plan.node[member].follows != 0
    return latest


@kernel
def restore_order(plant: Plant, plan: Plan) -> bool:
    """Make the order topological again by holding back what now comes too early. False if there is a cycle."""
    tally, order, position = plan.tally[0], plan.order, plan.position
    held = first = tally.count
    last = -1
    for operation in plan.touched[: tally.touched]:
        if operation < tally.count:
            latest = _latest_predecessor(plant, plan, operation)
            if latest >= position[operation]:
                first, last = min(first, position[operation]), max(last, latest)
    tally.window, tally.window_end = first, last + 1
    write, waiting, awaited = first, 0, held
    for read in range(first, last + 1):
        plan.kept_order[read] = operation = order[read]
        latest = _latest_predecessor(plant, plan, operation)
        if latest >= read:
            plan.scratch[waiting], position[operation] = operation, held
            waiting += 1
            awaited = min(awaited, latest)
        else:
            order[write], position[operation] = operation, write
            write += 1
        freed = waiting > 0 and (read >= awaited or read == last)
        while freed:
            left, awaited = 0, held
            for operation in plan.scratch[:waiting]:
                latest = _latest_predecessor(plant, plan, operation)
                if latest > read:
                    plan.scratch[left] = operation
                    left += 1
                    awaited = min(awaited, latest)
                else:
                    order[write], position[operation] = operation, write
                    write += 1
            freed, waiting = 0 < left < waiting, left
    return not waiting


@inlined
def begin_move(plan: Plan) -> None:
    tally = plan.tally[0]
    tally.stamp += 1
    tally.touched = tally.timed_from = tally.timed_to = 0
    tally.kept_setup = tally.total_setup


@inlined
def take_back(plan: Plan) -> None:
    tally = plan.tally[0]
    timed, end, kept_end = plan.order[tally.timed_from : tally.timed_to], plan.end, plan.kept_end
    for operation in timed:
        end[operation] = kept_end[operation]
    for operation in timed[: len(timed) * tally.stores_starts]:
        plan.start[operation], plan.first_lot[operation] = (
            plan.time[operation].kept_start,
            plan.time[operation].first_lot,
        )
    for node in plan.touched[: tally.touched]:
        plan.node[node], plan.step[node] = plan.kept_node[node], plan.kept_step[node]
        plan.time[node].start = plan.time[node].kept_start
    for place in range(tally.window, tally.window_end):
        plan.order[place] = plan.kept_order[place]
        plan.position[plan.kept_order[place]] = place
    tally.total_setup = tally.kept_setup
