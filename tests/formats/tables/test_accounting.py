"""Every word, unit, status and figure of a table is understood, or asked about."""

import pytest

from lekin_py.formats.tables.reader import understand
from lekin_py.formats.tables.sheets.sheet import NumberWithUnit, Sheet
from lekin_py.formats.tables.summary import reading_lines
from tests.formats.tables.reading import asked, found_in, machines_of, options, runs, shop_in

WORK = "[Work]\nJob,Machine,Time (min)\nA,Saw,30\nB,Saw,60\n"


@pytest.mark.parametrize(
    ("header", "cell", "minutes"),
    [
        ("Run (pcs/hr)", "50", 240),
        ("Units per minute", "8", 25),
        ("UPH", "400", 30),
        ("Leistung (Stk/h)", "100", 120),
        ("Hours per 100", "1.5", 180),
        ("Time (min per 50)", "10", 40),
        ('"Run min/1,000 pcs"', "45", 9),
        ("Cycle (s)", "30", 100),
        ("Est. hours per lot", "2", 120),
        ("Time", "100 pcs/h", 120),
        ("Time", "3 min/pc", 600),
        ("Time per piece (mm:ss)", "1:30", 300),
    ],
)
def test_the_measure_of_a_time_is_understood(header, cell, minutes):
    assert runs(shop_in(f"Job,Machine,Qty,{header}\nA,Press,200,{cell}")) == [minutes]


@pytest.mark.parametrize(
    "column",
    [
        *("Time (shifts)", "Time (1/100 h)", "Run (kg/h)", "Time (incl. setup)", "Setup per piece", "Qty (thousands)"),
        *("Part weight", "Scrap %", "Order time", "Material qty", "Line speed", "Run Std", "Qty per"),
    ],
)
def test_a_word_that_is_not_understood_is_asked_about(column):
    others = "" if column.startswith(("Time", "Run")) else "Time,"
    assert f"column:{column}" in asked(found_in(f"Job,Machine,{others}{column}\nA,Saw,{'1,' * bool(others)}5"))


@pytest.mark.parametrize(
    "text",
    [
        "Job,Machine,Processing time (pj),Due date (dj),Weight (wj)\nA,Saw,1,2,3",
        "Job no.,Line,Machine ID,Machine name,Est. run time,Unit price,Remarks\nA,1,7,Saw,1,2.5,ok\nA,2,8,Mill,1,2.5,",
        "Job,Machine,Setup,Run,Total time\nA,Saw,1,2,3",
        "Job,Machine,Cycle time,Qty,Unit\nA,Saw,1,2,pcs",
        "Job,Machine,Time (approx.),Size,Weight (1-5)\nA,Saw,1,S,2\nB,Saw,1,M,5",
        "Job,Machine,Time,Transport\nA,Saw,1,truck",
        "Job,Machine A,Machine D,Machine H\nA,1,2,3\nB,4,5,6",
        "Job,Mould,Transport,End mill\nA,1,2,3\nB,4,5,6",
        "Job,Machine,Time,Due\nA,Saw,30000,45000\nB,Saw,20000,52000",
        WORK + "[Prices]\nGrade,Price\nOak,12\n[Read me]\nAsk about oak",
    ],
)
def test_an_ordinary_table_opens_without_a_question(text):
    assert shop_in(text)


