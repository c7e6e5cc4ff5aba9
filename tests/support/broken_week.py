"""A shop in minutes whose lathe works days, and is down from Monday noon until Tuesday at eight."""

from lekin_py import Calendar, Job, Operation, Shop, TimeScale
from tests.support.shops import center

BROKEN_WEEK = Shop(
    [center("Lathe", calendar="Days", down=[(360, 1560)]), center("Saw")],
    [
        Job("WO-2701", [Operation("Lathe", 47.5, setup=10)], due=1080),
        Job("WO-2702", [Operation("Lathe", 1000)], due=1080),
        Job("WO-2703", [Operation("Saw", 1080)]),
        Job("Rush 1", [Operation("Saw", 60)], due=6840),
    ],
    time=TimeScale(unit="minute", decimals=1, origin="2027-01-04T06:00"),
    calendars=[Calendar("Days", {day: [("06:00", "14:00")] for day in ("mon", "tue", "wed", "thu", "fri")})],
)
