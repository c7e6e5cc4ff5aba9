from hypothesis import given
from hypothesis import strategies as st

from lekin_py import solve
from lekin_py.model.timing.by_name import timetable_of
from tests.support.enumeration import REGULAR_OBJECTIVES, all_plans, least_cost
from tests.support.locks import assert_locks_kept, locked_at_random
from tests.support.random_shops import shops
from tests.support.shops import cost


@given(shops(), st.integers(), st.sampled_from(["edd", "spt", "atcs", "siro"]))
def test_rules_work_around_locks(shop, seed, rule):
    *_, start = locked_at_random(shop, seed)
    assert_locks_kept(shop, start, solve(shop, rule, start=start))


@given(shops(5), st.integers(), st.sampled_from(REGULAR_OBJECTIVES))
def test_cp_sat_finds_the_best_sequences_that_keep_the_locks(shop, seed, objective):
    problem, _, start = locked_at_random(shop, seed)
    result = solve(shop, "cp-sat", objective, start=start, threads=1, time_limit=60)
    assert_locks_kept(shop, start, result)
    best = least_cost(all_plans(shop, timetable_of(problem, start)), objective)
    assert (round(cost(result), 6), result.status) == (best, "optimal")
