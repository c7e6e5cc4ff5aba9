import re
from pathlib import Path

import pytest

from lekin_py import read, solve
from lekin_py.formats.tables.reader import CHOICES, understand
from lekin_py.formats.tables.sheets.files import sheets_from_text

SAMPLES = Path(__file__).parent / "samples"
pytestmark = pytest.mark.filterwarnings("ignore::lekin_py.LekinWarning")
TWO_JOBS = {"A": [("Saw", 3), ("Mill", 2.5)], "B": [("Mill", 4), ("Saw", 1)]}
FLOW = {"J1": [("M1", 5), ("M2", 4)], "J2": [("M1", 2), ("M2", 6)]}


def understood(text, **choices):
    choices = {key.replace("_", "-"): value for key, value in choices.items()}
    return understand(sheets_from_text(text, choices), choices)


def shop_of(text, **choices):
    found = understood(text, **choices)
    assert found.shop, (found.errors, found.questions)
    return found.shop


def routes(shop):
    return {job.id: [(operation.workcenter, operation.time) for operation in job.operations] for job in shop.jobs}


@pytest.mark.parametrize(
    ("name", "objective", "optimum"),
    [
        ("long.csv", "weighted-tardiness", 10.5),
        ("long-european.csv", "weighted-tardiness", 10.5),
        ("matrices.xlsx", "weighted-tardiness", 10.5),
        ("flow.csv", "makespan", 20),
        ("routings.csv", "makespan", 125),
    ],
)
def test_a_sample_table_has_its_known_optimum(name, objective, optimum):
    assert solve(read(SAMPLES / name), "cp-sat", threads=1).values[objective] == optimum


@pytest.mark.parametrize(
    "text",
    [
        "Job,Machine,Time\nA,Saw,3\nA,Mill,2.5\nB,Mill,4\nB,Saw,1",
        "sep=;\nWeek 3\n\nOrder No.;Op #;Work Centre;Duration\nA;20;Mill;2,5\n;10;Saw;3\n\nB;10;Mill;4\n;20;saw ;1",
        "job_id\tmachineId\tproc_time\nA\tSaw\t3\nB\tMill\t4\njob_id\tmachineId\tproc_time\nA\tMill\t2.5\nB\tSaw\t1",
        "Job,Machine,Time\nA,,\n,Saw,3\n,Mill,2.5\nA total,,5.5\nB,Mill,4\n,Saw,1\nTotal,,10.5\nPrinted on Monday",
        "Auftrag;AG;Arbeitsplatz;Dauer\nA;1;Saw;3\nA;2;Mill;2,5\nB;1;Mill;4\nB;2;Saw;1",
        "Job,Operation,Time\nA,Saw,3\nA,Mill,2.5\nB,Mill,4\nB,Saw,1",
        "Order,Part,Customer,Machine,Time,Price\nA,x,y,Saw,3,1\nA,x,y,Mill,2.5,1\nB,x,y,Mill,4,1\nB,x,y,Saw,1,1",
        "Job,Route\nA,Saw (3) > Mill (2.5)\nB,Mill(4) -> Saw(1)",
        'Job,Routing\nA,"Saw:3, Mill:2.5"\nB,Mill 4; Saw 1',
        "Job;Route\nA;Saw(3)-Mill(2,5)\nB;(Mill,4),(Saw,1)",
        'Job,Sequence,Times\nA,Saw-Mill,3-2.5\nB,"Mill,Saw","4,1"',
        "Job,Route,Saw,Mill\nA,Saw > Mill,3,2.5\nB,Mill > Saw,1,4",
        "Job,Op 1,Op 2\nA,Saw (3),Mill (2.5)\nB,Mill (4),Saw (1)",
        "Job,Machine 1,Time 1,Machine 2,Time 2\nA,Saw,3,Mill,2.5\nB,Mill,4,Saw,1",
        "Times\n,O1,O2\nA,3,2.5\nB,4,1\n\nMachines\n,O1,O2\nA,Saw,Mill\nB,Mill,Saw",
        "Job,Saw,Mill\nA,3,2.5\nB,1,4\n\nJob,Step 1,Step 2\nA,Saw,Mill\nB,Mill,Saw",
    ],
)
def test_the_same_jobs_in_many_layouts(text):
    assert routes(shop_of(text)) == TWO_JOBS


