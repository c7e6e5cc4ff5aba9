from pathlib import Path

import pytest
from msgspec.structs import replace

from lekin_py import Document, InputError, Part, evaluate, read_document, solve, update_from_table, write
from lekin_py.model.shop.parts import Calendar, Crew, Job, Machine, Operation, TimeScale, Tool, Workcenter
from lekin_py.model.shop.shop import Shop
from tests.workspace.updating.exports import edited, jobs_of, listed, opened, updated

pytestmark = pytest.mark.usefixtures("in_tmp_path")
WEEK = Path(__file__).with_name("week")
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


EXTRAS = {"fixed_time": 7, "wait": 20, "release": 90, "needs": ["B"], "tools": ["Jig"], "unbroken": True, "size": 1}
REAL = replace(
    SHOP,
    jobs=[
        Job("A", [Operation("Saw", 30, "10", **EXTRAS)], part="Axle", customer="Yard", any_order=True),
        Job("B", [Operation("Saw", None, "10", fixed_time=20)], quantity=4),
    ],
    tools=[Tool("Jig", 2)],
)
MONDAY = "Job,Step,Machine,Cycle,Qty,Due\nA,10,Saw,3,10,50\nA,20,Mill,2,,\nB,10,Saw,4,5,60\nC,10,Mill,1,5,70\n"


def at(now):
    return Document(SHOP, solve(SHOP, "fcfs", start=solve(SHOP, "fcfs"), at=now).schedule)


# Three ways


def test_the_same_table_changes_nothing():
    monday = opened(MONDAY)
    update = updated(monday, MONDAY)
    assert (update.document, update.changes, update.summary) == (monday, (), "Nothing changes")


def test_each_value_goes_by_who_has_changed_it():
    mine = edited(edited(edited(opened(MONDAY), "A", due=45), "B", due=55), "A", "20", time=2.5, setup=1)
    update = updated(mine, MONDAY.replace("10,50", "12,50").replace("5,60", "5,65").replace("Saw,3", "Saw,4"))
    assert listed(update) == {
        "A:due": ("45 → 50", "shop", False),
        "A:quantity": ("10 → 12", "table", True),
        "A/10:time": ("3 → 4", "table", True),
        "A/20:time": ("2.5 → 2", "shop", False),
        "B:due": ("55 → 65", "both", False),
    }
    assert update.document.shop == edited(edited(mine, "A", quantity=12), "A", "10", time=4).shop
    assert update.summary == "1 job changed · 1 conflict not taken"


@pytest.mark.parametrize(
    ("how", "due", "tomorrow"),
    [
        ({}, 55, ["both"]),
        ({"conflicts": "shop"}, 55, ["shop"]),
        ({"conflicts": "table"}, 65, []),
        ({"take": ["B"]}, 65, []),
        ({"conflicts": "table", "skip": ["B:due"]}, 55, ["shop"]),
    ],
)
def test_a_conflict_is_asked_until_it_is_settled(how, due, tomorrow):
    tuesday = MONDAY.replace("5,60", "5,65")
    document = updated(edited(opened(MONDAY), "B", due=55), tuesday, **how).document
    assert jobs_of(document)["B"].due == due
    assert [change.changed_by for change in updated(document, tuesday).changes] == tomorrow


def test_what_is_skipped_stays_out_and_can_be_taken_later():
    tuesday = MONDAY + "D,10,Laser,1,1,80\n"
    document = updated(opened(MONDAY), tuesday, skip=["D"]).document
    assert document.shop == opened(MONDAY).shop == updated(document, tuesday).document.shop
    assert "D" in jobs_of(updated(document, tuesday, take=["D"]).document)
    with pytest.raises(InputError, match=r"no change 'D:stats' to take or skip; did you mean 'D:status'"):
        updated(document, tuesday, take=["D:stats"])


def test_the_planner_s_own_jobs_and_operations_stay_in_their_places():
    monday = opened(MONDAY)
    first, second = monday.shop.jobs[0].operations
    mine = edited(monday, "A", operations=[first, Operation("Saw", 1, "deburr"), second])
    mine = replace(mine, shop=replace(mine.shop, jobs=[*mine.shop.jobs, Job("Rush", [Operation("Saw", 1)])]))
    jobs = jobs_of(updated(mine, MONDAY.replace("B,10", "A,30,Saw,1,,\nA,5,Mill,1,,\nB,10")).document)
    assert ([o.id for o in jobs["A"].operations], list(jobs)) == (["5", "10", "deburr", "20", "30"], [*"ABC", "Rush"])


