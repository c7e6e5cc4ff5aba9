"""From the solver's values back to sequences and holds."""

from collections.abc import Callable

from lekin_py.engine.methods.cp_sat.variables import Expression, Truth, Variables
from lekin_py.engine.run.goals import Changes
from lekin_py.model.sequences import Batch, Sequences

Value = Callable[[Expression], int]


def sequences_from(v: Variables, value: Value) -> Sequences:
    """The sequences of a solution, in which `value` gives each variable's value."""
    problem, old = v.problem, v.task.changes.places if v.task.changes else {}

    def chosen(literals: dict[int, Truth]) -> int | None:
        return next((key for key, literal in literals.items() if literal is True or value(literal)), None)

    starts, ends = [value(own.start) for own in v.of], [value(own.end) for own in v.of]
    batches: dict[int, Batch] = {}
    for operation, own in enumerate(v.of):
        leader = chosen(own.joins)
        leader = operation if leader is None else leader
        batches[leader] = (*batches.get(leader, ()), operation)
    machines: list[list[Batch]] = [[] for _ in problem.machines]
    workers: list[list[int]] = [[] for _ in problem.workers]
    for leader in sorted(batches, key=lambda o: (starts[o], ends[o], value(v.of[o].rank))):
        own = v.of[leader]
        machines[chosen(own.on) or 0].append(batches[leader])
        if (crew := chosen(own.staffed_by)) is not None:
            free = [w for w in problem.workers_in[crew] if not workers[w] or ends[workers[w][-1]] <= starts[leader]]
            if (worker := chosen(own.worker)) is None:
                worker = old[leader].worker if leader in old and old[leader].worker in free else free[0]
            workers[worker].append(leader)
    # Holding each job's last operation keeps its completion; the rest may as well run early.
    dated = (term.job for objective in v.task.earliness[:1] for term in objective.terms(problem))
    held = [max(problem.operations_of[job], key=ends.__getitem__) for job in dated]
    if any(isinstance(criterion, Changes) for _, criterion in v.task.goal.parts):
        held += [operation for operation, place in old.items() if place.start == starts[operation]]
    return Sequences(machines, workers, {operation: starts[operation] for operation in held})
