import pytest
from msgspec.structs import replace

from lekin_py import (
    Crew,
    Document,
    Job,
    Operation,
    Report,
    Shop,
    TimeScale,
    Workcenter,
    evaluate,
    solve,
    update_from_table,
    write,
)
from tests.support.random_shops import random_shop, under_way
from tests.workspace.updating.exports import edited, jobs_of, listed, reports_of, updated

pytestmark = pytest.mark.usefixtures("in_tmp_path")
SHOP = Shop(
    [Workcenter("Saw", ["Saw"]), Workcenter("Mill", ["M1", "M2"])],
    [
        Job("A", [Operation("Saw", 1, "10"), Operation("Mill", 2, "20", crews=["hands"])], quantity=10),
        Job("B", [Operation("Saw", 3, "10"), Operation("Mill", 1, "20")], quantity=10),
    ],
    crews=[Crew("hands", 2)],
)
ROWS = {"A10": "A,10,Saw,1,10", "A20": "A,20,Mill,2,10", "B10": "B,10,Saw,3,10", "B20": "B,20,Mill,1,10"}


def export(**cells):
    """The table, with these cells under its columns of progress. None leaves a row out."""
    rows = (f"{row},{cells.get(name, '')}" for name, row in ROWS.items() if cells.get(name, "") is not None)
    head = "Job,Step,Workcenter,Cycle,Qty,Status,Qty done,Actual start,Actual end,Actual machine,Actual worker"
    return "\n".join([head, *rows])


def plain(*names):
    return "\n".join(["Job,Step,Workcenter,Cycle,Qty", *(ROWS[name] for name in names or ROWS)])


def day(document, now, warnings=None, **cells):
    return updated(document, export(**cells), warnings, table={"now": now})


@pytest.fixture
def monday():
    """A/10 from 0 to 10, and A/20 to 30; B/10 from 10 to 40, and B/20 to 50."""
    return day(Document(SHOP, solve(SHOP, "fcfs").schedule), 0).document


@pytest.fixture
def tuesday(monday):
    return day(monday, 15, A10="Done,10,0,12", B10="Running,1,12").document


def test_what_a_report_lacks_comes_from_the_plan_or_else_from_now(monday):
    update = day(monday, 15, A10="Done", A20="Running", B20="Done")
    (planned,) = (o for o in evaluate(SHOP, monday.schedule).operations if (o.job, o.operation) == ("A", "20"))
    reports = reports_of(update.document)
    assert (reports["A/10"], reports["A/20"]) == (
        Report("Saw", 0, 10),
        Report(planned.machine, 10, None, planned.worker),
    )
    assert (reports["B/20"].start, reports["B/20"].end) == (15, 15)
    assert update.summary == "progress on 3 operations · now 15"


def test_the_schedule_goes_on_from_the_facts(tuesday):
    assert reports_of(tuesday) == {"A/10": Report("Saw", 0, 12), "B/10": Report("Saw", 12, left=27)}
    assert evaluate(tuesday.shop, tuesday.schedule).values["makespan"] == 52


def test_a_plain_table_neither_invents_nor_destroys_facts(tuesday):
    update = updated(tuesday, plain())
    assert (update.document.shop, update.changes) == (tuesday.shop, ())
    update = updated(tuesday, plain("B10", "B20"))
    assert update.document.shop == tuesday.shop and listed(update) == {"A:status": ("finished", "both", False)}


def test_rows_that_leave_an_export_of_open_work_are_finished(tuesday):
    update = day(tuesday, 45, A10=None, A20=None, B10=None, B20="Running,,44,,m2")
    assert {name: report.end for name, report in reports_of(update.document).items()} == {
        "A/10": 12,
        "A/20": 35,
        "B/10": 42,
        "B/20": None,
    }
    assert list(listed(update)) == ["A:status", "B/10:status", "B/20:progress"]
    assert day(update.document, 45, A10=None, A20=None, B10=None, B20="Running,,44,,m2").changes == ()


def test_a_job_that_leaves_when_it_is_far_from_done_is_cancelled(tuesday):
    update = day(tuesday, 20, A10="Done,10,0,12", B10=None, B20=None)
    assert listed(update) == {"B:status": ("cancelled", "table", True)}
    assert [o.progress for o in jobs_of(update.document)["B"].operations] == [Report("Saw", 12, 20)]


