"""From the solver's values back to orders and holds."""

from collections.abc import Callable

from lekin_py.engine.cp_sat.variables import Expression, Truth, Variables
from lekin_py.model.objectives import Measure
from lekin_py.model.orders import Batch, Orders

Value = Callable[[Expression], int]


def orders_from(v: Variables, value: Value) -> Orders:
    problem = v.problem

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
            free = (w for w in problem.workers_in[crew] if not workers[w] or ends[workers[w][-1]] <= starts[leader])
            named = chosen(own.worker)
            workers[next(free) if named is None else named].append(leader)
    holds = {}
    if v.task.objective.measure is Measure.EARLINESS:
        # Holding each job's last operation keeps its completion; the rest may as well run early.
        lasts = (max(problem.operations_of[term.job], key=ends.__getitem__) for term in v.task.objective.terms(problem))
        holds = {operation: starts[operation] for operation in lasts}
    return Orders(machines, workers, holds)