@pytest.mark.parametrize(
    "text",
    [
        ",M1,M2\nJ1,5,4\nJ2,2,6",
        "5,4\n2,6",
        ",,\n,,Time,M1,M2\n,,J1,5,4\n,,J2,2,6",
        "Plan\nJ1,5,4\nJ2,2,6",
        "Job,0,1\nJ1,5,4\nJ2,2,6",
        "Job M1 M2\nJ1  5  4\nJ2  2  6",
        "Job,M1,M2,Total\nJ1,5,4,9\nJ2,2,6,8\nTotal,7,10,17",
        "Machine,J1,J2\nM1,5,2\nM2,4,6",
        "Job,M1,M2,M3\nJ1,5,4,-\nJ2,2,6,0",
        ",O1,O2\nJ1,5,4\nJ2,2,6\n,O1,O2\nJ1,0,1\nJ2,0,1",
    ],
)
def test_the_same_flow_shop_in_many_matrices(text):
    assert routes(shop_of(text)) == FLOW


def test_a_matrix_may_carry_dates_and_weights():
    job = shop_of("Job,Saw (min),Mill (min),Due (h),Priority\nA,5,4,2,3").jobs[0]
    assert (job.due, job.weight, [operation.workcenter for operation in job.operations]) == (120, 3, ["Saw", "Mill"])


def test_a_row_for_each_operation_may_have_a_time_for_each_machine():
    shop = shop_of("Job,Operation,M1,M2,M3\nSum gear,1,3,-,4\n,2,,5,2\nB,1,1,2,")
    assert [operation.machines for operation in shop.jobs[0].operations] == [{"M1": 3, "M3": 4}, {"M2": 5, "M3": 2}]


def test_jobs_without_machines_share_one():
    shop = shop_of("j,p,d,w\n007,3,9,2\n7,4,5,1")
    assert [(job.id, job.due, job.weight) for job in shop.jobs] == [("007", 9, 2), ("7", 5, 1)]
    assert len(shop.workcenters) == 1


def test_machines_that_share_an_operation_form_a_workcenter():
    shop = shop_of('Job,Machines,Time\nA,"L1, L2",3\nA,Saw,1\nB,L2 = 4; L3,2')
    assert [[machine.id for machine in center.machines] for center in shop.workcenters] == [["L1", "L2", "L3"], ["Saw"]]
    assert shop.jobs[1].operations[0].machines == {"L2": 4, "L3": None}


@pytest.mark.parametrize(
    ("header", "cell", "unit", "decimals", "time"),
    [
        ("Time", "1:30", "minute", 0, 90),
        ("Time (h)", "1:30", "hour", 1, 1.5),
        ("Hours", "0:20", "minute", 0, 20),
        ("Duration [s]", "1 500", "second", 0, 1500),
        ("time_min", "0:01:30", "minute", 1, 1.5),
        ("Time", "1h 30min", "minute", 0, 90),
        ("Time", "0,125", None, 3, 0.125),
    ],
)
def test_durations(header, cell, unit, decimals, time):
    shop = shop_of(f"Job;Machine;{header}\nA;Saw;{cell}")
    assert (shop.time.unit, shop.time.decimals, shop.jobs[0].operations[0].time) == (unit, decimals, time)


def test_dates_settle_each_other_and_the_start():
    shop = shop_of("Job,Machine,Hours,Release,Due\nA,Saw,1,03/04/2027 6:00 AM,13/04/2027\nB,Saw,1,4 Apr 2027,")
    assert shop.time.origin == "2027-04-03T00:00"
    assert [(job.release, job.due) for job in shop.jobs] == [(6, 11 * 24), (24, None)]


def first_time(shop):
    return shop.jobs[0].operations[0].time


def first_due(shop):
    return shop.jobs[0].due


