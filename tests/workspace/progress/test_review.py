"""Answering for what should have happened: nothing is lost on the way, and nothing invented."""

import random
from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from lekin_py import Document, InputError, Job, Operation, Report, Shop, Workcenter, read_document, solve, write
from lekin_py.engine.replanning.starting_plan import with_now
from lekin_py.model.progress import with_reports
from lekin_py.workspace.edits.jobs import change_jobs
from lekin_py.workspace.progress.answers import Answer, Row, read_share
from lekin_py.workspace.progress.review import Review
from lekin_py.workspace.workspace import Workspace
from tests.support.random_shops import shops_under_way

SHOP = Shop(
    [Workcenter("Saw", ["Saw"]), Workcenter("Mill", ["Old", "New"])],
    [Job(name, [Operation("Saw", 1), Operation("Mill", 2, machines=["Old"])], quantity=10) for name in "ABC"],
)
A1, A2, B1, B2, C1, C2 = range(6)


def at(now, shop=SHOP):
    """The saw has A, B and C from 0, 10 and 20, and the old mill has them from 10, 30 and 50."""
    workspace = Workspace(Document(shop, solve(shop, "fcfs").schedule))
    move_now(workspace, now)
    return workspace


def move_now(workspace, now):
    state, moved = workspace.state, with_now(workspace.timetable, now)
    workspace.change("Move now", replace(state, current=replace(state.current, sequences=moved.sequences)))


def answer(workspace, answers):
    workspace.change("Answer", Review(workspace).answered(answers))
    return Review(workspace)


def test_the_first_answer_moves_now_and_the_others_wait_with_their_planned_times():
    review = answer(workspace := at(25), {A1: Report("Saw", 0, 11)})
    assert (workspace.state.shop.now, set(workspace.problem.past)) == (25, {A1})
    assert workspace.timetable.start[B1] == 25
    assert review.rest_as_planned() == {
        A2: Report("Old", 10, left=5),
        B1: Report("Saw", 10, 20),
        C1: Report("Saw", 20, left=5),
    }


def test_open_rows_outlast_saving_renaming_and_a_later_now(tmp_path):
    answer(workspace := at(25), {A1: Report("Saw", 0, 10)})
    workspace.edit_shop("Rename", *change_jobs(workspace.state.shop, {("B", None): {"id": "Z"}}))
    write(tmp_path / "shop.lekin.json", workspace.document())
    move_now(workspace := Workspace(read_document(tmp_path / "shop.lekin.json")), 28)
    review = Review(workspace)
    assert review.unanswered == {A2, B1, C1}
    assert (review.as_planned(B1), review.as_planned(C1)) == (Report("Saw", 10, 20), Report("Saw", 20, left=2))


def test_running_work_is_asked_about_again_and_does_not_gain_time():
    answer(workspace := at(5), {A1: Report("Saw", 1, left=20)})
    move_now(workspace, 15)
    review = answer(workspace, {C2: Report("New", 6, 9)})
    assert review.rest_as_planned() == {A1: Report("Saw", 1, left=10)}
    assert review.rest_unchanged() == {A1: Report("Saw", 1, left=20)}


def test_a_report_from_elsewhere_is_an_answer_too():
    answer(workspace := at(25), {A1: Report("Saw", 0, 10)})
    workspace.edit_shop("Update", with_reports(workspace.state.shop, {("B", "1"): Report("Saw", 12, left=3)}, 25))
    assert Review(workspace).unanswered == {A2, C1}


@pytest.mark.parametrize(
    ("report", "doubts"),
    [
        (None, {A2: "A/1 has not started"}),
        (Report(left=3), {A2: "A/1 has not been finished"}),
        (Report("Saw", 0, left=3), {A2: "A/1 is still running", **dict.fromkeys((B1, C1), "A/1 is still on Saw")}),
        (Report("Saw", 0, 14), {}),
    ],
)
def test_what_an_answer_rules_out_is_not_confirmed_with_the_rest(report, doubts):
    review = answer(workspace := at(25), {A1: report})
    assert review.doubts == doubts
    assert answer(workspace, review.rest_as_planned()).unanswered == set(doubts)


def test_correcting_an_old_report_leaves_now_alone_and_taking_one_back_asks_again():
    answer(workspace := at(10), {A1: Report("Saw", 0, 10)})
    workspace.change("Take back", Review(workspace).taken_back([A1]))
    assert (Review(workspace).rest_as_planned(), workspace.problem.past) == ({A1: Report("Saw", 0, 10)}, {})
    answer(workspace, {A1: Report("Saw", 0, 10)})
    move_now(workspace, 25)
    review = answer(workspace, {A1: Report("Saw", 2, 9)})
    assert (workspace.state.shop.now, review.now, set(workspace.problem.past)) == (10, 25, {A1, A2, B1, C1})


@pytest.mark.parametrize(
    ("operation", "fields", "report"),
    [
        (B1, {"start": 12}, Report("Saw", 12, 22)),
        (B1, {"start": 18}, Report("Saw", 18, left=3)),
        (B1, {"end": 8}, Report("Saw", 8, 8)),
        (B1, {"machine": "New"}, Report("New", 10, 20)),
        (B1, {"state": Answer.RUNNING}, Report("Saw", 10)),
        (B1, {"state": Answer.TAKEN_OFF}, Report(left=10)),
        (A2, {"done": Fraction(1, 4)}, Report("Old", 10, left=15)),
        (A2, {"done": Fraction(1)}, Report("Old", 10, 25)),
        (A2, {"left": 0}, Report("Old", 10, 25)),
        (A2, {"state": Answer.TAKEN_OFF}, Report(left=5)),
        (A2, {"state": Answer.NOT_STARTED}, None),
        (C2, {"machine": "New"}, Report("New", 25)),
        (C2, {"start": 3, "end": 7}, Report("Old", 3, 7)),
    ],
)
def test_what_an_answer_leaves_out_comes_from_the_plan_or_is_now(operation, fields, report):
    assert Row(Review(at(25)), operation).typed(fields) == report


def test_pieces_and_per_cent_are_told_apart():
    assert [read_share(text, 80) for text in ("20", "20 of 80", "25 %", "25%")] == [Fraction(1, 4)] * 4
    for text in ("81", "101 %", "-1", "half"):
        with pytest.raises(InputError):
            read_share(text, 80)


@settings(max_examples=settings().max_examples // 5)
@given(shops_under_way(8), st.integers(1, 25))
def test_answers_in_any_order_come_to_the_same(shop, passed):
    now = shop.now * 10**shop.time.decimals + passed
    at_once, singly = at(now, shop), at(now, shop)
    answers = Review(at_once).rest_as_planned()
    assert not Review(at_once).doubts
    answer(at_once, answers)
    finished_first = sorted(
        random.Random(passed).sample(list(answers), len(answers)), key=lambda o: answers[o].end is None
    )
    for operation in finished_first:
        answer(singly, {operation: Review(singly).as_planned(operation)})
    assert (singly.state.shop, singly.state.unanswered) == (at_once.state.shop, ())
    assume(not singly.problem.may_strand)  # while it is pushed back, work can run out of open time
    assert singly.timetable.machine == at_once.timetable.machine
    assert singly.timetable.end == at_once.timetable.end
