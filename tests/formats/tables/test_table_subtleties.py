import pytest

from lekin_py import solve
from lekin_py.formats.tables.reader import understand
from lekin_py.formats.tables.sheets.sheet import Sheet
from tests.formats.tables.test_table_layouts import shop_of, understood

WORK = [["Job", "Machine", "Time (min)", "Family"], ["A", "Saw", 1, "oak"], ["B", "Saw", 2, "pine"], ["B", "Mill", 1]]
MATRIX = [["oak", "-", 15], ["Pine", 5, "x"]]
TIMES = {"oak": {"pine": 15}, "pine": {"oak": 5}}


def test_rows_without_a_name_stay_with_a_job_whose_first_row_is_faulty():
    found = understood("Job,Step,Machine,Time\nA,1,Saw,1\n,2,Mill,1\nB,1,Saw,soon\n,2,Mill,1\nC,1,Saw,1")
    assert ([str(error) for error in found.errors], found.questions) == (
        ["row 4, column D: 'soon' is not a number"],
        [],
    )


@pytest.mark.parametrize("header", ["Ship by", "Ship-by date", "Deliver by", "Finish by", "Needed by"])
def test_further_names_of_a_due_date(header):
    assert shop_of(f"Job,Machine,Time,{header}\nA,Saw,1,9").jobs[0].due == 9


def test_steps_in_scientific_notation_are_put_in_order():
    (job,) = shop_of("Job,Step,Machine,Time\nA,2.0E+01,Mill,1\nA,1.0E+01,Saw,1").jobs
    assert [(operation.id, operation.workcenter) for operation in job.operations] == [("10", "Saw"), ("20", "Mill")]


def test_a_quantity_is_whole_whatever_the_decimal_mark_of_the_times():
    shop = shop_of("Job;Machine;Time per piece;Qty\nA;Saw;1,5;1,500\nB;Saw;1,250;2,000 pcs")
    assert [(job.operations[0].time, job.quantity) for job in shop.jobs] == [(1.5, 1500), (1.25, 2000)]


@pytest.mark.parametrize(
    ("text", "key", "answer"),
    [
        ("Job,Machine,Time\nA,Saw,1:30", "clock", "m:ss"),
        (",Saw,Mill\nA,0,1\nB,1,1", "zeros", "keep"),
        ("Job;Machine;Time\nA;Saw;1,500\nB;Saw;1,5", "decimal", "."),
        ("Job,Machine,Time,Setup (min)\nA,Saw,1,1", "unit", "hour"),
        ("Job,Machine,Hours,Release,Due\nA,Saw,1,2027-01-04,2027-01-05", "due-time", "start"),
    ],
)
def test_an_assumption_is_no_longer_told_once_it_is_overruled(text, key, answer):
    def told(**choices):
        return next(question.text for question in understood(text, **choices).questions if question.key == key)

    assert "read as" in told()
    assert "read as" not in told(**{key: answer})


def with_matrix(name, rows, **choices):
    found = understand([Sheet("Work", WORK), Sheet(name, rows)], choices)
    assert found.shop, (found.errors, found.questions)
    return found.shop


@pytest.mark.parametrize(
    ("name", "rows", "places"),
    [
        ("Changeovers", [[None, "oak", "pine"], *MATRIX], ["Saw", "Mill"]),
        ("Sheet2", [["From \\ To", "oak", "pine"], *MATRIX], ["Saw", "Mill"]),
        ("Saw setups", [["Family", "oak", "pine"], *MATRIX], ["Saw"]),
        ("Sheet2", [["Saw setups (min)", "oak", "pine"], *MATRIX], ["Saw"]),
        ("Sheet2", [["Setup times at the saw"], [], [None, "oak", "pine"], *MATRIX], ["Saw"]),
        ("Setups", [["Workcenter", "From", "oak", "pine"], ["Saw", *MATRIX[0]], [None, *MATRIX[1]]], ["Saw"]),
    ],
)
def test_a_matrix_of_changeovers_is_read_from_row_to_column(name, rows, places):
    shop = with_matrix(name, rows)
    assert {center.id: center.setups for center in shop.workcenters if center.setups} == dict.fromkeys(places, TIMES)
    assert solve(shop, "spt").values["total-setup"] == 15


def test_the_workcenter_and_the_unit_of_a_matrix_of_changeovers():
    shop = with_matrix("Setups", [["Hours", "oak", "pine"], ["oak", 0, 0.5]], **{"changeovers:Setups": "Mill"})
    assert [center.setups for center in shop.workcenters] == [{}, {"oak": {"oak": 0, "pine": 30}}]
