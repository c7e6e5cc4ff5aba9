"""Saved schedules whose shop has been changed in the file."""

import json

import pytest
from msgspec.structs import replace

from lekin_py import (
    Document,
    InputError,
    Job,
    MethodError,
    Operation,
    evaluate,
    read_document,
    solve,
    write,
)
from tests.support.shops import job_shop, spans


def saved(tmp_path, shop, schedule, edit, remembers=True):
    """The document after `edit` has changed the JSON of its file, and the warnings."""
    write(path := tmp_path / "shop.lekin.json", Document(shop, schedule))
    data, warnings = json.loads(path.read_text()), []
    for step in (step for sequence in data["schedule"]["machines"] for step in sequence["steps"] if not remembers):
        for field in ("start", "end", "setup", "left"):
            step.pop(field, None)
    edit(data)
    path.write_text(json.dumps(data))
    return read_document(path, warn=warnings.append), warnings


def down(*window):
    return lambda data: data["workcenters"][0]["machines"][0].update(down=[window])


def test_a_saved_schedule_remembers_its_times(tmp_path):
    shop = job_shop([("A", 10)], [("A", 2)], due=10)
    document, warnings = saved(tmp_path, shop, solve(shop, "fcfs").schedule, down(5, 25))
    result = solve(document.shop, "edd", start=document.schedule, at=5)
    assert spans(result) == {"J1/1": (0, 30), "J2/1": (30, 32)}
    assert (result.details["newly_late"], result.details["moved"], warnings) == (["J1"], 1, [])


def test_remembered_times_do_not_count_once_the_steps_are_rearranged():
    shop = job_shop([("A", 10)], [("A", 2)])
    schedule = solve(shop, "fcfs").schedule
    swapped = replace(schedule, machines=[replace(each, steps=each.steps[::-1]) for each in schedule.machines])
    assert spans(solve(shop, "edd", start=swapped, at=1)) == {"J2/1": (0, 2), "J1/1": (2, 12)}


def with_second_locked(shop):
    (sequence,) = (schedule := solve(shop, "fcfs").schedule).machines
    steps = [sequence.steps[0], replace(sequence.steps[1], hold=5, locked=True)]
    return replace(schedule, machines=[replace(sequence, steps=steps)])


@pytest.mark.parametrize("remembers", [True, False])
def test_a_lock_keeps_its_time_when_the_work_before_it_is_delayed(tmp_path, remembers):
    shop = job_shop([("A", 5)], [("A", 5)])
    document, _ = saved(tmp_path, shop, with_second_locked(shop), down(1, 4), remembers)
    assert spans(solve(document.shop, "cp-sat", start=document.schedule)) == {"J2/1": (5, 10), "J1/1": (10, 15)}
    document, _ = saved(tmp_path, shop, with_second_locked(shop), down(4, 6), remembers)
    with pytest.raises(MethodError, match="cannot keep the lock of J2/1"):
        solve(document.shop, "edd", start=document.schedule)


def test_a_lock_that_ends_later_or_has_lapsed_is_told(tmp_path):
    shop = job_shop([("A", 5)], [("A", 5)])
    document, _ = saved(tmp_path, shop, with_second_locked(shop), down(6, 8))
    assert "J2/1 keeps its start, but ends later" in solve(document.shop, "edd", start=document.schedule).notes[0]
    assert "The time has passed" in solve(replace(shop, now=6), "edd", start=with_second_locked(shop)).notes[0]


EDITS = {
    "leaves out New/1": lambda data: data["jobs"].append({"id": "New", "operations": [{"workcenter": "B", "time": 1}]}),
    "no job 'J3'": lambda data: data["jobs"].pop(),
    "leaves out J3/2": lambda data: data["jobs"][2]["operations"].append({"workcenter": "B", "time": 1}),
    "has no machine 'B'": lambda data: data["workcenters"][1]["machines"][0].update(id="Other"),
}


@pytest.mark.parametrize("at", [None, 1])
@pytest.mark.parametrize("remembers", [True, False])
@pytest.mark.parametrize("cause", EDITS)
def test_a_shop_edited_by_hand_opens_with_its_schedule_fitted_and_a_warning(tmp_path, cause, remembers, at):
    shop = job_shop([("A", 3), ("B", 2)], [("A", 2), ("B", 4)], [("A", 1)])
    old = solve(shop, "fcfs", start=solve(shop, "fcfs"), at=at)
    document, (warning,) = saved(tmp_path, shop, old.schedule, EDITS[cause], remembers)
    assert cause in warning and warning.endswith("It has been fitted to the shop as it is now")
    new = spans(evaluate(document.shop, document.schedule))
    assert all(new[name] == times for name, times in spans(old).items() if name in new)
    assert (document.schedule.repaired, document.schedule.now) == (True, at)


def test_a_schedule_that_contradicts_itself_is_still_refused(tmp_path):
    shop = replace(job_shop([("A", 3)]), jobs=[Job("J", [Operation("A", 1), Operation("A", 1)])])
    with pytest.raises(InputError, match="wait for each other"):
        saved(
            tmp_path,
            shop,
            solve(shop, "fcfs").schedule,
            lambda data: data["schedule"]["machines"][0]["steps"].reverse(),
        )