def test_a_route_follows_the_table():
    monday = "Job,Operation,Machine,Time\nA,cut,Saw,1\nA,face,Mill,2\nA,trim,Saw,3\nA,pack,Bench,4"
    update = updated(opened(monday), "Job,Operation,Machine,Time\nA,cut,Saw,1\nA,trim,Mill,3\nA,face,Mill,2")
    assert update.document.shop.jobs[0].operations == tuple(
        Operation(*each) for each in [("Saw", 1, "cut"), ("Mill", 3, "trim"), ("Mill", 2, "face")]
    )


def test_a_job_that_leaves_the_table_before_it_has_begun_is_cancelled():
    update = updated(opened(MONDAY), MONDAY.replace("B,10,Saw,4,5,60\n", ""))
    assert (list(jobs_of(update.document)), update.summary) == (["A", "C"], "1 job cancelled")


def test_a_table_that_has_lost_most_of_its_jobs_cancels_none_unasked():
    rows = [f"J{n},10,Saw,1\n" for n in range(9)]
    update = updated(opened(HEAD + "".join(rows)), HEAD + "".join(rows[:2]))
    assert len(update.document.shop.jobs) == 9 and {change.changed_by for change in update.changes} == {"both"}


def test_a_partial_table_counts_as_a_change_by_hand():
    monday = opened(MONDAY)
    document = updated(monday, "Job,Machine,Time\nRush,Saw,1", partial=True).document
    assert document.source == monday.source
    assert list(jobs_of(updated(document, MONDAY).document)) == [*"ABC", "Rush"]


def test_the_last_table_is_compared_in_the_shop_s_new_unit():
    monday = opened(HEAD + "A,10,Saw,120")
    mine = edited(replace(monday, shop=replace(monday.shop, time=TimeScale("hour"))), "A", "10", time=2)
    assert listed(updated(mine, HEAD + "A,10,Saw,180")) == {"A/10:time": ("2 h → 3 h", "table", True)}


def test_a_job_that_cannot_be_as_the_table_has_it_does_not_stop_the_rest():
    shop = replace(SHOP, jobs=[Job("A", [Operation("Saw", 100, "10", unbroken=True)])])
    update = updated(shop, "Job,Step,Machine,Cycle (min),Qty\nA,10,Saw,100,9\nC,10,Saw,1,1", warnings := [])
    assert [(job.id, job.quantity) for job in update.document.shop.jobs] == [("A", 1), ("C", 1)]
    assert not update.changes[0].is_taken and any("Not taken: job 'A'" in line for line in warnings)


def test_all_schedules_follow_and_the_answers_are_remembered():
    text = "Job,Machine,Time,Qty,Wanted\nA,Saw,6,2,9\n"
    monday = opened(text, **{"times": "job", "column:Wanted": "due"})
    plan = solve(monday.shop, "edd").schedule
    write("a.lekin.json", replace(monday, schedule=plan, log=[plan]))
    document = updated(read_document("a.lekin.json"), text + "B,Saw,8,4,20").document
    assert [evaluate(document.shop, each).values["makespan"] for each in (document.schedule, *document.log)] == [14, 14]
    with pytest.raises(InputError, match="for one piece, or for the whole quantity"):
        updated(document, "Order,Resource,Duration,Pieces\nC,Saw,6,2")


def test_a_file_without_room_for_its_table_is_saved_without(monkeypatch):
    monday = opened(MONDAY)
    write("a.lekin.json", monday)
    monkeypatch.setattr("lekin_py.formats.shop_file.json_text.MOST_BYTES", Path("a.lekin.json").stat().st_size - 1)
    with pytest.warns(match="the next update counts as the first"):
        write("a.lekin.json", monday)
    again = read_document("a.lekin.json")
    assert (again.shop, again.source.path, again.source.jobs) == (monday.shop, monday.source.path, ())


