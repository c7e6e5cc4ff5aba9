import threading

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lekin_py import (
    Calendar,
    Crew,
    Delay,
    InputError,
    Job,
    Machine,
    MachineOrder,
    MethodError,
    Operation,
    Part,
    Report,
    Schedule,
    Shop,
    Step,
    TimeScale,
    Workcenter,
    evaluate,
    promise,
    solve,
)
from lekin_py.engine.promising.insertion import Insertion
from lekin_py.engine.promising.promise import Promise
from lekin_py.engine.promising.quote import Quote
from lekin_py.engine.promising.slack import Slack
from lekin_py.model.problem import Problem
from lekin_py.model.timing.locks import broken_locks, locks_of
from tests.engine.promising.brute_force import earliest_ends, harms_nobody, question
from tests.support.checker import assert_feasible
from tests.support.shops import center


def one_machine(*jobs, **fields):
    """Jobs of one operation, as (time, due), and a part that takes 1 a piece."""
    jobs = [Job(f"J{n}", [Operation("A", time)], due=due) for n, (time, due) in enumerate(jobs, 1)]
    return Shop([center("A")], jobs, parts=[Part("Pin", [Operation("A", 1)])], **fields)


def in_file_order(shop):
    return evaluate(shop, [job.id for job in shop.jobs])


def quote_or_none(plan, shop):
    try:
        return Quote(plan, shop)
    except InputError:
        return None


