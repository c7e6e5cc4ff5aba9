"""A small shop with shifts and a crew. Time 0 is Monday, 1 March 2027, and times are hours."""

from datetime import date

from lekin_py import Calendar, Crew, Job, Machine, Operation, Part, Shop, TimeScale, Workcenter
from lekin_py.model.shop.parts import WEEKDAYS

_SAWING = Operation("Saw", 44, machines=["Saw 1"], crews=["sawyers"])
WORKS = Shop(
    [
        Workcenter("Saw", [Machine("Saw 1", calendar="days"), Machine("Saw 2", calendar="days")]),
        Workcenter("Oven", ["Oven"]),
        Workcenter("Plater", ["Plater"], unlimited=True),
    ],
    [Job("Beams", [_SAWING])],
    time=TimeScale("hour", 0, "2027-03-01T00:00"),
    calendars=[Calendar(name, {day: [("06:00", "14:00")] for day in WEEKDAYS[:5]}) for name in ("days", "staff")],
    crews=[Crew("sawyers", 2, "staff")],
    parts=[Part("Beam", [_SAWING])],
)
"""Its one job takes the first week and four hours more."""


def march(day):
    return date(2027, 3, day)


def at(day, hour=0):
    """The time of an hour in March."""
    return 24 * (day - 1) + hour
