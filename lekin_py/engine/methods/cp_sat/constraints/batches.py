"""Batches: an operation leads one, or joins that of an operation with a lower number."""

from itertools import groupby

from lekin_py.engine.methods.cp_sat.variables import Expression, Truth, Variables, negated


def add_batches(v: Variables) -> None:
    """Let the operations on batch machines form batches.

    Call it after the changeovers have their variables, and before the machines get their sequences.
    """
    problem = v.problem
    for machines in problem.machines_in:
        ovens = [machine for machine in machines if problem.capacity[machine] > 1]
        operations = sorted({operation for oven in ovens for operation in v.operations_on[oven]})
        members: dict[int, dict[int, Truth]] = {operation: {} for operation in operations}
        for member in v.in_time(operations):
            for leader in operations:
                if leader < member and any(problem.batch_takes(oven, [leader], member) for oven in ovens):
                    _allow_joining(v, member, leader, ovens, members[leader])
        for operation in v.in_time(operations):
            _add_leading(v, operation, ovens, members[operation])


def _allow_joining(v: Variables, member: int, leader: int, ovens: list[int], members: dict[int, Truth]) -> None:
    """Let `member` join the batch of `leader`, with the same machine and times, and note that in `members`."""
    own, other = v.of[member], v.of[leader]
    if not any(oven in own.on and oven in other.on for oven in ovens):
        return
    joins = members[member] = own.joins[leader] = v.boolean(v.hinted_leader(member) == leader)
    for machine, there in own.on.items():
        v.require(there == other.on.get(machine, False) if machine in ovens else there == 0, joins)
    v.require(own.start == other.start, joins)
    v.require(own.end == other.end, joins)
    v.require(own.work == other.work, joins)
    if v.problem.sets_up_ahead[member]:
        v.require(own.batch_setup == other.setup, joins)
    if own.rank is not None and other.rank is not None:
        v.require(own.rank == other.rank, joins)


def _add_leading(v: Variables, operation: int, ovens: list[int], members: dict[int, Truth]) -> None:
    """Make an operation lead a batch unless it joins one. The batch takes its longest setup and its longest run."""
    problem, own = v.problem, v.of[operation]
    hinted = v.hinted_leader(operation) == operation
    leads: Truth = True
    if own.joins:
        leads = v.boolean(hinted)
        v.model.add_exactly_one([leads, *own.joins.values()])
        for oven in (oven for oven in ovens if oven in own.on):
            own.leads_on[oven] = v.boolean(hinted and v.hint.machine[operation] == oven)
            v.require(own.leads_on[oven] == own.on[oven], leads)
            v.require(own.leads_on[oven] == 0, ~leads)
    size, wanted = problem.size[operation], sum(problem.size[member] for member in members)
    room = sum(min(problem.capacity[oven] - size, wanted) * own.leads_on.get(oven, False) for oven in ovens)
    v.require(sum(problem.size[member] * joins for member, joins in members.items()) <= room)
    _keep_jobs_apart(v, members)

    batch = v.hint.links.batch[operation] if hinted else (operation,)
    runs = [own.run, *(_run_if(v, member, joins, member in batch) for member, joins in members.items())]
    setups = [problem.own_setup[operation], *(problem.own_setup[member] * joins for member, joins in members.items())]
    span = v.windows[operation][1] - v.windows[operation][0]
    run = _longest(v, runs, span, max(map(v.hinted_run, batch)))
    most_setup = max(problem.own_setup[member] for member in (operation, *members))
    setup = _longest(v, setups, most_setup, max(problem.own_setup[member] for member in batch))
    v.require(own.setup == own.changeover + setup, leads)
    v.require(own.work == own.setup + run, leads)
    v.require(own.setup == 0, negated(leads))
    if problem.sets_up_ahead[operation]:
        v.require(own.batch_setup == own.setup, leads)


def _keep_jobs_apart(v: Variables, members: dict[int, Truth]) -> None:
    """Let a batch take one operation at most of a job that goes in any order, even if they take no time."""
    for _, operations in groupby(filter(v.problem.tools.__getitem__, members), v.problem.job_of.__getitem__):
        v.model.add_at_most_one(members[operation] for operation in operations)


def _run_if(v: Variables, member: int, joins: Truth, hinted: bool) -> Expression:
    """The member's run time if it joins the batch, and otherwise 0."""
    run = v.of[member].run
    if isinstance(run, int):
        return run * joins
    earliest, latest = v.windows[member]
    counted = v.time(0, latest - earliest, v.hinted_run(member) * hinted)
    v.require(counted == run, joins)
    v.require(counted == 0, ~joins)
    return counted


def _longest(v: Variables, times: list[Expression], most: int, hinted: int) -> Expression:
    if len(times) == 1:
        return times[0]
    longest = v.time(0, most, hinted)
    v.model.add_max_equality(longest, times)
    return longest
