"""The holds that the program sets, beside the planner's own."""

from msgspec.structs import replace

from lekin_py import Document, Job, Operation, Shop, evaluate, read_document, solve, write
from lekin_py.engine.replanning.renumbering import NO_RENAMES
from lekin_py.engine.replanning.starting_plan import with_now
from lekin_py.model.problem import Problem
from lekin_py.model.timing.by_name import schedule_of, timetable_of
from lekin_py.model.timing.timetable import time_sequences
from lekin_py.workspace.by_hand.commands import held, locked, plan_by_hand, stepped
from lekin_py.workspace.repair import Repair
from tests.support.shops import center

SHOP = Shop(
    [center("A"), center("B")],
    [Job("J1", [Operation("B", 2)], due=10), Job("J2", [Operation("A", 3), Operation("B", 1)], due=20)],
)


def holds(schedule):
    steps = (step for each in schedule.machines for step in each.steps if step.hold is not None)
    return {f"{step.job}/{step.operation}": (step.hold, step.held_by_program) for step in steps}


def just_in_time():
    return timetable_of(Problem(SHOP), solve(SHOP, "cp-sat", "total-earliness", threads=1).schedule)


def by_program(**starts):
    """J1 and then J2, with the program's holds on the last operation of J1 and on the first of J2."""
    schedule = evaluate(SHOP, ["J1", "J2"]).schedule
    step = lambda s: replace(s, hold=starts[s.job], held_by_program=True) if s.operation == "1" else s  # noqa: E731
    machines = [replace(each, steps=list(map(step, each.steps))) for each in schedule.machines]
    return timetable_of(Problem(SHOP), replace(schedule, machines=machines))


def test_holds_for_earliness_are_the_programs_and_are_saved_as_such(tmp_path):
    write(tmp_path / "shop.lekin.json", Document(SHOP, schedule_of(just_in_time())))
    found = holds(read_document(tmp_path / "shop.lekin.json").schedule)
    assert found and all(is_programs for _, is_programs in found.values())


def test_a_hold_or_a_lock_by_hand_is_the_planners():
    timetable = locked(held(by_program(J1=8, J2=16), 0, 8), [1])
    assert holds(schedule_of(timetable)) == {"J1/1": (8, False), "J2/1": (16, False)}


def test_going_back_with_the_now_line_sets_holds_of_the_program_and_keeps_the_planners():
    shop = replace(SHOP, jobs=[*SHOP.jobs, Job("New", [Operation("A", 1)])])
    old = schedule_of(held(by_program(J1=0, J2=0), 2, 15))
    replanned = solve(shop, "cp-sat", "resequenced", start=old, at=9)
    back = with_now(timetable_of(Problem(shop), replanned.schedule), None)
    assert holds(schedule_of(back)) == {"J2/2": (15, False), "New/1": (9, True)}


def test_a_drag_forward_ends_those_of_its_job_and_no_others():
    moved = stepped(by_program(J1=8, J2=16), 2, -1)
    assert (holds(schedule_of(moved)), moved.start) == ({"J1/1": (8, True)}, [8, 0, 3])


def test_an_edit_ends_those_that_would_make_a_job_late():
    old = by_program(J1=8, J2=16)
    sooner = Problem(replace(SHOP, jobs=[replace(SHOP.jobs[0], due=5), SHOP.jobs[1]]))
    plan = Repair(old.problem, sooner, NO_RENAMES, lambda _: old).plan(plan_by_hand(old))
    assert holds(schedule_of(time_sequences(sooner, plan.sequences))) == {"J2/1": (16, True)}


def test_a_run_for_another_objective_ends_them():
    assert holds(solve(SHOP, "cp-sat", "late-jobs", start=schedule_of(by_program(J1=8, J2=16))).schedule) == {}
