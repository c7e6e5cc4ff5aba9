import pytest
from openpyxl import load_workbook

from lekin_py import read, write
from tests.support.lekin_files import write_workspace
from tests.support.shops import sample, sample_path

JOB_SHOP = sample_path("job-shop")


def test_solve_writes_the_schedule_and_convert_the_shop(lekin, tmp_path):
    assert lekin("solve", JOB_SHOP, "--method", "edd", "--output", tmp_path / "schedule.xlsx")[0] == 0
    assert load_workbook(tmp_path / "schedule.xlsx").sheetnames[:3] == ["Operations", "Jobs", "Objectives"]
    assert lekin("convert", JOB_SHOP, tmp_path / "shop.xlsx")[0] == 0
    assert read(tmp_path / "shop.xlsx") == sample("job-shop")


def test_export_writes_a_stored_schedule_in_the_chosen_style(lekin, tmp_path):
    path, output = write_workspace(tmp_path), tmp_path / "a.csv"
    assert lekin("export", path, "--output", output, "--schedule", "By hand", "--csv-separator", "semicolon")[0] == 0
    assert output.read_text("utf-8-sig").count("\nJob 2;") == 2
    assert "ends in .csv" in lekin("export", path, "--output", tmp_path / "a.xlsx", "--csv-decimal", "comma")[2]
    assert ".csv, .xlsx or .html" in lekin("export", path, "--output", tmp_path / "a.json")[2]


@pytest.mark.parametrize(
    "command",
    [
        ("solve", "--output"),
        ("export", "--output"),
        ("convert",),
        ("trade-offs", "--objective", "makespan,late-jobs", "--output"),
    ],
)
def test_the_input_table_is_never_written_over(lekin, tmp_path, monkeypatch, command):
    write(path := tmp_path / "plan.xlsx", sample("job-shop"))
    before = path.read_bytes()
    monkeypatch.chdir(tmp_path)
    status, _, message = lekin(command[0], path, *command[1:], "plan.xlsx")
    assert (status, path.read_bytes()) == (2, before)
    assert "choose another name" in message
