"""Machines: one thing at a time, with changeovers between."""

from itertools import pairwise
from typing import Any

from lekin_py.engine.methods.cp_sat.constraints.batches import add_batches
from lekin_py.engine.methods.cp_sat.horizon import longest_changeover
from lekin_py.engine.methods.cp_sat.variables import Expression, Variables, negated
from lekin_py.model.problem import NONE
from lekin_py.model.shop.working_time import ALWAYS_OPEN


def add_machines(v: Variables) -> None:
    """Let each machine run one batch at a time, from when it is available, with changeovers between."""
    problem, hint = v.problem, v.hint
    for operation in v.in_time(range(len(v.of))):
        own = v.of[operation]
        if any(problem.capacity[machine] > 1 for machine in own.on):
            longest = longest_changeover(problem, own.on)
            hinted = hint.setup[operation] - max(problem.own_setup[member] for member in hint.links.batch[operation])
            own.changeover = v.time(0, longest, hinted * (v.hinted_leader(operation) == operation))
        else:
            own.changeover = own.setup - problem.own_setup[operation]
    add_batches(v)
    paid: list[list[Expression]] = [[] for _ in v.of]
    for machine in v.in_time(range(len(problem.machines))):
        operations = v.operations_on[machine]
        sequenced = _has_changeovers(v, machine)
        if not problem.is_unlimited[machine]:
            v.model.add_no_overlap([_machine_interval(v, o, machine, sequenced) for o in v.in_time(operations)])
        for operation in operations if problem.available[machine] else ():
            v.require(v.of[operation].start >= problem.available[machine], v.of[operation].on[machine])
        if sequenced:
            _add_circuit(v, machine, paid)
        elif not problem.is_unlimited[machine]:
            v.rank_by_time([v.claim(o, v.of[o].leads_on[machine]) for o in operations])
    for operation in v.in_time(range(len(v.of))):
        v.require(v.of[operation].changeover == sum(paid[operation]))
    _add_workcenter_capacities(v)


def _machine_interval(v: Variables, operation: int, machine: int, sequenced: bool) -> Any:
    """The time for which an operation occupies a machine if it leads a batch there; of constant size if possible."""
    problem, own = v.problem, v.of[operation]
    if sequenced or problem.capacity[machine] > 1 or problem.working_time[machine] is not ALWAYS_OPEN or own.staffed_by:
        return v.interval(v.claim(operation, own.leads_on[machine]))
    length = problem.own_setup[operation] + problem.run_time(operation, machine)
    return v.fixed_interval(own.start, length, own.leads_on[machine])


def _has_changeovers(v: Variables, machine: int) -> bool:
    families = {v.problem.family[operation] for operation in v.operations_on[machine]}
    first = v.problem.first_family[machine]
    return any((a in families or a == first) and b in families for a, b in v.problem.changeovers[machine])


def _add_circuit(v: Variables, machine: int, paid: list[list[Expression]]) -> None:
    """Model a machine's sequence as a tour, and add the changeover before each operation to its list in `paid`.

    Node 0 is the machine's first state, and may stand alone.
    """
    problem, operations = v.problem, v.operations_on[machine]
    hinted = set(pairwise([NONE, *map(min, v.hint.sequences.machines[machine]), NONE]))
    unused = v.boolean((NONE, NONE) in hinted)
    arcs = [(0, 0, unused)]
    nodes = {operation: node for node, operation in enumerate([NONE, *operations])}
    for later in v.in_time(operations):
        own = v.of[later]
        v.require(own.leads_on[machine] == 0, unused)
        arcs += [(nodes[later], nodes[later], negated(own.leads_on[machine]))]
        arcs += [(nodes[later], 0, v.boolean((later, NONE) in hinted))]
        for earlier in nodes:
            if earlier == later or earlier in problem.successors[later]:
                continue
            follows = v.boolean((earlier, later) in hinted)
            arcs.append((nodes[earlier], nodes[later], follows))
            family = problem.first_family[machine] if earlier == NONE else problem.family[earlier]
            if time := problem.changeovers[machine].get((family, problem.family[later])):
                paid[later].append(time * follows)
            if earlier != NONE:
                v.require(v.of[earlier].end <= own.start, follows)
                v.rank_before(earlier, later, follows)
    v.model.add_circuit(arcs)


def _add_workcenter_capacities(v: Variables) -> None:
    """Let no more operations run at once in a workcenter than it has machines.

    That is implied by the machines' own limits, but it prunes before any machine is chosen.
    """
    for machines in v.problem.machines_in:
        if len(machines) > 1 and all(v.problem.capacity[machine] == 1 for machine in machines):
            operations = sorted({operation for machine in machines for operation in v.operations_on[machine]})
            intervals = [v.interval(v.claim(operation)) for operation in v.in_time(operations)]
            v.model.add_cumulative(intervals, [1] * len(intervals), len(machines))