def test_what_falls_due_and_is_not_in_the_table_is_left_for_the_progress_window(monday):
    document = updated(monday, export(A10="Done", B10=None, B20=None), table={"now": 15}, partial=True).document
    assert [(row.job, row.operation, row.start) for row in document.unanswered] == [("B", "10", 10)]
    document = day(document, 16, A10="Done", B10="Running").document
    assert (document.unanswered, reports_of(document)["B/10"]) == ((), Report("Saw", 10))


@pytest.mark.parametrize("seed", range(8))
def test_any_shop_takes_the_progress_in_its_own_workbook(seed):
    shop = random_shop(seed)
    write("a.xlsx", later := under_way(shop, seed))
    first = update_from_table(Document(shop, solve(shop, "fcfs").schedule), "a.xlsx", warn=[].append).document
    states = [{name: r.state for name, r in reports_of(each).items()} for each in (first, Document(later))]
    assert (first.shop.now, states[0]) == (later.now, states[1])
    assert update_from_table(first, "a.xlsx", warn=[].append).changes == ()


def test_a_cancelled_job_keeps_what_has_begun(tuesday):
    document = day(tuesday, 20, A10="Done,10,0,12", B10="Cancelled", B20="Cancelled").document
    assert [o.progress for o in jobs_of(document)["B"].operations] == [Report("Saw", 12, 20)]
    assert day(document, 20, A10="Done,10,0,12", B10="Cancelled", B20="Cancelled").changes == ()


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        ({"B20": "Done,,18,99"}, "B/20 is not taken, as its progress ends at 99, after now, 20"),
        ({"B20": "Done,,18,16"}, "B/20 is not taken, as its progress ends at 16, before its start"),
        ({"B20": "Running,,19,,Saw"}, "B/20 is not taken, as machine Saw is taken by B/10"),
    ],
)
def test_a_contradiction_is_named_and_the_rest_goes_through(tuesday, cells, cause):
    rest = {"A10": "Done,10,0,12", "A20": "Running,,16,,M2,Hands.2", "B10": "Running,2,12"}
    reports = reports_of(day(tuesday, 20, warnings := [], **rest, **cells).document)
    assert (reports["A/20"], reports["B/10"].left, "B/20" in reports) == (Report("M2", 16, None, "hands.2"), 24, False)
    assert any(cause in line for line in warnings)


def test_what_was_not_taken_is_tried_again(monday):
    early = day(monday, 5, A10="Done,10,0,12").document
    assert reports_of(day(early, 15, A10="Done,10,0,12").document) == {"A/10": Report("Saw", 0, 12)}


def test_a_chosen_start_is_the_now_of_a_table_with_progress():
    shop = replace(SHOP, time=TimeScale("hour", 0, "2027-01-04"))
    assert [updated(shop, text, table={"start": "2027-01-05"}).document.shop.now for text in (export(), plain())] == [
        24,
        0,
    ]


def test_a_slip_in_a_date_does_not_become_now():
    shop = replace(SHOP, time=TimeScale("hour", 0, "2027-01-04"))
    text = export(A10="Done,,2027-01-04 06:00,2027-01-04 16:00", B10="Done,,2027-01-04 16:00,2028-01-04 20:00")
    text = text.replace("Cycle", "Cycle (h)") + "\nC,10,Mill,1,1,Running,,2027-01-04 18:00"
    document = updated(shop, text).document
    assert (document.shop.now, list(reports_of(document))) == (18, ["A/10", "C/10"])


def test_a_report_corrected_by_hand_stays_while_the_work_goes_on(tuesday):
    mine = edited(tuesday, "B", "10", progress=Report("Saw", 13, left=20))
    assert day(mine, 15, A10="Done,10,0,12", B10="Running,1,12").document.shop == mine.shop
    update = day(mine, 20, A10="Done,10,0,12", B10="Running,2,12")
    assert listed(update) == {
        "B/10:progress.start": ("13 → 12", "shop", False),
        "B/10:progress.left": ("20 → 24", "both", False),
    }
    finished = day(update.document, 40, A10="Done,10,0,12", B10="Done,10,12,39").document
    assert reports_of(finished)["B/10"] == Report("Saw", 13, 39)