@pytest.mark.parametrize(
    ("text", "answers", "minutes"),
    [
        ("Job,Machine,Time,Unit\nA,Saw,20,MIN\nA,Oven,2,H", {}, [20, 120]),
        ("Job,Machine,Time,Units\nA,Saw,20,minutes\nA,Oven,1,days", {}, [20, 1440]),
        ("Job,Machine,Qty,Run,Basis\nA,Saw,10,2,min/pc\nA,Mill,,20,pcs/hr\nA,Oven,,3,hrs/lot", {}, [20, 30, 180]),
        ("Job,Machine,Qty,Time (min),Base qty\nA,Saw,200,30,100\nA,Mill,,2,1", {}, [60, 400]),
        ("Job,Machine,Qty,Run,Std format\nA,Saw,10,5,PH", {"unit:PH": "pieces per hour"}, [120]),
        ("Job,Machine,Time,Unit\nA,Saw,20,min\nA,Oven,2,", {"unit": "hour"}, [20, 120]),
        ("All times in hours\n\nJob,Machine,Time\nA,Saw,2", {}, [120]),
        ("Job,Machine,Qty,Time\nA,Saw,50,2\nTimes are minutes per 10 pieces", {}, [10]),
    ],
)
def test_a_unit_may_stand_in_a_column_a_title_or_a_remark(text, answers, minutes):
    assert runs(shop_in(text, answers)) == minutes


def test_each_time_may_have_its_own_column_of_units():
    shop = shop_in("Job,Machine,Setup,Unit,Run,Unit\nA,Saw,0.5,H,20,MIN")
    assert (shop.time.unit, shop.jobs[0].operations[0].setup, runs(shop)) == ("minute", 30, [20])


def test_a_unit_in_a_format_is_understood_or_asked_about():
    def found(*cells):
        return understand([Sheet("", [["Job", "Machine", "Time"], *(["A", "Saw", cell] for cell in cells)])], {})

    assert runs(found(NumberWithUnit(2, "min"), NumberWithUnit(2, "h")).shop) == [2, 120]
    assert asked(found(NumberWithUnit(2, "kg"))) == {"unit:kg"}


@pytest.mark.parametrize(
    ("header", "cell", "answers", "speed"),
    [
        ("Speed (%)", "80", {}, 0.8),
        ("Efficiency", "125%", {}, 1.25),
        ("Speed", "1.5", {}, 1.5),
        ("Speed", "80", {"speed": "percent"}, 0.8),
        ("Speed %", "0.8", {"speed": "factor"}, 0.8),
        ("Speed (m/min)", "12", {"column:Machines!Speed (m/min)": "ignore"}, 1),
        ("Available hours", "40", {"column:Machines!Available hours": "ignore"}, 1),
        ("Available", "8", {"column:Machines!Available": "ignore"}, 1),
        ("Hours per week", "40", {"column:Machines!Hours per week": "ignore"}, 1),
        ("Operators", "2", {"column:Machines!Operators": "ignore"}, 1),
    ],
)
def test_the_figures_of_a_machine(header, cell, answers, speed):
    (machine,) = machines_of(shop_in(f"{WORK}[Machines]\nMachine,{header}\nSaw,{cell}", answers)).values()
    assert (machine.speed, machine.available) == (speed, 0)


@pytest.mark.parametrize(
    ("header", "cells", "answers", "expected"),
    [
        ("Machine", ["[4 5]", "[5]"], {}, [["4", "5"], ["5"]]),
        ("Machines", ["L1 L2", "Saw"], {}, [["L1", "L2"], ["Saw"]]),
        ("Machine", ["Saw Mill", "Saw", "Mill"], {"lists": "split"}, [["Saw", "Mill"], ["Saw"], ["Mill"]]),
        ("Machine", ["Lathe 1 Lathe 2"], {"lists": "split"}, [["Lathe 1", "Lathe 2"]]),
        ("Machines", ["M1+M2"], {"lists": "whole"}, [["M1+M2"]]),
        ("Workcenter", ["M1/M2", "M1"], {"lists": "split"}, [["M1", "M2"], ["M1"]]),
        ("Machine", ["Cut/Deburr", "Saw"], {"column:Machine": "workcenter"}, [["Cut/Deburr"], ["Saw"]]),
        ("Machine", ["M1-M3", "M2"], {"lists": "split"}, [["M1", "M2", "M3"], ["M2"]]),
        ("Machine", ["Any", "Old", "New"], {"lists": "split"}, [["New", "Old"], ["Old"], ["New"]]),
        ("Machine", ["Band saw", "Lathe 1"], {}, [["Band saw"], ["Lathe 1"]]),
        ("Machine", ["Insp.", "Insp"], {"lookalikes": "same"}, [["Insp."], ["Insp."]]),
        ("Machine", ["VMC-01", "VMC1"], {"lookalikes": "different"}, [["VMC-01"], ["VMC1"]]),
        ("Machine", ["M1.1", "M11"], {}, [["M1.1"], ["M11"]]),
    ],
)
def test_the_names_of_machines_must_fit_each_other(header, cells, answers, expected):
    rows = "".join(f"\nJ{number},{cell},1" for number, cell in enumerate(cells))
    assert options(shop_in(f"Job,{header},Time{rows}", answers)) == expected


