"""What real shops have in their tables: waits, links, suppliers, shifts, workers, changeovers, and several files."""

from pathlib import Path

import pytest

from lekin_py import Calendar, Crew, InputError, Report, Tool, read, read_document, update_from_table, write
from lekin_py.cli.main import run
from tests.formats.tables.reading import asked, found_in, machines_of, runs, shop_in

pytestmark = pytest.mark.filterwarnings("ignore::lekin_py.LekinWarning")
WORK = "[Work]\nJob,Machine,Time (min)\nA,Saw,30\nB,Mill,60\n"
MONDAY = "2027-01-04"
EARLY, LATE = ("06:00", "14:00"), ("14:00", "22:00")


def operations(shop, field):
    return [getattr(operation, field) for job in shop.jobs for operation in job.operations]


def weekdays(*spans):
    return dict.fromkeys(("mon", "tue", "wed", "thu", "fri"), spans)


def weeks(shop):
    calendars = {calendar.id: dict(calendar.week) for calendar in shop.calendars}
    return {name: calendars.get(machine.calendar) for name, machine in machines_of(shop).items()}


def test_waits_and_moves_add_up():
    shop = shop_in("Job,Machine,Time (min),Cooling time (min),Move hrs\nA,Oven,10,45,1\nA,Saw,5,,0.5\nA,Pack,5,,")
    assert operations(shop, "wait") == [105, 30, None]


@pytest.mark.parametrize(
    "text",
    [
        "Job,Machine,Time,Predecessor\nA,Saw,1,\nB,Saw,1,\nC,Fit,1,A; b\nC,Pack,1,",
        "Job,Machine,Time,Parent order\nA,Saw,1,C\nB,Saw,1,C\nC,Fit,1,\nC,Pack,1,",
        "Job,Machine,Time,Successor\nA,Saw,1,C\nB,Saw,1,C\nC,Fit,1,\nC,Pack,1,",
        "Job,Route,Depends on\nA,Saw (1),\nB,Saw (1),\nC,Fit (1) > Pack (1),A; B",
        "[Work]\nJob,Machine,Time\nA,Saw,1\nB,Saw,1\nC,Fit,1\nC,Pack,1\n[Orders]\nJob,Parent\nA,C\nB,C\nC,Gone",
    ],
)
def test_a_job_may_wait_for_others(text):
    assert operations(shop_in(text), "needs") == [(), (), ("A", "B"), ()]


def test_the_name_of_a_job_that_is_waited_for_may_have_a_slash():
    assert operations(shop_in("Job,Machine,Time,Depends on\nMO/1,Saw,1,\nMO/2,Saw,1,MO/1"), "needs") == [(), ("MO/1",)]


@pytest.mark.parametrize(
    ("sheet", "key"),
    [
        ("[Breaks]\nDays,From,To\nMon-Fri,12:00,12:30", "layout:Breaks"),
        (
            "[Shifts]\nMachine,Days,From,To,Kind\nSaw,Mon,6:00,14:00,Work\nSaw,Tue,6:00,9:00,Repair",
            "column:Shifts!Kind",
        ),
    ],
)
def test_hours_that_may_not_be_worked_are_asked_about(sheet, key):
    assert asked(found_in(WORK + sheet, {"start": MONDAY})) == {key}


def test_numbers_that_are_steps_of_their_job_stay_steps():
    shop = shop_in("Job,Step,Machine,Time,Depends on\n1,1,Saw,1,\n1,2,Mill,1,1\n2,1,Saw,1,\n2,2,Mill,1,1")
    assert (operations(shop, "after"), set(operations(shop, "needs"))) == ([None, ("1",)] * 2, {()})
    assert operations(shop_in("Job,Machine,Time,Depends on\n1,Saw,1,\n2,Saw,1,1"), "needs") == [(), ("1",)]


@pytest.mark.parametrize(
    ("header", "inside", "outside", "answers"),
    [
        ("Time (h),Lead time (days)", "1,", "0,3", {}),
        ("Time (h),Subcontracted", "1,no", "72,yes", {}),
        ("Time (h),Lead time (days)", "1,5", ",3", {"lead-time": "ignore"}),
    ],
)
def test_outside_work_has_no_queue(header, inside, outside, answers):
    shop = shop_in(f"Job,Workcenter,{header}\nA,Saw,{inside}\nA,Plating,{outside}", answers)
    assert ([center.unlimited for center in shop.workcenters], runs(shop)) == ([False, True], [60, 4320])


