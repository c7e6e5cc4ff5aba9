import csv

import pytest
from openpyxl import load_workbook

from lekin_py import (
    Document,
    InputError,
    Job,
    MachineOrder,
    Operation,
    Part,
    Report,
    Schedule,
    Shop,
    Step,
    Tool,
    ToolOrder,
    Workcenter,
    export_schedule,
    read,
    write,
)
from lekin_py.cli.main import run
from lekin_py.model.features import LABELS, Feature, features_of
from lekin_py.model.problem import Problem
from lekin_py.model.progress import with_reports
from tests.formats.exports.test_dispatch_list import rows_of
from tests.promises.test_files import SECOND
from tests.support.shops import center

SHOP = Shop(
    [Workcenter("Drying", ["Drying"], unlimited=True)],
    [
        Job("Late", [Operation("Drying", 5, tools=["Rack", "Fan"])], release=2, part="Door", customer="=School"),
        Job("Early", [Operation("Drying", 9)]),
    ],
    tools=[Tool("Rack", 2), Tool("Fan")],
)
SCHEDULE = Schedule(
    [MachineOrder("Drying", "Drying", [Step("Late", "1"), Step("Early", "1")])],
    tools=[ToolOrder("Rack", 2, [("Late", "1")]), ToolOrder("Fan", 1, [("Late", "1")])],
)


def test_tables_have_part_customer_and_tools_and_list_unlimited_work_by_start(tmp_path):
    export_schedule(tmp_path / "a.csv", SHOP, SCHEDULE)
    with (tmp_path / "a.csv").open(encoding="utf-8-sig") as file:
        rows = [
            [row[key] for key in ("Job", "Position", "Start", "Part", "Customer", "Tools")]
            for row in csv.DictReader(file)
        ]
    assert rows == [["Early", "1", "0", "", "", ""], ["Late", "2", "2", "Door", "'=School", "Rack.2, Fan"]]
    export_schedule(tmp_path / "a.xlsx", SHOP, SCHEDULE)
    book = load_workbook(tmp_path / "a.xlsx")
    assert [row[-2:] for row in book["Jobs"].values] == [("Part", "Customer"), ("Door", "=School"), (None, None)]
    assert [row[-1] for row in book["Drying"].values] == ["Tools", None, "Rack.2, Fan"]


def test_so_does_the_dispatch_list(tmp_path):
    export_schedule(tmp_path / "a.html", SHOP, SCHEDULE)
    assert rows_of((tmp_path / "a.html").read_text("utf-8")) == [
        ["No.", "Job", "Part", "Customer", "Operation", "Tools", "Start", "Run", "End"],
        ["1", "Early", "", "", "1", "", "0", "9", "9"],
        ["2", "Late", "Door", "=School", "1", "Rack.2, Fan", "2", "5", "7"],
    ]


def test_so_does_the_terminal(tmp_path, capfd):
    write(tmp_path / "a.json", Document(SHOP))
    assert run(["solve", str(tmp_path / "a.json"), "--method", "spt"]) == 0
    lines = [" ".join(line.split()) for line in capfd.readouterr().out.splitlines()]
    assert lines[2:4] == ["Drying Early 1 0 0 9", "Late 1 Rack.1, Fan 2 0 7"]
    assert "Late Door =School 1 2 7" in lines


@pytest.mark.parametrize("suffix", [".mch", ".jsp", ".fjs", ".fajsp"])
def test_what_another_format_cannot_hold_is_named(tmp_path, suffix):
    shop, features = read(SECOND), list(Feature)
    shop = with_reports(shop, {("Shelf", "1"): Report(left=1)}, now=1)
    new = set(features[features.index(Feature.WAITS) :])
    assert new <= features_of(shop).keys()
    with pytest.raises(InputError) as refusal:
        write(tmp_path / f"a{suffix}", shop)
    assert {each for each in new if f"{each.value} (" not in str(refusal.value)} == {Feature.FIXED_TIMES, *LABELS}
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("suffix", [".mch", ".jsp", ".fjs", ".fajsp"])
def test_labels_are_lost_with_a_warning_and_a_fixed_time_goes_into_the_time(tmp_path, suffix):
    route = [Operation("M1", 2, fixed_time=5), Operation("M2", fixed_time=4)]
    job, warnings = Job("J1", route, quantity=3, part="Door", customer="School"), []
    shop = Shop([center("M1"), center("M2")], [job], parts=[Part("Door", route)])
    write(tmp_path / f"a{suffix}", shop, warn=warnings.append)
    assert Problem(read(tmp_path / f"a{suffix}")).shortest_run == (11, 4)
    assert all(label.value in " ".join(warnings) for label in LABELS)
