"""Workers, tools and jobs that go in any order: each is held by one operation at a time."""

from lekin_py.engine.methods.cp_sat.variables import Claim, Variables


def add_resources(v: Variables) -> None:
    """Let no more operations hold a team, a tool or a job at once than there are of it."""
    claims: dict[range, list[Claim]] = {team: [] for teams in v.problem.teams_in for team in teams}
    for operation, own in enumerate(v.of):
        for team, staffed in own.staffed_by.items():
            claims[team].append(Claim(operation, own.attended, own.worker_end, staffed))
        for pool in v.problem.tools[operation]:
            claims.setdefault(pool, []).append(v.claim(operation))
    for pool, wanted in claims.items():
        v.keep_time()
        if len(pool) == 1:
            _one_at_a_time(v, pool.start, wanted)
            continue
        held = (time for resource in pool if (time := v.problem.resource_available[resource]))
        intervals = [*map(v.interval, wanted), *(v.fixed_interval(0, time) for time in held)]
        v.model.add_cumulative(intervals, [1] * len(intervals), len(pool))
        if v.ranks_all or any(_needs_a_name(v, claim.operation, pool) for claim in wanted):
            _tell_apart(v, pool, wanted)


def _are_workers(v: Variables, pool: range) -> bool:
    return pool.start < len(v.problem.workers)


def _needs_a_name(v: Variables, operation: int, pool: range) -> bool:
    """Whether counting is not enough: a lock names a worker, or a claim of no length needs one between two others."""
    problem = v.problem
    return v.of[operation].may_be_instant or (
        _are_workers(v, pool)
        and (operation in v.task.locks or (problem.has_setter[operation] and not problem.own_setup[operation]))
    )


def _tell_apart(v: Variables, pool: range, claims: list[Claim]) -> None:
    """Give each claim to one of the pool."""
    by_resource: dict[int, list[Claim]] = {resource: [] for resource in pool}
    for claim in claims:
        v.keep_time()
        own, lock = v.of[claim.operation], v.task.locks.get(claim.operation)
        choices = [lock.worker] if lock and _are_workers(v, pool) else pool
        chosen = {resource: v.boolean(resource in v.hint.links.held[claim.operation]) for resource in choices}
        v.require(sum(chosen.values()) == claim.present)
        (own.worker if _are_workers(v, pool) else own.tools).update(chosen)
        for resource, holds in chosen.items():
            by_resource[resource].append(claim._replace(present=holds))
    for resource in v.in_time(pool):
        _one_at_a_time(v, resource, by_resource[resource])


def _one_at_a_time(v: Variables, resource: int, claims: list[Claim]) -> None:
    for claim in claims if v.problem.resource_available[resource] else ():
        v.require(v.of[claim.operation].start >= v.problem.resource_available[resource], claim.present)
    v.model.add_no_overlap(list(map(v.interval, claims)))
    v.rank_by_time(claims)
