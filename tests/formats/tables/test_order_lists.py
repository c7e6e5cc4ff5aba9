import pytest

from lekin_py import Operation, Tool, read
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
    ("text", "part", "customer", "note"),
    [
        (
            "Order,Customer,Part,Drawing,Machine,Time\nA,Works,Shaft,71,Saw,1\n,,,,Mill,1",
            "Shaft",
            "Works",
            "Drawing 71",
        ),
        ("Order,Part,Machine,Time\nA,a,Saw,1\nA,a,Mill,1", "a", "", ""),
        (
            "Order,Part name,Part no,Customer no,Client,Machine,Time\nA,Pin,7,8,Works,Saw,1",
            "7",
            "Works",
            "Pin; Customer no 8",
        ),
        ("Order,Customer,Part,Route\nA,Works,Shaft,Saw (1) > Mill (2)", "Shaft", "Works", ""),
        ("Order,Customer,Saw,Mill\nA,Works,1,2\nB,Yard,3,4", "", "Works", ""),
        ("Customer,Saw,Mill\nWorks,1,2\nYard,3,4", "", "", ""),
        ("Part,Part name,Machine,Time\n7,Pin,Saw,1", "", "", "Pin"),
        ("Order,Price,Machine,Time\nA,12,Saw,1", "", "", ""),
    ],
)
def test_what_describes_a_job_is_its_part_its_customer_or_its_note(text, part, customer, note):
    job = shop_of(text).jobs[0]
    assert (job.part, job.customer, job.note) == (part, customer, note)
    assert any("note on each job" in line for line in understood(text).assumptions) == bool(note)


def test_any_table_may_have_the_columns_of_the_shop_workbook():
    shop = shop_of(
        "Order,Workcenter,Time (min),Fixed time (h),Wait after,Needs jobs,Tools held,Worker attends,Operation release\n"
        "WO/1,Oven,,2,30 min,,,,2027-01-03\nWO/2,Saw,5,,,wo/1,Jig; Crane,Setup,2027-01-04 01:00",
        start="2027-01-04",
    )
    assert [job.operations[0] for job in shop.jobs] == [
        Operation("Oven", None, "1", fixed_time=120, wait=30, release=0),
        Operation("Saw", 5, "1", release=60, needs=["WO/1"], tools=["Jig", "Crane"], attended="setup"),
    ]
    assert shop.tools == (Tool("Jig"), Tool("Crane"))


@pytest.mark.parametrize("header", ["Size", "Needs", "Attended", "Fixed"])
def test_a_short_header_is_not_taken_for_a_field_that_it_may_not_mean(header):
    assert shop_of(f"Job,Machine,Time,{header}\nA,Saw,1,M8") == shop_of("Job,Machine,Time\nA,Saw,1")


@pytest.mark.parametrize("header", ["Overlap", "Size", "Tool", "Worker"])
def test_such_a_column_of_figures_is_asked_about(header):
    assert [question.key for question in understood(f"Job,Machine,Time,{header}\nA,Saw,1,8").questions] == [
        f"column:{header}"
    ]


def test_release_is_that_of_the_job():
    (job,) = shop_of("Job,Machine,Time,Release\nA,Saw,1,8").jobs
    assert (job.release, job.operations[0].release) == (8, None)


def test_alternatives_that_differ_in_a_further_field_are_refused():
    found = understood(
        "Job,Step,Machine,Time,Tools held\nA,1,Saw,1,Jig\nA,1,Mill,1,Vice", repeated_steps="alternatives"
    )
    assert str(found.errors[0]) == "row 3: alternatives must agree under 'Tools held' with the one in row 2"
