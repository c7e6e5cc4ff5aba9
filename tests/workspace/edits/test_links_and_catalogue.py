"""Edits keep links between jobs, tools, own changeovers and the catalogue whole."""

import pytest

from lekin_py import Crew, InputError, Job, Machine, Operation, Part, Shop, Tool, Workcenter, plan_maintenance
from lekin_py.workspace.edits import catalogue, changeovers, crews, jobs, machines, pasting, routes, tools
from lekin_py.workspace.edits.basics import changed
from lekin_py.workspace.replanning.events import route_text

MILLING = Operation("Mill", 2, family="oak", machines=["new"], crews=["fitters"], tools=["Jig"])
OWN = Machine("new", family="oak", setups={"oak": {"ash": 7}})
SHOP = Shop(
    [Workcenter("Mill", ["old", OWN], {"oak": {"ash": 3}}), Workcenter("Plater", ["Plater"], unlimited=True)],
    [
        Job("Shaft", [Operation("Plater", fixed_time=5)]),
        Job("Pump", [Operation("Mill", 1, needs=["Shaft"]), Operation("Plater", 1)]),
        Job("Checks", [Operation("Mill", 1), Operation("Mill", 2), Operation("Plater", 3)], any_order=True),
    ],
    crews=[Crew("fitters", 1)],
    tools=[Tool("Jig")],
    parts=[Part("Lid", [MILLING])],
)


def needs(shop):
    return {(job.id, o.id): list(o.needs) for job in shop.jobs for o in job.operations if o.needs}


def test_links_follow_a_new_name():
    assert needs(jobs.change_jobs(SHOP, {("Shaft", None): {"id": "Axle"}}).shop) == {("Pump", "1"): ["Axle"]}


def test_a_link_that_goes_with_a_deletion_is_told():
    shop = jobs.delete_from_jobs(SHOP, [("Shaft", None)])
    assert (needs(shop), jobs.lost_links(SHOP, shop)) == ({}, ["'Pump' no longer waits for 'Shaft'."])
    shop = jobs.delete_from_jobs(SHOP, [("Pump", "1")])
    assert (needs(shop), jobs.lost_links(SHOP, shop)) == ({("Pump", "2"): ["Shaft"]}, [])
    before = jobs.change_jobs(SHOP, {("Checks", "1"): {"needs": ["Pump"]}}).shop
    shop = jobs.delete_from_jobs(before, [("Checks", "1")])
    assert jobs.lost_links(before, shop) == ["'Checks' no longer waits for 'Pump'."]


def test_a_fixed_time_shows_in_the_route_of_a_rush_order():
    assert route_text(SHOP.jobs[0].operations) == "Plater = 5"


def test_copies_need_each_other_and_otherwise_the_originals():
    assert needs(jobs.duplicate_jobs(SHOP, ["Pump", "Shaft"])[0])["Pump 2", "1"] == ["Shaft 2"]
    assert needs(jobs.duplicate_jobs(SHOP, ["Pump"])[0])["Pump 2", "1"] == ["Shaft"]
    assert tuple(pasting.jobs_from_bytes(pasting.jobs_as_bytes(SHOP.jobs))) == SHOP.jobs


def test_new_names_reach_the_catalogue_and_own_changeovers():
    shop = machines.change_machines(SHOP, {("Mill", None): {"id": "CNC"}, ("Mill", "new"): {"id": "fast"}}).shop
    shop = crews.change_crews(shop, {("fitters", None): {"id": "millers"}}).shop
    shop = tools.change_tools(shop, {("Jig", None): {"id": "Vice"}})
    shop = changeovers.rename_families(shop, {"oak": "elm"})
    renamed = Operation("CNC", 2, family="elm", machines=["fast"], crews=["millers"], tools=["Vice"])
    assert shop.parts == (Part("Lid", [renamed]),)
    assert shop.workcenters[0].setups == {"elm": {"ash": 3}}
    assert shop.workcenters[0].machines[1] == Machine("fast", family="elm", setups={"elm": {"ash": 7}})
    with pytest.raises(InputError, match="has a family 'ash' already"):
        changeovers.rename_families(SHOP, {"oak": "ash"})


