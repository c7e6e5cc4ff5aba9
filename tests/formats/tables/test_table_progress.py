import os
from datetime import datetime
from pathlib import Path

import openpyxl
import pytest

from lekin_py import InputError, Report, read, read_document, solve, write
from tests.workspace.updating.exports import jobs_of, opened, reports_of

pytestmark = pytest.mark.usefixtures("in_tmp_path")
UNDER_WAY = Path(__file__).parents[2] / "promises" / "version-2-under-way.lekin.json"
HEAD = "Job,Machine,Cycle,Setup,Qty,Status,Qty done,% complete,Time left,Actual start,Actual end\n"
DATED = "Job,Machine,Time (min),Actual start,Actual end\nA,Saw,30,2027-01-04 06:10:20,2027-01-04 07:00\nB,Saw,5,,\n"


@pytest.mark.parametrize(
    ("cells", "report"),
    [
        ("Done,,,,,", Report("Saw", 9, 9)),
        ("CLOSED,8,,,2,7", Report("Saw", 2, 7)),
        (",,,,2,7", Report("Saw", 2, 7)),
        ("Released,10,,,,", Report("Saw", 9, 9)),
        ("In progress,,,,,", Report("Saw", 9)),
        ("Work in Progress,6,,,2,7", Report("Saw", 2, left=8)),
        ("Running,10,,,2,", Report("Saw", 2, left=1)),
        (",,25%,,2,", Report("Saw", 2, left=15)),
        (",,0.25,,2,", Report("Saw", 2, left=15)),
        ("Started,6,,3,2,", Report("Saw", 2, left=3)),
        ("Paused,6,,,2,", Report(left=8)),
        ("Ready,6,,,,", Report(left=8)),
        ("Ready,0,0,,,", None),
        ("Waiting,,,20,,", None),
        (",,,25,,", None),
    ],
)
def test_a_row_gives_its_report(cells, report):
    assert opened(f"{HEAD}A,Saw,2,5,10,{cells}", now=9).shop.jobs[0].operations[0].progress == report


def test_finished_rows_take_no_time_and_cancelled_ones_are_left_out():
    rows = "Box,10,Saw,12,Finished\nBox,20,Sander,5,Ready\nLeg,10,Saw,7,Ready\nLeg,20,Sander,4,Waiting\nTop,10,Saw,20,"
    document = opened(f"Job,Step,Machine,Time,State\n{rows}Cancelled", warnings := [])
    assert solve(document.shop, "spt").values["makespan"] == 11
    assert warnings == ["orders.csv: Cancelled, and left out: Top"]


def test_an_unknown_status_is_asked_about():
    text = "Job,Machine,Time,Status\nA,Saw,1,On hold\nB,Saw,1,on  HOLD\nC,Saw,1,Open"
    with pytest.raises(InputError, match=r"What does 'On hold' under 'Status' mean\? .*status:On hold=open"):
        opened(text)
    assert list(jobs_of(opened(text, **{"status:on hold": "cancelled"}))) == ["C"]


def test_a_state_of_an_address_is_no_status():
    assert reports_of(opened("Job,Machine,Time,State\nA,Saw,1,TX")) == {}


def test_percentages_of_just_0_and_1_are_asked_about():
    with pytest.raises(InputError, match="How much is 1 under 'Complete"):
        opened("Job,Machine,Time,Complete (%)\nA,Saw,1,1\nB,Saw,1,0")


def test_the_status_of_an_order_is_told_from_that_of_its_operations():
    head = "Job,Status,Machine,Total time,Qty,Status (Operations),Completed Qty (Operations)\n"
    text = head + "A,In Process,Saw,150,100,Completed,100\n,,Mill,500,,Work in Progress,60\nB,Closed,Saw,5,1,Pending,0"
    assert reports_of(opened(text)) == {
        "A/1": Report("Saw", 0, 0),
        "A/2": Report("Mill", 0, left=200),
        "B/1": Report("Saw", 0, 0),
    }
    assert reports_of(opened("Job,Machine,Time,Status\nA,Saw,1,In process\nA,Mill,1,In process")) == {}


def test_orders_and_progress_may_have_sheets_of_their_own():
    book = openpyxl.Workbook()
    sheets = {
        "Routings": [("Part", "Step", "Machine", "Cycle"), ("P", 10, "Saw", 2), ("P", 20, "Mill", 3)],
        "Orders": [("Order", "Part", "Qty", "Qty complete", "Status"), ("A", "P", 10, 4, "Released"), ("B", "P", 1)],
        "Floor": [("Order", "Step", "Machine", "Actual start", "Actual end"), ("B", 10, "Saw", 1, 3)],
    }
    for name, rows in sheets.items():
        list(map(book.create_sheet(name).append, rows))
    book.save("a.xlsx")
    document = read_document("a.xlsx", warn=[].append)
    assert reports_of(document) == {"A/10": Report(left=12), "A/20": Report(left=18), "B/10": Report("Saw", 1, 3)}


@pytest.mark.parametrize(
    ("table", "now", "report"),
    [
        ({"start": "2027-01-04T08:00"}, 0, Report("Saw", -110, -60)),
        ({"start": "2027-01-04T06:00", "now": "2027-01-04T09:00"}, 180, Report("Saw", 10, 60)),
        ({"now": "2027-01-04 09:00"}, 540, Report("Saw", 370, 420)),
        ({"start": "2027-01-04T06:30"}, 0, None),
    ],
)
def test_start_is_now_unless_now_is_given(table, now, report):
    document = opened(DATED, warnings := [], **table)
    assert (document.shop.now, reports_of(document).get("A/1")) == (now, report)
    assert any("A/1 is left open, as its progress ends at 30" in line for line in warnings) == (report is None)


def test_an_actual_time_that_has_lost_its_format_is_asked_about():
    with pytest.raises(InputError, match=r"Is 46391.25 under 'Actual end' a date"):
        opened("Job,Machine,Time,Actual end\nA,Saw,1,46391.25")


def test_now_may_be_when_the_file_was_saved():
    Path("a.csv").write_text(DATED)
    os.utime("a.csv", (0, datetime(2027, 1, 4, 8, 0, 30).timestamp()))
    document = read_document("a.csv", table={"now": "file", "start": "2027-01-04"}, warn=[].append)
    assert (document.shop.now, document.source.choices) == (480, {"now": "file"})


def test_of_two_that_run_on_one_machine_the_earlier_is_taken_off_and_named():
    document = opened(f"{HEAD}A,Saw,2,,10,Running,5,,,1,\nB,Saw,2,,10,Running,,,,4,", warnings := [])
    assert reports_of(document) == {"A/1": Report(left=10), "B/1": Report("Saw", 4)}
    assert any("A/1 is left open, as machine Saw is taken by B/1" in line for line in warnings)


def test_the_machines_that_work_has_run_on_are_those_of_its_workcenter():
    text = "Job,Workcenter,Time,Status,Actual machine,Done by\nA,Turning,1,WIP,L1,Night shift\nB,Turning,1,WIP,L2,"
    assert reports_of(opened(text, warnings := [])) == {"A/1": Report("L1", 0), "B/1": Report("L2", 0)}
    assert any("no such workers" in line and "Night shift" in line for line in warnings)


def test_the_shop_workbook_holds_now_and_all_progress():
    write("a.xlsx", shop := read(UNDER_WAY))
    assert shop.now and read_document("a.xlsx", warn=pytest.fail).shop == shop
