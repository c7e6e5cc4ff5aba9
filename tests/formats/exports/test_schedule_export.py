import csv
from datetime import datetime

import pytest
from msgspec.structs import replace
from openpyxl import load_workbook

from lekin_py import InputError, Job, Operation, Shop, TimeScale, read, solve, write
from lekin_py.formats.exports.schedule import MOST_MACHINE_SHEETS, export_schedule
from lekin_py.model.objectives import OBJECTIVES
from tests.support.shops import center, job_shop, sample

FORMULAS = ["=1+1", "+1", "-A1", "@SUM(A1)", "\t=1", "\r=1", " =1"]


def exported(path, shop, **how):
    export_schedule(path, shop, solve(shop, "fcfs").schedule, **how)
    return path


def csv_rows(path, separator=","):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file, delimiter=separator))


def records(sheet):
    headings, *rows = sheet.values
    return [dict(zip(headings, row, strict=True)) for row in rows]


def named_jobs(names):
    return Shop([center("A")], [Job(name, [Operation("A", 1)]) for name in names])


@pytest.mark.parametrize("name", ["job-shop", "crews", "parallel-machines", "factory"])
def test_the_csv_holds_the_times_of_the_result(tmp_path, name):
    shop = sample(name)
    result = solve(shop, "edd")
    export_schedule(path := tmp_path / "a.csv", shop, result.schedule)

    def time(text):
        if shop.time.origin is None:
            return float(text)
        seconds = (datetime.fromisoformat(text) - datetime.fromisoformat(shop.time.origin)).total_seconds()
        return seconds / {"minute": 60, "hour": 3600}[shop.time.unit]

    rows = [{heading.split()[0]: text for heading, text in row.items()} for row in csv_rows(path)]
    assert [
        (r["Job"], r["Operation"], r["Machine"], r["Worker"], time(r["Start"]), float(r["Setup"]), time(r["End"]))
        for r in rows
    ] == [(o.job, o.operation, o.machine, o.worker or "", o.start, o.setup, o.end) for o in result.operations]


def test_the_csv_has_a_mark_and_the_chosen_separator_and_decimal_mark(tmp_path):
    shop = Shop([center("Fräse")], [Job("1.5; x", [Operation("Fräse", 2.5)])], time=TimeScale("hour", 1))
    path = exported(tmp_path / "a.csv", shop, separator=";")
    assert path.read_bytes().startswith(b"\xef\xbb\xbfJob;")
    (row,) = csv_rows(path, ";")
    assert (row["Job"], row["Machine"], row["End (h)"]) == ("1.5; x", "Fräse", "2,5")
    assert csv_rows(exported(path, shop, separator=";", decimal="."), ";")[0]["End (h)"] == "2.5"
    with pytest.raises(InputError, match="separator"):
        exported(path, shop, separator="ab")


def test_names_do_not_become_formulas(tmp_path):
    shop = named_jobs(FORMULAS)
    assert [row["Job"] for row in csv_rows(exported(tmp_path / "a.csv", shop))] == [f"'{name}" for name in FORMULAS]
    book = load_workbook(exported(tmp_path / "a.xlsx", shop))
    assert book["Jobs"]["A2"].value == "=1+1"
    assert "f" not in {cell.data_type for sheet in book for row in sheet for cell in row}


def test_the_workbook_has_dates_lateness_and_the_log_book(tmp_path):
    jobs = [Job("Long", [Operation("Saw", 5)], due=8), Job("Short", [Operation("Saw", 1)], due=2)]
    shop = Shop([center("Saw")], jobs, time=TimeScale("hour", 0, "2027-01-04T06:00"))
    first, second = (replace(solve(shop, rule).schedule, name=rule) for rule in ("lpt", "edd"))
    export_schedule(path := tmp_path / "a.xlsx", shop, first, log=[first, second])
    book = load_workbook(path)
    assert book.sheetnames == ["Operations", "Jobs", "Objectives", "Saw"]
    assert [(r["Completion"], r["Lateness (h)"], r["Late"]) for r in records(book["Jobs"])] == [
        (datetime(2027, 1, 4, 11), -3, "no"),
        (datetime(2027, 1, 4, 12), 4, "yes"),
    ]
    assert [(r["Job"], r["Position"]) for r in records(book["Saw"])] == [("Long", 1), ("Short", 2)]
    objectives = records(book["Objectives"])
    assert len(objectives) == len(OBJECTIVES)
    assert {"Objective": "Total tardiness (h)", "lpt": 4, "edd": 0} in objectives


