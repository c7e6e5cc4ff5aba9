from datetime import datetime
from pathlib import Path

import openpyxl
import pytest

from lekin_py import Calendar, Crew, InputError, Job, Machine, Operation, Part, Shop, TimeScale, Tool, Workcenter
from lekin_py.engine.documents import read, read_document
from lekin_py.formats.files import write
from lekin_py.formats.tables.sheets.xlsx_writer import sheet_names
from lekin_py.workspace.samples import sample_paths
from tests.support.random_shops import random_shop

EVERY_FIELD = Path(__file__).parents[2] / "promises" / "version-2.lekin.json"
AWKWARD = [
    *("=1+1", "+a", " a ", "007", "1.0", "Total", "Job", "-", "n/a", "#N/A", 'say "a"', '"a"', "a;b", "a, b = 2"),
    *("a\r\nb", "a\x01", "_x0041_", "e\u0301", "a\u200b", "a (3)", "a/b", "[a", "A", "a|b", "工件", "2027-01-04"),
    *("Time", "min", "a.1"),
]


def survives(shop, folder):
    write(folder / "a.xlsx", shop)
    warnings = []
    assert read_document(folder / "a.xlsx", warn=warnings.append).shop == shop
    return all("rounded up" in warning for warning in warnings)


@pytest.mark.parametrize("path", sample_paths(), ids=lambda path: path.name)
def test_a_sample_shop_survives(tmp_path, path):
    assert survives(read(path), tmp_path)


@pytest.mark.parametrize("seed", range(40))
def test_a_random_shop_survives(tmp_path, seed):
    assert survives(random_shop(seed), tmp_path)


def test_a_shop_with_every_field_survives_and_is_marked_for_older_readers(tmp_path):
    assert survives(read(EVERY_FIELD), tmp_path)
    assert ("Format", "lekin-py workbook 2") in [
        row[:2] for row in openpyxl.load_workbook(tmp_path / "a.xlsx")["Settings"].values
    ]


def test_only_what_a_shop_uses_is_added_and_explained(tmp_path):
    assert survives(Shop([Workcenter("Saw", ["Saw"])], [Job("A", [Operation("Saw", 1, wait=0)])]), tmp_path)
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    headers = {header for sheet in book for header in next(sheet.values)}
    assert "Wait after" in headers and headers.isdisjoint({"Fixed time", "Part", "Shared tool", "Unlimited"})
    assert sum(line.startswith(("Wait after:", "Fixed time:")) for (line,) in book["Instructions"].values) == 1


def edited(folder, sheet, row):
    write(folder / "a.xlsx", read(EVERY_FIELD))
    book = openpyxl.load_workbook(folder / "a.xlsx")
    book[sheet].append(row)
    book.save(folder / "a.xlsx")
    return read(folder / "a.xlsx")


def test_a_new_job_takes_the_route_of_its_part_from_the_catalogue(tmp_path):
    shop = edited(tmp_path, "Jobs", ["New", "D-40", "Hotel", None, None, None, 5])
    assert shop.jobs[-1] == Job("New", shop.parts[0].operations, quantity=5, part="D-40", customer="Hotel")
    assert shop.jobs[:-1] == read(EVERY_FIELD).jobs


def test_a_date_that_has_lost_its_format_is_told_of(tmp_path):
    with pytest.warns(match="46392 under 'Due' was read as a number, not as a date; .* --table day-numbers=dates"):
        assert edited(tmp_path, "Jobs", ["New", "D-40", None, None, 46392]).jobs[-1].due == 46392
    assert read(tmp_path / "a.xlsx", table={"day-numbers": "dates"}).jobs[-1].due == 48  # the end of 5 January


@pytest.mark.parametrize(
    ("sheet", "row", "message"),
    [
        ("Absences", ["setters", 1, 2], "'Absences', row 3: 'setters' is not a worker"),
        ("Absences", ["seters.1", 1, 2], "row 3: there is no crew 'seters'; did you mean 'setters'"),
        ("Absences", ["setters.1", 1], "row 3: the period has no end"),
        ("Absences", ["setters.2", 1, 2], "crew 'setters': there is no worker 'setters.2'"),
        ("Overtime", ["dais", "2027-02-01", "2027-02-02"], "row 5: calendar 'dais' has no working hours"),
        ("Overtime", ["days", "2027-02-01"], "'Overtime', row 5: 'To' is empty"),
        ("Changeovers", ["Press", "Press 3", "a", "b", 1], "row 6: workcenter 'Press' has no machine 'Press 3'"),
        ("Changeovers", ["Press", None, None, "b", 1], "row 6: a changeover needs two families and a time"),
        ("Tools", ["Jig", 0], "'Tools', row 4, column B: 0 is not a whole number from 1"),
        ("Catalogue", ["P", 1, "Saw"], "'Catalogue', row 4: .* has no time"),
    ],
)
def test_a_fault_in_a_further_sheet_names_its_place(tmp_path, sheet, row, message):
    with pytest.raises(InputError, match=message):
        edited(tmp_path, sheet, row)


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


@pytest.mark.parametrize("name", AWKWARD)
def test_an_awkward_name_survives_in_what_real_shops_have(tmp_path, name):
    machines = [Machine(name, setups={name: {name: 1}, "x": {}}), Machine("b", setups={})]
    route = [Operation(name, None, name, fixed_time=2, tools=[name, "t"], crews=[name], attended="setup", wait=0)]
    needing = Operation(name, 1, needs=[name, "c"], release=0, tools=[name])
    shop = Shop(
        [Workcenter(name, machines, {name: {"y": 2}}, wait=1)],
        [Job(name, route, part=name, customer=name), Job("b", [needing], part="c"), Job("c", route, any_order=True)],
        time=TimeScale("hour", 0, "2027-01-04"),
        calendars=[Calendar(name, open=[("2027-01-05", "2027-01-06T12:00")])],
        crews=[Crew(name, 2, name, {f"{name}.2": [(-1, 2), (30, 31)], f"{name}.1": []})],
        tools=[Tool(name, 2, name), Tool("t")],
        parts=[Part(name, [*route, needing], name), Part("c", route)],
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
    warnings = []
    write(tmp_path / "a.xlsx", read_document(EVERY_FIELD), warn=warnings.append)
    assert "not its schedules" in warnings[0]


def test_a_shop_is_not_written_as_csv(tmp_path):
    with pytest.raises(InputError, match=r"use \.xlsx"):
        write(tmp_path / "a.csv", random_shop(1))


def test_sheet_names_are_legal_and_unique():
    assert sheet_names(["a/b", "A_B", "", "x" * 40]) == ["a_b", "A_B (2)", "Sheet", "x" * 31]