def test_a_workcenter_that_sounds_like_a_supplier_is_asked_about():
    shop = shop_in("Job,Machine,Time\nA,Outside paint,9\nB,Outside paint,9", {"outside:Outside paint": "yes"})
    assert shop.workcenters[0].unlimited


def test_tools_setters_and_material():
    shop = shop_in(
        "Job,Machine,Setup (min),Time (min),Fixture,Setter,Material date\nA,Saw,5,9,F-1,Ann,2027-01-05\nB,Saw,5,9,,,",
        start=MONDAY,
    )
    first, second = operations(shop, "attended"), operations(shop, "release")
    assert (first, second, operations(shop, "tools")) == (["setup", "throughout"], [1440, None], [("F-1",), ()])
    assert (shop.tools, shop.crews) == ((Tool("F-1"),), (Crew("Ann", 1),))


@pytest.mark.parametrize(
    ("sheets", "answers"),
    [
        (
            "[Machines]\nMachine,Shift\nSaw,One\nMill,Two",
            {"shift:One": "Mon-Fri 6-14", "shift:Two": "mo-fr 6-14, 14-22"},
        ),
        ('[Machines]\nMachine,Shift\nSaw,Mon-Fri 06:00-14:00\nMill,"Weekdays 6am-2pm, 2pm to 10pm"', {}),
        (
            "[Machines]\nName,Shifts\nSaw,early\nMill,Early + Late\n"
            "[Shifts]\nShift,Start,End\nEarly,06:00,14:00\nLate,14:00,22:00",
            {"weekdays": "Mon-Fri"},
        ),
        ("[Hours]\nMachine,Days,From,To\nSaw,Mon-Fri,6,14\nMill,Mon-Fri,6,14\nMill,Mon-Fri,14,22", {}),
        (
            "[Hours]\nWorkcenter,Mon,Tue,Wed,Thu,Fri,Sat\nSaw"
            + ",06:00-14:00" * 5
            + ",closed\nMill"
            + ",6-14 14-22" * 5,
            {},
        ),
    ],
)
def test_the_hours_of_machines(sheets, answers):
    shop = shop_in(WORK + sheets, answers, start=MONDAY)
    assert weeks(shop) == {"Saw": weekdays(EARLY), "Mill": weekdays(EARLY, LATE)}


def test_hours_and_holidays_that_name_no_machine_hold_for_all():
    sheets = "[Shifts]\nDay,Start,End\nMon-Fri,06:00,14:00\n[Holidays]\nDate,Name\n2027-01-06,Epiphany"
    shop = shop_in(WORK + sheets, start=MONDAY)
    assert weeks(shop) == dict.fromkeys(("Saw", "Mill"), weekdays(EARLY))
    assert shop.calendars[0].closed == (("2027-01-06T00:00", "2027-01-07T00:00"),)


def test_hours_that_may_end_by_day_or_by_night_are_refused():
    assert "by day or by night" in str(found_in(WORK + "[Machines]\nMachine,Shift\nSaw,Mon-Fri 8-5").errors[0])


@pytest.mark.parametrize(
    ("name", "answers", "is_open"),
    [
        ("Opening times", {}, True),
        ("Maintenance", {}, False),
        ("Not available", {}, False),
        ("B", {"layout:B": "opening"}, True),
    ],
)
@pytest.mark.parametrize(
    "rows", ["From,To\nSaw,4 Jan 2027 07:00,4 Jan 2027 15:00", "Date,Start,End\nSaw,2027-01-04,7:00,15:00"]
)
def test_periods_are_open_or_closed_as_their_sheet_says(name, answers, is_open, rows):
    shop = shop_in(f"{WORK}[{name}]\nMachine,{rows}", answers, start=MONDAY)
    opening = Calendar("Saw", open=[("2027-01-04T07:00", "2027-01-04T15:00")])
    assert (shop.calendars, machines_of(shop)["Saw"].down) == (((opening,), ()) if is_open else ((), ((420, 900),)))


def test_whether_a_last_day_counts_is_asked():
    text = WORK + "[Down]\nMachine,From,To\nSaw,2027-01-04,2027-01-05"
    assert machines_of(shop_in(text, {"last-day": "included"}, start=MONDAY))["Saw"].down == ((0, 2880),)


