"""What planners' exports hold besides routes: queues, loads, breaks, hours a day, weeks, and headings of groups."""

import pytest

from lekin_py.model.shop.ticks import date_of
from tests.formats.tables.reading import asked, found_in, machines_of, options, runs, shop_in

START = "2027-03-08"
WORK = "[Work]\nJob,Machine,Time (min)\nA,Saw,30\n"
WEEKDAYS = ["mon", "tue", "wed", "thu", "fri"]


def waits(shop):
    return [o.wait for job in shop.jobs for o in job.operations]


def week_of_saw(sheets, answers=None):
    shop = shop_in(WORK + sheets, answers, start=START)
    week = next(calendar.week for calendar in shop.calendars if calendar.id == machines_of(shop)["Saw"].calendar)
    return {day: ", ".join(map("-".join, spans)) for day, spans in week.items()}


QUEUED = "Job,Machine,Time (min),Queue (h),Move (min)\nA,Saw,30,1,10\nA,Mill,20,2,\nA,Drill,5,0.5,"


def test_a_queue_is_a_wait_after_the_step_before():
    assert waits(shop_in(QUEUED, {"queue": "wait"})) == [130, 30, None]
    assert any("first step was not used" in text for text in found_in(QUEUED, {"queue": "wait"}).assumptions)


def test_queues_can_be_left_to_the_schedule():
    assert waits(shop_in(QUEUED, {"queue": "ignore"})) == [10, None, None]


def test_the_queue_of_a_workcenter_adds_to_the_move_time_of_the_one_before():
    centers = "\nA,Mill,20\n[Workcenters]\nWorkcenter,Queue time (min),Move time (min)\nSaw,0,15\nMill,60,5"
    assert waits(shop_in(WORK.strip() + centers, {"queue": "wait"})) == [75, None]


def test_a_queue_follows_the_predecessors_and_not_the_rows():
    table = "Job,Step,Machine,Time,After,Queue\nA,1,Saw,1,-,0\nA,2,Mill,1,-,0\nA,3,Fit,1,1;2,4\nA,4,Pack,1,1,6"
    assert waits(shop_in(table, {"queue": "wait"})) == [6, 4, None, None]


@pytest.mark.parametrize(("quantity", "minutes"), [(1, 240), (50, 240), (51, 480), (120, 720)])
def test_a_load_takes_its_time_even_if_it_is_not_full(quantity, minutes):
    assert runs(shop_in(f"Job,Qty,Machine,Pcs per load,Hours per load\nA,{quantity},Oven,50,4")) == [minutes]


def test_loads_follow_the_order_and_the_catalogue_has_the_share_of_a_piece():
    routings = "[Routings]\nPart,Step,Machine,Load size,Time (min)\nPin,1,Oven,50,100\nCam,1,Oven,20,100"
    shop = shop_in(f"[Orders]\nOrder,Part,Qty\nA,Pin,60\nB,Pin,101\n{routings}")
    assert runs(shop) == [200, 300]
    assert [part.operations[0].time for part in shop.parts] == [5]


def test_a_load_beside_times_per_piece_is_asked_about():
    assert asked(found_in("Job,Qty,Machine,Load size,Min per piece\nA,9,Oven,50,4")) == {"column:Load size"}


@pytest.mark.parametrize(
    ("columns", "cells", "answers", "hours"),
    [
        ("Break (min)", "30", {"breaks": "middle"}, "07:00-11:00, 11:30-15:30"),
        ("Lunch", "0.5", {"breaks": "end"}, "07:00-15:00"),
        ("Break", "45", {"breaks": "end"}, "07:00-14:45"),
        ("Break", "12:00-12:30", {}, "07:00-12:00, 12:30-15:30"),
        ("Break,Lunch", "9:00-9:15,12:00-12:30", {}, "07:00-09:00, 09:15-12:00, 12:30-15:30"),
        ("Break start,Break end", "12:00,12:45", {}, "07:00-12:00, 12:45-15:30"),
        ("Break start,Break (min)", "12:00,20", {}, "07:00-12:00, 12:20-15:30"),
        ("Hours per day", "8", {"breaks": "end"}, "07:00-15:00"),
        ("Hours per day", "8.5", {}, "07:00-15:30"),
        ("Stop", "12:00-13:00", {"column:Shifts!Stop": "break"}, "07:00-12:00, 13:00-15:30"),
    ],
)
def test_breaks_are_taken_out_of_a_shift(columns, cells, answers, hours):
    sheet = f"[Shifts]\nShift,Days,Start,End,{columns}\nDay,Mon-Fri,07:00,15:30,{cells}"
    assert week_of_saw(sheet, answers) == dict.fromkeys(WEEKDAYS, hours)


@pytest.mark.parametrize(("cell", "answers"), [("01:45-02:15", {}), ("30", {"breaks": "middle"})])
def test_a_break_after_midnight_belongs_to_the_night_before(cell, answers):
    week = week_of_saw(f"[Shifts]\nShift,Days,Start,End,Break\nNight,Mon-Tue,22:00,06:00,{cell}", answers)
    assert week == {"mon": "22:00-01:45", "tue": "02:15-06:00, 22:00-01:45", "wed": "02:15-06:00"}


