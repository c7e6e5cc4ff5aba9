import random
from itertools import compress

from hypothesis import assume, given
from hypothesis import strategies as st
from msgspec.structs import replace

from lekin_py import (
    Calendar,
    Document,
    Job,
    Machine,
    MachineOrder,
    Operation,
    Schedule,
    Shop,
    Step,
    TimeScale,
    Workcenter,
    evaluate,
    solve,
)
from lekin_py.engine.replanning.renumbering import Renames
from lekin_py.model.problem import Problem
from lekin_py.workspace.by_hand import commands as by_hand
from lekin_py.workspace.repair import Repair
from lekin_py.workspace.replanning.lost_in_edit import schedules_lost
from lekin_py.workspace.state import State
from lekin_py.workspace.workspace import Workspace
from tests.support.random_shops import by_name, random_sequences, shops
from tests.support.shops import job_shop, spans


def opened(shop):
    return Workspace(Document(shop, solve(shop, "fcfs").schedule))


def times(workspace):
    document = workspace.document()
    return spans(evaluate(document.shop, document.schedule))


@given(shops(), st.integers())
def test_old_operations_keep_their_machines_batches_workers_and_order_when_jobs_come_and_go(shop, seed):
    problem = Problem(shop)
    assume(not problem.may_strand and not any(shop.jobs[0].id in each.needs for each in problem.operations))
    workspace = Workspace(Document(shop, by_name(problem, random_sequences(problem, random.Random(seed)))))
    kept = {job.id for job in shop.jobs[1:]}

    def sequences():
        timetable, keys = workspace.timetable, workspace.problem.operation_keys
        held = sorted(zip(workspace.problem.resources, timetable.sequences.resources, strict=True))
        in_turn = compress(timetable.sequences.machines, (not each for each in workspace.problem.is_unlimited))
        lists = [*in_turn, *([(o,) for o in duties] for _, duties in held)]
        batches = ([{keys[o] for o in batch if keys[o][0] in kept} for batch in order] for order in lists)
        return [sequence for order in batches if (sequence := list(filter(None, order)))]

    before = sequences()
    workspace.edit_shop("Edit", replace(shop, jobs=[replace(shop.jobs[0], id="new"), *reversed(shop.jobs[1:])]))
    assert sequences() == before
    assert workspace.state.current.label.repaired


def test_a_new_job_takes_a_gap_that_holds_it_and_else_goes_last():
    shop = job_shop([("A", 5), ("B", 2)])
    workspace = opened(shop)
    workspace.edit_shop(
        "Add", replace(shop, jobs=[*shop.jobs, Job("long", [Operation("B", 6)]), Job("short", [Operation("B", 5)])])
    )
    assert times(workspace) == {"J1/1": (0, 5), "short/1": (0, 5), "J1/2": (5, 7), "long/1": (7, 13)}


def test_a_rename_or_a_due_date_repairs_nothing_and_a_time_does():
    shop = job_shop([("A", 5)], [("A", 1)])
    workspace, (first, second) = opened(shop), shop.jobs
    workspace.edit_shop(
        "Rename", replace(shop, jobs=[replace(first, id="Z", due=3), second]), Renames(jobs={"J1": "Z"})
    )
    assert (times(workspace), workspace.state.current.label.repaired) == ({"Z/1": (0, 5), "J2/1": (5, 6)}, False)
    workspace.edit_shop("Time", replace(shop, jobs=[Job("Z", [Operation("A", 7)]), second]))
    assert (times(workspace), workspace.state.current.label.repaired) == ({"Z/1": (0, 7), "J2/1": (7, 8)}, True)


def test_holds_and_locks_survive_a_finer_time_scale():
    shop = job_shop([("A", 5)])
    workspace = opened(shop)
    workspace.change(
        "Lock", State(shop, by_hand.plan_by_hand(by_hand.locked(by_hand.held(workspace.timetable, 0, 4), [0])))
    )
    workspace.edit_shop("Decimals", replace(shop, time=TimeScale(decimals=2)))
    (step,) = workspace.document().schedule.machines[0].steps
    assert (step.hold, step.locked) == (4, True)


def test_a_change_of_an_attribute_that_the_shortcuts_do_not_know_leads_to_a_refit():
    workspace = opened(job_shop([("A", 5)]))
    old, plan = workspace.problem, workspace.state.current
    for robot, is_refitted in (("drill", False), ("saw", True)):
        new = Problem(old.shop)
        vars(old)["robot"], vars(new)["robot"] = "drill", robot
        repaired = Repair(old, new, Renames(), workspace.timetable_of).plan(plan)
        assert (repaired.sequences is not plan.sequences, repaired.label.repaired) == (is_refitted, is_refitted)


def saturdays(*days, machines=("Press",)):
    calendar = Calendar("extra", open=[(f"2027-01-{day:02}T06:00", f"2027-01-{day:02}T10:00") for day in days])
    press = Workcenter("Press", [Machine("Press", calendar="extra"), *map(Machine, machines[1:])])
    jobs = [Job(name, [Operation("Press", 3)]) for name in "AB"]
    return Shop([press], jobs, time=TimeScale("hour", 0, "2027-01-09T00:00"), calendars=[calendar])


def on_the_press(shop):
    return Workspace(Document(shop, Schedule([MachineOrder("Press", "Press", [Step("A", "1"), Step("B", "1")])])))


def test_work_that_loses_its_open_time_goes_to_another_machine():
    workspace = on_the_press(saturdays(9, 16, machines=("Press", "Spare")))
    workspace.edit_shop("One Saturday", saturdays(9, machines=("Press", "Spare")))
    assert times(workspace) == {"A/1": (6, 9), "B/1": (0, 3)}


def test_a_schedule_that_no_longer_has_the_open_time_is_dropped_with_a_word():
    workspace = on_the_press(saturdays(9, 16))
    before = workspace.state
    workspace.edit_shop("One Saturday", saturdays(9))
    assert workspace.timetable is None
    assert "no longer enough open time for the current schedule" in schedules_lost(before, workspace.state)
    workspace.undo()
    assert times(workspace) == {"A/1": (6, 9), "B/1": (9, 176)}