@settings(max_examples=settings().max_examples // 3)
@given(st.integers(0, 2**32))
def test_a_promise_leaves_all_other_work_in_its_sequence_and_harms_nobody(seed):
    plan, shop = question(seed, 12)
    if (quote := quote_or_none(plan, shop)) is None:
        assert plan.problem.may_strand
        return
    assert harms_nobody(plan, quote.harmless)
    assert quote.first is None or quote.first.completion[-1] < quote.harmless.completion[-1]
    for new in filter(None, (quote.harmless, quote.first)):
        rest = new.sequences.without(new.problem.operations_of[-1])
        assert list(rest.machines) == [list(batches) for batches in plan.sequences.machines]
        assert rest.resources[: len(plan.sequences.resources)] == [list(each) for each in plan.sequences.resources]
        assert (rest.locked, new.problem.past) == (plan.sequences.locked, plan.problem.past)
        assert not broken_locks(new, locks_of(plan))
    answer = Promise(quote)
    for each in filter(None, (answer, answer.first)):
        booked = each.book()
        result = evaluate(booked.shop, booked.schedule)
        assert max(row.end for row in result.operations if row.job == "New") == each.date == booked.shop.jobs[-1].due
        if plan.problem.assumed is None:
            assert_feasible(booked.shop, result)


def test_a_branch_that_pushes_another_of_the_order_is_checked_against_what_follows_that():
    plan, shop = question(245, 40)
    problem = Problem(shop).assuming(plan.problem.assumed)
    found = Insertion(problem, overtakes=False).earliest([Slack.none(plan)])
    assert all(new <= old for old, new in zip(plan.completion, found.completion, strict=False))


def test_where_the_search_finds_nothing_the_order_goes_last(monkeypatch):
    monkeypatch.setattr(Insertion, "earliest", lambda *_: None)
    answer = promise(one_machine((10, 99)), part="Pin", quantity=3)
    assert (answer.date, answer.moved, answer.first) == (13, 0, None)


def test_an_order_for_which_no_open_time_is_left_is_refused():
    hours = Calendar("once", open=[("2027-01-04T00:00", "2027-01-04T10:00")])
    shop = Shop(
        [Workcenter("A", [Machine("A", calendar="once")])],
        one_machine((6, 6)).jobs,
        time=TimeScale("hour", 0, "2027-01-04T00:00"),
        calendars=[hours],
    )
    with pytest.raises(InputError, match="not enough open time left for New order"):
        promise(shop, like="J1", quantity=1)


def test_no_insertion_in_a_tiny_shop_ends_sooner():
    compared = []
    for seed in range(90):
        plan, shop = question(seed, 6)
        if (best := earliest_ends(plan, shop, most_insertions=150)) and (quote := quote_or_none(plan, shop)):
            compared.append(best)
            assert (quote.harmless.completion[-1], (quote.first or quote.harmless).completion[-1]) == best, seed
    assert len(compared) > 60
    assert sum(harmless != first for harmless, first in compared) > 15


@pytest.mark.parametrize(
    ("due", "date", "payers"),
    [
        (13, 3, None),
        (12, 13, (Delay("J1", 12, 10, 13, 1),)),
        (4, 13, (Delay("J1", 4, 10, 13, 9),)),
        (None, 13, (Delay("J1", None, 10, 13, 0),)),
    ],
    ids=["slides up to its due date", "would become late", "is late", "has no due date"],
)
def test_how_far_another_order_may_slide(due, date, payers):
    shop = one_machine((10, due))
    answer = promise(shop, in_file_order(shop), part="Pin", quantity=3)
    assert (answer.date, answer.delays, answer.first and answer.first.delays) == (date, (), payers)


def test_maintenance_stays_in_its_window():
    service = Job("Service", [Operation("A", 4)], due=6, maintenance=True)
    shop = Shop([center("A")], [service], parts=one_machine().parts)
    assert [promise(shop, part="Pin", quantity=n).date for n in (2, 3)] == [2, 7]
    with pytest.raises(InputError, match="'Service' is maintenance"):
        promise(shop, like="Service", quantity=1)


def test_nothing_is_pushed_where_a_gap_is_as_good():
    jobs = [Job("J1", [Operation("A", 5)], due=99), Job("J2", [Operation("B", 20)], due=20)]
    shop = Shop([center("A"), center("B")], jobs, parts=[Part("Pin", [Operation("A", 1), Operation("B", 1)])])
    answer = promise(shop, part="Pin", quantity=1)
    assert (answer.date, answer.moved, [row.start for row in answer.operations]) == (21, 0, [5, 20])


def test_the_changeover_that_the_order_causes_behind_it_counts():
    saw = Workcenter("A", [Machine("A", family="oak")], setups={"pine": {"oak": 5}})
    shop = Shop([saw], [Job("J1", [Operation("A", 4, family="oak")], due=10)])
    shop = Shop(shop.workcenters, shop.jobs, parts=[Part("Pin", [Operation("A", 1, family="pine")])])
    assert [promise(shop, part="Pin", quantity=n).date for n in (1, 2)] == [1, 6]


def test_the_order_joins_a_batch_and_waits_for_a_worker():
    centers = [Workcenter("Oven", [Machine("Oven", capacity=2)]), center("A"), center("B")]
    jobs = [Job("J1", [Operation("Oven", 6)], due=6), Job("J2", [Operation("B", 8, crews=["all"])], due=8)]
    pin = Part("Pin", [Operation("Oven", 5), Operation("A", 1, crews=["all"])])
    answer = promise(Shop(centers, jobs, crews=[Crew("all", 1)], parts=[pin]), part="Pin", quantity=1)
    assert [(row.start, row.end) for row in answer.operations] == [(0, 6), (8, 9)]


def test_going_first_passes_neither_a_lock_nor_work_that_has_begun():
    shop = one_machine((4, 4), (4, 8), (4, 12))
    steps = [Step("J1", "1"), Step("J2", "1", hold=4, locked=True), Step("J3", "1")]
    answer = promise(shop, Schedule([MachineOrder("A", "A", steps)]), part="Pin", quantity=2, at=1)
    assert (answer.now, answer.date, answer.first.date) == (1, 14, 10)
    assert [delay.job for delay in answer.first.delays] == ["J3"]


def test_a_copy_has_no_progress_material_dates_or_needs():
    route = [Operation("A", 2, progress=Report("A", 0, 2)), Operation("A", 2, release=50, needs=["Gear"])]
    jobs = [Job("Gear", [Operation("A", 1)], due=99), Job("Box", route, due=99, part="B-1", customer="Acme", note="x")]
    shop = Shop([center("A")], jobs, now=3)
    for asked in ({"like": "Box"}, {"part": "B-1"}):
        answer = promise(shop, quantity=2, **asked)
        expected = Job("B-1", [Operation("A", 2), Operation("A", 2)], release=3, due=40, quantity=2, part="B-1")
        assert (answer.date, answer.book(40).shop.jobs[-1]) == (11, expected)


def test_at_a_time_a_breakdown_that_came_after_the_plan_moves_no_work_that_has_begun():
    plan = in_file_order(shop := one_machine((10, 10), (2, 12))).schedule
    broken = Shop([Workcenter("A", [Machine("A", down=[(5, 25)])])], shop.jobs, parts=shop.parts)
    booked = promise(broken, plan, part="Pin", quantity=1, at=5).book()
    rows = evaluate(booked.shop, booked.schedule).operations
    assert [(row.start, row.end) for row in rows] == [(0, 30), (30, 32), (32, 33)]


def test_an_empty_shop_can_promise():
    assert promise(one_machine(), part="Pin", quantity=7).book().shop.jobs[0].due == 7


@pytest.mark.parametrize(
    ("asked", "message"),
    [
        ({}, "name one of the two"),
        ({"part": "Pin", "like": "J1"}, "name one of the two"),
        ({"part": "Pinn"}, "no part 'Pinn'.*Pin"),
        ({"like": "J9"}, "no job 'J9'"),
        ({"like": "J1", "name": "J1"}, "a job named 'J1' already"),
        ({"like": "J1", "quantity": 0}, "quantity"),
        ({"like": "J1", "at": -1}, "from 0 on"),
    ],
)
def test_a_wrong_question_is_refused(asked, message):
    with pytest.raises(InputError, match=message):
        promise(one_machine((1, 1)), **{"quantity": 1} | asked)


def test_a_search_can_be_stopped():
    stop = threading.Event()
    stop.set()
    with pytest.raises(MethodError, match="stopped"):
        Quote(*question(0, 6), stop)


def test_the_plan_is_not_improved_on_the_way():
    shop = one_machine((9, 30), (1, 1))
    booked = promise(shop, in_file_order(shop), part="Pin", quantity=1).book()
    assert evaluate(booked.shop, booked.schedule).values["total-tardiness"] == 9 > solve(shop, "edd").value