# The first update of a shop that remembers no table


def test_a_first_update_takes_orders_and_asks_about_routes():
    update = updated(SHOP, "Job,Step,Machine,Cycle (min),Setup (min),Qty\nA,10,Saw,31,2,3\nA,20,Turning,60,0,3")
    assert listed(update) == {
        "B:status": ("cancelled", "both", False),
        "A:quantity": ("1 → 3", "table", True),
        "A/10:time": ("30 min → 31 min", "both", False),
        "A/10:setup": ("0 min → 2 min", "table", True),
        "A/20:setup": ("5 min → 0 min", "shop", False),
    }


def week(day, **choices):
    document = read_document(WEEK / f"{day}-before-import.lekin.json")
    return document, update_from_table(document, WEEK / f"{day}.xlsx", table=choices, warn=[].append)


def test_tuesday_changes_two_jobs_and_keeps_the_heat_treatments():
    before, update = week("tuesday")
    assert update.summary == "8 jobs added · 2 jobs changed"
    assert [job.operations for job in update.document.shop.jobs[:60]] == [job.operations for job in before.shop.jobs]
    first = update.document.shop.jobs[0]
    assert (first.part, first.customer, first.note) == ("40100-A", "Acme Hydraulics", "")


def test_wednesday_asks_before_it_doubles_a_running_order():
    before, update = week("wednesday")
    assert listed(update)["WO-264134:quantity"] == ("60 → 120", "both", False)
    assert jobs_of(update.document)["WO-264134"].operations == jobs_of(before)["WO-264134"].operations


@pytest.mark.parametrize("first_step", ["", "A,10,Lathe 1,99,2\n"])
def test_started_work_keeps_its_place_its_length_and_its_time_per_piece(first_step):
    text = f"Job,Step,Machine,Cycle (min),Qty\n{first_step}A,20,Turning,7,2"
    document = updated(at(10), text, partial=True, take=["A:quantity", "A/20"]).document
    job = jobs_of(document)["A"]
    assert (job.quantity, job.operations[0]) == (2, SHOP.jobs[0].operations[0])
    assert [(o.start, o.end) for o in evaluate(document.shop, document.schedule).operations if o.job == "A"] == [
        (0, 30),
        (30, 49),
    ]


@pytest.mark.parametrize(("header", "field"), [("Part", "part"), ("Drawing", "note")])
def test_a_name_that_is_part_of_the_old_one_replaces_it(header, field):
    text = f"Job,{header},Machine,Time\nJ,A-100,Saw,1"
    (job,) = updated(opened(text), text.replace("A-100", "A-10")).document.shop.jobs
    assert getattr(job, field) == "A-10"


def test_a_part_that_release_1_kept_in_the_note_is_replaced_and_the_rest_of_the_note_stays():
    shop = replace(SHOP, jobs=[Job("J", [Operation("Saw", 1)], note="A-100; Call first")])
    (job,) = updated(shop, "Job,Part,Machine,Time\nJ,A-10,Saw,1").document.shop.jobs
    assert (job.part, job.note) == ("A-10", "Call first")


# The shop's names and times


def added(text, shop=SHOP, **table):
    warnings = []
    return updated(shop, text, warnings, table=table, partial=True, conflicts="table").document.shop, "\n".join(
        warnings
    )


def test_the_floor_stays_and_machines_are_known_by_any_spelling():
    shop, _ = added(HEAD + "C,10,saw,5\nC,20,Lathe 2,5\nC,30,turning,5")
    assert replace(shop, jobs=shop.jobs[:-1]) == SHOP
    places = [(operation.workcenter, operation.machines) for operation in shop.jobs[-1].operations]
    assert places == [("Saw", None), ("Turning", {"Lathe 2": None}), ("Turning", None)]


def test_a_job_keeps_what_the_table_does_not_say():
    shop, _ = added(HEAD + 'a,10,Saw,30\na,20,"Lathe 2, Lathe 1",75')
    assert shop.jobs[0] == replace(SHOP.jobs[0], operations=[SHOP.jobs[0].operations[0], replace(TURNING, time=75)])
    shop, _ = added("Job,Step,Machine,Time (min),Release\nA,10,Saw,30,15 min", REAL)
    assert shop.jobs[0] == replace(REAL.jobs[0], release=15)


