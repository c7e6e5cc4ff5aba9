import json

import pytest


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
