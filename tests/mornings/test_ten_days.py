"""Two weeks of mornings: the floor works and exports, and the planner updates, edits, replans and publishes."""

import pytest
from msgspec.structs import replace

from lekin_py import (
    Calendar,
    Machine,
    Shop,
    TimeScale,
    Workcenter,
    evaluate,
    read_document,
    solve,
    update_from_table,
    write,
)
from tests.mornings.floor import DAY, MACHINES, MONDAY, OPENS, Floor, date
from tests.support.checker import assert_feasible

WORKING_DAYS = [0, 1, 2, 3, 4, 7, 8, 9, 10, 11]
BREAKDOWN = 3 * DAY + 9 * 60, 4 * DAY + 10 * 60


def empty_shop():
    days = Calendar("days", dict.fromkeys(("mon", "tue", "wed", "thu", "fri"), (("06:00", "14:00"),)))
    centers = [Workcenter(name, [Machine(m, calendar="days") for m in own]) for name, own in MACHINES.items()]
    return Shop(centers, [], time=TimeScale("minute", origin=MONDAY), calendars=[days])


def edited_by_hand(shop, name):
    """The planner finds a job important, and knows better than the ERP how long its last step takes."""
    job = next(job for job in shop.jobs if job.id == name)
    new = replace(
        job, weight=4, operations=[*job.operations[:-1], replace(job.operations[-1], time=11, note="by hand")]
    )
    return replace(shop, jobs=[new if other is job else other for other in shop.jobs])


def with_breakdown(shop):
    saw, mills, paint = shop.workcenters
    broken = replace(mills, machines=[replace(mills.machines[0], down=[BREAKDOWN]), mills.machines[1]])
    return replace(shop, workcenters=[saw, broken, paint])


def assert_nothing_is_lost(shop, floor, edited, cancelled):
    jobs = {job.id: job for job in shop.jobs}
    assert jobs.keys() == floor.orders.keys() - cancelled
    for name, job in jobs.items():
        assert (job.due, job.quantity) == (floor.orders[name].due, floor.orders[name].quantity)
        for operation, work in zip(job.operations, floor.orders[name].route, strict=True):
            report = operation.progress
            assert (report and (report.machine, report.start, report.end)) == (
                None if work.start is None else (work.machine, work.start, work.end)
            )
        last = job.operations[-1]
        assert (job.weight, last.time, last.note) == ((4, 11, "by hand") if name in edited else (1, work.time, ""))


def test_no_fact_and_no_edit_is_lost_in_ten_days(compiled, tmp_path):
    floor, file, export = Floor(seed=1), tmp_path / "plant.lekin.json", tmp_path / "orders.csv"
    edited, cancelled = set(), set()
    write(file, empty_shop())
    for day in WORKING_DAYS:
        now = day * DAY + OPENS - 30
        for _ in range(3 if day else 8):
            floor.take_order(now)
        waiting = [name for name, order in floor.orders.items() if order.is_listed and order.route[0].start is None]
        floor.orders[waiting[-1]].due += DAY
        if day in (2, 8):
            floor.orders[waiting[0]].is_listed = False
            cancelled.add(waiting[0])
        floor.export(export)

        document = read_document(file, warn=pytest.fail)
        document = update_from_table(document, export, table={"now": date(now)}, warn=pytest.fail).document
        assert_nothing_is_lost(document.shop, floor, edited, cancelled)
        edited.add(waiting[-1])
        shop = edited_by_hand(document.shop, waiting[-1])
        shop = with_breakdown(shop) if day == 4 else shop
        old = {"start": document.schedule, "published": document.published, "freeze": 240, "tolerance": 10}
        objective = ["weighted-tardiness", "resequenced"][: 1 + bool(day)]
        plan = solve(shop, objective=objective, time_limit=0.15, threads=1, **(old if day else {}))
        assert_feasible(shop, plan)
        write(file, replace(document, shop=shop, schedule=plan.schedule, published=plan.schedule))
        assert evaluate(shop, read_document(file).schedule).operations == plan.operations

        floor.work_a_day(day * DAY, plan.operations, {"Mill 1": BREAKDOWN})
    assert floor.swaps >= 3 and sum(order.route[-1].end is not None for order in floor.orders.values()) >= 15
    assert read_document(file).shop.workcenters[1].machines[0].down == (BREAKDOWN,)
