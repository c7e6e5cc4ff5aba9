import pytest

from lekin_py.engine.replanning.starting_plan import with_now
from lekin_py.model.errors import ScheduleError
from lekin_py.model.problem import Problem
from lekin_py.workspace.by_hand.sequence_text import all_reordered, reordered
from tests.support.shops import job_shop

CROSSING = Problem(job_shop([("A", 3), ("B", 2)], [("B", 4), ("A", 1)]))


def test_all_sequences_change_together_where_one_alone_would_deadlock():
    first = all_reordered(CROSSING, None, ["1, 2", "1, 2"])
    assert first.start == [0, 3, 5, 9]
    with pytest.raises(ScheduleError):
        reordered(first, 0, "2, 1")
    assert all_reordered(CROSSING, first, ["2, 1", "2, 1"]).start == [5, 8, 0, 4]
    assert all_reordered(CROSSING, with_now(first, 1), ["2", "2, 1"]).start == [0, 5, 1, 5]
    with pytest.raises(ScheduleError, match="J1 has already started"):
        all_reordered(CROSSING, with_now(first, 1), ["2, 1", "2, 1"])


@pytest.mark.parametrize(
    ("texts", "reason"),
    [(["1", "1, 2"], "leave out J2 at A"), (["1, 7", ""], "has the number 7"), (["1, 1", ""], "J1 is scheduled twice")],
)
def test_faulty_sequences_are_refused_plainly(texts, reason):
    with pytest.raises(ScheduleError, match=reason):
        all_reordered(CROSSING, None, texts)


def test_a_job_that_returns_is_named_once_for_each_visit():
    problem = Problem(job_shop([("A", 1), ("B", 1), ("A", 1)], [("A", 5)]))
    assert all_reordered(problem, None, ["1, 2, 1", "1"]).start == [0, 1, 6, 1]
