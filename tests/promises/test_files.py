"""A file that a release has saved opens, whole, in every later one. The files here are never changed or removed."""

import hashlib
import json
import random
from pathlib import Path

import jsonschema
import msgspec
import openpyxl
import pytest
from hypothesis import given

from lekin_py import Document, InputError, evaluate, read_document, write
from lekin_py.formats.shop_file.document import VERSION, native_bytes
from lekin_py.formats.shop_file.schema import PUBLISHED, schema_text, shop_file_schema
from lekin_py.model.problem import Problem
from lekin_py.shipped import SAMPLE_SHOPS
from tests.support.checker import assert_feasible
from tests.support.random_shops import by_name, random_sequences, shops

HERE = Path(__file__).parent
FIRST = HERE / "version-1.lekin.json"
SECOND = HERE / "version-2.lekin.json"
UNDER_WAY = HERE / "version-2-under-way.lekin.json"
SCENARIOS = HERE / "version-2-scenarios.lekin.json"
WORKBOOK = HERE / "workbook-1.xlsx"
VALIDATOR = jsonschema.Draft202012Validator(shop_file_schema())


def content(path):
    return json.loads(path.read_text("utf-8"))


def times(result):
    return [(o.job, o.operation, o.machine, o.worker, o.start, o.setup, o.end) for o in result.operations]


def test_the_version_1_file_is_as_it_was_released():
    assert (
        hashlib.sha256(FIRST.read_bytes()).hexdigest()
        == "2cfc4caf528d86cb126474aabaf1712e03a5595272e3b896b8f4b09beb2396f4"
    )


def test_it_opens_with_the_same_times():
    document = read_document(FIRST)
    result = evaluate(document.shop, document.schedule)
    assert times(result) == [
        ("Table", "legs", "Saw 1", None, 6, 0.7, 8.7),
        ("Table", "top", "Säge 2", None, 2.5, 0, 4.5),
        ("Service", "1", "Säge 2", None, 4.5, 0, 5.5),
        ("Stool", "1", "Kiln", None, 0, 0, 3),
        ("Shelf", "1", "Kiln", None, 0, 0, 3),
        ("Stool", "2", "Bench", "junior.2", 3, 0, 5),
        ("Table", "join", "Bench", "senior.1", 7.7, 0, 9.7),
    ]
    assert_feasible(document.shop, result)
    logged = evaluate(document.shop, document.log[0])
    assert (logged.schedule.name, logged.values["weighted-completion"]) == ("One by one", 33.25)


def test_nothing_of_it_is_lost_when_it_is_saved_again(tmp_path):
    write(tmp_path / "again.lekin.json", read_document(FIRST))
    assert content(tmp_path / "again.lekin.json") == content(FIRST) | {"version": VERSION}


def test_the_workbook_of_release_1_opens_whole():
    digest = hashlib.sha256(WORKBOOK.read_bytes()).hexdigest()
    assert digest == "15563994fc7637d07b2f0b8bffec749295105d28a72b5dbc4ef087ad94542752"
    assert read_document(WORKBOOK, warn=pytest.fail).shop == read_document(FIRST).shop


def test_a_shop_that_uses_nothing_new_gives_the_workbook_that_it_gave(tmp_path):
    def cells(path):
        return [(sheet.title, list(sheet.values)) for sheet in openpyxl.load_workbook(path)]

    write(tmp_path / "again.xlsx", read_document(FIRST).shop)
    assert cells(tmp_path / "again.xlsx") == cells(WORKBOOK)


def test_the_version_2_file_opens_with_the_same_times():
    first, document = read_document(FIRST), read_document(SECOND)
    result = evaluate(document.shop, document.schedule)
    assert times(result) == [
        *times(evaluate(first.shop, first.schedule)),
        ("Door", "press", "Press 1", "setters.1", 9, 1, 11.5),  # set up while the door is still on its way
        ("Door", "veneer", "Press 1", None, 15, 0, 17),  # unbroken, so not before the overtime
        ("Cabinet", "fit", "Press 2", None, 5, 0, 6),  # once the stool is done
        ("Door", "prime", "Varnisher", None, 3, 0, 7),
        ("Cabinet", "coat", "Varnisher", None, 6, 0, 11),  # beside the door
    ]
    assert_feasible(document.shop, result)
    assert evaluate(document.shop, document.log[0]).values["weighted-completion"] == 63.25


