import pytest

from lekin_py import Document, ScheduleError, evaluate, explain, export_chart, solve
from tests.support.shops import job_shop, spans

SHOP = job_shop([("A", 3), ("B", 2)], [("B", 4), ("A", 1)])


def test_a_list_of_jobs_is_their_order_everywhere():
    assert spans(evaluate(SHOP, ["J2", "J1"])) == {"J2/1": (0, 4), "J2/2": (4, 5), "J1/1": (5, 8), "J1/2": (8, 10)}


def test_a_dict_gives_each_machine_its_order():
    assert evaluate(SHOP, {"A": ["J1", "J2"], "B": ["J2", "J1"]}).values["makespan"] == 6


@pytest.mark.parametrize(
    ("sequences", "message"),
    [
        (["J1"], "leaves out J2/1, J2/2"),
        (["J1", "J3"], "there is no job 'J3'"),
        ({"C": []}, "there is no machine 'C'"),
        ({"A": ["J1", "J1"]}, "J1 has no further operation that A can run"),
        ({"A": ["J2", "J1"], "B": ["J1", "J2"]}, "J2/2 waits for J2/1, J1/2 waits for J1/1"),
    ],
)
def test_a_wrong_sequence_is_named(sequences, message):
    with pytest.raises(ScheduleError, match=message):
        evaluate(SHOP, sequences)


def test_a_result_stands_for_its_schedule(tmp_path, qapp):
    result = solve(SHOP, "spt")
    assert (result.value, evaluate(SHOP, result).operations) == (6, result.operations)
    assert explain(SHOP, result, "J1").completion == 6
    export_chart(tmp_path / "chart.svg", SHOP, result, rows="jobs", title="Exercise 3")
    assert "Exercise 3" in (tmp_path / "chart.svg").read_text("utf-8")
    assert Document(SHOP, result).schedule == result.schedule
