import random
from fractions import Fraction

import pytest

from lekin_py import InputError, solve, staffing, trade_offs
from lekin_py.model.objectives import objective_named
from tests.support.enumeration import REGULAR_OBJECTIVES, all_plans
from tests.support.random_shops import random_shop
from tests.support.shops import paint_shop, sample

BLEND = "total-tardiness+0.5*total-setup+0.1*total-earliness"


@pytest.mark.parametrize(
    ("written", "name"),
    [
        (" Total-Tardiness + 0.50 × total-setup + total-earliness / 10", BLEND),
        ("total-tardiness+.5total-setup+total-earliness*1e-1", BLEND),
        (f"{1 / 3}*makespan + 2/3 late-jobs", "1/3*makespan+2/3*late-jobs"),
        ("1e+3*makespan+0.000001*late-jobs", "1000*makespan+0.000001*late-jobs"),
        ("1*makespan + 0*late-jobs", "makespan"),
    ],
)
def test_a_blend_is_read_however_it_is_written_and_reads_back_from_its_name(written, name):
    assert objective_named(written).name == name
    assert objective_named(name) == objective_named(written)


@pytest.mark.parametrize(
    ("written", "cause"),
    [
        ("makespan + 0,5*total-setup", "'0' is not a term such as .* a decimal point"),
        ("makespan - 2*total-setup", "no sign"),
        ("makespan +", "'' is not a term"),
        ("makespan + 2*total-setups", "no objective 'total-setups'.*total-setup"),
        ("makespan + 2*makespan", "in the blend twice"),
        ("makespan + resequenced", "rank it after the blend"),
        ("0*makespan", "a weight above 0"),
        ("makespan/0", "must be 0, or from 0.000001 to 1,000,000"),
        ("makespan + 1e9*late-jobs", "must be 0, or from"),
    ],
)
def test_a_bad_blend_is_refused_with_its_cause(written, cause):
    with pytest.raises(InputError, match=cause):
        solve(paint_shop(), "edd", written)


def test_weights_by_name_are_not_taken_for_a_ranking():
    with pytest.raises(InputError, match="objective"):
        solve(paint_shop(), "edd", {"makespan": 1, "total-setup": 0.5})


@pytest.mark.parametrize("method", ["cp-sat", "auto", "local-search"])
def test_the_searches_minimize_the_sum(method, compiled):
    blend = "total-tardiness+0.5*total-setup"
    result = solve(paint_shop(), method, blend, options={"iterations": 2000} if method == "local-search" else {})
    assert (result.objective, result.value, result.values["total-tardiness"]) == ((blend,), 4, 1)
    assert result.details["blends"][blend]["terms"][1] == {"objective": "total-setup", "weight": 0.5, "value": 6}


def test_earliness_in_a_blend_keeps_a_machine_idle_where_that_pays():
    """Red 2 is 26 early if it joins Red 1, which costs 1 + 3 + 2.6. Alone at its due date it costs two setups, 6."""
    result = solve(paint_shop(), "cp-sat", BLEND)
    assert (result.status, result.value, result.bound, result.operations[-1].end) == ("optimal", 6, 6, 30)


@pytest.mark.parametrize("seed", range(12))
def test_cp_sat_proves_the_best_blend_of_all_sequences(seed):
    """Lateness can be below 0, and then leaves the other terms more than the whole cost."""
    rng, shop = random.Random(seed), random_shop(seed, 4)
    others = rng.sample([name for name in REGULAR_OBJECTIVES if name != "max-lateness"], 2)
    weights = dict(zip(["max-lateness", *others], [5, Fraction(1, 3), Fraction(1, 10)], strict=True))
    result = solve(shop, "cp-sat", "+".join(f"{w}*{name}" for name, w in weights.items()), threads=1, time_limit=60)
    least = min(sum(w * p.values[name] for name, w in weights.items()) + p.maintenance_delay for p in all_plans(shop))
    assert result.status == "optimal"
    assert result.value + result.details.get("maintenance_delay", 0) == pytest.approx(least)


def test_a_method_that_cannot_take_a_blend_says_so_and_claims_nothing_of_it(compiled):
    heard = []
    result = solve(paint_shop(), "shifting-bottleneck", "total-tardiness+0.5*total-setup", progress=heard.append)
    assert (result.values["total-tardiness"], result.value, result.status, result.bound) == (0, 6, "feasible", None)
    assert "given the first term, total-tardiness" in result.notes[0]
    assert (heard[-1].value, heard[-1].bound) == (6, None)
    assert solve(paint_shop(), "edd", BLEND).notes == ()


def test_a_blend_can_be_a_level_a_side_of_a_trade_off_and_the_judge_of_a_what_if():
    blend = "total-tardiness+0.5*total-setup"
    ranked = solve(paint_shop(), "cp-sat", [blend, "late-jobs"], tolerance=50)
    assert [(level["best"], level["limit"], level["final"]) for level in ranked.details["levels"]] == [
        (4, 6, 6),
        (0, 0, 0),
    ]
    front = trade_offs(paint_shop(), blend, "late-jobs", method="cp-sat")
    assert [(each.value, each.values["late-jobs"]) for each in front] == [(4, 1), (6, 0)]
    halved, whole = (staffing(sample("crews"), method="spt", objective=o)[0] for o in ("makespan/2", "makespan"))
    assert 2 * halved.as_is.value == whole.as_is.value
