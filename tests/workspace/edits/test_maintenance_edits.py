import pytest

from lekin_py import InputError, Job, Machine, Operation, Shop, Workcenter, plan_maintenance, solve
from lekin_py.model.maintenance import MaintenanceError, firmness_weights
from lekin_py.model.problem import Problem
from lekin_py.workspace.edits.machines import change_machines
from tests.support.shops import center, spans


def length_of_last(shop):
    problem = Problem(shop)
    return problem.units(problem.shortest_run[-1])


@pytest.mark.parametrize("length", [7, 2.5, 0.001])
@pytest.mark.parametrize("speed", [1, 1.5, 0.7, 1 / 3, 2 / 3])
def test_the_length_is_real_at_any_speed_and_stays_when_that_changes(speed, length):
    shop = Shop([Workcenter("W", [Machine("quick", 9), Machine("A", speed)])], [])
    shop = plan_maintenance(shop, "A", length, 0, 50)
    assert length_of_last(shop) == length
    assert length_of_last(change_machines(shop, {("W", "A"): {"speed": 1.1, "id": "B"}}).shop) == length


def test_it_hides_no_changeover_and_takes_none_itself():
    jobs = [Job(family, [Operation("W", 1, family=family)]) for family in "AB"]
    setups = {"A": {"B": 5}, "B": {"A": 6}}
    shop = plan_maintenance(Shop([Workcenter("W", [Machine("M", family="A")], setups)], jobs), "M", 2, 0, 50, name="PM")
    result = solve(shop, "cp-sat", "total-setup")
    assert (result.values["total-setup"], result.status) == (5, "optimal")
    assert [row.setup for row in result.operations if row.job == "PM"] == [0]


def test_it_joins_no_batch():
    shop = Shop([center("Oven", capacity=4)], [Job("J", [Operation("Oven", 3, family="maintenance")])])
    for _ in range(2):
        shop = plan_maintenance(shop, "Oven", 3, 0, 3)
    assert sorted(spans(solve(shop, "cp-sat")).values()) == [(0, 3), (3, 6), (6, 9)]


def test_firmness_follows_the_weights_of_the_orders_alone():
    jobs = [Job(f"J{weight}", [Operation("A", 1)], weight=weight) for weight in (0, 0.5, 3, 40)]
    shop = plan_maintenance(Shop([center("A")], jobs), "A", 1, 0, 5)
    assert firmness_weights(shop) == {"firm": 440, "normal": 3, "loose": 0.05}


@pytest.mark.parametrize(
    ("given", "field", "message"),
    [
        ({"length": 0}, "length", "above 0"),
        ({"length": 0.00001}, "length", "decimals"),
        ({"length": 10**13}, "length", "too large"),
        ({"earliest": -1}, "earliest", "from 0 on"),
        ({"earliest": 30}, "done_by", "must end after"),
        ({"done_by": 12}, "done_by", "holds 3 of the machine's open time, but 4 are needed"),
        ({"firmness": "frim"}, "firmness", "did you mean 'firm'"),
        ({"name": "J"}, "name", "already"),
    ],
)
def test_a_fault_names_its_field(given, field, message):
    shop = Shop([center("A", available=2, down=[(5, 12)])], [Job("J", [Operation("A", 1)])])
    with pytest.raises(MaintenanceError, match=message) as caught:
        plan_maintenance(shop, "A", **{"length": 4, "earliest": 0, "done_by": 20} | given)
    assert caught.value.field == field


def test_a_machines_name_may_need_its_workcenter():
    shop = Shop([Workcenter(name, [Machine("M")]) for name in "AB"], [])
    with pytest.raises(InputError, match="name its workcenter"):
        plan_maintenance(shop, "M", 1, 0, 5)
    assert plan_maintenance(shop, "M", 1, 0, 5, workcenter="B").jobs[0].operations[0].workcenter == "B"
