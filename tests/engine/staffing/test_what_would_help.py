import threading

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from msgspec.structs import replace

from lekin_py import Calendar, Crew, Job, Operation, Shop, TimeScale, differences, evaluate, solve, what_would_help
from lekin_py.engine.run.settings import Settings
from lekin_py.engine.runner import Answer
from lekin_py.engine.staffing.study import Study
from lekin_py.engine.staffing.varied_shops import with_one_more_machine, with_one_more_shift
from lekin_py.model.calendars.week import PATTERNS
from lekin_py.model.objectives import OBJECTIVES
from lekin_py.model.problem import Problem
from lekin_py.model.sequences import Sequences
from lekin_py.model.timing.timetable import time_sequences
from tests.support.calendars.what_ifs import DAYS, WORKS, a_day_on
from tests.support.checker import assert_feasible
from tests.support.random_shops import random_shop, under_way
from tests.support.shops import center


def test_a_shop_without_crews_gets_a_ranking_whose_schedules_are_scenarios():
    ranking = what_would_help(WORKS, objective="makespan", method="cp-sat", time_limit=300, threads=1)
    assert [(each.title, each.gain, each.clear, each.noise) for each in ranking] == [
        ("One more machine at Laser", 69, True, 0),
        ("One more shift at Laser", 64, True, 0),
        ("One more machine at Pack", 0, False, 0),
    ]
    assert evaluate(WORKS, ranking[1].one_more.schedule).values["makespan"] == 13
    assert [each.name for each in what_would_help(a_day_on(WORKS), busiest=1, method="edd")] == ["Laser", "Laser"]


@pytest.mark.parametrize(
    ("pattern", "hours"),
    [
        ("One shift:", "Mon–Fri 16:00–24:00"),
        ("Two", "Mon–Fri 22:00–06:00"),
        ("Three", "Sat 06:00–14:00"),
        ("Around", ""),
    ],
)
def test_one_more_shift_follows_the_last_and_the_crew_stays_for_it(pattern, hours):
    week = next(week for name, week in PATTERNS.items() if name.startswith(pattern))
    jobs = [Job("A", [Operation("Laser", 1, crews=["hands"])])]
    shop = replace(WORKS, jobs=jobs, calendars=[replace(DAYS, week=week)], crews=[Crew("hands", 1, "Days")])
    assert differences(shop, with_one_more_shift(shop, "Laser")) == [f"Laser, hands: also {hours}"] * bool(hours)


def test_a_shop_timed_in_days_gets_a_whole_day():
    week = dict.fromkeys(DAYS.week, (("00:00", "24:00"),))
    shop = replace(WORKS, time=TimeScale("day", 0, "2027-01-04"), calendars=[Calendar("Days", week)])
    assert differences(shop, with_one_more_shift(shop, "Laser")) == ["Laser: also Sat 00:00–24:00"]


def test_a_twin_may_run_what_its_model_may_and_takes_no_other_machines_name():
    shop = Shop([center("M1"), center("M2")], [Job("A", [Operation("M1", machines={"M1": 4})])])
    assert with_one_more_machine(shop, "M1", "M1").jobs[0].operations[0].machines == {"M1": 4, "M1 2": 4}


@settings(max_examples=15)
@given(st.integers(0, 10**6), st.booleans())
def test_every_figure_has_a_feasible_schedule_that_keeps_the_floors_reports(seed, is_under_way):
    shop = under_way(random_shop(seed), seed) if is_under_way else random_shop(seed)
    for each in what_would_help(shop, busiest=2, method="spt", objective="makespan", start=solve(shop, "edd")):
        assert each.gain == pytest.approx(each.as_is.value - each.one_more.value) and each.gain >= 0
        assert_feasible(each.one_more.shop, evaluate(shop, each.one_more.schedule))
        assert each.one_more.shop.now == shop.now


@pytest.mark.parametrize(("check_finds", "gain", "is_clear"), [((2, 1, 0), 6, True), ((0, 1, 2), 2, False)])
def test_a_gain_is_clear_only_once_a_search_without_the_addition_has_not_found_it(check_finds, gain, is_clear):
    shop = Shop([center("M")], [Job(f"J{time}", [Operation("M", time)]) for time in (1, 2, 4)])
    study = Study(Problem(shop), OBJECTIVES["total-completion"], Settings(), None, busiest=1)

    def answer(*machines):
        run = study.next_run()
        sequences = Sequences([[(operation,) for operation in machine] for machine in machines])
        study.take(run, Answer(time_sequences(run.problem, sequences)), 0)
        return run

    answer((2, 1, 0))
    twin = answer((2,), (1, 0)).variant
    assert answer((2,), (1, 0)).variant is twin
    assert (study.gain(twin) > study.noise_value, study.is_clear(twin)) == (True, False)
    assert answer(check_finds).checks is twin
    assert (study.gain(twin), study.is_clear(twin)) == (gain, is_clear)


def test_a_stopped_study_claims_no_gain():
    stop = threading.Event()
    stop.set()
    ranking = what_would_help(WORKS, method="edd", stop=stop)
    assert {(each.gain, each.clear, each.one_more.reason) for each in ranking} == {
        (None, False, "stopped before its turn")
    }
