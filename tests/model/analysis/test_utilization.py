import random
from collections import Counter

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from msgspec.structs import replace

from lekin_py import Calendar, Crew, Job, Operation, Shop, TimeScale, Tool, Workcenter, evaluate
from lekin_py.model.analysis.utilization import CrewLoad, Load, ToolLoad
from lekin_py.model.problem import Problem
from lekin_py.model.timing.by_name import schedule_of, sequences_of
from lekin_py.model.timing.timetable import time_sequences
from tests.support.checker import Checker
from tests.support.random_shops import random_sequences, shops
from tests.support.shops import center

HOURS = TimeScale("hour", origin="2027-01-04T00:00")
DAYS = Calendar("days", {day: [("06:00", "14:00")] for day in ("mon", "tue", "wed")})


def in_turn(shop):
    problem = Problem(shop)
    return time_sequences(problem, sequences_of(problem, evaluate(shop, [job.id for job in shop.jobs]).schedule))


def test_load_counts_open_time_only():
    jobs = [Job("J1", [Operation("A", 8), Operation("B", 4)]), Job("J2", [Operation("C", 9)])]
    load = Load(in_turn(Shop([center("A"), center("B", down=[(9, 12)]), center("C")], jobs)))
    assert [load.utilisation([machine]) for machine in range(3)] == [8 / 15, 4 / 12, 9 / 15]
    assert load.bottleneck() == 2
    assert load.over_time([1], [0, 5, 9, 12, 15]) == [0, 0.25, None, 1]


def test_an_unlimited_workcenter_counts_its_operations_at_once_and_is_never_the_bottleneck():
    outside = Workcenter("Out", ["Out"], unlimited=True)
    jobs = [Job(f"J{n}", [Operation("Out", 4)], release=release) for n, release in enumerate((0, 2, 4))]
    load = Load(in_turn(Shop([outside, center("A")], jobs)))
    assert (load.most_at_once, load.bottleneck(), load.over_time([0], [0, 2, 6, 8])) == ({0: 2}, 1, [0.5, 1, 0.5])
    assert Load(in_turn(Shop([outside], jobs))).bottleneck() is None


@pytest.mark.parametrize(("attended", "horizon", "worker"), [("throughout", 36, (12, 12)), ("setup", 20, (2, 6))])
def test_a_pause_for_the_worker_keeps_only_the_tool_busy_and_a_setter_leaves(attended, horizon, worker):
    job = Job("J", [Operation("A", 10, setup=2, crews="hands", attended=attended, tools="Jig")])
    crews = [Crew("hands", 1, "days", {"hands.1": [(0, 8)]})]
    timetable = in_turn(Shop([center("A")], [job], "", HOURS, [DAYS], crews, tools=[Tool("Jig")]))
    found = [(load.busy[0], load.open[0]) for load in (Load(timetable), CrewLoad(timetable), ToolLoad(timetable))]
    assert found == [(12, horizon), worker, (horizon - 8, horizon)]


def test_overtime_is_what_lies_outside_the_usual_week_and_before_the_end():
    days = replace(DAYS, open=[("2027-01-04T12:00", "2027-01-04T16:00"), ("2027-01-09", "2027-01-10")])
    job = Job("J", [Operation("A", 11, crews="hands")])
    timetable = in_turn(Shop([center("A", calendar="days"), center("B")], [job], "", HOURS, [days], [Crew("hands", 1)]))
    load = Load(timetable)
    assert (load.overtime([0]), load.overtime([1]), load.open[0]) == ([(14, 16)], [], 11)
    assert CrewLoad(timetable).open == [11]


@given(shops(), st.integers())
def test_busy_and_open_time_agree_with_counting_ticks(shop, seed):
    problem = Problem(shop)
    timetable = time_sequences(problem, random_sequences(problem, random.Random(seed)))
    machines, crews, tools = Load(timetable), CrewLoad(timetable), ToolLoad(timetable)
    assume(0 < (horizon := machines.horizon) < 3000)
    rules = Checker(shop, evaluate(shop, schedule_of(timetable)))
    places, names, busy = list(rules.machines), problem.operation_keys, Counter()
    for batch in ([names[o] for o in batch] for batches in timetable.sequences.machines for batch in batches):
        place, worker, _, setup, _ = rules.slots[batch[0]]
        run = max(rules.run(key, place, worker) for key in batch)
        busy.update({place: setup + run, worker: setup + run * (not rules.has_setter(batch[0]))})
    assert (machines.busy, crews.busy) == ([busy[place] for place in places], [busy[name] for name in rules.crew_of])

    def any_open(is_wanted):
        wanted = {m for o, eligible in enumerate(problem.eligible) if is_wanted(o) for m in eligible}
        return {t for m in wanted for t in range(problem.available[m], horizon) if rules.hours(places[m]).is_open(t)}

    for worker, (name, crew) in enumerate(rules.crew_of.items()):
        ticks = any_open(lambda o, crew=problem.crew_of_worker[worker]: crew in problem.crews[o])
        assert crews.open[worker] == sum(
            map(rules.hours(None, name).is_open, range(horizon) if crew.calendar else ticks)
        )
    for tool, singles in zip(shop.tools, tools.singles, strict=True):
        ticks = any_open(lambda o, tool=tool: tool.id in problem.operations[o].tools)
        held = [slot for key, slot in rules.slots.items() if tool.id in rules.operations[key].tools]
        assert tools.open[singles[0]] == len(ticks)
        assert sum(tools.busy[n] for n in singles) == sum(slot.start <= t < slot.end for slot in held for t in ticks)
    for load in (machines, crews, tools):
        for member, (own, opened) in enumerate(zip(load.busy, load.open, strict=True)):
            assert load.over_time([member], [0, horizon]) == [pytest.approx(own / opened) if opened else None]
            assert own <= opened
