"""Huge times and fine weights, with which the solver on its own proves what is false."""

import math
import random
from itertools import product

import pytest

from lekin_py import Calendar, Job, Machine, Operation, Shop, TimeScale, Workcenter, evaluate, solve
from lekin_py.engine.methods.cp_sat.cost_scale import cost_scale_for
from lekin_py.model.objectives import OBJECTIVES, total_cost
from lekin_py.model.problem import Problem
from lekin_py.model.timing.by_name import timetable_of
from tests.support.enumeration import REGULAR_OBJECTIVES, all_plans
from tests.support.random_shops import FEATURES, random_shop, stretched
from tests.support.shops import center

STRETCHABLE = [name for name in FEATURES if name not in ("calendars", "overtime", "ending", "hours", "halves")]
THIRDS = [0.333333333333333, 2 / 3, 1 / 7, 2, 1]
IRRATIONAL = [math.pi, math.e, math.sqrt(2), 1e-9, 1e6 / math.pi]


def exactly(shop, objective, **more):
    return solve(shop, "cp-sat", objective, threads=1, time_limit=60, **more)


@pytest.mark.parametrize("seed", range(16))
def test_times_with_a_huge_common_factor_have_the_same_optimum(seed):
    shop = random_shop(seed, 6, [name for name in STRETCHABLE if name not in ("speeds", "lots", "maintenance")])
    objective = random.Random(seed).choice([name for name in REGULAR_OBJECTIVES if "late-jobs" not in name])
    huge = exactly(stretched(shop, lambda time: int(time) * 10**9), objective)
    assert (huge.status, huge.value) == ("optimal", exactly(shop, objective).value * 10**9)


def test_shifts_and_lots_count_in_the_common_factor():
    """In milliseconds, everything is a whole hour but the lot of a quarter and the shift's end at ten past."""
    days = Calendar("days", {day: [("06:00", "14:10")] for day in ("mon", "thu")})
    centers = [Workcenter(name, [Machine(name, calendar="days")]) for name in "AB"]

    def shop(hour, scale):
        routes = [[Operation("A", a * hour / 4), Operation("B", b * hour / 4)] for a, b in ((9, 5), (3, 11), (7, 7))]
        jobs = [Job(f"J{n}", route, quantity=4, transfer_lot=1) for n, route in enumerate(routes)]
        return Shop(centers, jobs, time=scale, calendars=[days])

    fine = shop(3600, TimeScale("second", 3, "2027-01-04T00:00"))
    result = exactly(fine, "total-completion")
    assert result.status == "optimal"
    assert result.value == 60 * exactly(shop(60, TimeScale("minute", 0, "2027-01-04T00:00")), "total-completion").value


def test_huge_times_without_a_common_factor_get_a_good_schedule_and_no_false_proof():
    """With presolve, the solver proves 60,794,576,967 optimal here."""
    rng = random.Random(68)
    rng.choice(range(5))
    features = [name for name in FEATURES if name in STRETCHABLE] + ["changeovers", "crews", "eligibility"] * 2
    shop = stretched(random_shop(68, 7, features), lambda time: int(time * 10**9) + rng.randrange(10**8))
    result = exactly(shop, "total-completion")
    assert (result.status, result.value) == ("feasible", 54_137_351_528)
    assert result.bound < result.value
    assert "cannot be trusted" in result.notes[-1]


def weighted(weights):
    jobs = [
        Job(f"J{n}", [Operation("A", n), Operation("B", 7 - n)], due=2 * n, weight=weight)
        for n, weight in enumerate(weights, 2)
    ]
    return Shop([center("A"), center("B")], jobs)


def costs(shop, schedule, *objectives):
    timetable = timetable_of(Problem(shop), schedule)
    return tuple(total_cost(OBJECTIVES[name], timetable) for name in objectives)


@pytest.mark.parametrize("weights", [THIRDS[:3], THIRDS[2:], IRRATIONAL[:3], IRRATIONAL[2:]])
def test_no_weight_switches_it_off_and_simple_fractions_are_exact(weights):
    shop = weighted(weights)
    schedules = [plan.schedule for plan in all_plans(shop)]
    for name in ("makespan", "weighted-tardiness", "max-weighted-lateness", "weighted-late-jobs", "weighted-flow"):
        best = min(schedules, key=lambda schedule: costs(shop, schedule, name))
        result, least = exactly(shop, name), evaluate(shop, best).values[name]
        if weights[0] in THIRDS or name == "makespan":
            assert (result.status, costs(shop, result.schedule, name)) == ("optimal", costs(shop, best, name))
        assert result.bound <= least <= result.value
        assert result.bound == pytest.approx(least, rel=1e-4)


def test_a_limit_on_an_objective_with_thirds_is_kept_exactly():
    shop, names = weighted(THIRDS[:3]), ("weighted-late-jobs", "total-completion")
    result = exactly(shop, names)
    assert result.status == "optimal"
    assert costs(shop, result.schedule, *names) == min(costs(shop, plan.schedule, *names) for plan in all_plans(shop))


@pytest.mark.parametrize(
    ("factors", "is_exact"),
    [
        ((6 * 10**15, 4 * 10**15, 0), True),
        ((333333333333333, 666666666666667, 10**15), True),
        ((314159265358979, 271828182845905, 1), False),
    ],
)
def test_a_scale_never_overstates_a_cost_or_tightens_a_limit(factors, is_exact):
    scale = cost_scale_for([(factor, 3) for factor in factors], constant=-17)
    pairs = [
        (sum(map(int.__mul__, factors, amounts)) - 17, sum(map(int.__mul__, map(scale.factor, factors), amounts)))
        for amounts in product(range(-3, 4), repeat=3)
    ]
    assert max(abs(value) for _, value in pairs) <= 2**40
    for cost, value in pairs:
        assert scale.least_cost(value) <= cost
        assert value <= scale.most_value(cost)
        if is_exact:
            assert scale.least_cost(value) == cost
            assert scale.most_value(cost - 1) < value
