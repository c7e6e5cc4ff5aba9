import random
from contextlib import suppress
from dataclasses import replace

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from lekin_py import Document, InputError, Job, Operation, ScheduleError, Shop, TimeScale, Workcenter, solve
from lekin_py.engine.replanning.starting_plan import with_now
from lekin_py.model.analysis.delays import Use, time_shares
from lekin_py.model.objectives import OBJECTIVES
from lekin_py.model.problem import NONE, Problem
from lekin_py.model.timing.by_name import schedule_of, sequences_of, timetable_of
from lekin_py.model.timing.timetable import time_sequences
from lekin_py.workspace.by_hand import commands as by_hand
from lekin_py.workspace.by_hand.moves import Mover, Place
from lekin_py.workspace.by_hand.sequence_text import reordered, sequence_text
from lekin_py.workspace.edits.basics import changed
from lekin_py.workspace.log_book import slots as log_book
from lekin_py.workspace.log_book.restoring import restored
from lekin_py.workspace.replanning import events
from lekin_py.workspace.replanning.dialog_text import Effects
from lekin_py.workspace.replanning.lost_in_edit import faults_after_edit
from lekin_py.workspace.replanning.proposal import LocksInTheWay, Replan
from lekin_py.workspace.state import Plan, State
from lekin_py.workspace.workspace import Workspace
from tests.support.random_shops import random_sequences, shops
from tests.support.shops import center, job_shop

TARDINESS = OBJECTIVES["weighted-tardiness"]


def under_way(shop, rng):
    problem = Problem(shop)
    timetable = time_sequences(problem, random_sequences(problem, rng, holds=True))
    return with_now(timetable, rng.choice(timetable.start) + rng.randint(0, 1))


def at(now, shop):
    problem = Problem(shop)
    return with_now(time_sequences(problem, sequences_of(problem, solve(shop, "fcfs").schedule)), now)


def started(timetable):
    return set(timetable.problem.past)


def past_of(timetable):
    """By name and in the shop's unit, after checking that the flags and the times agree on it."""
    t, problem = timetable, timetable.problem
    assert started(t) == {o for o, start in enumerate(t.start) if start < problem.now}
    places = {problem.operation_keys[o]: (t.machine[o], t.worker[o], problem.units(t.start[o])) for o in started(t)}
    return problem.units(problem.now), places


def edited(timetable, shop):
    workspace = Workspace(Document(timetable.problem.shop, schedule_of(timetable)))
    workspace.edit_shop("Edit", shop)
    return workspace.timetable


def any_edit_by_hand(t, rng):
    problem = t.problem
    operation, machine = rng.randrange(len(t.start)), rng.randrange(len(problem.machines))
    step, resource, time = rng.choice([-1, 1]), rng.choice([NONE, *t.links.held[operation]]), rng.randint(0, max(t.end))
    mover, words = Mover(t, operation), sequence_text(t, machine).split(", ")
    edits = [
        lambda: by_hand.stepped(t, operation, step, resource),
        lambda: by_hand.reassigned(t, operation, step, resource),
        lambda: by_hand.batched(t, operation),
        lambda: by_hand.held(t, operation, time),
        lambda: by_hand.without_gaps(t),
        lambda: by_hand.locked(t, [operation]),
        lambda: by_hand.unlocked(t, [operation]),
        lambda: by_hand.unlocked(t, t.sequences.locked),
        lambda: mover.moved(mover.place_at(rng.choice(mover.owners()), time), rng.choice([None, time])),
        lambda: reordered(t, machine, ", ".join(rng.sample(words, len(words)))),
    ]
    return rng.choice(edits)()


@given(shops(), st.integers())
def test_no_edit_by_hand_changes_the_past(shop, seed):
    rng = random.Random(seed)
    timetable = under_way(shop, rng)
    past, ends = past_of(timetable), {o: timetable.end[o] for o in started(timetable)}
    for _ in range(15):
        with suppress(ScheduleError):
            timetable = any_edit_by_hand(timetable, rng)
        timed_again = time_sequences(timetable.problem, timetable.sequences)
        assert (past_of(timed_again), timed_again.start) == (past, timetable.start)
        assert {o: timed_again.end[o] for o in ends} == ends
    for job, end in enumerate(timetable.completion):
        assert sum(share.ticks for share in time_shares(timetable, job)) == end - timetable.problem.release[job]