def test_the_version_2_file_with_progress_opens_with_the_same_times():
    document = read_document(UNDER_WAY, warn=pytest.fail)
    result = evaluate(document.shop, document.schedule)
    assert times(result) == [
        ("Axle", "1", "Saw", "hands.1", 0, 0, 6),
        ("Gear", "1", "Saw", "hands.1", 6, 0, 10),
        ("Pin", "1", "Saw", None, 10, 1, 12),
        ("Axle", "2", "Mill 1", None, 7, 2, 15),
        ("Gear", "2", "Mill 2", None, 10, 1, 14),
        ("Pin", "2", "Mill 2", None, 14, 0, 18),
    ]
    assert_feasible(document.shop, result)


def test_the_version_2_file_with_scenarios_opens_with_the_same_shops():
    document = read_document(SCENARIOS, warn=pytest.fail)
    assert ["".join(job.id for job in each.shop.jobs) for each in document.log] == ["BAZ", "BAZ", "ABCDE"]
    assert [evaluate(document.shop, each).values["makespan"] for each in document.log] == [99, 75, 99]


@pytest.mark.parametrize("path", [SCENARIOS, SECOND, UNDER_WAY])
def test_nothing_of_version_2_is_lost_when_it_is_saved_again(tmp_path, path):
    write(tmp_path / "again.lekin.json", read_document(path))
    assert content(tmp_path / "again.lekin.json") == content(path) | {"version": VERSION}


def test_what_a_file_remembers_of_its_table_is_saved_again(tmp_path):
    (path := tmp_path / "a.lekin.json").write_bytes((HERE / "version-2-source.lekin.json").read_bytes())
    document, before = read_document(path), path.read_bytes()
    write(path, document)
    assert (Path(document.source.path), path.read_bytes()) == (tmp_path / "exports" / "orders.csv", before)


def test_the_files_of_the_present_version_have_every_field():
    """So a new field needs a new version, and a new file here."""
    unused = set()

    def walk(value):
        if isinstance(value, msgspec.Struct):
            yield from ((type(value).__name__, field) for field in msgspec.to_builtins(value))
            unused.update((type(value).__name__, field) for field in value.__struct_fields__)
            value = msgspec.structs.astuple(value)
        for part in value if isinstance(value, tuple) else ():
            yield from walk(part)

    used = {field for path in HERE.glob(f"version-{VERSION}*.lekin.json") for field in walk(read_document(path))}
    assert unused - used == set() and ("Step", "locked") in used


def test_a_newer_file_is_refused_by_name(tmp_path):
    (tmp_path / "new.lekin.json").write_text(json.dumps(content(FIRST) | {"version": VERSION + 1, "robots": []}))
    with pytest.raises(InputError, match=rf"new.lekin.json: it has format version {VERSION + 1} and needs a newer"):
        read_document(tmp_path / "new.lekin.json")


def test_the_published_schema_is_the_one_that_the_code_gives():
    VALIDATOR.check_schema(shop_file_schema())
    assert PUBLISHED.read_text("utf-8") == schema_text(), "run python -m lekin_py.formats.shop_file.schema"


def test_the_schema_takes_the_samples_and_refuses_a_wrong_field():
    for path in (*HERE.glob("*.lekin.json"), *SAMPLE_SHOPS.glob("*.lekin.json")):
        VALIDATOR.validate(content(path))
    for wrong in ({"job": []}, {"time": {"unit": "week"}}, {"crews": [{"id": "a"}]}, {"time": {"decimals": 4}}):
        assert not VALIDATOR.is_valid(content(FIRST) | wrong)


@pytest.mark.parametrize(
    "wrong", [{"wait": -1}, {"fixed_time": -1}, {"size": 0}, {"attended": "never"}, {"tools": ["Clamp", "Clamp"]}]
)
def test_the_schema_refuses_what_is_out_of_range(wrong):
    shop = content(SECOND)
    shop["jobs"][0]["operations"][0] |= wrong
    assert not VALIDATOR.is_valid(shop)


@given(shops())
def test_the_schema_takes_whatever_is_saved(shop):
    problem = Problem(shop)
    schedule = by_name(problem, random_sequences(problem, random.Random(0)))
    VALIDATOR.validate(json.loads(native_bytes(Document(shop, schedule))))
