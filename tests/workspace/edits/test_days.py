from datetime import timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st
from msgspec.structs import replace

from lekin_py import InputError, Job, Operation, TimeScale, solve
from lekin_py.model.calendars.week import PATTERNS, as_shifts, as_written
from lekin_py.model.shop.hours import ShopHours
from lekin_py.model.shop.parts import WEEKDAYS
from lekin_py.workspace.edits import calendars, crews, days, machines
from lekin_py.workspace.edits.days import WHOLE_SHOP, Subject
from tests.support.calendars.works import WORKS, at, march

SAW, DAYS = Subject("machine", "Saw 1", "Saw"), Subject("calendar", "days")
CREW, WORKER = Subject("crew", "sawyers"), Subject("worker", "sawyers.2", "sawyers")
EARLY, NIGHT = as_shifts([("06:00", "14:00")]), as_shifts([("22:00", "06:00")])
EVERYONE = ["Saw 1", "Saw 2", "Oven", "Plater", "sawyers.1", "sawyers.2"]


def at_work(shop, day, hour=10):
    """Who is at work then, as the timing sees it."""
    hours, time = ShopHours(shop.time, shop.calendars, shop.crews, shop.workcenters), at(day, hour)
    named = zip(EVERYONE, (*hours.machines, *hours.workers), strict=True)
    return {name for name, own in named if own.next_open(time) == time}


def with_days(shop, **fields):
    return calendars.change_calendars(shop, {("days", None): fields})


@pytest.mark.parametrize(
    ("subject", "off"),
    [
        (WHOLE_SHOP, {*EVERYONE} - {"Plater"}),
        (DAYS, {"Saw 1", "Saw 2"}),
        (SAW, {"Saw 1"}),
        (Subject("machine", "Oven", "Oven"), {"Oven"}),
        (CREW, {"sawyers.1", "sawyers.2"}),
        (WORKER, {"sawyers.2"}),
    ],
)
def test_a_day_off_reaches_its_subject_and_can_be_taken_back(subject, off):
    shop = days.add_days_off(WORKS, subject, [march(3)])
    assert [{*EVERYONE} - at_work(shop, day) for day in (2, 3, 4)] == [set(), off, set()]
    assert days.add_days_off(shop, subject, [march(3)]) == shop
    assert days.remove_days_off(shop, subject, [march(3)]) == days.clear_days(shop, subject, [march(3)]) == WORKS


@pytest.mark.parametrize(
    ("subject", "working"),
    [(WHOLE_SHOP, {*EVERYONE}), (DAYS, {"Saw 1", "Saw 2"}), (SAW, {"Saw 1"}), (CREW, {"sawyers.1", "sawyers.2"})],
)
def test_an_extra_shift_reaches_its_subject_and_can_be_taken_back(subject, working):
    shop = days.set_extra_shifts(WORKS, subject, [march(6)], EARLY)
    assert at_work(shop, 6) == working | {"Oven", "Plater"}
    assert days.set_extra_shifts(shop, subject, [march(6)], []) == days.clear_days(shop, subject, [march(6)]) == WORKS


def test_staffed_work_needs_its_crew_on_saturday_and_is_told_so():
    alone, together = (days.set_extra_shifts(WORKS, who, [march(6)], EARLY) for who in (SAW, WHOLE_SHOP))
    assert [solve(shop, "fcfs").operations[0].end for shop in (alone, together)] == [at(8, 10), at(6, 10)]
    assert "also needs sawyers" in days.hindrances(alone, SAW, [march(6)], EARLY)[0]
    assert days.hindrances(together, SAW, [march(6)], EARLY) == []


def test_a_machine_with_its_own_shift_follows_all_that_is_done_to_its_calendar():
    shop = days.set_extra_shifts(WORKS, SAW, [march(6)], EARLY)
    assert "'days + Saw 1', which follows every change of 'days'" in days.side_effects(WORKS, shop)[0]
    shop = days.add_days_off(days.add_days_off(shop, WHOLE_SHOP, [march(2)]), DAYS, [march(3)])
    shop = days.set_extra_shifts(shop, DAYS, [march(13)], EARLY)
    shop = with_days(shop, fri=[], closed=[*shop.calendars[0].closed, ("2027-03-08T00:00", "2027-03-09T00:00")])
    shop = with_days(shop, id="early")
    assert [day for day in range(1, 15) if "Saw 1" in at_work(shop, day)] == [1, 4, 6, 9, 10, 11, 13]
    assert [machine.calendar for machine in shop.workcenters[0].machines] == ["early + Saw 1", "early"]
    back = days.clear_days(shop, SAW, [march(6)])
    assert days.side_effects(shop, back) == ["Saw 1 went back to the calendar 'early'."]


def test_a_shift_for_all_does_not_shorten_a_machines_own():
    shop = days.set_extra_shifts(WORKS, SAW, [march(6)], as_shifts([("06:00", "18:00")]))
    shop = days.set_extra_shifts(shop, WHOLE_SHOP, [march(6)], EARLY)
    assert at_work(shop, 6, 16) == {"Saw 1", "Oven", "Plater"}


def test_a_copy_of_a_machine_does_not_get_the_later_shifts_of_its_model():
    shop, _ = machines.add_machine(days.set_extra_shifts(WORKS, SAW, [march(6)], EARLY), "Saw", "Saw 1")
    shop = days.set_extra_shifts(shop, SAW, [march(13)], EARLY)
    shifts = {calendar.id: len(calendar.open) for calendar in shop.calendars}
    assert sorted(shifts[machine.calendar] for machine in shop.workcenters[0].machines) == [0, 1, 2]


