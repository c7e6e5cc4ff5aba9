"""What the exports say of work that has begun."""

import csv

import openpyxl
import pytest

from lekin_py import InputError, Job, Operation, Report, Shop, Workcenter, export_schedule, solve, write

REPORTS = {"Done": Report("Mill", 0, 7), "Going": Report("Saw", 6, left=3), "Off": Report(left=2), "Open": None}
SHOP = Shop(
    [Workcenter("Saw", ["Saw"]), Workcenter("Mill", ["Mill"])],
    [Job(name, [Operation("Saw", 5, progress=report)]) for name, report in REPORTS.items()],
    now=8,
)


def exported(path):
    export_schedule(path, SHOP, solve(SHOP, "spt"))
    return path


def test_the_table_of_all_operations_has_states_and_the_time_left(tmp_path):
    rows = csv.DictReader(exported(tmp_path / "a.csv").read_text("utf-8-sig").splitlines())
    assert [[row[name] for name in ("Job", "Workcenter", "Position", "Run", "State", "Left")] for row in rows] == [
        ["Going", "Saw", "1", "5", "running", "3"],
        ["Off", "Saw", "2", "2", "partly done", "2"],
        ["Open", "Saw", "3", "5", "", ""],
        ["Done", "Mill", "", "7", "finished", ""],
    ]


def test_lists_for_the_floor_leave_finished_work_out(tmp_path):
    page = exported(tmp_path / "a.html").read_text()
    assert "Done" not in page and "Mill" not in page and ">running</td>" in page and ">Left<" in page
    book = openpyxl.load_workbook(exported(tmp_path / "a.xlsx"))
    assert book["Mill"].max_row == 1
    assert [row[-1] for row in book["Jobs"].values] == ["State", "finished", "under way", "under way", None]


@pytest.mark.parametrize("name", ["a.job", "a.jsp", "a.fjs", "a.fajsp"])
def test_formats_without_progress_say_so(tmp_path, name):
    with pytest.raises(InputError, match=r"progress from the floor \(operation 'Done/1'\)"):
        write(tmp_path / name, SHOP)