def test_workers_have_skills_hours_and_absences():
    shop = shop_in(
        "[Work]\nJob,Machine,Time (min),Skill\nA,Bay,30,Weld\nA,Bay,30,Paint\n"
        "[Workers]\nName,Skills,Days,From,To\nAnn,Weld; Paint,Mon-Fri,06:00,14:00\nBo,Weld,Mon-Fri,14:00,22:00\n"
        "[Leave]\nEmployee,Date\nBo,2027-01-05",
        start=MONDAY,
    )
    assert list(map(list, operations(shop, "crews"))) == [["Ann", "Bo"], ["Ann"]]
    assert shop.crews == (Crew("Ann", 1, "Ann"), Crew("Bo", 1, "Bo", {"Bo.1": [(1440, 2880)]}))
    assert shop.calendars == (Calendar("Ann", weekdays(EARLY)), Calendar("Bo", weekdays(LATE)))


def test_a_crew_may_have_a_size_in_each_shift():
    text = (
        "[Work]\nJob,Machine,Hours,Crew\nA,Bay,1,Welders\n[Crews]\nCrew,Headcount,Shift\nWelders,3,Day\nWelders,1,Late"
    )
    shop = shop_in(text, {"shift:Day": "Mon-Fri 6-14", "shift:Late": "Mon-Fri 14-22"}, start=MONDAY)
    assert shop.crews == (Crew("Welders Day", 3, "Day"), Crew("Welders Late", 1, "Late"))
    assert list(operations(shop, "crews")[0]) == ["Welders Day", "Welders Late"]


def test_changeovers_as_a_list_for_all_machines_or_for_one():
    work = "[Work]\nJob,Machines,Time (min),Family\nA,L1; L2,9,red\nB,L1; L2,9,blue\n[Changeovers]\n"
    (center,) = shop_in(work + "from_colour,to_colour,Minutes\nred,blue,12").workcenters
    assert center.setups == {"red": {"blue": 12}}
    (center,) = shop_in(work + "Machine,From,To,Setup (h)\nL1,red,blue,1\nL2,red,blue,0.5").workcenters
    assert [machine.setups for machine in center.machines] == [{"red": {"blue": 60}}, {"red": {"blue": 30}}]


@pytest.mark.parametrize("work", ["Job,Time,Colour\nA,9,Red\nB,9,blue", "Job,Time\nred,9\nblue,9"])
def test_changeovers_go_by_the_column_that_has_their_names(work):
    shop = shop_in(f"[Work]\n{work}\n[Changeovers]\nFrom,To,Time\nred,blue,12\n*,*,5\nInitial,red,3")
    (center,) = shop.workcenters
    assert (operations(shop, "family"), center.machines[0].family) == (["red", "blue"], "Initial")
    assert center.setups == {"red": {"blue": 12}, "blue": {"red": 5}, "Initial": {"red": 3}}


def test_changeovers_that_nothing_has_are_asked_about():
    assert asked(found_in(WORK + "[Changeovers]\nFrom,To,Minutes\nred,blue,12")) == {"layout:Changeovers"}


def test_successors_make_an_assembly():
    shop = shop_in("Job,Step,Machine,Time,Next op\nA,10,Saw,1,30\nA,20,Mill,1,30\nA,30,Fit,1,")
    assert operations(shop, "after") == [(), (), ("10", "20")]


def test_a_list_of_parts_and_quantities_orders_only_those():
    shop = shop_in("[Demand]\nPart,Qty\nHub,4\n[Routings]\nPart,Machine,Cycle\nHub,Saw,1\nCam,Saw,2")
    assert (runs(shop), [part.id for part in shop.parts]) == ([4], ["Cam"])


ERPNEXT = """ID,Status,Item To Manufacture,Qty To Manufacture,Lead Time,Planned Start Date,Expected Delivery Date,\
ID (Operations),Operation (Operations),Status (Operations),Completed Qty (Operations),Workstation (Operations),\
Sequence ID (Operations),Operation Time (Operations),Hour Rate (Operations),Batch Size (Operations)
WO-1,In Process,HUB,10.0,55,2027-01-02 08:00:00,2027-01-08,a1,Cut,Work in Progress,4.0,Saw,0,50.0,80,1
,,,,,,,a2,Turn,Pending,0,Lathe,0,30.0,90,1
WO-2,Stopped,CAM,5.0,0,2027-01-02 08:00:00,2027-01-08,b1,Cut,Pending,0,Saw,0,20.0,80,1"""
ODOO = """Work Order,Manufacturing Order,Work Center,Product,Original Production Quantity,Quantity Done,Start,\
Expected Duration,Real Duration,Duration Deviation (%),Status,Manufacturing Order/Deadline
Cut,WO-1,Saw,HUB,10.0,4.0,2027-01-02 08:00:00,50.0,21.5,57,In Progress,2027-01-08
Turn,WO-1,Lathe,HUB,10.0,0.0,,30.0,0,0,Waiting for another WO,2027-01-08"""
ODOO_ORDERS = """Reference,Product,Quantity To Produce,State,Deadline,Work Orders/Work Order,Work Orders/Work Center,\
Work Orders/Expected Duration,Work Orders/Status,Work Orders/Quantity Done
WO-1,HUB,10,Confirmed,2027-01-08,Cut,Saw,50:00,In Progress,4
,,,,,Turn,Lathe,30:00,Ready,0"""


