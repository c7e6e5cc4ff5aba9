import random
import threading

from hypothesis import assume, given, settings
from hypothesis import strategies as st
from ortools.sat.python import cp_model

from lekin_py import Crew, Job, Machine, Operation, Shop, Tool, Workcenter, solve
from lekin_py.engine.methods.cp_sat.horizon import horizon_of
from lekin_py.engine.methods.cp_sat.search import build_model, search
from lekin_py.engine.replanning.starting_plan import with_now
from lekin_py.engine.run.settings import Settings
from lekin_py.engine.run.task import Task
from lekin_py.model.objectives import OBJECTIVES, total_cost, value_of_cost
from lekin_py.model.problem import Problem
from lekin_py.model.timing.timetable import time_sequences
from tests.support.checker import assert_feasible
from tests.support.enumeration import REGULAR_OBJECTIVES, all_plans, least_cost
from tests.support.random_shops import random_sequences, shops
from tests.support.shops import center, random_job_shop, spans

ENTANGLED = [
    ("ahead", "setters", "crews", "setups", "calendars", "down", "changeovers"),
    ("ahead", "setters", "crews", "setups", "instant", "needs"),
    ("ahead", "lots", "calendars", "waits", "fixed"),
    ("batches", "sizes", "ahead", "unbroken", "down", "setups", "any order"),
    ("crews", "hours", "away", "calendars", "setters", "unbroken", "setups", "lots"),
    ("tools", "any order", "instant", "needs", "batches"),
    ("ending", "calendars", "overtime", "crews", "hours", "unbroken"),
]
"""Features that bear on each other. Listed several times, they all turn up in most shops."""


def hard_shops(most_operations):
    entangled = st.sampled_from(ENTANGLED).flatmap(lambda names: shops(most_operations, features=names * 4))
    return shops(most_operations) | entangled


def task_from(problem, objective, sequences, rng):
    """A task that has been offered these sequences. Every other one replans them from just after some start."""
    start = time_sequences(problem, sequences)
    start = with_now(start, rng.choice([None, rng.choice(start.start) + 1]))
    task = Task(problem, OBJECTIVES[objective], Settings(60), start)
    task.offer(task.start.sequences)
    assume(task.problem.operations)
    return task


@settings(max_examples=settings().max_examples // 2)
@given(hard_shops(5), st.integers())
def test_the_optimum_is_the_best_of_all_sequences(shop, seed):
    problem, rng = Problem(shop), random.Random(seed)
    for name in rng.sample(REGULAR_OBJECTIVES, 2):
        task = task_from(problem, name, random_sequences(problem, rng), rng)
        plans = all_plans(shop, task.remainder.whole_of(task.start))
        search(task, task.best)
        assert task.best_cost == task.bound, name
        assert value_of_cost(problem, task.bound) == least_cost(plans, name), name
        assert max(plan.end[o] for plan in plans for o in task.remainder.operations) <= horizon_of(task, lambda: None)


@settings(max_examples=settings().max_examples // 2)
@given(shops(7), st.sampled_from(list(OBJECTIVES)))
def test_results_are_feasible_and_proven(shop, objective):
    result = solve(shop, "cp-sat", objective, time_limit=60, threads=1)
    assert_feasible(shop, result)
    assert result.status == "optimal"
    assert result.bound == (None if any(job.maintenance for job in shop.jobs) else result.values[objective])


@given(hard_shops(12), st.sampled_from(list(OBJECTIVES)), st.integers())
def test_the_hint_is_a_whole_solution_of_the_model_at_its_true_cost(shop, objective, seed):
    problem, rng = Problem(shop), random.Random(seed)
    task = task_from(problem, objective, random_sequences(problem, rng, holds=True), rng)
    built = build_model(task, task.best, lambda: False)
    model = built.variables.model
    solver = cp_model.CpSolver()
    solver.parameters.fix_variables_to_their_hinted_value = True
    solver.parameters.num_workers = 1
    assert len(model.proto.solution_hint.vars) >= len(model.proto.variables) - 2  # the constants 0 and 1
    assert solver.solve(model) == cp_model.OPTIMAL
    assert built.cost.scale.least_cost(round(solver.objective_value)) == total_cost(OBJECTIVES[objective], task.best)


def proven_makespan(shop):
    result = solve(shop, "cp-sat", "makespan", threads=1, time_limit=60)
    assert result.status == "optimal"
    return result.values["makespan"]


def test_a_setter_does_not_set_up_ahead_for_work_that_is_still_theirs_to_do():
    """Setting up the press before its stop, and sawing during it, would end at 7. But no sequences say that."""
    press = Workcenter("Press", [Machine("P", down=[(2, 6)])], setup_ahead=True)
    route = [Operation("Saw", 4, crews=["Ann"]), Operation("Press", 1, setup=2, crews=["Ann"], attended="setup")]
    assert proven_makespan(Shop([center("Saw"), press], [Job("J", route)], crews=[Crew("Ann", 1)])) == 9


def test_work_of_no_length_needs_a_tool_that_is_between_two_uses():
    """Both jigs are taken until 10, and in the short job's place one is needed at 3."""
    long = [Job(name, [Operation(name, 10, tools=["Jig"])]) for name in "AB"]
    short = Job("C", [Operation("C", 3), Operation("C", 0, tools=["Jig"]), Operation("C", 7)])
    assert proven_makespan(Shop(list(map(center, "ABC")), [*long, short], tools=[Tool("Jig", 2)])) == 13


def test_machines_whose_hours_are_alike_but_written_otherwise_can_all_be_used():
    stops = [(1, 3)], [(1, 2), (2, 3)], [(1, 4)]
    saws = Workcenter("Saw", [Machine(f"S{n}", down=down) for n, down in enumerate(stops)])
    assert proven_makespan(Shop([saws], [Job(f"J{n}", [Operation("Saw", 2)]) for n in range(3)])) == 5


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