def test_further_machines_may_have_a_column_of_their_own():
    assert options(shop_in("Job,Machine,Alt machine,Time\nA,L1,L2,1\nA,Saw,,1")) == [["L1", "L2"], ["Saw"]]


@pytest.mark.parametrize(
    ("answer", "expected"),
    [("alternatives", [None, None]), ("sequence", [None, None, None]), ("parallel", [(), (), ("1", "2")])],
)
def test_an_operation_that_is_repeated_on_several_machines_is_asked_about(answer, expected):
    shop = shop_in("Job,Task,Machine,Time\nA,Turn,L1,3\nA,Turn,L2,4\nA,Pack,Bench,1", {"repeated-steps": answer})
    (job,) = shop.jobs
    positions = {operation.id: str(at) for at, operation in enumerate(job.operations, 1)}
    assert [o.after and tuple(map(positions.get, o.after)) for o in job.operations] == expected


@pytest.mark.parametrize(
    ("text", "answers", "jobs"),
    [
        ("Work order,Production order,Machine,Time\nCut,P1,Saw,1\nFit,P1,Bench,1\nCut,P2,Saw,1", {}, ["P1", "P2"]),
        (
            "Work order,MO,Machine,Time\nW1,P1,Saw,1\nW2,P1,Bench,1\nW3,P2,Saw,1",
            {"column:MO": "job", "column:Work order": "operation"},
            ["P1", "P2"],
        ),
        ("Job,Project,Machine,Time\nA,P,Saw,1\nA,P,Mill,1\nB,P,Saw,1", {}, ["A", "B"]),
        ("Order,Part,Machine,Time\nA,Leg,Saw,1\nA,Seat,Saw,1", {"column:Part": "job-line"}, ["A-Leg", "A-Seat"]),
        ("Order,Line,Machine,Time\nA,1,Saw,1\n,,Mill,1\n,2,Saw,1", {"column:Line": "job-line"}, ["A-1", "A-2"]),
    ],
)
def test_two_candidates_for_the_jobs(text, answers, jobs):
    assert [job.id for job in shop_in(text, answers).jobs] == jobs


@pytest.mark.parametrize(
    ("header", "cell"), [("Depth", 9), ("Dia (mm)", 9), ("Setup", 2), ("Profit", 7), ("Zeal", 9000)]
)
def test_a_column_of_a_matrix_that_may_be_no_machine(header, cell):
    shop = shop_in(f"Job,Cut,Bend,{header}\nA,3,4,{cell}\nB,5,6,{cell}", {f"column:{header}": "ignore"})
    assert list(machines_of(shop)) == ["Cut", "Bend"]


def test_a_matrix_may_have_a_row_for_each_machine():
    assert runs(shop_in(",Hub,Cam\nM1,1,2\nM2,3,4")) == [1, 3, 2, 4]
    assert runs(shop_in("Machine,Hub,Cam\nSaw,1,2\nMill,3,4", {"layout": "times-by-machine"})) == [1, 3, 2, 4]


@pytest.mark.parametrize("header", ["Stages", "Flow", "Machine"])
def test_a_route_is_known_under_any_header(header):
    assert options(shop_in(f"Job,{header}\nA,Saw(3) -> Mill(2)\nB,Mill(4)")) == [["Saw"], ["Mill"], ["Mill"]]