@pytest.mark.parametrize("text", [ERPNEXT, ODOO, ODOO_ORDERS], ids=["ERPNext", "Odoo", "Odoo's orders"])
def test_the_export_of_a_known_system_asks_only_for_the_date(text):
    shop = shop_in(text, {"start": MONDAY})
    assert [(job.id, job.part, job.quantity, job.due) for job in shop.jobs] == [("WO-1", "HUB", 10, 7200)]
    assert (runs(shop), operations(shop, "id"), operations(shop, "after")) == ([50, 30], ["Cut", "Turn"], [None] * 2)
    assert operations(shop, "progress") == [Report("Saw", 0, left=30), None]


def test_a_list_of_machines_that_no_operation_uses_is_asked_about():
    assert asked(found_in(WORK + "[Machines]\nMachine,Speed\nS-1,2")) == {"unlisted"}
    shop = shop_in(WORK + "[Machines]\nMachine ID,Machine name,Speed\nS-1,SAW,2")
    assert {name: machine.speed for name, machine in machines_of(shop).items()} == {"SAW": 2, "Mill": 1}


@pytest.fixture
def exports(in_tmp_path):
    Path("orders.csv").write_text("Order,Part,Qty,Parent order\nA,Hub,2,\nB,Hub,3,")
    Path("routings.csv").write_text("Part;Workcenter;Min/piece;Move (min)\nHub;Turn;1,5;10\nCam;Turn;4;")
    Path("machines.csv").write_text("Machine,Workcenter\nL1,Turn\nL2,Turn")
    return ["routings.csv", "machines.csv"]


def test_several_files_are_read_together_and_unused_routings_are_kept(exports):
    shop = read("orders.csv", companions=exports)
    assert (runs(shop), list(machines_of(shop))) == ([3, 4.5], ["L1", "L2"])
    assert [(part.id, part.operations[0].time) for part in shop.parts] == [("Cam", 4)]
    Path("routings.csv").write_text("Part;Workcenter;Min/piece\nHub;Turn;soon")
    with pytest.raises(InputError, match="sheet 'routings', row 2, column C"):
        read("orders.csv", companions=exports)


def test_an_update_takes_links_and_moves_from_several_files(exports):
    write("shop.lekin.json", read_document("orders.csv", companions=exports))
    Path("orders.csv").write_text("Order,Part,Qty,Parent order\nA,Hub,2,B\nB,Hub,3,")
    Path("routings.csv").write_text("Part;Workcenter;Min/piece;Move (min)\nHub;Turn;1,5;20")
    document = read_document("shop.lekin.json")
    shop = update_from_table(document, document.source.path, companions=document.source.companions).document.shop
    assert (operations(shop, "needs"), operations(shop, "wait")) == ([(), ("A",)], [20, 20])


def test_the_terminal_says_how_the_files_were_read_and_remembers_them(exports, capsys):
    flags = [word for name in exports for word in ("--with", name)]
    assert run(["convert", "orders.csv", "shop.lekin.json", *flags]) == 0
    told = capsys.readouterr().err
    assert "A row for each operation (sheet 'routings'): Part → job, Workcenter → workcenter, Min/piece → time" in told
    assert "2 jobs · 2 operations · 1 workcenter · 2 machines · 1 catalogue part · 0.12 hours of work" in told
    Path("routings.csv").write_text("Part;Workcenter;Min/piece;Move (min)\nHub;Turn;2;10")
    assert run(["update", "shop.lekin.json"]) == 0
    assert runs(read("shop.lekin.json")) == [4, 6]
    assert run(["solve", "orders.csv", *flags, "--method", "spt", "--output", "routings.csv"]) == 2
