from lekin_py import Subproblem, subproblem_solver


@subproblem_solver
def due_date_bottleneck(subproblem: Subproblem, patience: float = 0.0) -> list[int]:
    """Shifting bottleneck in which each workcenter takes the most urgent of the operations that have arrived."""
    order: list[int] = []
    left, now = set(subproblem.operations), 0.0
    while left:
        allowed = [o for o in sorted(left) if left.isdisjoint(subproblem.predecessors[o])]
        now = max(now, min(subproblem.head[o] for o in allowed))
        arrived = [o for o in allowed if subproblem.head[o] <= now + max(patience, 0)]
        chosen = min(arrived, key=lambda o: subproblem.due[o])
        now = max(now, subproblem.head[chosen]) + min(subproblem.times[chosen]) / len(subproblem.capacity)
        order.append(chosen)
        left.remove(chosen)
    return order
