import pytest

from lekin_py import TimeScale
from lekin_py.model.text.formatting import end_text, moment_text, spoken_duration_text

MINUTES = TimeScale(unit="minute", decimals=1, origin="2027-01-04T06:00")


@pytest.mark.parametrize(
    ("value", "scale", "text"),
    [
        (6840, MINUTES, "Fri 8 Jan 24:00"),
        (6841, MINUTES, "Sat 9 Jan 00:01"),
        (6840.5, MINUTES, "Sat 9 Jan 00:00:30"),
        (1, TimeScale(unit="day", origin="2026-12-31T00:00"), "Thu 31 Dec 24:00"),
        (0, TimeScale(unit="day", origin="0001-01-01T00:00"), "Mon 1 Jan 00:00"),
        (1440, TimeScale(unit="minute"), "1,440"),
    ],
)
def test_an_end_at_midnight_belongs_to_the_day_that_it_closes(value, scale, text):
    assert end_text(value, scale) == text


def test_a_start_at_midnight_belongs_to_the_day_that_it_opens():
    assert moment_text(6840, MINUTES) == "Sat 9 Jan 00:00"


def test_moments_can_be_rounded_to_the_minute():
    assert moment_text(47.4, MINUTES, to_the_minute=True) == "Mon 4 Jan 06:47"
    assert end_text(6839.5, MINUTES, to_the_minute=True) == "Fri 8 Jan 24:00"
    assert moment_text(47.4, TimeScale(unit="minute"), to_the_minute=True) == "47.4"


@pytest.mark.parametrize(
    ("value", "unit", "text"),
    [
        (10485, "minute", "7 d 6 h 45 min"),
        (4048.3, "minute", "2 d 19 h 28 min"),
        (1439.6, "minute", "1 d"),
        (-1200, "minute", "-20 h"),
        (92.5, "minute", "92.5 min"),
        (150, "second", "2 min 30 s"),
        (7290, "second", "2 h 2 min"),
        (50.5, "hour", "2 d 2 h 30 min"),
        (30, "hour", "30 h"),
        (400.5, "day", "400.5 d"),
        (10485, None, "10,485"),
    ],
)
def test_long_durations_are_given_as_people_say_them(value, unit, text):
    assert spoken_duration_text(value, TimeScale(unit=unit)) == text
