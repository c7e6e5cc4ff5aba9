import json

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from msgspec.structs import replace

from lekin_py import Document, InputError, evaluate, explain, export_schedule, read_document, solve, write
from lekin_py.cli.main import run
from lekin_py.formats.shop_file.document import native_bytes
from tests.support.calendars.what_ifs import WORKS, a_day_on, kept, order, with_saturday, with_second_laser
from tests.support.random_shops import random_shop, under_way
from tests.support.shops import job_shop

LOG = [kept(with_saturday(WORKS), "Saturday"), kept(with_second_laser(WORKS), "Laser"), kept(a_day_on(WORKS), "Later")]
DOCUMENT = Document(WORKS, solve(WORKS, "fcfs").schedule, LOG)


@pytest.fixture
def path(tmp_path):
    write(tmp_path / "a.lekin.json", DOCUMENT)
    return tmp_path / "a.lekin.json"


def edit(path, change):
    change(data := json.loads(path.read_text("utf-8")))
    path.write_text(json.dumps(data))


@settings(max_examples=15)
@given(st.lists(st.integers(0, 10**6), min_size=3, max_size=3))
def test_any_shops_come_back_from_the_file(tmp_path_factory, seeds):
    shop, *others = (under_way(random_shop(seed), seed) for seed in seeds)
    document = Document(shop, None, [kept(each, str(n)) for n, each in enumerate([*others, shop, others[0]])])
    write(path := tmp_path_factory.mktemp("shops") / "a.json", document)
    warnings = []
    assert read_document(path, warn=warnings.append) == document
    assert all("rounded up" in warning for warning in warnings)


def test_only_differences_are_stored_a_line_each_and_a_shop_that_several_share_once(path):
    line = '{"action": "add", "path": ["workcenters", "Laser", "machines"], "value": {"id": "Laser 2"}, "place": 1}'
    assert line in [each.strip() for each in path.read_text("utf-8").splitlines()]
    old = replace(WORKS, jobs=[replace(order(f"Old {n}"), note="last week") for n in range(9)])
    log = [kept(old, "one"), kept(old, "two"), kept(with_second_laser(old), "three")]
    assert native_bytes(Document(WORKS, None, log)).count(b"last week") == 9


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"path": ["workcenters", "Lasr", "machines"]}, "there is no workcenter 'Lasr'; did you mean 'Laser'"),
        ({"path": ["workcenters", "Laser", "machine"]}, "no field 'machine' to change; did you mean 'machines'"),
        ({"path": ["workcenters", "Laser"]}, "must end with a field"),
        ({"path": ["name", "x", "name"]}, "goes on after a field"),
        ({"action": "replace"}, "a list of named parts takes add"),
        ({"action": "drop"}, "'drop' is not known"),
        ({"value": {"id": "Laser 2", "speed": "fast"}}, "speed: expected a number"),
        ({"value": {"id": "Laser 2", "speed": 0}}, "speed"),
        ({"value": {"id": "Laser 1"}}, "there is a machine 'Laser 1' already"),
    ],
)
def test_a_wrong_change_is_refused_with_its_place(path, change, message):
    edit(path, lambda data: data["log"][1]["shop"]["changes"][0].update(change))
    with pytest.raises(InputError, match=f"a.lekin.json: logged schedule 'Laser', shop: .*{message}"):
        read_document(path)


def test_a_base_must_come_earlier_and_only_logged_schedules_have_shops(path):
    edit(path, lambda data: data["log"][0]["shop"].update(base=2))
    with pytest.raises(InputError, match="'Saturday', shop: its base must be the number of an earlier"):
        read_document(path)
    edit(path, lambda data: data["schedule"].update(shop={}))
    with pytest.raises(InputError, match="only a logged schedule"):
        read_document(path)
    with pytest.raises(InputError, match="the current schedule is kept with another shop"):
        write(path, Document(WORKS, LOG[0]))


def test_an_edit_of_the_file_by_hand_is_told_of_and_the_file_still_opens(path):
    edit(path, lambda data: data["jobs"].pop(0))
    document = read_document(path, warn=(warnings := []).append)
    assert "edited outside lekin-py" in warnings[0] and "'Later' can no longer be kept with its shop" in warnings[1]
    assert [each.shop and len(each.shop.jobs) for each in document.log] == [1, 1, None]


def test_a_scenario_is_timed_explained_and_exported_in_its_own_shop(tmp_path):
    assert [evaluate(WORKS, each).values["makespan"] for each in (DOCUMENT.schedule, *LOG[:2])] == [77, 29, 8]
    assert explain(WORKS, LOG[0], "B").completion == 29
    export_schedule(tmp_path / "a.csv", WORKS, LOG[1])
    assert "Laser 2" in (tmp_path / "a.csv").read_text("utf-8")
    export_schedule(tmp_path / "a.xlsx", WORKS, DOCUMENT.schedule, log=LOG)
    rows = {row[0]: row[1:] for row in openpyxl.load_workbook(tmp_path / "a.xlsx")["Objectives"].values}
    assert (rows["Makespan (h)"][:3], rows["Its shop differs by"][2]) == ((77, 29, 8), "+ machine Laser 2")
    assert rows["Not comparable, as it has"] == (None, None, None, "3 orders more")


def test_lekins_files_leave_a_scenario_out_and_say_so(tmp_path):
    shop, other = job_shop([("A", 1)]), job_shop([("A", 1)], [("A", 2)])
    write(tmp_path / "a.job", Document(shop, None, [kept(other, "More"), kept(shop, "Same")]), warn=(told := []).append)
    assert "the schedule 'More' is left out" in told[0]
    assert [each.name for each in read_document(tmp_path / "a.job").log] == ["Same"]


def test_the_commands_use_each_schedules_shop(path, capfd):
    assert run(["evaluate", str(path), "--json"]) == 0
    current, _, laser, later = json.loads(capfd.readouterr().out)
    assert (laser["values"]["makespan"], laser["differences"], laser["comparable"]) == (8, ["+ machine Laser 2"], True)
    assert (later["comparable"], "differences" in current) == (False, False)
    assert run(["evaluate", str(path)]) == 0
    assert "not comparable, as it has 3 orders more" in capfd.readouterr().out
    assert run(["explain", str(path), "E", "--schedule", "Later"]) == 0
    assert "'Later' is kept with another shop" in capfd.readouterr().err