def test_a_fact_is_not_taken_back_unasked(tuesday):
    for cells in ("Open", "Running,5,0,,M1"):
        update = day(tuesday, 15, A10=cells, B10="Running,1,12")
        assert update.document.shop == tuesday.shop and listed(update)["A/10:progress"][1:] == ("both", False)


def test_more_pieces_leave_more_to_do(tuesday):
    text = export(A10="Done,10,0,12", B10="Running,1,12").replace("3,10", "3,20").replace("Mill,1,10", "Mill,1,20")
    assert reports_of(updated(tuesday, text, table={"now": 15}).document)["B/10"].left == 57


def test_a_table_of_progress_alone_leaves_the_orders_and_what_is_known_of_them(monday):
    document = updated(monday, "Order,Op,Status,Actual end\na,10,Done,11\nZ,10,Done,5", warnings := []).document
    assert (reports_of(document), document.shop.now) == ({"A/10": Report("Saw", 0, 11)}, 11)
    assert document.source.jobs == monday.source.jobs and any("the shop lacks: Z/10" in line for line in warnings)


def test_the_now_line_stays_for_what_the_table_does_not_speak_of():
    document = Document(SHOP, solve(SHOP, "fcfs", start=solve(SHOP, "fcfs"), at=12).schedule)
    text = export(B10=None, B20=None, A10="Done,10,0,9")
    document = updated(document, text, table={"now": 14}, partial=True).document
    assert reports_of(document) == {"A/10": Report("Saw", 0, 9), "B/10": Report("Saw", 10, left=26)}


def starts(document):
    return {f"{o.job}/{o.operation}": o.start for o in evaluate(document.shop, document.schedule).operations}


def test_a_table_without_progress_moves_the_now_line_and_reports_nothing(monday):
    document = updated(monday, plain() + "\nC,10,Mill,1,1", table={"now": 15}).document
    assert (document.shop.now, document.schedule.now, document.unanswered, reports_of(document)) == (0, 15, (), {})
    assert starts(document).items() > starts(monday).items() and starts(document)["C/10"] >= 15
    update = updated(document, plain("B10", "B20") + "\nC,10,Mill,1,1", table={"now": 35})
    assert listed(update) == {"A:status": ("finished", "table", True)} and update.summary.endswith("now 35")
    assert (update.document.shop, update.document.schedule.now) == (document.shop, 35)
    older = updated(update.document, plain("B10", "B20"), warnings := [], table={"now": 20}).document
    assert older.schedule.now == 35 and any("now stays at 35" in line for line in warnings)


def test_a_status_of_whole_jobs_leaves_the_other_jobs_as_planned(monday):
    text = "Job,Step,Workcenter,Cycle,Qty,Order status\n" + "\n".join(f"{row},Open" for row in ROWS.values())
    assert updated(monday, text, table={"now": 35}).document.shop == monday.shop
    document = updated(monday, text.replace("Open", "Finished", 2), table={"now": 35}).document
    assert (document.unanswered, reports_of(document)["B/10"]) == ((), Report("Saw", 10, left=5))


@pytest.mark.parametrize(("now", "report"), [(20, Report("Saw", 12, left=22)), (45, Report("Saw", 12, 42))])
def test_running_work_that_the_table_does_not_speak_of_goes_on(tuesday, now, report):
    text = export(A10="Done,10,0,12", B10=None, B20=None)
    assert reports_of(updated(tuesday, text, table={"now": now}, partial=True).document)["B/10"] == report


def test_work_that_has_ended_by_the_now_line_makes_room_for_the_next(tuesday):
    document = updated(tuesday, plain() + "\nC,10,Saw,1,10\nD,10,Saw,1,10", table={"now": 15}).document
    first, second = sorted("CD", key=lambda name: starts(document)[f"{name}/10"])
    text = plain("A10", "A20") + "\nC,10,Saw,1,10\nD,10,Saw,1,10"
    reports = reports_of(updated(document, text, table={"now": 45}, take=["B"]).document)
    assert (reports["B/10"], reports[f"{first}/10"]) == (Report("Saw", 12, 42), Report("Saw", 42, left=7))
    assert f"{second}/10" not in reports