@pytest.mark.parametrize(
    ("text", "answers", "figure", "expected"),
    [
        ("Job;Machine;Time\nA;Saw;1,500", {"decimal": ","}, first_time, 1.5),
        ("Job;Machine;Time\nA;Saw;1,500", {"decimal": "."}, first_time, 1500),
        ("Job;Machine;Time (min)\nA;Saw;1:30", {"clock": "m:ss"}, first_time, 1.5),
        ("Job,Machine,Time,Qty\nA,Saw,10,4", {"times": "job"}, first_time, 2.5),
        ("Job,Machine,Time,Wanted\nA,Saw,1,9", {"column:Wanted": "due"}, first_due, 9),
        ("Job,Machine,Time (weeks)\nA,Saw,2", {"column:Time (weeks)": "time"}, first_time, 2),
        (
            "Job,Machine,Time,Due\nA,Saw,1,03/04/2027",
            {"dates": "mdy", "unit": "hour", "start": "2027-03-04"},
            first_due,
            24,
        ),
        (
            "Job,Step,Machine,Time\nA,1,L1,3\nA,1,L2,4",
            {"repeated-steps": "alternatives"},
            lambda shop: shop.jobs[0].operations[0].machines,
            {"L1": 3, "L2": 4},
        ),
        (
            "Job,Step,Machine,Time,After\nA,1,L1,3,\nA,2,L2,4,\nA,3,L1,1,1; 2",
            {"no-predecessor": "nothing"},
            lambda shop: [operation.after for operation in shop.jobs[0].operations],
            [None, (), ("1", "2")],
        ),
    ],
)
def test_what_is_ambiguous_is_asked(text, answers, figure, expected):
    found = understood(text)
    assert found.shop is None
    assert {question.key for question in found.questions if question.blocks} == set(answers)
    assert figure(shop_of(text, **answers)) == expected


def test_a_time_for_the_whole_quantity_stays_that_time():
    assert solve(shop_of("Job,Machine,Total time,Qty\nA,Saw,10,3"), "spt").values["makespan"] == 10


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Title\n\nJob,Machine,Time\nA,Saw,soon", "row 4, column C: 'soon' is not a number"),
        ("Job,Machine,Time\nA,Saw,-1", "row 2, column C: a time cannot be negative"),
        ("Job,Machine,Time\nA,#N/A,1", "row 2, column B: the cell holds the error #N/A"),
        ("Job,Machine,Time\nA,Saw,", "row 2: an operation of job 'A' has no time"),
        ("Job,Machine,Time\n,Saw,1", "row 2: the job has no name"),
        ("Job,Machine,Time,Due\nA,Saw,1,5\nA,Mill,1,6", "row 3: the due date of job 'A' differs from that in row 2"),
        ("Job,Route,Times\nA,Saw > Mill,3", "row 2: the route has 2 steps but 1 time"),
        ("Job,Route\nA,Saw > Mill", "row 2: the step 'Saw' needs a machine and a time"),
        ("Job,1,2\npj,3,4\ndj,5,6", "'dj' as a row, not a column"),
        ("Job,Machine,Time", "there are no jobs"),
    ],
)
def test_a_fault_names_its_place_and_cause(text, message):
    assert message in str(understood(text).errors[0])


def test_what_is_passed_over_is_said():
    found = understood("Job,Machine,Time,Phone\nA,Saw,1,x\nTotal,,1,")
    assert found.assumptions == [
        "the table has columns that were not used: 'Phone'",
        "row 3: passed over as a total",
    ]


def test_units_may_have_a_line_of_their_own():
    shop = shop_of("Job,Machine,Setup,Time\n,,min,h\nA,Saw,30,2")
    assert (shop.time.unit, shop.jobs[0].operations[0].setup, first_time(shop)) == ("minute", 30, 120)


@pytest.mark.parametrize(
    ("text", "remark"),
    [
        ("Job,M1,M2\nA,NaN,2\nB,1,2", "'NaN' under 'M1' was read as an empty cell"),
        ("Job;Machine;Time\nA;Saw;2,5\nB;Saw;1.500", "1.500 was read as 1500"),
    ],
)
def test_a_doubtful_cell_is_mentioned(text, remark):
    assert remark in understood(text).assumptions


def test_the_documented_examples_are_read_and_every_choice_is_documented():
    page = (Path(__file__).parents[3] / "docs" / "spreadsheets.md").read_text("utf-8")
    assert [len(shop_of(text).jobs) for text in re.findall(r"```csv\n(.*?)```", page, re.DOTALL)] == [2, 2, 2, 2]
    assert [choice for choice in CHOICES if not re.search(f"\\| `{choice}[`:]", page)] == []
