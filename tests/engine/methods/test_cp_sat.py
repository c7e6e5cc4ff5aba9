import random
import threading

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from ortools.sat.python import cp_model

from lekin_py import Job, Machine, MethodError, Operation, Shop, Workcenter, solve
from lekin_py.engine.methods.cp_sat.search import build_model, search
from lekin_py.engine.run.settings import Settings
from lekin_py.engine.run.task import Task
from lekin_py.model.objectives import OBJECTIVES, total_cost, value_of_cost
from lekin_py.model.problem import Problem
from lekin_py.model.sequences import sequences_of
from lekin_py.model.timing.timetable import time_sequences
from tests.support.checker import assert_feasible
from tests.support.enumeration import REGULAR_OBJECTIVES, all_plans, least_cost
from tests.support.random_shops import random_sequences, shops
from tests.support.shops import center, random_job_shop, spans


@settings(max_examples=settings().max_examples // 2)
@given(shops(5), st.integers())
def test_the_optimum_is_the_best_of_all_sequences(shop, seed):
    problem, rng = Problem(shop), random.Random(seed)
    plans = all_plans(shop)
    for name in rng.sample(REGULAR_OBJECTIVES, 4):
        task = Task(problem, OBJECTIVES[name], Settings(60))
        search(task, task.offer(sequences_of(problem, rng.choice(plans).schedule)))
        assert task.best_cost == task.bound, name
        assert value_of_cost(problem, task.bound) == least_cost(plans, name), name


@given(shops(7), st.sampled_from(list(OBJECTIVES)))
def test_results_are_feasible_and_proven(shop, objective):
    result = solve(shop, "cp-sat", objective, time_limit=60, threads=1)
    assert_feasible(shop, result)
    assert result.status == "optimal"
    assert result.bound == (None if any(job.maintenance for job in shop.jobs) else result.values[objective])


@given(shops(), st.sampled_from(list(OBJECTIVES)), st.integers())
def test_the_hint_is_a_whole_solution_of_the_model_at_its_true_cost(shop, objective, seed):
    problem = Problem(shop)
    hint = time_sequences(problem, random_sequences(problem, random.Random(seed), holds=True))
    model = build_model(Task(problem, OBJECTIVES[objective], Settings()), hint, lambda: False).model
    solver = cp_model.CpSolver()
    solver.parameters.fix_variables_to_their_hinted_value = True
    solver.parameters.num_workers = 1
    assert len(model.proto.solution_hint.vars) >= len(model.proto.variables) - 2  # the constants 0 and 1
    assert solver.solve(model) == cp_model.OPTIMAL
    assert round(solver.objective_value) == total_cost(OBJECTIVES[objective], hint)


def test_idle_time_for_earliness_comes_back_as_the_fewest_holds():
    shop = Shop([center("A"), center("B")], [Job("J", [Operation("A", 2), Operation("B", 3)], due=20)])
    result = solve(shop, "cp-sat", "total-earliness")
    assert spans(result) == {"J/1": (0, 2), "J/2": (17, 20)}
    assert [step.hold for machine in result.schedule.machines for step in machine.steps] == [None, 17]


def test_a_machine_that_comes_free_late_is_used_where_it_saves_a_changeover():
    paint = Workcenter("Paint", [Machine("Booth", family="A"), Machine("Spare", available=500)], {"A": {"B": 1}})
    result = solve(Shop([paint], [Job("J", [Operation("Paint", 1, family="B")])]), "cp-sat", "total-setup")
    assert (result.values["total-setup"], result.operations[0].machine) == (0, "Spare")


def test_stop_keeps_the_best_so_far_and_progress_never_worsens():
    stop, values = threading.Event(), []

    def listen(progress):
        values.append(progress.value)
        if progress.bound is not None:
            stop.set()

    result = solve(random_job_shop(20, 15), "cp-sat", time_limit=600, progress=listen, stop=stop)
    assert values == sorted(values, reverse=True)
    assert (result.status, result.values["makespan"]) == ("feasible", values[-1])


def test_weights_too_fine_for_the_solver_are_refused_by_cp_sat_and_not_by_auto():
    jobs = [Job(f"J{n}", [Operation("A", n), Operation("B", 9 - n)], due=3, weight=n / 7) for n in range(1, 5)]
    shop = Shop([center("A"), center("B")], jobs)
    with pytest.raises(MethodError, match="too many decimals"):
        solve(shop, "cp-sat")
    assert_feasible(shop, solve(shop, time_limit=0.5))
