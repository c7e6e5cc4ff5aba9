from datetime import datetime

import openpyxl
import pytest

from lekin_py import Calendar, Crew, InputError, Job, Machine, Operation, Shop, TimeScale, Workcenter
from lekin_py.engine.solve import solve
from lekin_py.formats.files import read, read_document, write
from lekin_py.formats.tables.sheets.xlsx_writer import sheet_names
from lekin_py.model.schedule import Document
from lekin_py.workspace.samples import sample_paths
from tests.support.random_shops import random_shop

AWKWARD = [
    *("=1+1", "+a", " a ", "007", "1.0", "Total", "Job", "-", "n/a", "#N/A", 'say "a"', '"a"', "a;b", "a, b = 2"),
    *("a\r\nb", "a\x01", "_x0041_", "e\u0301", "a\u200b", "a (3)", "a/b", "[a", "A", "a|b", "工件", "2027-01-04"),
]


def survives(shop, folder):
    write(folder / "a.xlsx", shop)
    warnings = []
    assert read_document(folder / "a.xlsx", warn=warnings.append).shop == shop
    return not warnings


@pytest.mark.parametrize("path", sample_paths(), ids=lambda path: path.name)
def test_a_sample_shop_survives(tmp_path, path):
    assert survives(read(path), tmp_path)


@pytest.mark.parametrize("seed", range(40))
def test_a_random_shop_survives(tmp_path, seed):
    assert survives(random_shop(seed), tmp_path)


@pytest.mark.parametrize("name", AWKWARD)
def test_an_awkward_name_survives_everywhere(tmp_path, name):
    machines = [Machine(name, 1 / 3, 0, name, calendar=name, down=[(-1, 2)], note=name), Machine("a", family="")]
    operations = [
        Operation(name, 0.1 + 0.2, name, family=name, machines={name: 1.125, "a": None}, crews={}, note=name),
        Operation(name, 1, "x", family="", after=[name], crews={name: 2}),
    ]
    shop = Shop(
        [Workcenter(name, machines, {name: {"": 1}, "x": {}}, "#aabbcc", name)],
        [Job(name, operations, due=24, color="#112233", note=name), Job("a", [Operation(name, 1)])],
        name,
        TimeScale("hour", 0, "2027-01-04"),
        [Calendar(name, {"mon": [("6:00", "24:00")], "tue": []}, [("2027-01-05", "2027-01-06T00:00")]), Calendar("x")],
        [Crew(name, 2)],
        name,
    )
    assert survives(shop, tmp_path)
    cells = (cell for sheet in openpyxl.load_workbook(tmp_path / "a.xlsx") for row in sheet for cell in row)
    assert {cell.data_type for cell in cells}.isdisjoint("fe")


def test_the_empty_workbook_is_a_template(tmp_path):
    assert survives(Shop([], []), tmp_path)
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    book["Operations"].append(["A ", 20, "Mill", 2.5])
    book["Operations"].append(["A", 10, "Saw", 1])
    book["Jobs"].append(["A", None, datetime(2027, 1, 5)])
    book["Settings"]["B4"], book["Settings"]["B5"] = "hours", datetime(2027, 1, 4)
    book.save(tmp_path / "a.xlsx")
    shop = read(tmp_path / "a.xlsx")
    assert shop.time == TimeScale("hour", 1, "2027-01-04T00:00")
    assert shop.jobs == (Job("A", [Operation("Saw", 1, "10"), Operation("Mill", 2.5, "20")], due=48),)


def test_schedules_are_left_out_with_a_warning(tmp_path):
    shop, warnings = random_shop(1), []
    write(tmp_path / "a.xlsx", Document(shop, solve(shop, "edd").schedule), warn=warnings.append)
    assert "not its schedules" in warnings[0]


def test_a_shop_is_not_written_as_csv(tmp_path):
    with pytest.raises(InputError, match=r"use \.xlsx"):
        write(tmp_path / "a.csv", random_shop(1))


def test_sheet_names_are_legal_and_unique():
    assert sheet_names(["a/b", "A_B", "", "x" * 40]) == ["a_b", "A_B (2)", "Sheet", "x" * 31]