def test_operations_without_steps_are_known_by_their_workcenters():
    assert added("Job,Machine,Time (min)\nA,Turning,60")[0].jobs[0].operations == (TURNING,)


@pytest.mark.parametrize(("header", "time"), [("Time (min)", 10), ("Cycle (min)", 40)])
def test_a_quantity_that_is_kept_does_not_multiply_a_total(header, time):
    job = added(f"Job,Step,Machine,{header}\nB,10,Saw,40")[0].jobs[1]
    assert (job.quantity, job.operations[0].time) == (4, time)


def test_times_and_dates_are_converted():
    text = "Job,Machine,Hours,Setup (h),Release,Due,Family\nC,Saw,1.5,0.01,2027-01-11 07:00,2027-01-12,alu"
    shop, said = added(text, start="2027-01-11")
    job = shop.jobs[-1]
    assert (job.release, job.due) == (7 * 1440 + 60, 9 * 1440 - 360)
    assert job.operations == (Operation("Saw", 90, "1", setup=1, family="Alu"),)
    assert (shop.time, shop.now) == (SHOP.time, 0) and "rounds 1 time" in said


def test_a_missing_unit_is_taken_from_the_other_side_and_said():
    assert "taken as minutes, like the shop’s" in added("Job,Machine,Time\nC,Saw,1")[1]
    shop, said = added(HEAD + "C,10,Saw,1", Shop([Workcenter("Saw", [Machine("Saw")])], []))
    assert shop.time.unit == "minute" and "like the table’s" in said


def test_unknown_machines_are_named_and_added():
    shop, said = added(HEAD + 'C,10,Laser,1\nC,20,"Lathe 1, Lathe 3",1')
    floor = {center.id: [machine.id for machine in center.machines] for center in shop.workcenters}
    assert floor == {"Saw": ["Saw"], "Turning": ["Lathe 1", "Lathe 2", "Lathe 3"], "Laser": ["Laser"]}
    assert "around the clock: 'Lathe 3', 'Laser'." in said


def test_machines_of_two_workcenters_cannot_share_an_operation():
    with pytest.raises(InputError, match="more than one workcenter: Saw, Turning"):
        added(HEAD + 'C,10,"Saw, Lathe 1",1')


def test_machines_keep_their_own_times():
    own = replace(TURNING, machines={"Lathe 1": 50, "Lathe 2": 70})
    shop = replace(SHOP, jobs=[Job("A", [own])])
    assert updated(shop, HEAD + "A,20,Turning,60").changes == ()
    (change,) = updated(shop, HEAD + "A,20,Turning,61").changes
    assert (change.field, change.remark) == ("time", "machines and crews keep their own times")


def test_further_times_are_converted_and_names_are_spelled_as_in_the_shop():
    shop, said = added(
        "Job,Part,Step,Machine,Time (h),Fixed time (h),Wait after (h),Operation release,Needs jobs,Tools held\n"
        "a,Pin,10,Saw,1,2,3,2027-01-05 06:00,,\nC,,10,Saw,1,,,,a,jig; Vice",
        REAL,
    )
    first, _, new = shop.jobs
    assert (first.part, first.customer) == ("Pin", "Yard")
    assert first.operations == (replace(REAL.jobs[0].operations[0], time=60, fixed_time=120, wait=180, release=1440),)
    assert new.operations == (Operation("Saw", 60, "10", needs=["A"], tools=["Jig", "Vice"]),)
    assert shop.tools == (Tool("Jig", 2), Tool("Vice")) and "added as tools: 'Vice'." in said


def test_a_cancelled_job_is_no_longer_needed():
    (job,) = updated(REAL, HEAD + "A,10,Saw,30", warnings := [], conflicts="table").document.shop.jobs
    assert job.operations[0].needs == () and any("no longer wait" in line for line in warnings)


@pytest.mark.parametrize(("given", "fixed"), [(20, 20), (0, 20), (28, 28)])
def test_the_table_s_time_stands_for_a_fixed_time_that_is_the_only_one(given, fixed):
    assert added(f"{HEAD}B,10,Saw,{given}", REAL)[0].jobs[1].operations == (
        Operation("Saw", None, "10", fixed_time=fixed),
    )


