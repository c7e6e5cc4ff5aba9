import threading

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from lekin_py import Calendar, Crew, InputError, Job, Operation, Shop, TimeScale, evaluate, solve, staffing
from lekin_py.engine.run.settings import Settings
from lekin_py.engine.runner import Answer
from lekin_py.engine.staffing.study import Study
from lekin_py.model.analysis.utilization import CrewLoad
from lekin_py.model.objectives import OBJECTIVES
from lekin_py.model.problem import Problem
from lekin_py.model.sequences import Sequences
from lekin_py.model.timing.by_name import sequences_of
from lekin_py.model.timing.timetable import time_sequences
from tests.support.checker import assert_feasible
from tests.support.locks import locked_at_random
from tests.support.random_shops import random_shop
from tests.support.shops import center, sample
from tests.test_docs import DOCS, example

EXACTLY = {"method": "cp-sat", "time_limit": 300, "threads": 1}
staffed_shops = st.integers(0, 2**32).map(lambda seed: next(s for n in range(99) if (s := random_shop(seed + n)).crews))


def side_by_side(size, *times):
    jobs = [Job(f"J{n}", [Operation(f"M{n}", time, crews={"hands": None})]) for n, time in enumerate(times)]
    return Shop([center(f"M{n}") for n in range(len(times))], jobs, crews=[Crew("hands", size)])


def timed(shop, rule="fcfs"):
    problem = Problem(shop)
    return time_sequences(problem, sequences_of(problem, solve(shop, rule).schedule))


def locked_places(shop, schedule):
    locked = {(step.job, step.operation) for order in schedule.machines for step in order.steps if step.locked}
    rows = evaluate(shop, schedule).operations
    return {(r.job, r.operation, r.machine, r.worker, r.start) for r in rows if (r.job, r.operation) in locked}


def cases(crew):
    return crew.one_fewer, crew.as_is, crew.one_more


def test_the_sample_has_a_scarce_crew_and_an_ample_one():
    welders, helpers = staffing(sample("crews"), **EXACTLY)
    assert [case.value for case in cases(welders)] == [1750, 295, 0]
    assert [case.value for case in cases(helpers)] == [295, 295, 295]
    assert all(case.proven for case in (*cases(welders), *cases(helpers)))
    assert welders.utilisation > 3 * helpers.utilisation


def test_a_crew_of_one_can_go_only_if_others_can_do_its_work():
    jobs = [Job(name, [Operation(name, 4, crews=crews)]) for name, crews in (("A", {"x": 1}), ("B", {"x": 6, "y": 2}))]
    x, y = staffing(Shop([center("A"), center("B")], jobs, crews=[Crew("x", 1), Crew("y", 1)]), **EXACTLY)
    assert (x.one_fewer.value, x.one_fewer.reason) == (None, "nobody else can run A/1")
    assert (y.as_is.value, y.one_fewer.value, y.one_fewer.shop.crews) == (2, 7, (Crew("x", 1),))


@settings(max_examples=settings().max_examples // 3)
@given(staffed_shops, st.sampled_from(list(OBJECTIVES)))
def test_more_workers_are_never_worse_and_each_figure_has_its_schedule(shop, objective):
    for crew in staffing(shop, method="spt", objective=objective):
        values = [case.value for case in cases(crew) if case.value is not None]
        assert values == sorted(values, reverse=True)
        assert 0 <= crew.utilisation <= 1
        for change, case in zip((-1, 0, 1), cases(crew), strict=True):
            if case.value is None:
                assert (change, crew.size) == (-1, 1)
                continue
            assert_feasible(case.shop, result := evaluate(case.shop, case.schedule))
            assert case.value == pytest.approx(result.values[objective] + result.details.get("maintenance_delay", 0))
            assert sum(each.size for each in case.shop.crews if each.id == crew.crew) == crew.size + change


@settings(max_examples=settings().max_examples // 3)
@given(staffed_shops, st.integers())
def test_every_variant_keeps_the_locks(shop, seed):
    assume(sum(len(job.operations) for job in shop.jobs) > 1)
    start = locked_at_random(shop, seed)[2]
    for crew in staffing(shop, method="edd", start=start):
        assert crew.one_more.schedule is not None
        for case in filter(lambda case: case.schedule, cases(crew)):
            assert locked_places(case.shop, case.schedule) == locked_places(shop, start) != set()


def test_the_past_stays_and_a_worker_who_has_started_cannot_leave():
    shop = side_by_side(2, 5, 5, 5, 5)
    start = solve(shop, "fcfs", start=solve(shop, "fcfs"), at=2)
    (crew,) = staffing(shop, objective="total-completion", start=start, **EXACTLY)
    assert crew.one_fewer.reason.startswith("hands.2 would leave, but has started J")
    assert sorted(row.start for row in evaluate(crew.one_more.shop, crew.one_more.schedule).operations) == [0, 0, 2, 5]


def test_what_a_variant_finds_improves_the_shop_as_it_is():
    problem = Problem(side_by_side(2, 3, 3))
    study = Study(problem, OBJECTIVES["makespan"], Settings(), None)
    machines = [[(0,)], [(1,)]]
    for workers in ([[0, 1], []], [[0, 1]], [[0], [], [1]]):
        run = study.next_run()
        study.take(run, Answer(time_sequences(run.problem, Sequences(machines, workers))), 0)
    assert [study.value(variant) for variant in (study.base, *study.variants)] == [3, 6, 3]


def test_a_proof_of_other_objectives_is_no_proof():
    study = Study(Problem(shop := side_by_side(2, 3, 3)), OBJECTIVES["total-completion"], Settings(), None)
    study.take(study.next_run(), Answer(timed(shop), ("makespan", "max-tardiness"), proven=True), 0)
    assert not study.is_proven(study.base)


def test_the_example_in_the_manual_runs(capsys, monkeypatch):
    monkeypatch.chdir(DOCS.parent)
    exec(example("crews.md", "python"), {})
    assert [line.split()[0] for line in capsys.readouterr().out.splitlines()] == ["welders", "helpers"]


def test_the_runs_share_the_time_limit():
    study = Study(Problem(sample("crews")), OBJECTIVES["makespan"], Settings(time_limit=6000), None)
    assert study.next_run().settings.time_limit == pytest.approx(1000, rel=0.1)


def test_a_stopped_study_says_what_it_did_not_try():
    stop = threading.Event()
    stop.set()
    crew = staffing(sample("crews"), stop=stop, **EXACTLY)[0]
    assert crew.as_is.value >= 295
    assert crew.one_more.reason == "stopped before its turn"


def test_a_shop_without_crews_is_refused():
    with pytest.raises(InputError, match="no crews"):
        staffing(sample("job-shop"))


def test_a_crew_is_present_while_any_of_its_machines_is_open_and_a_pause_is_no_work():
    calendars = [Calendar("early", {"mon": [("00:00", "04:00")]}), Calendar("late", {"mon": [("02:00", "09:00")]})]
    centers = [center("M0", calendar="early"), center("M1", calendar="late", down=[(5, 7)])]
    jobs = side_by_side(2, 1, 4).jobs
    shop = Shop(centers, jobs, "", TimeScale("hour", origin="2027-01-04T00:00"), calendars, [Crew("hands", 2)])
    load = CrewLoad(timed(shop))
    assert (load.horizon, load.open, load.utilisation([0, 1])) == (8, [6, 6], 5 / 12)
    assert load.over_time([0, 1], [0, 2, 5, 7, 8]) == [0.25, 0.5, None, 0.5]
