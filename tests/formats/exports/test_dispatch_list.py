import re
from datetime import datetime

from lekin_py import Calendar, Crew, Job, Operation, Shop, TimeScale, solve
from lekin_py.engine.replanning.starting_plan import with_now
from lekin_py.formats.exports.dispatch_list import dispatch_list_html
from lekin_py.model.problem import Problem
from lekin_py.model.timing.by_name import timetable_of
from tests.support.broken_week import BROKEN_WEEK
from tests.support.shops import center


def page_of(shop, title="Week 1", now=None):
    timetable = timetable_of(Problem(shop), solve(shop, "fcfs").schedule)
    return dispatch_list_html(with_now(timetable, now), title, datetime(2027, 1, 3, 17, 5))


def rows_of(page):
    return [re.findall(r"<t[dh][^>]*>([^<]*)</t[dh]>", row) for row in re.findall("<tr.*?</tr>", page)]


def test_a_list_has_units_run_times_whole_minutes_and_its_date():
    page = page_of(BROKEN_WEEK)
    assert rows_of(page)[:3] == [
        ["No.", "Job", "Operation", "Start", "Setup (min)", "Run (min)", "End", "Due"],
        ["1", "WO-2701", "1", "Mon 4 Jan 06:00", "10", "47.5", "Mon 4 Jan 06:58", "Mon 4 Jan 24:00"],
        ["2", "WO-2702", "1", "Mon 4 Jan 06:58", "", "1,000", "Wed 6 Jan 11:38", "Mon 4 Jan 24:00"],
    ]
    assert '<td style="white-space: nowrap">WO-2701</td>' in page
    assert page.count("Week 1 · Printed 3 Jan 2027 17:05") == 2
    assert re.findall("Down:</b> (.*?)</p>", page) == ["Mon 4 Jan 12:00 – Tue 5 Jan 08:00"]


def test_after_replanning_the_past_is_marked_and_down_times_that_are_over_are_left_out():
    page = page_of(BROKEN_WEEK, now=16000)
    assert [row[1] for row in rows_of(page)] == ["State", "done", "started", "State", "done", "done"]
    assert "State at Tue 5 Jan 08:40" in page
    assert "Down" not in page


def test_control_codes_are_left_out_and_long_notes_cut():
    job = Job("a\x07b", [Operation("A\x1b", 1, note="deburr\x00\nwell")], note="x" * 5000)
    page = page_of(Shop([center("A\x1b")], [job]), title="t\x01")
    assert (rows_of(page)[1][1], rows_of(page)[1][-1]) == ("a b", "x" * 200 + "… deburr well")
    assert not re.search(r"[\x00-\x09\x0b-\x1f]", page)


def test_the_run_does_not_count_the_hours_in_which_the_worker_is_off():
    calendar, job = Calendar("days", {"mon": [("06:00", "08:00")]}), Job("A", [Operation("Saw", 3, crews=["c"])])
    shop = Shop([center("Saw")], [job], "", TimeScale("hour", 0, "2027-01-04"), [calendar], [Crew("c", 1, "days")])
    assert dict(zip(*rows_of(page_of(shop)), strict=True))["Run (h)"] == "3"