@settings(max_examples=settings().max_examples // 2)
@given(shops(), st.integers())
def test_a_new_job_and_a_restored_schedule_leave_the_past_alone(shop, seed):
    rng = random.Random(seed)
    timetable, other = under_way(shop, rng), under_way(shop, rng)
    larger = changed(shop, jobs=[changed(shop.jobs[0], id="new", release=0), *shop.jobs])
    assume(not timetable.problem.may_strand)
    assert past_of(edited(timetable, larger)) == past_of(timetable)
    logged = by_hand.locked(other, [o for o in range(len(other.start)) if o not in started(other)][:2])
    workspace = Workspace(Document(shop))
    workspace.change("", State(shop, Plan(timetable.sequences), (Plan(logged.sequences),)))
    state = restored(workspace, 0)
    assert past_of(time_sequences(timetable.problem, state.current.sequences)) == past_of(timetable)


@given(shops(), st.integers())
def test_every_event_is_fitted_in_around_the_past_once_the_named_locks_are_released(shop, seed):
    rng = random.Random(seed)
    old = under_way(shop, rng)
    problem, waiting = old.problem, [o for o in range(len(old.start)) if o not in started(old)]
    needed = {name for operation in problem.operations for name in operation.needs}
    assume(waiting and problem.operation_keys[waiting[0]][0] not in needed and not problem.may_strand)
    old, now = by_hand.locked(old, rng.sample(waiting, min(len(waiting), 2))), problem.units(problem.now)
    for event in (
        events.rush_order(old, changed(shop.jobs[0], id="rush")),
        events.breakdown(old, rng.randrange(len(problem.machines)), now, now + rng.randint(1, 9)),
        events.cancellation(old, problem.operation_keys[waiting[0]][0]),
    ):
        released = []
        try:
            replan = Replan(old, event, TARDINESS)
        except LocksInTheWay as error:
            replan = Replan(old, event, TARDINESS, released := error.keys)
        new = time_sequences(replan.problem, replan.fitted_in.sequences)
        assert past_of(new) == past_of(old)
        kept = {problem.operation_keys[o]: old.start[o] for o in old.sequences.locked}
        assert {new.problem.operation_keys[o]: new.start[o] for o in new.sequences.locked} == {
            key: start for key, start in kept.items() if key not in released and key in new.problem.operation_numbers
        }


def test_refusals_speak_of_started_work():
    timetable = at(3, job_shop([("A", 2)], [("A", 2)], [("A", 2)]))
    for edit in (by_hand.locked, by_hand.unlocked):
        with pytest.raises(ScheduleError, match="J2/1 has already started"):
            edit(timetable, [1])
    with pytest.raises(ScheduleError, match="J3/1 is first already"):
        by_hand.stepped(timetable, 2, -1)
    assert Mover(timetable, 2).allowed_places() == [Place(0, 0)]


def test_the_line_follows_a_change_of_decimals_and_new_work_waits_for_it():
    shop = job_shop([("A", 2), ("B", 4)])
    timetable = at(3, shop)
    finer = edited(timetable, changed(shop, time=TimeScale(decimals=2)))
    assert past_of(finer) == past_of(timetable)
    assert past_of(edited(with_now(finer, 250), shop)) == past_of(timetable)
    larger = edited(timetable, changed(shop, jobs=[*shop.jobs, Job("new", [Operation("A", 1)])]))
    assert larger.start == [0, 2, 3]
    assert {share.use: share.ticks for share in time_shares(larger, 1)}[Use.NOW] == 1


def test_no_edit_of_a_route_changes_what_has_started():
    shop = job_shop([("A", 2), ("B", 4)], [("A", 1)])
    before, (first, second) = at(3, shop), shop.jobs
    longer = changed(first, operations=[Operation("A", 15), Operation("B", 9)])
    after = edited(before, changed(shop, jobs=[longer, second]))
    assert (after.start, after.end, faults_after_edit(before, after)) == ([0, 2, 2], [2, 6, 3], [])
    preceded = changed(second, operations=[Operation("A", 1, "0"), *second.operations])
    assert edited(before, changed(shop, jobs=[first, preceded])).start == [0, 2, 3, 2]


def test_started_work_whose_machine_is_gone_is_planned_anew_and_named():
    shop = Shop([Workcenter("A", ["Old", "New"])], job_shop([("A", 5)]).jobs)
    after = edited(before := at(3, shop), changed(shop, workcenters=[Workcenter("A", ["New"])]))
    assert after.start == [3]
    assert faults_after_edit(before, after) == [
        "J1/1 had started on a machine that is gone, and had to be planned anew."
    ]


def test_a_cancelled_order_keeps_what_has_started_and_is_never_late():
    plan = at(1, job_shop([("A", 2), ("B", 4)], [("A", 1)], due=1))
    kept, _ = events.cancellation(plan, "J1").shop.jobs
    assert (len(kept.operations), kept.due, kept.weight, kept.note) == (1, None, 0, "Cancelled at 1.")
    assert [job.id for job in events.cancellation(plan, "J2").shop.jobs] == ["J1"]
    with pytest.raises(InputError, match="nothing is left to cancel"):
        events.cancellation(with_now(plan, 9), "J1")


def test_an_order_that_another_needs_is_not_cancelled_without_a_word():
    shop = Shop([center("A")], [Job("Gear", [Operation("A", 2)]), Job("Box", [Operation("A", 2, needs=["Gear"])])])
    with pytest.raises(InputError, match="Gear is needed by Box"):
        events.cancellation(at(0, shop), "Gear")


def test_the_effects_of_a_breakdown_are_spelled_out():
    shop = Shop([center("A")], [Job("one", [Operation("A", 4)], due=9), Job("two", [Operation("A", 2)], due=7)])
    old = at(1, shop)
    replan = Replan(old, events.breakdown(old, 0, 2, 5), TARDINESS)
    effects = Effects(replan, replan.fitted_in)
    assert [line.text for line in effects.summary()] == [
        "1 job becomes late: two by 2.",
        "1 operation moves.",
        "Started work pauses, and ends later: one/1 at 7.",
        "Weighted tardiness: 0 → 2  ▲ 2",
    ]
    assert (effects.moved_row(1), effects.late_row(1)) == (("two/1", "A", "4", "7"), ("two", "7", "9", "2"))


def test_a_search_does_not_hide_what_a_rush_order_costs():
    shop = Shop([center("A")], [Job("long", [Operation("A", 9)], due=30), Job("short", [Operation("A", 1)], due=2)])
    old = at(0, shop)
    replan = Replan(old, events.rush_order(old, Job("R", [Operation("A", 1)], due=1, weight=3)), TARDINESS)
    searched = timetable_of(replan.problem, solve(replan.problem.shop, "edd").schedule)
    assert Effects(replan, replan.fitted_in).summary()[-1] == ("Weighted tardiness: 8 → 9  ▲ 1", True)
    assert [line.text for line in Effects(replan, searched).summary()[-2:]] == [
        "By the rush order R alone, weighted tardiness: 8 → 9  ▲ 1",
        "By changing the sequences as well: 9 → 0  ▼ 9. Some of that may have been possible before.",
    ]


def test_the_finer_rounding_that_a_rush_order_brings_is_no_gain_of_its_own():
    old = at(0, Shop([center("A"), center("B")], [Job("J", [Operation("A", 2.5)], due=1)]))
    event = events.with_exact_runs(events.rush_order(old, Job("R", [Operation("B", 0.5)], due=1)))
    replan = Replan(old, event, TARDINESS)
    assert Effects(replan, replan.fitted_in).summary()[-1].text == "Weighted tardiness stays 1.5"


def test_the_log_book_tells_schedules_apart_by_their_now():
    sequences = at(0, job_shop([("A", 2)])).sequences
    state = State(job_shop([("A", 2)]), log=(Plan(sequences),))
    assert log_book.slot_of(state, Plan(replace(sequences, assumed=None))) is None
