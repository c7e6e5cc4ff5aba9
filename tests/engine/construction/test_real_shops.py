"""The rules, lists and plug-ins on what real shops have: tools, any order, sizes, waits and hours that run out."""

import math
from itertools import permutations

import msgspec
import pytest
from hypothesis import given
from hypothesis import strategies as st
from msgspec.structs import replace

import lekin_py
from lekin_py import (
    Calendar,
    Job,
    Machine,
    MethodError,
    Operation,
    ScheduleError,
    Shop,
    TimeScale,
    Tool,
    Workcenter,
    evaluate,
    solve,
)
from lekin_py.engine.result_file import read_result, result_record
from tests.support.checker import assert_feasible
from tests.support.random_shops import shops
from tests.support.shops import center, spans

HOURS = TimeScale("hour", origin="2027-01-04 00:00")
DAYS = Calendar("days", {day: [("08:00", "16:00")] for day in ("mon", "tue", "wed", "thu", "fri")})
ONE_DAY = Calendar("once", open=[("2027-01-04 00:00", "2027-01-04 08:00")])
OPEN_SHOP = Shop(
    [center("A"), center("B")],
    [Job(name, [Operation("A", 3), Operation("B", 3)], due=due, any_order=True) for name, due in (("X", 1), ("Y", 2))],
)
TOOL_SHOP = Shop(
    [center("A"), center("B")],
    [
        Job("first", [Operation("A", 5, tools=["Jig"])], due=1),
        Job("second", [Operation("B", 2, tools=["Jig"])], due=2),
        Job("free", [Operation("B", 4)], due=3),
    ],
    tools=[Tool("Jig")],
)


def oven_shop():
    jobs = [Job(f"J{due}", [Operation("Oven", 5, size=size)], due=due) for due, size in enumerate((2, 2, 1))]
    return Shop([center("Oven", capacity=3)], jobs)


def short_day(*times):
    jobs = [Job(f"J{due}", [Operation("A", time)], due=due) for due, time in enumerate(times)]
    pair = Workcenter("A", [Machine("1", calendar="once"), Machine("2", calendar="once")])
    return Shop([pair], jobs, time=HOURS, calendars=[ONE_DAY])


@pytest.mark.parametrize("rule", ["edd", "cr"])
def test_a_machine_does_not_stand_idle_for_a_busy_job_or_tool(rule):
    assert solve(OPEN_SHOP, rule).values["makespan"] == 6
    urgent = replace(TOOL_SHOP, jobs=[replace(TOOL_SHOP.jobs[0], due=0), *TOOL_SHOP.jobs[1:]])
    result = solve(replace(urgent, workcenters=[center("A"), center("B", available=1)]), rule)
    assert spans(result) == {"first/1": (0, 5), "free/1": (1, 5), "second/1": (5, 7)}


def test_the_work_left_in_an_any_order_job_is_all_that_is_not_scheduled():
    jobs = [Job("one", [Operation("A", 5)]), Job("two", [Operation("A", 2), Operation("B", 4)], any_order=True)]
    assert spans(solve(Shop([center("A"), center("B")], jobs), "lpt"))["two/1"] == (0, 2)


def test_a_batch_skips_what_is_too_large():
    expected = {"J0/1": (0, 5), "J2/1": (0, 5), "J1/1": (5, 10)}
    assert spans(solve(oven_shop(), "edd")) == spans(evaluate(oven_shop(), ["J0", "J1", "J2"])) == expected


def test_a_machine_with_its_own_changeovers_is_told_apart():
    machines = [Machine("slow", family="a"), Machine("quick", family="a", setups={"a": {"b": 1}})]
    shop = Shop([Workcenter("A", machines, setups={"a": {"b": 9}})], [Job("J", [Operation("A", 2, family="b")])])
    for method in ("fcfs", "shifting-bottleneck"):
        assert [(row.machine, row.end) for row in solve(shop, method).operations] == [("quick", 3)]


def test_an_operation_is_taken_for_a_setup_ahead_before_its_work_arrives():
    jobs = [Job("urgent", [Operation("A", 1, setup=4)], release=4, due=5), Job("easy", [Operation("A", 2)], due=9)]
    shop = Shop([Workcenter("A", ["A"], setup_ahead=True)], jobs)
    assert spans(solve(shop, "edd", options={"non_delay": True})) == {"urgent/1": (0, 5), "easy/1": (5, 7)}


def test_a_job_without_a_due_date_is_due_when_another_needs_it():
    jobs = [Job("other", [Operation("A", 3)], due=8), Job("part", [Operation("A", 3)])]
    jobs.append(Job("box", [Operation("B", 2, needs=["part"])], due=5))
    assert spans(solve(Shop([center("A"), center("B")], jobs), "edd"))["box/1"] == (3, 5)


def test_unbroken_work_waits_for_a_changeover_that_leaves_it_time():
    oven = Workcenter("A", [Machine("A", family="a", calendar="days")], setups={"a": {"b": 3}})
    long = Job("long", [Operation("A", 7, family="b", unbroken=True)], due=1)
    others = [Job(f"J{due}", [Operation("A", 1, family=family)], due=due) for due, family in enumerate("aba", 2)]
    result = solve(Shop([oven], [long, *others], time=HOURS, calendars=[DAYS]), "edd")
    assert [row.job for row in result.operations] == ["J2", "J3", "long", "J4"]


