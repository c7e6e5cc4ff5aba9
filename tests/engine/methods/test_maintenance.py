import pytest

from lekin_py import Job, Operation, Shop, plan_maintenance, solve
from lekin_py.engine.run.registry import Group, all_methods
from tests.support.checker import assert_feasible
from tests.support.shops import center, spans

ORDERS = [Job(f"J{n}", [Operation("A", 4)], due=4 * n, weight=2) for n in (1, 2, 3)]
OPTIMIZERS = [m.name for m in all_methods() if m.group is Group.SEARCH and m.name not in ("program", "toc")]
RULES = [m.name for m in all_methods() if m.group in (Group.LEKIN_RULE, Group.RULE)] + ["neh"]


def planned(firmness):
    """Only maintenance that is 6 late leaves every order on time."""
    return plan_maintenance(Shop([center("A")], ORDERS), "A", 3, 4, 9, firmness, name="PM")


@pytest.mark.parametrize("objective", ["weighted-tardiness", "makespan", "late-jobs"])
@pytest.mark.parametrize("method", OPTIMIZERS)
def test_optimizers_keep_a_firm_window_and_give_up_a_loose_one(compiled, method, objective):
    firm, loose = (solve(planned(each), method, objective, time_limit=0.5, threads=1) for each in ("firm", "loose"))
    assert (spans(firm)["PM/1"], firm.details["maintenance_delay"]) == ((4, 7), 0)
    assert (spans(loose)["PM/1"], loose.details["maintenance_delay"]) == ((12, 15), 0.6)
    assert loose.values["late-jobs"] == 0


@pytest.mark.parametrize("firmness", ["firm", "loose"])
def test_toc_keeps_any_window_that_costs_no_idle_time_on_the_bottleneck(compiled, firmness):
    assert solve(planned(firmness), "toc", time_limit=2, threads=1).details["maintenance_delay"] == 0


@pytest.mark.parametrize("firmness", ["firm", "loose"])
@pytest.mark.parametrize("rule", RULES)
def test_rules_place_maintenance_like_any_job_and_report_its_delay(rule, firmness):
    shop = planned(firmness)
    assert_feasible(shop, result := solve(shop, rule))
    start, end = spans(result)["PM/1"]
    assert start >= 4
    assert result.details["maintenance_delay"] == pytest.approx(shop.jobs[-1].weight * max(end - 9, 0))


@pytest.mark.parametrize("rule", ["wspt", "atc", "atcs"])
def test_rules_that_look_at_weights_tell_firm_from_loose(rule):
    assert [spans(solve(planned(firmness), rule))["PM/1"] for firmness in ("firm", "loose")] == [(4, 7), (12, 15)]
