import pytest
from msgspec.structs import replace

from lekin_py import Document, InputError, solve, write
from lekin_py.engine.replanning.starting_plan import with_now
from lekin_py.formats.tables.reader import understand
from lekin_py.formats.tables.sheets.files import read_sheets
from lekin_py.model.shop.parts import Calendar, Crew, Job, Machine, Operation, TimeScale, Tool, Workcenter
from lekin_py.model.shop.shop import Shop
from lekin_py.workspace.state import Plan, State
from lekin_py.workspace.updating.merging import merged_job
from lekin_py.workspace.updating.update import update_orders
from lekin_py.workspace.workspace import Workspace
from tests.formats.tables.test_table_layouts import understood

HEAD = "Job,Step,Machine,Time (min)\n"
TURNING = Operation("Turning", 60, "20", setup=5, family="Steel", crews={"Setters": None})
SHOP = Shop(
    [
        Workcenter("Saw", [Machine("Saw", calendar="Days")], {"Steel": {"Alu": 30}}),
        Workcenter("Turning", [Machine("Lathe 1", down=[(900, 960)]), Machine("Lathe 2")]),
    ],
    [
        Job("A", [Operation("Saw", 30, "10"), TURNING], due=500, weight=3, note="Call first"),
        Job("B", [Operation("Saw", 20, "10")], release=200, quantity=4),
        Job("Service", [Operation("Saw", 10)], release=300, due=2000, maintenance=True),
    ],
    "Works",
    TimeScale("minute", 0, "2027-01-04T06:00"),
    [Calendar("Days", {"mon": [("06:00", "14:00")]})],
    [Crew("Setters", 1)],
)


def updated(text, shop=SHOP, timetable=None, replaces_all=False, **choices):
    found = understood(text, **choices)
    return update_orders(shop, timetable, found.shop, found.sheets, replaces_all)


def at(now):
    workspace = Workspace(Document(SHOP, solve(SHOP, "fcfs").schedule))
    workspace.change("Now", State(SHOP, Plan(with_now(workspace.timetable, now).sequences)))
    return workspace


def names(update):
    return [job.id for job in update.shop.jobs]


def test_the_floor_stays_and_jobs_are_added_or_replaced():
    text = HEAD + "C,10,saw,5\nC,20,Lathe 2,5\nC,30,turning,5"
    update = updated(text)
    assert replace(update.shop, jobs=SHOP.jobs) == SHOP
    assert (names(update), update.summary) == (["A", "B", "Service", "C"], "1 job added · 3 left alone")
    places = [(operation.workcenter, operation.machines) for operation in update.jobs[0].operations]
    assert places == [("Saw", None), ("Turning", {"Lathe 2": None}), ("Turning", None)]
    update = updated(text, replaces_all=True)
    assert (names(update), update.warnings[0]) == (["Service", "C"], "Not in the table, and removed: A, B.")


def test_a_job_keeps_what_the_table_does_not_say():
    (job,) = updated(HEAD + 'a,10,Saw,30\na,20,"Lathe 2, Lathe 1",75').jobs
    assert job == replace(SHOP.jobs[0], operations=[SHOP.jobs[0].operations[0], replace(TURNING, time=75)])


def test_operations_without_steps_are_known_by_their_workcenters():
    update = updated("Job,Machine,Time (min)\nA,Turning,60")
    assert update.jobs[0].operations == (TURNING,)
    assert update.warnings == ["These lose operations that are not in the table: A."]


@pytest.mark.parametrize(("header", "time"), [("Time (min)", 10), ("Cycle (min)", 40)])
def test_a_quantity_that_is_kept_does_not_multiply_a_total(header, time):
    (job,) = updated(f"Job,Step,Machine,{header}\nB,10,Saw,40").jobs
    assert (job.quantity, job.operations[0].time) == (4, time)


def test_times_and_dates_are_converted():
    text = "Job,Machine,Hours,Setup (h),Release,Due,Family\nC,Saw,1.5,0.01,2027-01-11 07:00,2027-01-12,alu"
    update = updated(text, start="2027-01-11")
    (job,) = update.jobs
    assert (job.release, job.due) == (7 * 1440 + 60, 9 * 1440 - 360)
    assert job.operations == (Operation("Saw", 90, "1", setup=1, family="Alu"),)
    assert update.shop.time == SHOP.time
    assert "rounds 1 time" in update.warnings[-1]


def test_a_missing_unit_is_taken_from_the_other_side_and_said():
    assert "taken as minutes, like the shop’s" in updated("Job,Machine,Time\nC,Saw,1").warnings[-1]
    update = updated(HEAD + "C,10,Saw,1", Shop([Workcenter("Saw", [Machine("Saw")])], []))
    assert (update.shop.time.unit, "like the table’s" in update.warnings[-1]) == ("minute", True)


def test_unknown_machines_are_named_and_added():
    update = updated(HEAD + 'C,10,Laser,1\nC,20,"Lathe 1, Lathe 3",1')
    floor = {center.id: [machine.id for machine in center.machines] for center in update.shop.workcenters}
    assert floor == {"Saw": ["Saw"], "Turning": ["Lathe 1", "Lathe 2", "Lathe 3"], "Laser": ["Laser"]}
    assert update.warnings[0].endswith("'Laser', 'Lathe 3'.")


def test_machines_of_two_workcenters_cannot_share_an_operation():
    with pytest.raises(InputError, match="more than one workcenter: Saw, Turning"):
        updated(HEAD + 'C,10,"Saw, Lathe 1",1')