@pytest.mark.parametrize("method", ["edd", "neh", "local-search", "shifting-bottleneck"])
def test_an_order_is_repaired_where_the_hours_run_out(method):
    shop = short_day(2, 3, 3, 4, 4)
    result = solve(shop, method, "makespan")
    assert_feasible(shop, result)
    assert result.value == 8
    assert method != "edd" or "left work without open time" in result.notes[0]


@pytest.mark.parametrize("method", ["edd", "local-search"])
def test_work_that_finds_no_open_time_is_named(method):
    with pytest.raises(MethodError, match=r"J\d/1 cannot be done .* too little open time"):
        solve(short_day(5, 5, 5), method, time_limit=0.5)


@given(st.lists(st.tuples(st.integers(1, 9), st.integers(0, 9), st.integers(1, 9)), min_size=2, max_size=4))
def test_flow_shop_methods_count_the_waits(times):
    jobs = [Job(f"J{j}", [Operation("A", a, wait=wait), Operation("B", b)]) for j, (a, wait, b) in enumerate(times)]
    for method, shop in (("johnson", jobs), ("neh", jobs[:2])):
        shop = Shop([center("A"), center("B")], shop)
        least = min(evaluate(shop, order).values["makespan"] for order in permutations(job.id for job in shop.jobs))
        assert solve(shop, method).values["makespan"] == least


def test_flow_shop_methods_keep_needs_and_name_an_any_order_job():
    box = Job("box", [Operation("A", 1, needs=["part"]), Operation("B", 5)])
    shop = Shop([center("A"), center("B")], [box, Job("part", [Operation("A", 5), Operation("B", 1)])])
    assert spans(solve(shop, "johnson"))["box/1"] == (6, 7)
    with pytest.raises(MethodError, match="job 'X' may go in any order"):
        solve(OPEN_SHOP, "neh")


def test_the_sequence_typed_for_an_unlimited_workcenter_contradicts_nothing():
    jobs = [Job("part", [Operation("Out", 4)]), Job("box", [Operation("Out", 1, needs=["part"])])]
    shop = Shop([Workcenter("Out", ["Out"], unlimited=True)], jobs)
    assert spans(evaluate(shop, {"Out": ["box", "part"]})) == {"part/1": (0, 4), "box/1": (4, 5)}


@given(shops(features=["tools", "any order", "crews", "setters", "batches", "graphs", "needs", "ahead", "setups"]))
def test_a_schedule_without_tools_and_jobs_is_completed(shop):
    bare = replace(solve(shop, "siro").schedule, tools=(), jobs=())
    result = evaluate(shop, bare)
    assert_feasible(shop, result)
    assert (result.schedule.machines, result.schedule.workers) == (bare.machines, bare.workers)
    assert evaluate(shop, result).operations == result.operations


def test_a_plugin_chooses_the_order_of_an_any_order_job():
    result = solve(OPEN_SHOP, lekin_py.method(lambda search: search.operations[::-1]))
    assert [list(job.operations) for job in result.schedule.jobs] == [["2", "1"], ["2", "1"]]


def test_a_plugin_sees_waits_and_needs_and_may_score_a_job_without_those_it_needs():
    jobs = [Job("part", [Operation("A", 4)]), Job("box", [Operation("A", 1, needs=["part"])])]
    seen = []

    def look(search):
        part, box = search.operations
        seen.extend([part.wait, box.predecessors == (part,), search.score([box], partial=True)])
        return [box, part]

    assert solve(Shop([Workcenter("A", ["A"], wait=2)], jobs), lekin_py.method(look)).value == 7
    assert seen == [2, True, 1]


def test_a_plugins_order_without_open_time_scores_infinite():
    def look(search):
        assert search.score(search.operations) == math.inf
        with pytest.raises(ScheduleError, match="too little open time"):
            search.evaluate(search.operations)
        return search.operations[::-1]

    assert solve(short_day(4, 4, 8), lekin_py.method(look), "makespan").value == 8


def test_a_solver_that_knows_no_sizes_gets_its_batches_cut():
    result = solve(oven_shop(), lekin_py.subproblem_solver(lambda subproblem: [(0, list(subproblem.operations))]))
    assert spans(result) == {"J0/1": (0, 5), "J1/1": (5, 10), "J2/1": (5, 10)}


def test_a_result_names_tools_only_where_there_are_any(tmp_path):
    result, path = solve(TOOL_SHOP, "edd"), tmp_path / "result.json"
    path.write_bytes(msgspec.json.encode(result_record(result)))
    rows = msgspec.json.decode(path.read_bytes())["operations"]
    assert {row["job"]: row.get("tools") for row in rows} == {"first": ["Jig"], "second": ["Jig"], "free": None}
    assert [tuple(row.tools) for row in read_result(path).operations] == [row.tools for row in result.operations]