def test_every_machine_gets_a_legal_sheet_of_its_own(tmp_path):
    names = ["Jobs", "a/b", "a:b", "x" * 40, "x" * 41]
    book = load_workbook(exported(tmp_path / "a.xlsx", job_shop(*([(name, 1)] for name in names))))
    assert len({name.lower() for name in book.sheetnames}) == 3 + len(names)
    assert max(map(len, book.sheetnames)) <= 31
    assert sorted(sheet["A2"].value for sheet in book.worksheets[3:]) == ["J1", "J2", "J3", "J4", "J5"]


def test_too_many_machines_are_told_of(tmp_path):
    count, warnings = MOST_MACHINE_SHEETS + 5, []
    shop = job_shop([(f"M{number}", 1) for number in range(count)])
    book = load_workbook(exported(tmp_path / "a.xlsx", shop, warn=warnings.append))
    assert (len(book.sheetnames), book["Operations"].max_row) == (3 + MOST_MACHINE_SHEETS, count + 1)
    assert f"of the {count} machines" in warnings[0]


def test_another_extension_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"\.csv, \.xlsx or \.html"):
        exported(tmp_path / "a.ods", named_jobs("a"))


@pytest.mark.filterwarnings("ignore::lekin_py.LekinWarning")
def test_due_dates_are_exported_as_they_were_entered(tmp_path):
    (tmp_path / "in.csv").write_text("Job,Machine,Time (h),Due\nA,Saw,1,2027-01-20\nB,Saw,2,2027-01-21 14:00")
    shop = read(tmp_path / "in.csv", table={"start": "2027-01-18"})
    schedule = solve(shop, "edd").schedule
    for name in ("plan.csv", "plan.xlsx"):
        export_schedule(tmp_path / name, shop, schedule)
    write(tmp_path / "shop.xlsx", shop)
    rows = csv.DictReader((tmp_path / "plan.csv").read_text("utf-8-sig").splitlines())
    assert [row["Due"] for row in rows] == ["2027-01-20", "2027-01-21 14:00:00"]
    for name, title in (("plan", "Operations"), ("plan", "Jobs"), ("plan", "Saw"), ("shop", "Jobs")):
        columns = load_workbook(tmp_path / f"{name}.xlsx")[title].columns
        _, *dues = next(column for column in columns if column[0].value.startswith("Due"))
        assert [(cell.value, cell.number_format) for cell in dues] == [
            (datetime(2027, 1, 20), "yyyy-mm-dd"),
            (datetime(2027, 1, 21, 14), "yyyy-mm-dd hh:mm"),
        ]
    assert read(tmp_path / "shop.xlsx") == shop


def test_a_workbook_of_the_first_release_keeps_its_due_date_at_midnight(tmp_path):
    jobs = [Job("A", [Operation("Saw", 1)], due=72)]
    write(tmp_path / "a.xlsx", Shop([center("Saw")], jobs, time=TimeScale("hour", 0, "2027-01-18T00:00")))
    book = load_workbook(tmp_path / "a.xlsx")
    next(column for column in book["Jobs"].columns if column[0].value.startswith("Due"))[1].value = datetime(
        2027, 1, 21
    )
    next(row for row in book["Settings"].rows if row[0].value == "Due dates at midnight")[1].value = "start"
    book.save(tmp_path / "a.xlsx")
    assert read(tmp_path / "a.xlsx").jobs[0].due == 72