@pytest.mark.parametrize(
    "delete",
    [
        lambda: tools.delete_tools(SHOP, ["Jig"]),
        lambda: crews.delete_crews(SHOP, ["fitters"]),
        lambda: machines.delete_from_workcenters(SHOP, [("Mill", "new")]),
        lambda: machines.delete_from_workcenters(SHOP, [("Mill", None)]),
        lambda: changeovers.delete_families(SHOP, "Mill", ["oak"]),
    ],
)
def test_what_a_part_needs_cannot_be_deleted(delete):
    with pytest.raises(InputError, match="by part 'Lid'"):
        delete()


def test_an_unused_family_leaves_every_matrix():
    shop = changeovers.delete_families(SHOP, "Mill", ["ash"])
    assert changeovers.families_at(shop, shop.workcenters[0]) == ["A", "oak"]


def test_a_job_in_any_order_has_only_the_links_that_are_made():
    shop, name = routes.add_operation(SHOP, "Checks", "1")
    shop = routes.link(routes.link(shop, "Checks", "1", name), "Checks", name, "3")
    assert routes.links_of(shop.jobs[2]) == {"1": [], name: ["1"], "2": [], "3": [name]}
    shop = jobs.delete_from_jobs(shop, [("Checks", name)])
    assert routes.links_of(shop.jobs[2]) == {"1": [], "2": [], "3": ["1"]}
    assert routes.unlink(shop, "Checks", "1", "3") == SHOP


def test_a_new_job_of_an_open_shop_goes_in_any_order():
    shop = changed(SHOP, jobs=[SHOP.jobs[2], changed(SHOP.jobs[2], id="More")])
    assert jobs.add_job(shop)[0].jobs[-1].any_order
    assert not jobs.add_job(SHOP)[0].jobs[-1].any_order


def test_finer_times_raise_the_decimals():
    edited = [
        *(jobs.change_jobs(SHOP, {("Pump", "1"): {field: 0.5}}).shop for field in ("fixed_time", "wait", "release")),
        *(catalogue.change_parts(SHOP, {("Lid", "1"): {field: 0.5}}) for field in ("time", "wait")),
        machines.change_machines(SHOP, {("Mill", None): {"wait": 0.5}}).shop,
        changeovers.set_changeovers(SHOP, "Mill", {("ash", "oak"): 0.5}, "new"),
    ]
    assert {shop.time.decimals for shop in edited} == {1}


def test_maintenance_hides_no_own_changeover_and_needs_a_machine_that_it_stops():
    shop = plan_maintenance(SHOP, "new", 2, 0, 9)
    assert shop.workcenters[0].machines[1].setups == {"oak": {"ash": 7}, "maintenance": {"ash": 7}}
    with pytest.raises(InputError, match="'Plater' is unlimited"):
        plan_maintenance(SHOP, "Plater", 2, 0, 9)
    limited = machines.change_machines(SHOP, {("Plater", None): {"unlimited": False}}).shop
    with pytest.raises(InputError, match="delete 'Maintenance Plater' first"):
        machines.change_machines(plan_maintenance(limited, "Plater", 2, 0, 9), {("Plater", None): {"unlimited": True}})


def test_pasted_rows_take_the_headings_of_the_jobs_window():
    cells = {"Job": "New", "Workcenter": "Mill", "Part": "Lid", "Customer": "Yard", "Any order": "yes"}
    cells |= {"Fixed time": "4", "Wait after": "2", "Material date": "9", "Needs jobs": "Pump", "Tools": "Jig"}
    cells |= {"Setter only": "yes", "No pause": "yes", "Size in batch": "2"}
    step = Operation("Mill", fixed_time=4, wait=2, release=9, needs=["Pump"], tools=["Jig"])
    step = changed(step, attended="setup", unbroken=True, size=2)
    shop, _ = pasting.add_rows(SHOP, [list(cells), list(cells.values())])
    assert shop.jobs[-1] == Job("New", [step], part="Lid", customer="Yard", any_order=True)
