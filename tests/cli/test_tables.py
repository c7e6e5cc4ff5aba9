import json

import pytest

from lekin_py.model.text.formatting import verdict_text


@pytest.fixture
def table(tmp_path):
    (tmp_path / "a.csv").write_text('Job;Machine;Time;Wanted by\nA;Saw;"1,500";1\n')
    return tmp_path / "a.csv"


def test_an_open_question_names_the_flag_that_settles_it(lekin, table):
    status, output, message = lekin("solve", table)
    assert (status, output) == (2, "")
    assert "--table decimal=, (1,500 is 1.5)" in message
    assert '--table "column:Wanted by=' in message


def test_the_flags_settle_it(lekin, table):
    choices = ("--table", "decimal=,", "--table", "column:Wanted by=due")
    status, output, _ = lekin("solve", table, "--method", "edd", "--json", *choices)
    assert (status, json.loads(output)["values"]["total-tardiness"]) == (0, 0.5)


@pytest.mark.parametrize(
    ("choice", "message"),
    [("dates", "takes NAME=VALUE"), ("date=dmy", "did you mean 'dates'"), ("encoding=klingon", "no encoding")],
)
def test_a_wrong_choice_is_named(lekin, table, choice, message):
    status, _, error = lekin("solve", table, "--table", choice)
    assert status == 2
    assert message in error


@pytest.mark.parametrize(
    ("value", "bound", "words"),
    [
        (100, 80, "lower bound 80, at most 20.0 % could be gained"),
        (100, 79, "feasible"),
        (5, 0, "feasible"),
        (-100, -110, "lower bound -110"),
    ],
)
def test_a_bound_is_shown_only_where_it_is_close(value, bound, words):
    assert verdict_text({"figure": value}, False, bound) == f"figure {value}: {words}"
