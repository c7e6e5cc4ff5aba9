"""What few tables have: each case is one way to write something that others write more plainly."""

import pytest

from lekin_py.formats.tables.layouts import sizes
from tests.formats.tables.reading import found_in, machines_of, options, runs, shop_in

START = "2027-03-08"
WORK = "[Work]\nJob,Machine,Time (min)\nA,Saw,30\n"
FLOOR = "[Machines]\nMachine,Workcenter\nSaw 1,Saws\nSaw 2,Saws\nMill 1,Mills\n[Work]\n"


def test_an_operation_finds_its_workcenter_by_a_machine_or_by_its_name():
    shop = shop_in(f"{FLOOR}Job,Machine,Time\nA,Saw 2,3\nA,Saws,4")
    assert [o.workcenter for o in shop.jobs[0].operations] == ["Saws", "Saws"]
    assert options(shop) == [["Saw 2"], ["Saw 1", "Saw 2"]]


def test_any_machine_is_each_of_the_workcenter():
    assert options(shop_in(f"{FLOOR}Job,Workcenter,Machine,Time\nA,Saws,Any,3")) == [["Saw 1", "Saw 2"]]


@pytest.mark.parametrize(
    ("work", "cause"),
    [
        ("Job,Machines,Time\nA,Saw 1 | Mill 1,3", "its machines are in different workcenters: Saws, Mills"),
        ("Job,Workcenter,Machine,Time\nA,Saws,Saw 3,3", "workcenter 'Saws' has no machine 'Saw 3'"),
    ],
)
def test_machines_must_fit_their_workcenters(work, cause):
    assert str(found_in(FLOOR + work).errors[0]).startswith(f"sheet 'Work', row 2: {cause}")


def test_a_second_matrix_may_give_the_place_of_each_machine_in_the_route():
    sheets = "[Times]\nJob,Saw,Mill,Drill\nA,1,2,3\n[Sequence]\nJob,Saw,Mill,Drill\nA,2,3,1"
    shop = shop_in(sheets, {"matrix": "position"})
    assert (options(shop), runs(shop)) == ([["Drill"], ["Saw"], ["Mill"]], [3, 1, 2])


@pytest.mark.parametrize(
    "table",
    [
        "Job,Machine 1,Machine 10,Machine 2,Time 1,Time 10,Time 2\nA,Saw,Drill,Mill,1,3,2",
        "Job,Time 3,Machine 3,Time 2,Machine 2,Time 1,Machine 1\nA,3,Drill,2,Mill,1,Saw",
        "Job,Step 1,Step 10,Step 2\nA,Saw (1),Drill (3),Mill (2)",
    ],
)
def test_numbered_steps_go_by_their_numbers_and_not_by_their_columns(table):
    shop = shop_in(table)
    assert (options(shop), runs(shop)) == ([["Saw"], ["Mill"], ["Drill"]], [1, 2, 3])


def test_a_part_that_is_spelled_with_other_spaces_is_the_same():
    (job,) = shop_in("Job,Part,Machine,Time\nA,Shaft 20,Saw,1\nA,SHAFT\xa020,Mill,2").jobs
    assert len(job.operations) == 2


def test_an_empty_list_of_orders_is_told():
    found = found_in("[Orders]\nOrder,Part,Qty\n[Routings]\nPart,Step,Machine,Time\nPin,1,Saw,3")
    assert "sheet 'Orders' lists no jobs, so each route is planned once" in found.assumptions


def test_a_cancelled_step_is_left_out_of_its_route():
    shop = shop_in("Job,Step,Machine,Time,Status\nA,1,Saw,1,Open\nA,2,Mill,2,Cancelled\nA,3,Drill,3,Open")
    assert runs(shop) == [1, 3]


def test_an_operation_counts_its_own_pieces():
    table = "Job,Qty,Machine,Time (min),Sheets,Qty done\nA,1000,Press,2,50,10"
    shop = shop_in(table, {"column:Sheets": "own-quantity", "times": "piece"})
    assert (runs(shop), shop.jobs[0].operations[0].progress.left) == ([100], 80)


@pytest.mark.parametrize(
    ("sheet", "down"),
    [
        ("Machine,Date,From,Duration (min)\nSaw,2027-03-08,10:00,90", [(600, 690)]),
        ("Machine,Down from\nSaw,2027-03-09", [(1440, 2880)]),
        ("Machine,First day,Last day\nSaw,2027-03-09,2027-03-10", [(1440, 4320)]),
    ],
)
def test_the_ways_to_give_a_down_time(sheet, down):
    assert list(machines_of(shop_in(f"{WORK}[Maintenance]\n{sheet}", start=START))["Saw"].down) == down


def test_a_roster_names_the_shift_of_each_day():
    shifts = "[Shifts]\nShift,Days,From,To\nEarly,Mon-Fri,6:00,14:00\nLate,Mon-Fri,14:00,22:00\n"
    shop = shop_in(f"{WORK}{shifts}[Roster]\nMachine,Mon,Tue,Wed\nSaw,Early,Late,off", start=START)
    week = next(calendar.week for calendar in shop.calendars if calendar.id == machines_of(shop)["Saw"].calendar)
    assert {day: list(spans) for day, spans in week.items()} == {
        "mon": [("6:00", "14:00")],
        "tue": [("14:00", "22:00")],
    }


def test_a_column_gives_the_time_of_the_export():
    table = "Job,Machine,Time (min),Status,As of\nA,Saw,30,Running,2027-03-08 10:00"
    assert shop_in(table, start=START).now == 600


def test_the_row_of_the_header_can_be_chosen():
    assert runs(shop_in("Job,Machine,Time,Due\nJob,Machine,Time\nA,Saw,3", header="2")) == [3]


@pytest.mark.parametrize(
    ("table", "what"),
    [
        ("Job,M1,M2,M3\nA,1,2,3\nB,4,5,-1", "operations"),
        ("Job,Route\nA,Saw (1) > Mill (2) > Saw (3)\nB,Saw (1) > Mill (-1)", "operations"),
        ("Job,Machine 1,Time 1,Machine 2,Time 2\nA,S,1,M,2\nB,S,1,M,2\nC,S,-1,,", "operations"),
        ("Job,Machine,Time\n" + "".join(f"A,Lathe {n},-1\n" for n in range(5)), "machines"),
    ],
)
def test_too_large_a_table_is_refused_before_its_cells_are_read(monkeypatch, table, what):
    assert found_in(table).errors[0].row is not None
    monkeypatch.setattr(sizes, f"MOST_{what.upper()}", 4)
    assert [str(fault) for fault in found_in(table).errors] == [
        f"there are more than 4 {what}, the most that lekin-py takes"
    ]


@pytest.mark.parametrize(
    "table",
    [
        "Job,M1,M2,M3\nA,1,0,3\nB,4,-,6",
        "Job,Machines,Time\nA,M1 M2,1\nA,M1 M3,1\nA,M2 M3,1\nA,M1 or M2,1\nA,M1/M3,1\nA,M1,1",
    ],
)
def test_skipped_machines_and_lists_do_not_count_towards_a_limit(monkeypatch, table):
    monkeypatch.setattr(sizes, "MOST_OPERATIONS", 4)
    monkeypatch.setattr(sizes, "MOST_MACHINES", 4)
    assert shop_in(table).jobs
