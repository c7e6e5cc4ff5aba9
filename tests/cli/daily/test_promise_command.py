import json

import pytest

from lekin_py import Document, Job, Operation, Part, Shop, TimeScale, evaluate, read_document, write
from tests.support.shops import center

JOBS = [Job("[b]Axle", [Operation("A", 10)], due=10), Job("Gear", [Operation("A", 5)], due=40)]
SHOP = Shop(
    [center("A")], JOBS, time=TimeScale("hour", 0, "2027-01-04T00:00"), parts=[Part("Pin", [Operation("A", 1)])]
)


@pytest.fixture
def file(tmp_path):
    plan, other = (evaluate(SHOP, order).schedule for order in (["[b]Axle", "Gear"], ["Gear", "[b]Axle"]))
    write(path := tmp_path / "shop.lekin.json", Document(SHOP, plan, [other]))
    return path


def ends_in(path):
    document = read_document(path)
    return {row.job: row.end for row in evaluate(document.shop, document.schedule).operations}


def test_both_dates_and_the_payers_are_told_and_nothing_is_written(lekin, file):
    before = file.read_bytes()
    status, output, errors = lekin("promise", file, "--part", "Pin", "--quantity", 3)
    words = " ".join(output.split())
    assert (status, errors, file.read_bytes()) == (0, "", before)
    assert "Without making any order late: Mon 4 Jan 13:00 13 h from now. 1 other operation shifts" in words
    assert "If it goes first: Mon 4 Jan 03:00 10 h sooner. 1 order becomes late." in words
    assert "[b]Axle Mon 4 Jan 10:00 Mon 4 Jan 10:00 Mon 4 Jan 13:00 3 h 3 h" in words
    record = json.loads(lekin("promise", file, "--like", "Gear", "--quantity", 1, "--json")[1])
    assert (record["date"], record["calendar_date"], record["first"]["date"]) == (15, "2027-01-04T15:00:00", 5)
    assert record["first"]["delays"] == [{"job": "[b]Axle", "due": 10, "before": 10, "after": 15, "tardiness": 5}]


@pytest.mark.parametrize(
    ("flags", "due", "ends"),
    [
        ([], 13, {"[b]Axle": 10, "Pin": 13, "Gear": 18}),
        (["--first", "--due", "2027-01-04"], 24, {"Pin": 3, "[b]Axle": 13, "Gear": 18}),
        (["--first", "--at", "2027-01-04T11:00"], 18, {"[b]Axle": 10, "Gear": 15, "Pin": 18}),
    ],
)
def test_booking_saves_the_promised_schedule_and_keeps_the_log_book(lekin, file, flags, due, ends):
    status, _, errors = lekin("promise", file, "--part", "Pin", "--quantity", 3, "--output", file, *flags)
    document = read_document(file)
    assert (status, errors, document.shop.jobs[-1].due, ends_in(file), len(document.log)) == (0, "", due, ends, 1)


def test_a_file_without_a_schedule_gets_one_by_a_rule(lekin, file):
    write(file, SHOP)
    status, output, errors = lekin("promise", file, "--part", "Pin", "--quantity", 3, "--json")
    assert (status, json.loads(output)["date"], "holds no schedule" in errors) == (0, 13, True)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ([], "either --part PART or --like JOB"),
        (["--like", "Gears"], "shop.lekin.json: there is no job 'Gears'"),
        (["--like", "Gear", "--first"], "needs --output"),
        (["--like", "Gear", "--at", "soon"], "--at: "),
    ],
)
def test_bad_input_is_named(lekin, file, flags, message):
    status, output, errors = lekin("promise", file, "--quantity", 1, *flags)
    assert (status, output, message in errors) == (2, "", True), errors
