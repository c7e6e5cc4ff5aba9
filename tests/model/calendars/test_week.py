from datetime import timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lekin_py import Calendar, TimeScale
from lekin_py.model.calendars.week import PATTERNS, erased, painted, weekly_hours
from lekin_py.model.shop.working_time import weekly_shifts

SLOTS = 7 * 48


def hours(start, end):
    return timedelta(hours=start), timedelta(hours=end)


def open_half_hours(week):
    """As the timing sees them."""
    _, spans = weekly_shifts(Calendar("any", week), TimeScale("minute", 0, "2027-01-04T00:00"))
    return {slot for start, end in spans for slot in range(start // 30, end // 30)}


STROKES = st.tuples(st.booleans(), *[st.lists(st.integers(0, most), min_size=2, max_size=2) for most in (6, 63)])


@given(st.sampled_from([{}, *PATTERNS.values()]), st.lists(STROKES, max_size=6))
def test_a_stroke_opens_or_closes_just_its_half_hours(week, strokes):
    expected = open_half_hours(week)
    for opens, rows, columns in strokes:
        days, first, last = range(min(rows), max(rows) + 1), min(columns), max(columns) + 1
        stroke = {(48 * day + slot) % SLOTS for day in days for slot in range(first, last)}
        week = (painted if opens else erased)(week, days, hours(first / 2, last / 2))
        expected = expected | stroke if opens else expected - stroke
        assert open_half_hours(week) == expected
        assert weekly_hours(week) == len(expected) / 2


@pytest.mark.parametrize(
    ("day", "span", "after"),
    [
        (0, (21.5, 23), {"mon": (("21:30", "06:00"),)}),
        (1, (4, 14), {"mon": (("22:00", "06:00"),), "tue": (("06:00", "14:00"),)}),
        (6, (22, 30), {"mon": (("22:00", "06:00"),), "sun": (("22:00", "06:00"),)}),
        (0, (0, 22), {"mon": (("00:00", "24:00"),), "tue": (("00:00", "06:00"),)}),
    ],
)
def test_a_shift_stays_with_the_day_on_which_it_starts(day, span, after):
    assert painted({"mon": (("22:00", "06:00"),)}, [day], hours(*span)) == after


def test_exact_times_outlast_a_stroke_elsewhere():
    week = {"mon": (("06:10", "12:05"), ("12:35", "15:20:30"))}
    assert erased(week, [0], hours(9, 9.5))["mon"] == (("06:10", "09:00"), ("09:30", "12:05"), ("12:35", "15:20:30"))
