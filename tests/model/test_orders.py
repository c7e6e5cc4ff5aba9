import pytest
from msgspec.structs import replace

from lekin_py import InputError, Job, Operation, Part, Shop, Workcenter, order_part, save_as_part, solve, split_job

ROUTE = [Operation("Saw", 2, setup=5, release=3, needs=["Bar"]), Operation("Oven", fixed_time=9, size=4, wait=1)]
SHOP = Shop(
    [Workcenter("Saw", ["Old", "New"]), Workcenter("Oven", ["Oven"])],
    [
        Job("Bar", [Operation("Saw", 1)], quantity=20),
        Job("Shaft", ROUTE, due=50, weight=2, quantity=30, transfer_lot=5, customer="Mill works"),
        Job("Pump", [Operation("Saw", 1, needs=["Shaft"])]),
    ],
)


def test_a_saved_route_loses_only_its_dates_and_links():
    shop = save_as_part(SHOP, "Shaft", "S-1")
    assert shop.parts == (Part("S-1", [Operation("Saw", 2, setup=5), ROUTE[1]]),)
    assert shop.jobs[1] == replace(SHOP.jobs[1], part="S-1")
    with pytest.raises(InputError, match="there is a part named 'S-1' already"):
        save_as_part(shop, "Bar", "S-1")
    assert save_as_part(shop, "Bar", "S-1", overwrite=True).parts[0].operations == SHOP.jobs[0].operations


def test_a_job_in_any_order_is_not_saved_as_a_chain():
    with pytest.raises(InputError, match="any order"):
        save_as_part(replace(SHOP, jobs=[replace(SHOP.jobs[0], any_order=True)]), "Bar")


def test_an_order_copies_its_part_and_gets_a_free_name():
    shop = order_part(save_as_part(SHOP, "Shaft"), "Shaft", 7, 12.5, customer="Yard")
    route = shop.parts[0].operations
    assert shop.jobs[-1] == Job("Shaft 2", route, due=12.5, quantity=7, part="Shaft", customer="Yard")
    assert shop.time.decimals == 1
    with pytest.raises(InputError, match="did you mean 'Shaft'"):
        order_part(shop, "shaft")
    with pytest.raises(InputError, match="a job named 'Bar' already"):
        order_part(shop, "Shaft", name="Bar")


def test_a_split_shares_weight_and_sizes_and_keeps_the_rest():
    _, kept, moved, pump = split_job(SHOP, "Shaft", 10).jobs
    for half, name, quantity, weight, size in ((kept, "Shaft", 20, 1.33, 3), (moved, "Shaft 2", 10, 0.67, 2)):
        route = [ROUTE[0], replace(ROUTE[1], size=size)]
        assert half == replace(SHOP.jobs[1], id=name, quantity=quantity, weight=weight, operations=route)
    assert pump.operations[0].needs == ("Shaft", "Shaft 2")


def test_a_small_share_keeps_some_weight():
    shop = replace(SHOP, jobs=[replace(SHOP.jobs[0], quantity=1000)])
    assert [job.weight for job in split_job(shop, "Bar", 1).jobs] == [0.999, 0.001]


def test_two_machines_share_a_split_order():
    shop = replace(SHOP, jobs=SHOP.jobs[:1])
    ends = [max(row.end for row in solve(each, "spt").operations) for each in (shop, split_job(shop, "Bar", 10))]
    assert ends == [20, 10]


@pytest.mark.parametrize(
    ("job", "quantity", "reason"), [("Pump", 1, "single piece"), ("Bar", 20, "from 1 to 19"), ("Bar", 0, "not 0")]
)
def test_a_split_that_leaves_an_empty_order_is_refused(job, quantity, reason):
    with pytest.raises(InputError, match=reason):
        split_job(SHOP, job, quantity)
