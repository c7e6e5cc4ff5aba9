"""What the Load and Job timing windows say of a shop with outside work, tools, workers' hours and overtime."""

from lekin_py import Calendar, Crew, Job, Operation, Shop, TimeScale, Tool, Workcenter
from tests.support.driving import open_scheduled
from tests.support.shops import center, job_shop

OUTSIDE = Workcenter("Plater", ["Van"], unlimited=True)
SHOP = Shop(
    [center("Saw"), OUTSIDE],
    [
        Job("Lid", [Operation("Saw", 12, crews="hands", tools="Jig", wait=1), Operation("Plater", 8)]),
        Job("Pin", [Operation("Plater", 40)]),
        Job("Box {0}", [Operation("Saw", 2, needs="Lid", release=35)]),
    ],
    time=TimeScale("hour", origin="2027-01-04T00:00"),
    calendars=[
        Calendar(
            "days",
            {"mon": [("06:00", "14:00")], "tue": [("06:00", "14:00")]},
            open=[("2027-01-04T14:00", "2027-01-04T16:00")],
        )
    ],
    crews=[Crew("hands", 1, "days")],
    tools=[Tool("Jig", 2), Tool("Spare")],
)


def shown(window, name):
    (panel := window.docks.panels[name]).reveal()
    panel.refresh()
    return panel


def test_load_has_rows_for_outside_work_and_for_tools_in_use(window):
    open_scheduled(window, SHOP)
    panel = shown(window, "Load")
    assert [(row.name, row.figure) for row in panel.chart.rows] == [
        ("Saw", "bottleneck · 33%"),
        ("Plater", "up to 2 at once"),
        ("hands", "1 worker · 67%"),
        ("Jig", "2 tools · 30%"),
    ]
    assert panel.remarks.text().splitlines()[1:] == [
        "The busiest tool is Jig, at 30%",
        "A line beneath the columns marks overtime",
    ]
    open_scheduled(window, job_shop([("A", 1)]))
    assert shown(window, "Load").remarks.isHidden()
    open_scheduled(window, Shop([OUTSIDE], [SHOP.jobs[1]]))
    assert shown(window, "Load").heading.text().startswith("There is no bottleneck")


def test_job_timing_names_what_each_job_waits_for(window):
    def rows(job):
        window.desk.select(job)
        listed = shown(window, "Job timing").rows
        return [listed.topLevelItem(row).text(0) for row in range(listed.topLevelItemCount())]

    open_scheduled(window, SHOP)
    assert rows("Lid") == ["hands.1 is off shift", "Running", "Away at Plater", "Moving or cooling"]
    assert rows("Box {0}") == ["Waiting for material", "Waiting for job Lid", "Running"]
