"""A small shop with dates, and the what-ifs that a planner tries in it."""

from datetime import date

from msgspec.structs import replace

from lekin_py import Calendar, Job, Machine, Operation, Report, Shop, TimeScale, Workcenter, solve
from lekin_py.model.calendars.week import HOUR
from lekin_py.model.progress import with_reports
from lekin_py.workspace.edits.days import Subject, set_extra_shifts

DAYS = Calendar("Days", dict.fromkeys(("mon", "tue", "wed", "thu", "fri"), (("08:00", "16:00"),)))
FRIDAY = TimeScale("hour", origin="2027-01-15T08:00")


def order(name, cutting=6, due=30):
    return Job(name, [Operation("Laser", cutting, "cut"), Operation("Pack", 1, "pack")], due=due)


CENTERS = [Workcenter("Laser", [Machine("Laser 1", calendar="Days")]), Workcenter("Pack", [Machine("Pack")])]
WORKS = Shop(
    [*CENTERS, Workcenter("Bend", [Machine("Bend", calendar="Days")])], [order("A"), order("B")], "", FRIDAY, [DAYS]
)


def with_saturday(shop):
    return set_extra_shifts(shop, Subject("machine", "Laser 1", "Laser"), [date(2027, 1, 16)], [(8 * HOUR, 16 * HOUR)])


def with_second_laser(shop):
    laser, *others = shop.workcenters
    return replace(shop, workcenters=[replace(laser, machines=[*laser.machines, Machine("Laser 2")]), *others])


def with_b_outside(shop):
    outside = Workcenter("Supplier", ["Supplier"], unlimited=True)
    sent = [replace(shop.jobs[1].operations[0], workcenter="Supplier"), *shop.jobs[1].operations[1:]]
    jobs = [replace(job, operations=sent) if job.id == "B" else job for job in shop.jobs]
    return replace(shop, workcenters=[*shop.workcenters, outside], jobs=jobs)


def a_day_on(shop):
    """A has been cut, three orders have come, and the laser breaks down."""
    laser, *others = shop.workcenters
    laser = replace(laser, machines=[replace(laser.machines[0], down=[(72, 74)]), *laser.machines[1:]])
    shop = replace(shop, workcenters=[laser, *others], jobs=[*shop.jobs, *(order(name, 1, 99) for name in "CDE")])
    return with_reports(shop, {("A", "cut"): Report(start=0, end=7)}, 7)


def kept(shop, name):
    return replace(solve(shop, "fcfs").schedule, name=name, shop=shop)
