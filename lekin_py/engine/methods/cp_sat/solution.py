"""From the solver's values back to sequences and holds."""

from collections.abc import Callable, Collection

from lekin_py.engine.methods.cp_sat.variables import Choice, Expression, Truth, Variables
from lekin_py.engine.run.goals import Changes
from lekin_py.model.sequences import Batch, Sequences

Value = Callable[[Expression], int]


def sequences_from(v: Variables, value: Value) -> Sequences:
    """The sequences of a solution, in which `value` gives each variable's value."""
    problem, old = v.problem, v.task.changes.places if v.task.changes else {}

    def chosen(literals: dict[Choice, Truth]) -> Choice | None:
        return next((key for key, literal in literals.items() if literal is True or value(literal)), None)

    def place(operation: int) -> tuple[int, ...]:
        own = v.of[operation]
        rank = 0 if own.rank is None else value(own.rank)
        return (rank,) if v.ranks_all else (starts[operation], value(own.worker_end), ends[operation], rank)

    def take(operation: int, pool: range, named: dict[int, Truth], until: int, before: Collection[int]) -> None:
        """Give an operation the one of a pool that the model names, or else a free one: if it can, that of `before`."""
        resource = chosen({each: named[each] for each in pool if each in named})
        if resource is None:
            idle = [each for each in pool if free[each] <= starts[operation]]
            resource = next((each for each in idle if each in before), idle[0])
        resources[resource].append(operation)
        free[resource] = until

    starts, ends = [value(own.start) for own in v.of], [value(own.end) for own in v.of]
    batches: dict[int, Batch] = {}
    for operation, own in enumerate(v.of):
        leader = chosen(own.joins)
        leader = operation if leader is None else leader
        batches[leader] = (*batches.get(leader, ()), operation)
    machines: list[list[Batch]] = [[] for _ in problem.machines]
    resources: list[list[int]] = [[] for _ in problem.resources]
    free = list(problem.resource_available)
    for leader in sorted(batches, key=place):
        own = v.of[leader]
        machines[chosen(own.on) or 0].append(batches[leader])
        if (team := chosen(own.staffed_by)) is not None:
            take(leader, team, own.worker, value(own.worker_end), [old[leader].worker] if leader in old else [])
        for member in batches[leader]:
            for pool in problem.tools[member]:
                take(member, pool, v.of[member].tools, ends[member], v.hint.links.held[member])
    # Holding each job's last operation keeps its completion; the rest may as well run early.
    dated = (term.job for objective in v.task.earliness[:1] for term in objective.terms(problem))
    held = [max(problem.operations_of[job], key=ends.__getitem__) for job in dated]
    if any(isinstance(criterion, Changes) for _, criterion in v.task.goal.parts):
        held += [operation for operation, place in old.items() if place.start == starts[operation]]
    return Sequences(machines, resources, {operation: starts[operation] for operation in held})