@pytest.mark.parametrize(
    ("now", "left", "said"),
    [(10, ["A", "Service", "C"], "Under way, and kept"), (150, ["Service", "C"], "Finished, and removed")],
)
def test_started_jobs_are_not_dropped_silently(now, left, said):
    update = updated(HEAD + "C,10,Saw,5", timetable=at(now).timetable, replaces_all=True)
    assert names(update) == left
    assert update.warnings[0].startswith(said)
    assert update.warnings[0].endswith(": A.")


@pytest.mark.parametrize("first_step", ["", "A,10,Lathe 1,99,2\n"])
def test_a_started_operation_keeps_its_place_and_length(first_step):
    workspace = at(10)
    text = f"Job,Step,Machine,Cycle (min),Qty\n{first_step}A,20,Turning,7,2"
    workspace.edit_shop("Import", updated(text, timetable=workspace.timetable).shop)
    timetable = workspace.timetable
    assert (set(timetable.problem.past), timetable.start[0], timetable.end[:2]) == ({0}, 0, [30, 49])


def test_a_replaced_note_and_lost_own_times_are_said():
    own = replace(TURNING, machines={"Lathe 1": 50, "Lathe 2": 70})
    shop = replace(SHOP, jobs=[Job("A", [own], note="Call first")])
    assert updated(HEAD + "A,20,Turning,60", shop).shop == shop
    assert updated("Job,Material,Step,Machine,Time (min)\nA,Brass,20,Turning,61", shop).warnings == [
        "A new time replaces those of single machines or crews in: A.",
        "The table’s note replaces that of: A.",
    ]


def test_a_field_that_the_table_has_no_column_for_keeps_its_value():
    class Tooled(Operation, frozen=True):
        tool: str = ""

    old, new = Job("J", [Tooled("A", 1, tool="drill")], weight=3), Job("J", [Tooled("A", 2)], due=9)
    merged = merged_job(old, new, {"job", "workcenter", "time", "due"}, ())
    assert merged == Job("J", [Tooled("A", 2, tool="drill")], weight=3, due=9)


EXTRAS = {"fixed_time": 7, "wait": 20, "release": 90, "needs": ["B"], "tools": ["Jig"], "unbroken": True, "size": 1}
REAL = replace(
    SHOP,
    jobs=[
        Job("A", [Operation("Saw", 30, "10", **EXTRAS)], part="Axle", customer="Yard", any_order=True),
        Job("B", [Operation("Saw", None, "10", fixed_time=20)], quantity=4),
    ],
    tools=[Tool("Jig", 2)],
)


def test_further_fields_stay_where_the_table_has_no_column_for_them():
    (job,) = updated("Job,Step,Machine,Time (min),Release\nA,10,Saw,30,15 min", REAL).jobs
    assert job == replace(REAL.jobs[0], release=15)


def test_further_times_are_converted_and_names_are_spelled_as_in_the_shop():
    update = updated(
        "Job,Part,Step,Machine,Time (h),Fixed time (h),Wait after (h),Operation release,Needs jobs,Tools held\n"
        "a,Pin,10,Saw,1,2,3,2027-01-05 06:00,,\nC,,10,Saw,1,,,,a,jig; Vice",
        REAL,
        start="2027-01-05",
    )
    first, new = update.jobs
    assert (first.part, first.customer) == ("Pin", "Yard")
    assert first.operations == (Operation("Saw", 60, "10", fixed_time=120, wait=180, release=1440, unbroken=True),)
    assert new.operations == (Operation("Saw", 60, "10", needs=["A"], tools=["Jig", "Vice"]),)
    assert update.shop.tools == (Tool("Jig", 2), Tool("Vice"))
    assert "Not in the shop, and added as tools: 'Vice'." in update.warnings


def test_a_removed_job_is_no_longer_needed():
    update = updated(HEAD + "A,10,Saw,30", REAL, replaces_all=True)
    assert update.shop.jobs == tuple(update.jobs) and update.jobs[0].operations[0].needs == ()
    assert "These no longer wait for a job that is removed: A." in update.warnings


@pytest.mark.parametrize(("given", "time", "fixed"), [(20, None, 20), (0, None, 20), (28, 7, 0)])
def test_the_table_s_time_is_not_added_to_a_fixed_time_that_it_stands_for(given, time, fixed):
    update = updated(f"{HEAD}B,10,Saw,{given}", REAL)
    assert update.jobs[0].operations == (Operation("Saw", time, "10", fixed_time=fixed),)
    assert ("A new time replaces a fixed time in: B." in update.warnings) == (not fixed)


def test_a_new_crew_comes_with_its_absences_and_with_a_calendar_that_the_shop_has(tmp_path):
    calendars = [replace(SHOP.calendars[0], id=name) for name in ("days", "Nights")]
    crews = [Crew("Early", 1, "days", {"Early.1": [(7, 8)]}), Crew("Late", 1, "Nights")]
    write(tmp_path / "a.xlsx", Shop([], [], "", TimeScale("hour", 0, "2027-01-04"), calendars, crews))
    found = understand(read_sheets(tmp_path / "a.xlsx", {}), {})
    update = update_orders(SHOP, None, found.shop, found.sheets, False)
    assert update.shop.crews[1:] == (Crew("Early", 1, "Days", {"Early.1": [(60, 120)]}), Crew("Late", 1))
    assert "The shop lacks their calendars, so these crews work around the clock: 'Late'." in update.warnings