def test_an_extra_night_belongs_to_the_day_on_which_it_starts():
    shop = days.set_extra_shifts(WORKS, DAYS, [march(6), march(7)], NIGHT)
    assert days.clear_days(shop, DAYS, [march(7)]).calendars[0].open == (("2027-03-06T22:00", "2027-03-07T06:00"),)


def test_maintenance_within_a_day_off_outlasts_it():
    shop = days.add_days_off(WORKS, SAW, [march(3)], as_shifts([("10:00", "12:00")]))
    week = days.add_days_off(shop, SAW, [march(2), march(3), march(4)])
    left = days.remove_days_off(week, SAW, [march(3)]).workcenters[0].machines[0].down
    assert sorted(left) == [(at(2), at(3)), (at(3, 10), at(3, 12)), (at(4), at(5))]


def test_a_down_time_without_end_keeps_its_number():
    shop = machines.change_machines(WORKS, {("Saw", "Saw 2"): {"down": [(0, 10**9)]}}).shop
    shop = days.clear_days(shop, Subject("machine", "Saw 2", "Saw"), [march(3)])
    assert shop.workcenters[0].machines[1].down == ((0, at(3)), (at(4), 10**9))


def test_holidays_stay_whole_when_a_night_shift_is_added():
    shop = days.add_days_off(WORKS, DAYS, [march(3)])
    shop = with_days(shop, **{day: [("06:00", "06:00")] for day in WEEKDAYS[:5]})
    assert shop.calendars[0].closed == (("2027-03-03T06:00", "2027-03-04T06:00"),)


def test_a_new_calendar_has_the_holidays_of_the_whole_shop():
    shop = days.add_days_off(days.add_days_off(WORKS, WHOLE_SHOP, [march(3)]), DAYS, [march(9)])
    assert calendars.add_calendar(shop, march(1))[0].calendars[-1].closed == (("2027-03-03T00:00", "2027-03-04T00:00"),)


@pytest.mark.parametrize(
    ("pattern", "proposed"),
    [
        (0, "08:00 16:00"),
        (1, "07:00 12:00 12:30 15:30"),
        (2, "06:00 14:00"),
        (4, "22:00 06:00"),
        (5, "06:00 14:00"),
    ],
)
def test_the_proposed_extra_shift_is_one_usual_shift(pattern, proposed):
    shop = with_days(replace(WORKS, jobs=[]), **list(PATTERNS.values())[pattern])
    assert " ".join(time for shift in as_written(days.usual_extra_shift(shop, SAW)) for time in shift) == proposed


def test_finer_hours_raise_the_decimals_or_are_refused():
    shop = days.set_extra_shifts(WORKS, DAYS, [march(6)], as_shifts([("06:30", "12:00")]))
    assert days.side_effects(WORKS, shop) == ["The shop's decimals have risen to 1 to hold these times."]
    for edit, subject in ((days.set_extra_shifts, DAYS), (days.add_days_off, WORKER)):
        with pytest.raises(InputError, match=r"06:20 falls between ticks.*smaller time unit"):
            edit(WORKS, subject, [march(6)], as_shifts([("06:20", "12:00")]))


def test_an_edit_that_leaves_work_nowhere_to_run_is_refused():
    shop = days.set_extra_shifts(WORKS, DAYS, [march(6)], as_shifts([("06:00", "18:00")]))
    shop = replace(shop, jobs=[Job("Long", [Operation("Saw", 12, unbroken=True)])])
    with pytest.raises(InputError, match="job 'Long', operation '1': it can run nowhere"):
        days.clear_days(shop, WHOLE_SHOP, [march(6)])


@given(st.sampled_from(list(PATTERNS.values())), st.sets(st.integers(2, 20), min_size=1), st.sampled_from([DAYS, SAW]))
def test_days_off_take_the_shifts_that_start_on_them_and_no_others(week, chosen, subject):
    shop = replace(WORKS, jobs=[], time=TimeScale("minute", 0, WORKS.time.origin))
    shop = with_days(shop, **dict.fromkeys(WEEKDAYS) | week)
    shop = days.add_days_off(shop, subject, [march(day) for day in sorted(chosen)])
    hours = ShopHours(shop.time, shop.calendars, shop.crews, shop.workcenters).machines[0]
    for day in range(1, 23):
        for shift in as_shifts(week.get(WEEKDAYS[(day - 1) % 7], ())):
            start, end = (60 * at(day) + edge // timedelta(minutes=1) for edge in shift)
            assert hours.worked(end) - hours.worked(start) == (0 if day in chosen else end - start)


def test_crews_follow_their_calendar_and_keep_it_from_being_deleted():
    assert calendars.change_calendars(WORKS, {("staff", None): {"id": "people"}}).crews[0].calendar == "people"
    with pytest.raises(InputError, match="calendar 'staff' is used by 'sawyers'"):
        calendars.delete_calendars(WORKS, ["staff"])


def test_absences_and_parts_follow_a_crew():
    shop = days.add_days_off(WORKS, WORKER, [march(3)])
    renamed = crews.change_crews(shop, {("sawyers", None): {"id": "cutters"}}).shop
    assert renamed.crews[0].away == {"cutters.2": ((at(3), at(4)),)}
    assert list(renamed.parts[0].operations[0].crews) == ["cutters"]
    assert crews.absences_lost(shop, renamed) == []
    assert crews.add_crew(shop, "sawyers")[0].crews[1] == replace(WORKS.crews[0], id="sawyers 2")
    with pytest.raises(InputError, match="needed by part 'Beam'"):
        crews.delete_crews(replace(shop, jobs=[]), ["sawyers"])
