import json
import os
import random
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st
from msgspec.structs import replace

from lekin_py import (
    Calendar,
    Crew,
    Document,
    InputError,
    Job,
    Operation,
    Optimization,
    Shop,
    TimeScale,
    read,
    read_document,
    write,
)
from lekin_py.model.problem import Problem
from lekin_py.workspace.samples import sample_paths
from tests.support.random_shops import by_name, random_sequences, shops
from tests.support.shops import center, job_shop

TEXT = """{"format": "lekin-py", "version": 1,
 "workcenters": [{"id": "Säge", "machines": [{"id": "Säge 1"}]}],
 "jobs": [{"id": "Order", "due": 5, "operations": [{"id": "cut", "workcenter": "Säge", "time": 2.5}]}]}
"""


@given(shops(), st.integers())
def test_writing_and_reading_changes_nothing(tmp_path, shop, seed):
    problem, rng = Problem(shop), random.Random(seed)
    current, logged = (by_name(problem, random_sequences(problem, rng, holds=True)) for _ in range(2))
    document = Document(shop, current, [replace(logged, name="Plan B", method="edd", seconds=0.25, color="#102030")])
    write(path := tmp_path / "shop.lekin.json", document)
    first = path.read_bytes()
    assert read_document(path) == document
    write(path, read_document(path))
    assert path.read_bytes() == first


@given(st.text(st.characters(exclude_categories=["Cs"]), min_size=1).filter(str.strip))
def test_any_name_survives(tmp_path, name):
    shop = Shop([center(name)], [Job(name, [Operation(name, 1, name, family=name)], note=name)], name)
    write(tmp_path / "shop.json", shop)
    assert read(tmp_path / "shop.json") == shop


@pytest.mark.parametrize("path", sample_paths(), ids=lambda path: path.name)
def test_the_samples_say_what_they_teach_and_are_laid_out_as_a_save_would(tmp_path, path):
    (copy := tmp_path / path.name).write_bytes(path.read_bytes())
    write(copy, document := read_document(copy))
    assert document.shop.note
    assert (tmp_path / path.name).read_text("utf-8") == path.read_text("utf-8")


def test_each_operation_has_a_line_of_its_own(tmp_path):
    write(tmp_path / "shop.json", job_shop([("A", 1), ("B", 2)]))
    assert '   {"id": "2", "workcenter": "B", "time": 2}' in (tmp_path / "shop.json").read_text().splitlines()


def test_each_holiday_and_absence_of_a_long_list_has_a_line_of_its_own(tmp_path):
    closed = [(f"2027-01-0{day}", f"2027-01-0{day + 1}") for day in range(1, 5)]
    crew = Crew("c", 1, away={"c.1": [(n, n + 1) for n in range(4)]})
    shop = Shop([], [], "", TimeScale("hour", 0, "2027-01-01"), [Calendar("days", closed=closed)], [crew])
    write(path := tmp_path / "shop.json", shop)
    assert {'   ["2027-01-02", "2027-01-03"],', "   [1, 2],"} <= set(path.read_text().splitlines())
    assert read(path) == shop


def test_a_file_remembers_how_to_optimize_even_with_names_that_are_not_known(tmp_path):
    chosen = Optimization("theirs", ["late-jobs", "robots"], [2.5, 0], {"a": True, "b": 1, "c": 0.5, "d": "1"})
    write(path := tmp_path / "shop.json", Document(job_shop([("A", 1)]), optimization=chosen))
    assert repr(read_document(path).optimization) == repr(chosen)
    write(path, Document(job_shop([("A", 1)]), optimization=Optimization()))
    assert "optimization" not in path.read_text()


def test_a_command_is_neither_saved_nor_read(tmp_path):
    chosen, warnings = {"method": " Program", "objective": ["makespan"], "options": {"command": "mine.exe"}}, []
    document = Document(job_shop([("A", 1)]), optimization=Optimization(**chosen))
    write(path := tmp_path / "shop.json", document, warn=warnings.append)
    assert "mine.exe" not in path.read_text()
    path.write_text(json.dumps(json.loads(TEXT) | {"optimization": chosen}))
    assert read_document(path, warn=warnings.append).optimization == Optimization(objective="makespan")
    assert ["external program" in warning for warning in warnings if "rounded up" not in warning] == [True, True]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "utf-32", "cp1252"])
