import json

import pytest
from msgspec.structs import replace

from lekin_py import Document, Job, Operation, TimeScale, read_document, solve, write
from tests.support.shops import job_shop, sample_path

RANKED = sample_path("ranked-objectives")
SHOP = replace(job_shop([("A", 2)], [("A", 3)], [("A", 4)], due=9), time=TimeScale("hour", 0, "2027-01-04T00:00"))
RUSHED = replace(SHOP, jobs=[*SHOP.jobs, Job("Rush", [Operation("A", 1)], due=3, weight=9)])


def starts(output):
    return {row["job"]: row["start"] for row in json.loads(output)["operations"]}


@pytest.fixture
def files(tmp_path, lekin):
    old, new, plan = (tmp_path / name for name in ("old.lekin.json", "new.lekin.json", "plan.json"))
    write(old, SHOP)
    write(new, RUSHED)
    # PowerShell redirects into UTF-16.
    plan.write_text(lekin("solve", old, "--method", "fcfs", "--json")[1], "utf-16")
    return new, plan


def test_ranked_levels_are_printed_with_best_limit_and_final(lekin):
    arguments = "solve", RANKED, "--method", "cp-sat", "--objective", "makespan,total-tardiness", "--tolerance", "10%"
    first = json.loads(lekin(*arguments, "--json")[1])["levels"][0]
    assert first["best"] < first["final"] <= first["limit"] == first["best"] * 11 // 10
    lines = [line.split() for line in lekin(*arguments)[1].splitlines()]
    assert ["Makespan", *(str(first[name]) for name in ("best", "limit", "final"))] in lines


def test_trade_offs_are_saved_as_a_log_book(lekin, tmp_path):
    arguments = "--objective", "makespan,total-tardiness", "--method", "cp-sat", "--time-limit", 60
    status, output, _ = lekin("trade-offs", RANKED, *arguments, "--output", tmp_path / "front.lekin.json", "--json")
    names = [result["name"] for result in json.loads(output)]
    assert status == 0 and len(names) >= 5
    assert [schedule.name for schedule in read_document(tmp_path / "front.lekin.json").log] == names


def test_naming_a_bottleneck_chooses_toc(lekin, compiled):
    result = json.loads(lekin("solve", sample_path("bottleneck"), "--bottleneck", "Paint", "--json")[1])
    assert (result["method"], result["bottlenecks"], result["status"]) == ("toc", ["Paint"], "optimal")


@pytest.mark.parametrize("moment", ["1", "2027-01-04 01:00"])
def test_a_rush_order_goes_after_what_has_started(lekin, files, moment):
    output = lekin("solve", files[0], "--from", files[1], "--at", moment, "--method", "edd", "--json")[1]
    assert starts(output) == {"J1": 0, "Rush": 2, "J2": 3, "J3": 6}
    assert (json.loads(output)["moved"], json.loads(output)["newly_late"]) == (2, ["J3"])


def test_the_locks_of_the_file_hold_beside_an_old_result(lekin, files):
    schedule = solve(RUSHED, "fcfs").schedule
    (order,) = schedule.machines
    steps = [replace(step, locked=step.job == "J2", hold=2 if step.job == "J2" else None) for step in order.steps]
    write(files[0], Document(RUSHED, replace(schedule, machines=[replace(order, steps=steps)])))
    for plan in ((), ("--from", files[1])):
        output = lekin("solve", files[0], *plan, "--at", 1, "--method", "cp-sat", "--json")[1]
        assert starts(output) == {"J1": 0, "J2": 2, "Rush": 5, "J3": 6}


def test_an_old_result_needs_no_moment_and_its_beginning_can_be_frozen(lekin, files):
    arguments = "solve", files[0], "--from", files[1], "--method", "edd", "--json"
    assert starts(lekin(*arguments)[1])["Rush"] == 0
    assert starts(lekin(*arguments, "--freeze", "180 min")[1]) == {"J1": 0, "J2": 2, "Rush": 5, "J3": 6}


def test_the_old_plan_is_the_published_one_or_else_the_current_one(lekin, files):
    current, published = solve(SHOP, "lpt").schedule, solve(SHOP, "spt").schedule
    for document, count in ((Document(SHOP, current), 2), (Document(SHOP, current, published=published), 0)):
        write(files[0], document)
        assert json.loads(lekin("solve", files[0], "--method", "spt", "--json")[1])["resequenced"] == count
        output = lekin("solve", files[0], "--method", "cp-sat", "--objective", "resequenced,total-completion")[1]
        assert "Operations resequenced: 0" in output and f"total-completion {20 if count else 16}" in output


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--at 1", "holds no schedule to replan"),
        ("--freeze 8h", "holds no schedule to replan, which --freeze needs"),
        ("--objective makespan,resequenced", "holds no schedule to replan, which resequenced needs"),
        ("--from PLAN --freeze soon", "--freeze: 'soon' is not a number"),
        ("--from PLAN --at soon", "--at: 'soon' is not a date"),
        ("--from PLAN --at 1.5", "1.5 falls between ticks"),
        ("--from PLAN --at -1", "a number from 0 on"),
        ("--from SHOP --at 1", "new.lekin.json: this is not a result"),
        ("--tolerance 5", "--tolerance is for ranked objectives"),
        ("--objective makespan,late-jobs --tolerance x", "--tolerance: 'x' is not a number"),
        ("--method edd --bottleneck A", "--bottleneck is for the method toc"),
    ],
)
def test_wrong_flags_are_named(lekin, files, flags, message):
    words = [{"SHOP": files[0], "PLAN": files[1]}.get(word, word) for word in flags.split()]
    status, output, errors = lekin("solve", files[0], *words)
    assert (status, output) == (2, "") and message in errors


def test_a_plan_is_published_into_the_file_and_stays_until_the_next_is(lekin, files):
    shop, _ = files
    assert "--publish needs --output" in lekin("solve", shop, "--publish")[2]
    lekin("solve", shop, "--method", "fcfs", "--publish", "--output", shop)
    lekin("solve", shop, "--method", "edd", "--output", shop)
    document = read_document(shop)
    assert (document.published.method, document.schedule.method) == ("fcfs", "edd")