def test_due_dates_that_are_day_numbers_or_count_days_are_asked_about():
    shop = shop_in("Job,Machine,Hours,Due\nA,Saw,1,46391", {"day-numbers": "dates"}, start="2027-01-04")
    assert shop.jobs[0].due == 24
    shop = shop_in("Job,Machine,Time (min),Due\nA,Saw,720,2\nB,Saw,1440,3", {"unit": "day"})
    assert (shop.time.unit, [job.due for job in shop.jobs], runs(shop)) == ("day", [2, 3], [720, 1440])


@pytest.mark.parametrize(
    ("header", "cells"),
    [("Mark", ("Cancelled", "Open")), ("Waits on", ("", "A")), ("Or else", ("Mill", "")), ("On hold", ("yes", "no"))],
)
def test_text_that_bears_on_the_schedule_is_asked_about_under_any_header(header, cells):
    assert asked(found_in(f"Job,Machine,Time,{header}\nA,Saw,1,{cells[0]}\nB,Mill,1,{cells[1]}")) == {
        f"column:{header}"
    }


def test_a_column_of_ticks_under_done_is_a_status():
    shop = shop_in("Job,Machine,Time,Done?\nA,Saw,1,yes\nB,Saw,1,no")
    assert [bool(job.operations[0].progress) for job in shop.jobs] == [True, False]


def test_a_header_may_say_which_priority_is_urgent():
    assert [job.weight for job in shop_in("Job,Machine,Time,Priority (1 = high)\nA,Saw,1,1\nB,Saw,1,3").jobs] == [3, 1]


@pytest.mark.parametrize(
    "sheet",
    ["[Extra]\nGrade,Colour,Factor\nOak,red,2", "[Times]\nMachine,From,To\nSaw,10,20", "[Shipped]\nJob,Due\nA,5"],
)
def test_a_sheet_with_figures_is_not_left_out_unasked(sheet):
    assert shop_in(WORK + sheet, {f"layout:{sheet[1:].partition(']')[0]}": "ignore"}) == shop_in(WORK)


def test_pieces_done_need_a_quantity():
    assert asked(found_in("Job,Machine,Time,Qty done\nA,Saw,1,5")) == {"column:Qty done"}


def test_the_reading_is_put_into_words():
    assert reading_lines(found_in("Order,Machine,Qty,Setup (min),Pcs/h,Price\nA,Saw,90,30,45,3")) == [
        "1 job · 1 operation · 1 workcenter · 1 machine · 2.5 hours of work",
        "A row for each operation: Order → job, Machine → machines, Qty → quantity, Setup (min) → setup (minutes), "
        "Pcs/h → time (pieces per hour)",
    ]


def test_machines_of_one_kind_in_a_matrix_may_be_alternatives():
    text = "Job,Lathe 1,Lathe 2\nA,3,4\nB,,5"
    assert options(shop_in(text, {"layout": "operations"})) == [["Lathe 1", "Lathe 2"], ["Lathe 2"]]
    assert runs(shop_in(text, {"layout": "times"})) == [3, 4, 5]


def test_a_matrix_may_have_a_column_of_setups_for_each_machine():
    (job,) = shop_in("Job,Saw setup,Saw run,Mill setup,Mill run\nA,1,2,3,4").jobs
    assert [(o.workcenter, o.setup, o.time) for o in job.operations] == [("Saw", 1, 2), ("Mill", 3, 4)]


def test_numbers_under_machines_may_count_them():
    shop = shop_in("Job,Stage,Machines,Time\nA,Cut,2,1\nA,Pack,1,1", {"column:Machines": "count"})
    assert options(shop) == [["Cut 1", "Cut 2"], ["Pack"]]


def test_an_unknown_priority_is_asked_about():
    shop = shop_in("Job,Machine,Time,Priority\nA,Saw,1,AOG\nB,Saw,1,low", {"priority:AOG": "9"})
    assert [job.weight for job in shop.jobs] == [9, 1]
