"""Freezing the beginning of an old plan."""

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from msgspec.structs import replace

from lekin_py import InputError, Job, Operation, Shop, evaluate, solve
from lekin_py.engine.replanning.freezing import freeze
from lekin_py.engine.replanning.outset import GivenPlans, outset_of
from lekin_py.engine.run.registry import Group, all_methods
from lekin_py.model.problem import Problem
from lekin_py.model.timing.locks import broken_locks
from tests.engine.replanning.counting import any_plan, has_instant_batches, places, without_some
from tests.support.checker import assert_feasible
from tests.support.enumeration import all_plans
from tests.support.locks import locked_at_random
from tests.support.random_shops import shops, shops_under_way
from tests.support.shops import center, job_shop

SEEDS = st.integers(0, 2**32)
SEARCHES = [method.name for method in all_methods() if method.group is Group.SEARCH]
THREE = job_shop([("A", 4)], [("A", 3)], [("A", 1)])


def frozen_keys(shop, old, length):
    """What the old plan starts in time, less all that waits for other open work."""
    problem = Problem(shop)
    starts = {(s.job, s.operation): s.start for each in old.machines for s in each.steps}
    frozen = set()
    for o in problem.route_order:
        waits = any(e not in frozen and e not in problem.past for e in problem.predecessors[o])
        if not waits and starts.get(problem.operation_keys[o], float("inf")) < shop.now + length:
            frozen.add(o)
    return {problem.operation_keys[o] for o in frozen}


def is_kept(shop, keys, old, new):
    """Whether these operations have their machine and their order, and come first."""
    was, now = places(shop, old), places(shop, new)
    if any(was[key][0] != now[key][0] for key in keys):
        return False
    pairs = ((one, other) for one in keys for other in now if now[one][0] == now[other][0])
    return all(now[a][1] <= now[b][1] for a, b in pairs if b not in keys or was[a][1] < was[b][1])


def jobs_in(result):
    return [row.job for row in result.operations]


@settings(max_examples=settings().max_examples // 4)
@given(shops(16) | shops_under_way(16), SEEDS, st.integers(1, 30), st.sampled_from([*SEARCHES, *["edd", "atcs"] * 4]))
def test_every_method_keeps_what_is_frozen(compiled, shop, seed, length, method):
    assume(not Problem(shop).may_strand and not has_instant_batches(shop))
    old, start = without_some(any_plan(shop, seed), seed), any_plan(shop, seed + seed % 2)
    result = solve(shop, method, start=start, published=old, freeze=length, time_limit=0.05, threads=1)
    assert_feasible(shop, result)
    assert is_kept(shop, frozen_keys(shop, old, length), old, result.schedule)


@settings(max_examples=settings().max_examples // 4)
@given(shops(16), SEEDS, st.integers(1, 40))
def test_locks_prevail_and_all_else_is_frozen_or_named(shop, seed, length):
    assume(not has_instant_batches(shop))
    problem, locks, start = locked_at_random(shop, seed)
    old = any_plan(shop, seed + 1)
    outset = outset_of(problem, GivenPlans(start, None, old, length), is_calm=False)
    timetable, frozen, notes = freeze(outset.start, outset.changes, outset.freeze)
    assert not broken_locks(timetable, locks)
    keys = {problem.operation_keys[o] for o in frozen}
    result = solve(shop, "edd", start=start, published=old, freeze=length)
    assert is_kept(shop, keys, old, result.schedule)
    assert any(note.startswith("Set free") for note in notes) == any(
        s.start < length and (s.job, s.operation) not in keys for m in old.machines for s in m.steps
    )


@settings(max_examples=settings().max_examples // 6)
@given(shops(5), SEEDS, st.integers(1, 8))
def test_a_proof_or_a_bound_holds_for_all_schedules_that_keep_the_freeze(shop, seed, length):
    assume(all(Problem(shop).shortest_run) and not Problem(shop).may_strand)
    old = any_plan(shop, seed)
    result = solve(shop, "cp-sat", "total-completion", start=old, freeze=length, time_limit=60, threads=1)
    keys = frozen_keys(shop, old, length)
    least = min(plan.cost("total-completion") for plan in all_plans(shop) if is_kept(shop, keys, old, plan.schedule))
    cost = round(result.value + result.details.get("maintenance_delay", 0), 6)
    assert cost == least if result.status == "optimal" else result.bound is None and cost >= least


def test_only_what_starts_within_the_length_from_now_is_frozen():
    old = evaluate(THREE, ["J1", "J2", "J3"])
    orders = [jobs_in(solve(THREE, "spt", start=old, freeze=length)) for length in (0, 4, 4.5)]
    assert orders == [["J3", "J2", "J1"], ["J1", "J3", "J2"], ["J1", "J2", "J3"]]
    assert jobs_in(solve(THREE, "spt", start=old, at=1, freeze=4)) == ["J1", "J2", "J3"]


def test_a_freeze_of_no_length_keeps_what_should_have_started_by_now():
    old, later = evaluate(THREE, ["J1", "J2", "J3"]), replace(THREE, now=1)
    assert jobs_in(solve(later, "spt", start=old, freeze=0)) == ["J1", "J3", "J2"]


def test_frozen_work_slides_with_a_breakdown():
    old, broken = evaluate(THREE, ["J1", "J2", "J3"]), replace(THREE, workcenters=[center("A", down=[(0, 10)])])
    result = solve(broken, "cp-sat", "total-completion", start=old, freeze=5)
    assert [(row.job, row.start) for row in result.operations] == [("J1", 10), ("J2", 14), ("J3", 17)]
    assert (result.status, result.notes[-1][-16:]) == ("optimal", "the frozen work.")


def test_work_that_now_waits_for_a_new_operation_is_set_free_with_a_note():
    shop = Shop([center("A"), center("B")], [Job(name, [Operation("A", 2, id="cut")]) for name in ("J1", "J2")])
    longer = Job("J1", [Operation("B", 5, id="new"), Operation("A", 2, id="cut")])
    result = solve(replace(shop, jobs=[longer, shop.jobs[1]]), "edd", start=evaluate(shop, ["J1", "J2"]), freeze=9)
    assert (jobs_in(result), result.details["resequenced"]) == (["J2", "J1", "J1"], 1)
    assert result.notes == ("Set free from the freeze, to wait for work that is not frozen: J1/cut.",)


def test_frozen_work_that_has_not_had_to_move_keeps_its_old_start():
    old = evaluate(replace(THREE, workcenters=[center("A", available=2)]), ["J1", "J2", "J3"])
    result = solve(THREE, "cp-sat", "late-jobs", start=old, freeze=7)
    assert ([row.start for row in result.operations], result.details["moved"]) == ([2, 6, 9], 0)


def test_it_needs_an_old_plan_and_a_length_from_0_on():
    with pytest.raises(InputError, match="freezing keeps the beginning of an old plan, and there is none"):
        solve(THREE, freeze=3)
    with pytest.raises(InputError, match="the length of the freeze must be a number from 0 on, not -1"):
        solve(THREE, start=solve(THREE, "spt"), freeze=-1)
