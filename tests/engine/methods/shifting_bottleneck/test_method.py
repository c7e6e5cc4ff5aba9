import threading
from pathlib import Path

import pytest

from lekin_py import Job, Operation, Shop, read, solve
from lekin_py.engine.methods.rules.portfolio import offer_rules
from lekin_py.engine.methods.shifting_bottleneck import sequencer
from lekin_py.engine.methods.shifting_bottleneck.approximation import Approximation
from lekin_py.engine.methods.shifting_bottleneck.clock import Clock
from lekin_py.engine.methods.shifting_bottleneck.completion import offer_graph
from lekin_py.engine.methods.shifting_bottleneck.graph import ShopGraph
from lekin_py.engine.methods.shifting_bottleneck.method import shift_bottlenecks
from lekin_py.engine.methods.shifting_bottleneck.procedure import Procedure
from lekin_py.engine.methods.shifting_bottleneck.solvers.choice import solver_for
from lekin_py.engine.methods.shifting_bottleneck.subproblem import MachineBatch
from lekin_py.engine.run.settings import Settings
from lekin_py.engine.run.task import Task
from lekin_py.model.errors import MethodError
from lekin_py.model.objectives import OBJECTIVES
from lekin_py.model.problem import Problem
from lekin_py.model.sequences import Sequences
from tests.support.checker import assert_feasible
from tests.support.locks import assert_locks_kept, locked_at_random
from tests.support.random_shops import PLAIN_FEATURES, random_shop
from tests.support.shops import center, job_shop, random_job_shop

METHOD = "shifting-bottleneck"
BRIEF = {"options": {"rounds": 1}, "time_limit": 600}


def case(name):
    return read(Path(__file__).with_name(f"{name}.lekin.json"))


def task_for(shop, objective):
    return Task(Problem(shop), OBJECTIVES[objective], Settings(time_limit=600))


def procedure_for(shop, objective):
    task = task_for(shop, objective)
    offer_rules(task, until=0)
    return Procedure(task, task.best, solver_for(task.objective, 3), recent=4, rounds=1)


@pytest.mark.parametrize(
    ("name", "objective", "optimum"),
    [
        ("assembly-single", "weighted-tardiness", 22),
        ("assembly-single", "late-jobs", 2),
        ("assembly-single", "weighted-flow", 90),
        ("assembly-single", "max-weighted-lateness", 10),
        ("assembly-mixed", "late-jobs", 1),
    ],
)
def test_it_reaches_the_optimum_of_the_dissertations_examples(name, objective, optimum):
    result = solve(case(name), METHOD, objective, time_limit=600)
    assert (result.values[objective], result.notes) == (optimum, ())


def test_without_further_rounds_it_matches_the_dissertations_results():
    single, mixed = (solve(case(f"assembly-{name}"), METHOD, options={"rounds": 0}) for name in ("single", "mixed"))
    assert single.values["weighted-tardiness"] == 22
    assert mixed.values["weighted-tardiness"] <= 10


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_it_takes_every_shop(objective):
    first = 8 * list(OBJECTIVES).index(objective)
    for seed in range(first, first + 8):
        shop = random_shop(seed, 20)
        assert_feasible(shop, solve(shop, METHOD, objective, **BRIEF))


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_it_keeps_locks(objective):
    first = 6 * list(OBJECTIVES).index(objective)
    for seed in range(first, first + 6):
        shop = random_shop(seed, 16)
        *_, start = locked_at_random(shop, seed)
        assert_locks_kept(shop, start, solve(shop, METHOD, objective, start=start, **BRIEF))


def test_the_graph_has_the_real_times_where_nothing_is_approximated():
    exact = *PLAIN_FEATURES, "changeovers", "batches", "waits", "unlimited", "own changeovers", "sizes", "any order"
    for shop in (random_shop(seed, 24, exact) for seed in range(40)):
        procedure = procedure_for(shop, "weighted-tardiness")
        procedure.run()
        assert procedure.graph.network.head.tolist() == offer_graph(procedure.clock, procedure.graph).start


def test_a_subproblem_has_heads_delays_and_a_tail_to_each_job():
    task = task_for(job_shop([("A", 2), ("B", 3), ("A", 1)], [("B", 4), ("A", 5)], due=0), "total-tardiness")
    offer_rules(task, until=0)
    graph = ShopGraph(Approximation(task, task.best))
    solving = sequencer.Sequencer(Clock(task), graph, InOrderOfNumber())
    solving.solve(1, task.is_over)
    subproblem = solving.subproblem(0, None, task.is_over)
    none = float("-inf")
    assert subproblem.head.tolist() == [0, 5, 9]
    assert subproblem.delay.tolist() == [[none, 3, 7], [none] * 3, [none] * 3]
    assert subproblem.tail.tolist() == [[4, 12], [0, none], [none, 0]]
    assert subproblem.completion.tolist() == [6, 14]


