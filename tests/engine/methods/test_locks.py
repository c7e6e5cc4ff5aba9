from hypothesis import given
from hypothesis import strategies as st

from lekin_py import solve
from lekin_py.model.objectives import OBJECTIVES, total_cost, value_of_cost
from lekin_py.model.timing.locks import broken_locks, with_locks
from tests.support.enumeration import REGULAR_OBJECTIVES, all_timetables
from tests.support.locks import assert_locks_kept, locked_at_random
from tests.support.random_shops import shops
from tests.support.shops import cost


@given(shops(), st.integers(), st.sampled_from(["edd", "spt", "atcs", "siro"]))
def test_rules_work_around_locks(shop, seed, rule):
    *_, start = locked_at_random(shop, seed)
    assert_locks_kept(shop, start, solve(shop, rule, start=start))


@given(shops(5), st.integers(), st.sampled_from(REGULAR_OBJECTIVES))
def test_cp_sat_finds_the_best_sequences_that_keep_the_locks(shop, seed, objective):
    problem, locks, start = locked_at_random(shop, seed)
    result = solve(shop, "cp-sat", objective, start=start, threads=1, time_limit=60)
    assert_locks_kept(shop, start, result)
    allowed = (
        each for each in all_timetables(problem, lambda o: with_locks(o, locks)) if not broken_locks(each, locks)
    )
    best = value_of_cost(problem, min(total_cost(OBJECTIVES[objective], each) for each in allowed))
    assert (round(cost(result), 6), result.status) == (best, "optimal")
