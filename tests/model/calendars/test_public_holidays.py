import subprocess
import sys

import pytest
from msgspec.structs import replace

from lekin_py import (
    Calendar,
    Crew,
    InputError,
    Job,
    Machine,
    Operation,
    Shop,
    TimeScale,
    Workcenter,
    add_public_holidays,
    solve,
)
from lekin_py.model.shop.parts import WEEKDAYS


def shop_with(shift=("06:00", "14:00"), unit="hour", origin="2027-05-03T00:00", time=8, **job):
    return Shop(
        [Workcenter("Saw", [Machine("Saw", calendar="work")])],
        [Job("A", [Operation("Saw", time)], **job)],
        time=TimeScale(unit, 0, origin),
        calendars=[Calendar("work", {day: [shift] for day in WEEKDAYS[:5]})],
    )


def closed_days(shop):
    return [start[:10] for start, _ in shop.calendars[0].closed]


def test_a_region_adds_its_own_and_days_before_time_0_are_left_out():
    nationwide = ["2027-05-06", "2027-05-17", "2027-10-03", "2027-12-25"]
    assert closed_days(add_public_holidays(shop_with(), "DE")) == nationwide
    for region in ("BY", "bayern"):
        days = closed_days(add_public_holidays(shop_with(), "de", region))
        assert days == sorted([*nationwide, "2027-05-27", "2027-11-01"])


def test_the_years_reach_past_the_last_due_date():
    assert closed_days(add_public_holidays(shop_with(due=24 * 230), "DE"))[-1] == "2028-12-25"
    assert {day[:4] for day in closed_days(add_public_holidays(shop_with(), "DE", years=2029))} == {"2029"}


def test_nothing_is_entered_twice_and_overtime_stays():
    shop = shop_with()
    own = {"closed": [("2027-12-20T00:00", "2028-01-03T00:00")], "open": [("2027-05-06T06:00", "2027-05-06T10:00")]}
    once = add_public_holidays(replace(shop, calendars=[replace(shop.calendars[0], **own)]), "DE")
    assert closed_days(once) == ["2027-05-06", "2027-05-17", "2027-10-03", "2027-12-20"]
    assert list(once.calendars[0].open) == own["open"]
    assert add_public_holidays(once, "DE") == once


@pytest.mark.parametrize(("work", "end"), [(24, 3 * 24 + 6), (25, 4 * 24 + 23)])
def test_the_night_before_a_holiday_is_worked_to_its_end_and_its_own_not_at_all(work, end):
    shop = add_public_holidays(shop_with(("22:00", "06:00"), time=work), "DE")  # Thursday is Ascension Day
    assert solve(shop, "fcfs").operations[0].end == end


@pytest.mark.parametrize(
    ("unit", "origin", "shift", "first"),
    [
        ("hour", "2027-05-03T06:20", ("06:20", "14:20"), ("2027-05-06T06:20", "2027-05-06T14:20")),
        ("day", "2027-05-03T08:00", ("08:00", "08:00"), ("2027-05-06T08:00", "2027-05-07T08:00")),
    ],
)
def test_where_midnight_falls_between_ticks_the_shifts_are_closed(unit, origin, shift, first):
    shop = shop_with(shift, unit, origin)
    shop = add_public_holidays(replace(shop, workcenters=[*shop.workcenters, Workcenter("Oven", ["Oven"])]), "DE")
    assert (shop.calendars[0].closed[0], shop.time.decimals) == (first, 0)
    assert shop.calendars[1].closed[0][0] == first[0]


def test_crews_and_machines_without_a_calendar_are_reached_but_not_outside_processing():
    shop = shop_with()
    shop = replace(
        shop,
        workcenters=[*shop.workcenters, Workcenter("Oven", ["Oven"]), Workcenter("Out", ["Out"], unlimited=True)],
        jobs=[Job(name, [Operation(name, 100)]) for name in ("Oven", "Out")],
        calendars=[*shop.calendars, replace(shop.calendars[0], id="staff")],
        crews=[Crew("setters", 1, "staff")],
    )
    shop = add_public_holidays(shop, "DE")
    assert {row.job: row.end for row in solve(shop, "fcfs").operations} == {"Oven": 124, "Out": 100}
    assert shop.calendars[1].closed == shop.calendars[0].closed


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("Atlantis",), "'Atlantis'; give its two letters"),
        (("DE", "Bayer"), "DE has no region 'Bayer'; did you mean 'Bayern'"),
        (("DE", None, [1200]), "known for the year 1200"),
        (("DE", None, [20270]), "known for the year 20270"),
        (("DE", None, ["soon"]), "years: "),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises(InputError, match=message):
        add_public_holidays(shop_with(), *arguments)


def test_a_shop_without_dates_is_told_what_it_needs():
    with pytest.raises(InputError, match="time unit and origin"):
        add_public_holidays(Shop([], []), "DE")


def test_the_library_is_not_imported_until_it_is_needed():
    program = "import sys, lekin_py.gui.calendars.panel; sys.exit('holidays' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", program]).returncode == 0