def test_it_reports_the_worst_bottleneck_first():
    shop = job_shop(*[[("A", 1), ("B", 9), ("C", 1)]] * 3, *[[("D", 5)]] * 3)
    result = solve(shop, METHOD, "makespan", **BRIEF)
    assert result.details["bottlenecks"][0] == "B"
    assert sorted(result.details["bottlenecks"]) == ["A", "B", "C", "D"]
    assert result.values["makespan"] == 29


def test_the_job_with_most_work_for_its_weight_is_set_aside_and_goes_last():
    jobs = [Job(name, [Operation("A", time)], due=due) for name, time, due in [("a", 2, 3), ("b", 6, 7), ("c", 3, 9)]]
    procedure = procedure_for(Shop([center("A")], jobs), "late-jobs")
    procedure.run()
    assert procedure.graph.set_aside == [1]
    assert offer_graph(procedure.clock, procedure.graph).completion == [2, 11, 5]


@pytest.mark.parametrize("objective", ["max-earliness", "total-earliness"])
def test_it_holds_jobs_back_rather_than_end_early(objective):
    assert solve(random_job_shop(4, 3, due=2000), METHOD, objective, **BRIEF).values[objective] == 0


def test_a_seed_gives_one_schedule():
    shop = random_job_shop(8, 5, due=300)
    one, other = (solve(shop, METHOD, "total-completion", seed=3, **BRIEF) for _ in range(2))
    assert one.operations == other.operations


def test_stop_leaves_a_whole_schedule_and_says_how_far_it_got(monkeypatch):
    stop, shop, solve_one = threading.Event(), random_job_shop(6, 4), sequencer.Sequencer.solve
    monkeypatch.setattr(sequencer.Sequencer, "solve", lambda *arguments: (solve_one(*arguments), stop.set())[0])
    result = solve(shop, METHOD, stop=stop, **BRIEF)
    assert_feasible(shop, result)
    assert "The run ended with 1 of 4 workcenters sequenced." in result.notes
    assert len(result.details["bottlenecks"]) == 1


def test_a_workcenter_too_large_for_a_subproblem_keeps_its_first_sequence(monkeypatch):
    monkeypatch.setattr(sequencer, "MOST_CELLS", 30)
    shop = job_shop(*[[("A", 1), ("B", 9), ("A", 2)]] * 3)
    result = solve(shop, METHOD, **BRIEF)
    assert_feasible(shop, result)
    assert result.details["bottlenecks"] == ["B"]
    assert "Workcenters too large to solve, which keep their first order: 1." in result.notes


class InOrderOfNumber:
    def solve(self, subproblem):
        return [MachineBatch(0, (operation,)) for operation in range(subproblem.size)]


class Backwards:
    def solve(self, subproblem):
        return InOrderOfNumber().solve(subproblem)[::-1]


def test_a_solver_of_ones_own_takes_the_place_of_the_built_in_ones():
    task = task_for(job_shop([("A", 1)], [("A", 1)]), "makespan")
    procedure = Procedure(task, procedure_for(task.problem.shop, "makespan").first, Backwards(), recent=4, rounds=0)
    procedure.run()
    assert task.best.start == [1, 0]


def test_an_impossible_sequence_from_a_solver_is_refused_by_name():
    with pytest.raises(MethodError, match="impossible order for workcenter 'A'"):
        task = task_for(job_shop([("A", 1), ("A", 1)]), "makespan")
        shift_bottlenecks(task, task.offer(Sequences([[(0,), (1,)]])), Backwards())


def test_a_few_jobs_on_one_machine_are_solved_exactly_and_the_start_plays_no_part():
    data = zip((10, 10, 13, 4), (4, 2, 1, 12), (14, 12, 1, 12), strict=True)
    shop = Shop([center("M")], [Job(f"J{j}", [Operation("M", p)], due=d, weight=w) for j, (p, d, w) in enumerate(data)])
    assert solve(shop, METHOD, time_limit=600).value == 408
    shop, settings = random_job_shop(8, 8, seed=1), {"time_limit": 600, "options": {"rounds": 0, "recent": 0}}
    best = solve(shop, "cp-sat", time_limit=600)
    assert solve(shop, METHOD, start=best, **settings).value == solve(shop, METHOD, **settings).value > best.value