@pytest.mark.parametrize("name", ["shop.lekin.json", "SHOP.JSON", "shop.txt"])
@pytest.mark.filterwarnings("ignore:.*read as Windows-1252")
def test_any_common_encoding_and_name(tmp_path, encoding, name):
    (tmp_path / name).write_bytes(TEXT.replace("\n", "\r\n").encode(encoding))
    assert read(tmp_path / name).workcenters[0].id == "Säge"


@pytest.mark.parametrize(
    ("right", "wrong", "message"),
    [
        ('"due"', '"dew"', "job 'Order': there is no field 'dew'"),
        ('"time"', '"tiem"', "job 'Order', operation 'cut': there is no field 'tiem'; did you mean 'time'?"),
        ('"operations"', '"operatons"', "did you mean 'operations'?"),
        ('"version"', '"verison"', "did you mean 'version'?"),
        ('"id": "Säge 1"', '"speed": 1', "workcenter 'Säge', machine number 1: the field 'id' is missing"),
        ('"id": "Order"', '"id": 17', "job number 1, id: expected text in quotes, but found 17"),
        ("2.5", '"long"', "operation 'cut', time: expected a number, but found 'long'"),
        ("2.5", "NaN", "time must be a number"),
        ("2.5", "2,5", "line 3, column"),
        ('"due": 5', '"due": 5, "due": 6', "the field 'due' is given twice in 'Order'"),
        ('"due": 5', '"due": 5.5', "job 'Order': due 5.5 falls between ticks; time.decimals = 1"),
        ('"version": 1', '"version": 3', "needs a newer lekin-py"),
        ('"version": 1', '"time": {"unit": "minutes"}', "time, unit: 'minutes' is not known; did you mean 'minute'?"),
        (
            '"version": 1',
            '"log": [{"name": "Old", "machines": [], "color": "red"}]',
            "schedule 'Old': color must look like",
        ),
        ("2.5", '2, "attended": "set up"', "operation 'cut', attended: 'set up' is not known; did you mean 'setup'?"),
        ("2.5", '2, "needs": [17]', "operation 'cut', needed job number 1: expected text in quotes, but found 17"),
        ("2.5", '2, "tools": "Jig"', "operation 'cut', tools: expected a list in [ ], but found 'Jig'"),
        ('"version": 1', '"tools": [{"id": "Jig", "cuont": 2}]', "tool 'Jig': there is no field 'cuont'; did you"),
        ('"version": 1', '"parts": [{"id": "P", "operations": [{}]}]', "part 'P', operation number 1: the field"),
        ('"version": 1', '"calendars": [{"id": "c", "open": [[]]}]', "'c', open period number 1: expected a pair"),
        ('"version": 1', '"crews": [{"id": "c", "size": 1, "away": []}]', "crew 'c', away: expected fields in { }"),
        ('"version": 1', '"schedule": {"tools": [{"tool": "Jig"}]}', "schedule, tool 'Jig': the field 'number' is"),
        ('"version": 1', '"optimization": {"metod": "edd"}', "optimization: there is no field 'metod'; did you"),
        (TEXT, "[" * 100_000, "nested too deeply"),
        (TEXT, "[]", "not a shop"),
        (TEXT, " \n", "the file is empty"),
    ],
    ids=lambda text: text[:20],
)
def test_a_fault_names_file_place_and_cause(tmp_path, right, wrong, message):
    (path := tmp_path / "shop.lekin.json").write_text(TEXT.replace(right, wrong), encoding="utf-8")
    with pytest.raises(InputError, match=f"^{re.escape(str(path))}: .*{re.escape(message)}"):
        read(path)


def test_a_missing_file_names_its_nearest_neighbour(tmp_path):
    (tmp_path / "orders.json").touch()
    with pytest.raises(InputError, match=re.escape("no such file; did you mean 'orders.json'?")):
        read(tmp_path / "order.json")


def test_a_failed_save_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch):
    (path := tmp_path / "shop.json").write_text("old")

    def full_disk(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(InputError, match="cannot be saved: the disk is full"):
        write(path, job_shop([("A", 1)]))
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("shop.json", "old")]


@pytest.mark.skipif(os.name == "nt", reason="needs POSIX links and modes")
def test_a_save_goes_through_a_link_and_keeps_the_permissions(tmp_path):
    (target := tmp_path / "real.json").touch(0o640)
    (link := tmp_path / "link.json").symlink_to(target)
    write(link, job_shop([("A", 1)]))
    assert link.is_symlink()
    assert (json.loads(target.read_text())["version"], target.stat().st_mode & 0o777) == (2, 0o640)
