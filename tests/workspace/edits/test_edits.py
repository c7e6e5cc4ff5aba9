from datetime import date
from random import Random

import pytest

from lekin_py.model.errors import InputError
from lekin_py.model.problem import Problem
from lekin_py.model.shop.parts import Crew, Job, Machine, Operation, TimeScale, Workcenter
from lekin_py.model.shop.shop import Shop
from lekin_py.workspace.edits import calendars, crews, jobs, machines, pasting, routes, typed
from lekin_py.workspace.edits.basics import free_name
from tests.support.editing import random_edit
from tests.support.shops import sample

DATES = TimeScale("hour", 0, "2027-01-04T00:00")
SHOP = Shop(
    [Workcenter("Saw", [Machine("Saw")]), Workcenter("Mill", [Machine("old"), Machine("new")])],
    [
        Job(
            "Table",
            [
                Operation("Saw", 2, "top", crews={"fitters": None}),
                Operation("Saw", 3, "legs", after=[]),
                Operation("Mill", None, "join", after=["top", "legs"], machines={"old": 6, "new": 4}),
                Operation("Mill", 1, "sand", machines={"new": None}),
            ],
        )
    ],
    crews=[Crew("fitters", 2)],
)


def links(shop):
    return routes.links_of(shop.jobs[0])


def test_new_names_reach_everything_that_uses_them():
    shop, renames = machines.change_machines(SHOP, {("Mill", None): {"id": "CNC"}, ("Mill", "new"): {"id": "fast"}})
    assert shop.jobs[0].operations[2].workcenter == "CNC"
    assert shop.jobs[0].operations[2].machines == {"old": 6, "fast": 4}
    assert renames.machine(("Mill", "new")) == ("CNC", "fast")
    shop, renames = jobs.change_jobs(SHOP, {("Table", None): {"id": "Desk"}, ("Table", "top"): {"id": "plate"}})
    assert links(shop)["join"] == ["plate", "legs"]
    assert renames.operation(("Table", "top")) == ("Desk", "plate")
    shop, renames = crews.change_crews(SHOP, {("fitters", None): {"id": "joiners"}})
    assert shop.jobs[0].operations[0].crews == {"joiners": None}
    assert renames.crews == {"fitters": "joiners"}


def test_a_calendar_brings_dates_and_keeps_its_machines():
    shop, name = calendars.add_calendar(SHOP, date(2027, 1, 6))
    assert shop.time == DATES
    shop, _ = machines.change_machines(shop, {("Saw", "Saw"): {"calendar": name}})
    shop = calendars.change_calendars(shop, {(name, None): {"id": "days", "fri": []}})
    assert shop.workcenters[0].machines[0].calendar == "days"
    assert list(shop.calendars[0].week) == ["mon", "tue", "wed", "thu"]
    with pytest.raises(InputError, match="used by 'Saw'"):
        calendars.delete_calendars(shop, ["days"])


def test_what_is_needed_cannot_be_deleted():
    for key in (("Saw", None), ("Mill", "new")):
        with pytest.raises(InputError, match="needed by job 'Table'"):
            machines.delete_from_workcenters(SHOP, [key])
    with pytest.raises(InputError, match="needed by job 'Table'"):
        crews.delete_crews(SHOP, ["fitters"])
    assert machines.delete_from_workcenters(SHOP, [("Mill", "old")]).jobs[0].operations[2].machines == {"new": 4}


def test_routes_stay_whole():
    assert links(jobs.delete_from_jobs(SHOP, [("Table", "join")])) == {"top": [], "legs": [], "sand": ["top", "legs"]}
    shop, name = routes.add_operation(SHOP, "Table", "top")
    assert links(shop) == {"top": [], name: ["top"], "legs": [], "join": [name, "legs"], "sand": ["join"]}
    assert jobs.delete_from_jobs(shop, [("Table", name)]) == SHOP
    with pytest.raises(InputError, match="circle"):
        routes.link(SHOP, "Table", "sand", "top")


def test_another_workcenter_drops_the_old_machines_and_keeps_a_time():
    moved = jobs.change_jobs(SHOP, {("Table", "join"): {"workcenter": "Saw"}}).shop.jobs[0].operations[2]
    assert (moved.machines, moved.time) == (None, 4)


@pytest.mark.parametrize(
    ("step", "fields", "decimals"),
    [("top", {"time": 2.5}, 1), ("top", {"setup": 0.25}, 2), (None, {"due": 1.125}, 3), ("top", {"time": 0.0001}, 0)],
)
def test_finer_times_raise_the_decimals(step, fields, decimals):
    assert jobs.change_jobs(SHOP, {("Table", step): fields}).shop.time.decimals == decimals


def test_a_date_that_no_decimals_hold_is_refused():
    with pytest.raises(InputError, match="no decimals up to 3"):
        jobs.change_jobs(SHOP, {("Table", None): {"due": 0.0001}})


def test_typed_values():
    assert [typed.read_number(text) for text in ("2,5", "1,200", "0,125", "−3", "4.0")] == [2.5, 1200, 0.125, -3, 4]
    for text in ("30", "2027-01-05 06:00", "5.1.2027 6:00", "5 Jan 06:00", "Tue 5 Jan 06:00"):
        assert typed.read_moment(text, DATES) == 30
    assert typed.read_shifts("6-12, 12:30 to 16") == [("06:00", "12:00"), ("12:30", "16:00")]
    assert typed.read_down_times("10-20; 30 to 31", TimeScale()) == [(10, 20), (30, 31)]
    text = "2027-05-01; 2027-12-24 – 2027-12-26; 2027-06-01 12:00 – 2027-06-01 18:00"
    assert typed.read_holidays(text, DATES)[1] == ("2027-12-24T00:00", "2027-12-27T00:00")
    assert typed.holidays_text(typed.read_holidays(text, DATES)) == text
    assert [free_name(name, {"Saw", "J009"}) for name in ("Saw", "J009", "Mill")] == ["Saw 2", "J010", "Mill"]


def test_rows_become_jobs():
    rows = pasting.rows_of("Due\tJob\tWorkcenter\tTime\r\n9\tTable\tSaw\t1,5\r\n\t\tOven\t4\r\n\r\n")
    shop, names = pasting.add_rows(SHOP, rows)
    assert shop.jobs[1] == Job("Table 2", [Operation("Saw", 1.5), Operation("Oven", 4)], due=9)
    assert (names, shop.workcenters[-1].id, shop.time.decimals) == (["Table 2"], "Oven", 1)
    with pytest.raises(InputError, match="row 2: 'long' is not a number"):
        pasting.add_rows(SHOP, [["a", "Saw", "1"], ["b", "Saw", "long"]])


def test_copied_jobs_lose_nothing():
    factory = sample("factory")
    assert tuple(pasting.jobs_from_bytes(pasting.jobs_as_bytes(factory.jobs))) == factory.jobs


@pytest.mark.parametrize("seed", range(4))
def test_renames_lead_to_names_that_exist(seed):
    rng, shop = Random(seed), SHOP
    for _ in range(120):
        shop, renames = random_edit(rng, shop)
        problem = Problem(shop)
        assert set(renames.jobs.values()) <= set(problem.job_numbers)
        assert set(map(renames.operation, renames.operations)) <= set(problem.operation_numbers)
        assert set(map(renames.machine, renames.machines)) <= set(problem.machine_numbers)