def test_a_machine_has_its_own_break_in_a_shift_that_it_names():
    sheets = "[Machines]\nMachine,Shift,Break\nSaw,Day,10:00-11:00\n[Shifts]\nShift,Days,Start,End\nDay,Mon,8:00,16:00"
    assert week_of_saw(sheets) == {"mon": "08:00-10:00, 11:00-16:00"}


@pytest.mark.parametrize(
    ("columns", "cells", "answers", "days", "hours"),
    [
        ("Hours per day,Days per week", "7.5,5", {"day-start": "7:00"}, WEEKDAYS, "07:00-14:30"),
        ("Hrs/day", "16", {"day-start": "06:00", "weekdays": "Mon-Sat"}, [*WEEKDAYS, "sat"], "06:00-22:00"),
        ("Hours per day,Days per week", "24,2", {}, ["mon", "tue"], "00:00-24:00"),
        ("Start,Hours per day,Days", "20:00,8,Fri", {}, ["fri"], "20:00-04:00"),
        ("Start,Daily hours,Days,Lunch", "8:00,8,Fri,12:00-13:00", {}, ["fri"], "08:00-12:00, 13:00-17:00"),
    ],
)
def test_hours_a_day_make_a_calendar(columns, cells, answers, days, hours):
    assert week_of_saw(f"[Machines]\nMachine,{columns}\nSaw,{cells}", answers) == dict.fromkeys(days, hours)


@pytest.mark.parametrize(
    ("columns", "cells", "cause"),
    [
        ("Hours per day,Days per week", "25,5", "25 is longer than a day"),
        ("Hours per day,Days per week", "24,8", "a week has no 8 days"),
        ("Days,Start,End,Hours per day", "Mon,8:00,12:00,8", "its shifts are shorter than its hours a day"),
        ("Days,Start,End,Break (h)", "Mon,8:00,12:00,4", "the break is as long as the shift"),
        ("Days,Start,End,Break (min)", "Mon,8:00,12:00,-5", "a time cannot be negative, but this is -5"),
        ("Days,Start,End,Break start", "Mon,8:00,12:00,10:00", "a break needs its start, and its end or its length"),
    ],
)
def test_hours_that_cannot_be_are_refused_at_their_row(columns, cells, cause):
    [fault] = found_in(f"{WORK}[Machines]\nMachine,{columns}\nSaw,{cells}", {"start": START}).errors
    assert (fault.sheet, fault.row, fault.message) == ("Machines", 1, cause)


@pytest.mark.parametrize(
    ("header", "cell", "start", "friday"),
    [
        ("Due", "KW 11", START, "2027-03-19"),
        ("Due", "2028-W01", START, "2028-01-07"),
        ("Due", "W9", START, "2027-03-05"),
        ("Due", "wk 2", "2027-12-13", "2028-01-14"),
        ("Due", "W52", "2028-01-03", "2027-12-31"),
        ("Lieferwoche", "11", START, "2027-03-19"),
    ],
)
def test_a_week_is_due_on_the_day_that_is_answered(header, cell, start, friday):
    given = {"start": start, f"column:{header}": "due", "due-time": "start"}
    shop = shop_in(f"Job,Machine,Time (min),{header}\nA,Saw,30,{cell}", {"weeks": "fri"}, **given)
    assert str(date_of(shop.jobs[0].due, shop.time).date()) == friday


def test_weeks_stay_numbers_where_no_time_has_a_unit():
    assert shop_in("Job,Machine,Time,Due week\nA,Saw,1,3", **{"column:Due week": "due"}).jobs[0].due == 3


@pytest.mark.parametrize(
    "table",
    [
        "Job,Op,Time\nMachine: Saw\nA,1,3\nB,2,4\nMachine: Mill\nA,2,5\nB,1,6",
        "Job,Op,Time\nMachine:,Saw\nA,1,3\nB,2,4\nTotal Saw,,7\nMachine:,Mill\nA,2,5\nB,1,6\nTotal,,11",
        "Dispatch list\nMachine: Saw\nJob,Op,Time\nA,1,3\nB,2,4\n\nMachine: Mill\nJob,Op,Time\nA,2,5\nB,1,6",
        "Op,Machine,Time\nOrder: A\n1,Saw,3\n2,Mill,5\nOrder: B\n1,Mill,6\n2,Saw,4",
    ],
)
def test_the_heading_of_a_group_holds_for_its_rows(table):
    shop = shop_in(table)
    assert [job.id for job in shop.jobs] == ["A", "B"]
    assert (options(shop), runs(shop)) == ([["Saw"], ["Mill"], ["Mill"], ["Saw"]], [3, 5, 6, 4])


def test_groups_without_step_numbers_tell_of_the_order_that_they_give():
    found = found_in("Job,Time\nMachine: Saw\nA,3\nB,4\nMachine: Mill\nA,5")
    assert options(found.shop) == [["Saw"], ["Mill"], ["Saw"]]
    assert any("from the top down" in text for text in found.assumptions)


def test_a_sum_without_a_label_is_no_operation_of_its_group():
    [fault] = found_in("Job,Op,Time\nMachine: Saw\nA,1,3\nB,1,4\n,,7\nMachine: Mill\nA,2,5").errors
    assert str(fault) == "row 5: an operation of job 'B' has no machine or workcenter"


def test_rows_are_not_faulted_for_lacking_the_time_that_is_being_asked_about():
    found = found_in("Job,Machine,Stuktijd\nA,Saw,3")
    assert (asked(found), found.errors) == ({"column:Stuktijd"}, [])
