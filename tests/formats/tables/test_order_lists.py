import pytest

from lekin_py import read
from tests.formats.tables.test_table_layouts import shop_of, understood

RANKED = "Job,Machine,Time,Prio\nA,Saw,1,1\nB,Saw,1,3\nC,Saw,1,2\nD,Saw,1,"
ONCE = "Job,Step,Machine,Time,Family\nA,20,Mill,1,Steel\n,10,Saw,1,\nB,10,Saw,1,Alu\n,20,Mill,1,\nC,10,Saw,1,"


def weights(text, **choices):
    return [job.weight for job in shop_of(text, **choices).jobs]


def families(text, **choices):
    return [[operation.family for operation in job.operations] for job in shop_of(text, **choices).jobs]


def test_a_priority_is_the_weight_with_a_warning_that_names_the_cure(tmp_path):
    (path := tmp_path / "orders.csv").write_text(RANKED)
    with pytest.warns(match="3 is the most urgent and 1 the least; to change that, add --table priority=lowest"):
        assert [job.weight for job in read(path).jobs] == [1, 3, 2, 1]


def test_priorities_are_reversed_and_none_becomes_zero():
    assert weights(RANKED, priority="lowest") == [3, 1, 2, 1]
    assert weights(RANKED.replace("1,1", "1,0"), priority="lowest") == [4, 1, 2, 1]
    assert weights("Job,Machine,Time,Prio\nA,Saw,1,3", priority="lowest") == [1]


def test_weights_and_words_leave_no_doubt():
    assert understood(RANKED.replace("Prio", "Weight")).assumptions == []
    assert weights("Job,Machine,Time,Prio\nA,Saw,1,urgent\nB,Saw,1,low", priority="lowest") == [4, 1]


def test_a_family_that_is_filled_once_holds_for_the_job():
    assert families(ONCE) == [["Steel", "Steel"], ["Alu", "Alu"], ["A"]]
    assert "family of all its operations" in understood(ONCE).assumptions[0]
    assert families(ONCE, family="operation") == [["A", "Steel"], ["Alu", "A"], ["A"]]


def test_a_family_that_is_filled_by_operation_is_not_carried():
    text = ONCE.replace(",20,Mill,1,\n", ",20,Mill,1,Red\n")
    assert families(text) == [["A", "Steel"], ["Alu", "Red"], ["A"]]
    assert "were given the family A" in understood(text).assumptions[0]


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("Order,Customer,Part,Drawing,Machine,Time\nA,Works,Shaft,71,Saw,1\n,,,,Mill,1", "Works; Shaft; Drawing 71"),
        ("Order,Part,Machine,Time\nA,Shaft,Saw,1\nA,Shaft,Mill,1", "Shaft"),
        ("Order,Customer,Route\nA,Works,Saw (1) > Mill (2)", "Works"),
        ("Order,Part,Machine,Time\nA,Leg,Saw,1\nA,Seat,Saw,1", ""),
        ("Order,Price,Machine,Time\nA,12,Saw,1", ""),
    ],
)
def test_what_describes_a_job_is_its_note(text, note):
    assert shop_of(text).jobs[0].note == note
    assert any("note on each job" in line for line in understood(text).assumptions) == bool(note)