def test_a_new_crew_comes_with_its_absences_and_with_a_calendar_that_the_shop_has():
    calendars = [replace(SHOP.calendars[0], id=name) for name in ("days", "Nights")]
    crews = [Crew("Early", 1, "days", {"Early.1": [(7, 8)]}), Crew("Late", 1, "Nights")]
    jobs = [Job("C", [Operation("Saw", 1, crews=["Early", "Late"])])]
    write("a.xlsx", Shop([Workcenter("Saw", ["Saw"])], jobs, "", TimeScale("hour", 0, "2027-01-04"), calendars, crews))
    update = update_from_table(SHOP, "a.xlsx", warn=(warnings := []).append)
    assert update.document.shop.crews[1:] == (Crew("Early", 1, "Days", {"Early.1": [(60, 120)]}), Crew("Late", 1))
    assert any(line.endswith("these crews work around the clock: 'Late'.") for line in warnings)


def test_a_sheet_of_machines_may_name_the_shop_s_calendars():
    assert week("tuesday", **{"column:Shift": "calendar"})[1].document.shop == week("tuesday")[1].document.shop


@pytest.mark.parametrize(
    ("parts", "tools", "wait", "remark"),
    [
        ([], ("Jig",), None, "crews, tools as in the part’s other jobs"),
        ([Part("P", [Operation("Saw", 1, "saw", wait=7)])], (), 7, "wait as in the catalogue"),
    ],
)
def test_a_new_order_gets_what_the_shop_knows_of_its_part(parts, tools, wait, remark):
    step = Operation("Saw", 30, "10", setup=9, crews=["Setters"], tools=["Jig"], release=50)
    jobs = [Job(name, [replace(step, wait=own)], part="P") for name, own in (("A", 1), ("B", 2))]
    shop = replace(SHOP, jobs=jobs, tools=[Tool("Jig")], parts=parts)
    text = "Job,Part,Step,Workcenter,Time (min),Setup (min)\nC,p,10,Saw,20,0\nD,Q,10,Saw,20,0"
    update = updated(shop, text, warnings := [], partial=True)
    (new,), (other,) = (jobs_of(update.document)[name].operations for name in "CD")
    assert (new.tools, new.wait, new.time, new.setup, new.release, other.tools) == (tools, wait, 20, 0, None, ())
    assert remark in update.changes[0].remark
    assert any(
        line.endswith(f"no tools, so these new jobs need none: {'D' if tools else 'C, D'}.") for line in warnings
    )


def test_only_a_first_update_says_that_it_may_undo_changes_by_hand():
    text = "Job,Step,Machine,Cycle (min),Qty\nB,10,Saw,20,6"
    first = updated(replace(SHOP, jobs=SHOP.jobs[1:]), text, warnings := [])
    assert first.changes[-1].remark == "may undo a change of yours" and "a first update" in "".join(warnings)
    second = updated(first.document, text.replace(",6", ",7"), warnings := [])
    assert not second.changes[0].remark and "first update" not in "".join(warnings)


def test_a_full_export_opens_with_four_answers_and_is_no_news_to_its_own_shop():
    path = WEEK / "monday-in-full.xlsx"
    shifts = {"shift:Days": "Mon-Fri 7-15:30", "shift:2-shift": "Mon-Fri 6-22"}
    document = read_document(
        path, table=shifts | {"start": "2027-01-11", "status:On hold": "cancelled"}, warn=[].append
    )
    shop, jobs = document.shop, jobs_of(document)
    heat = jobs["WO-264105"].operations[2]
    assert (heat.fixed_time, heat.wait, [c.id for c in shop.workcenters if c.unlimited]) == (4320, 120, ["HEAT-OSP"])
    assert (jobs["WO-264160"].operations[0].needs, shop.tools[0].id) == (("WO-264105", "WO-264106"), "F-12")
    assert ("WO-264104" in jobs, jobs["WO-264103"].operations[-1].progress.state) == (False, "finished")
    assert {m.calendar for center in shop.workcenters for m in center.machines} == {"Days", "2-shift", None}
    assert update_from_table(document, path, warn=[].append).document.shop == shop
