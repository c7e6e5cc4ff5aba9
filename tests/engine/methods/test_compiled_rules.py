"""The compiled dispatcher gives the schedules of the one in Python."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lekin_py import Job, Operation, Shop, Workcenter, solve
from lekin_py.engine.methods.rules import running
from lekin_py.engine.methods.rules.compiled import CompiledDispatcher, sequences_by
from lekin_py.engine.methods.rules.dispatcher import Changing, dispatch
from lekin_py.engine.methods.rules.indexes import RULES
from lekin_py.engine.run.settings import Settings
from lekin_py.engine.run.task import Task
from lekin_py.model.errors import ScheduleError
from lekin_py.model.objectives import OBJECTIVES
from lekin_py.model.problem import Problem
from lekin_py.model.timing.by_name import timetable_of
from tests.engine.methods.rich_shops import rich_shop
from tests.support.locks import locked_at_random
from tests.support.random_shops import shops
from tests.support.shops import sample

pytestmark = pytest.mark.usefixtures("compiled")


def agreeing(problem, rules, non_delay, start=None):
    """How many of the rules the compiled dispatcher has served."""
    task, served = Task(problem, OBJECTIVES["makespan"], Settings(600), start), 0
    for rule in rules:
        sequences = sequences_by(task, rule, non_delay)
        try:
            compiled = sequences and task.try_out(sequences)
        except ScheduleError:
            assert task.locks
            continue
        if compiled:
            served += 1
            assert compiled.sequences == dispatch(task, rule, non_delay).sequences, rule
        else:
            assert task.locks or problem.may_strand
    return served


@given(shops(30), st.booleans(), st.integers(0, 2**32), st.booleans())
def test_on_any_shop(shop, non_delay, seed, is_locked):
    problem, _, schedule = locked_at_random(shop, seed)
    agreeing(
        problem, list(RULES.values())[seed % 3 :: 3], non_delay, timetable_of(problem, schedule) if is_locked else None
    )


@pytest.mark.parametrize("non_delay", [False, True])
@pytest.mark.parametrize("shop", [rich_shop(70), sample("factory")], ids=["long queues", "factory"])
def test_with_queues_that_are_not_ranked_whole(shop, non_delay):
    rules = [*RULES.values(), Changing(RULES["atcs"].index, {"k2": 0.2}), Changing(RULES["atc"].index, {"k": 30})]
    assert agreeing(Problem(shop), rules, non_delay) == len(rules)


def test_a_board_can_be_used_again_after_a_run_that_was_given_up(monkeypatch):
    monkeypatch.setattr("lekin_py.engine.methods.rules.tuning.COMPILED_STEPS_BETWEEN_LOOKS", 50)
    dispatcher = CompiledDispatcher(Task(Problem(rich_shop(40)), OBJECTIVES["makespan"], Settings()))
    fresh, used = dispatcher.new_board(), dispatcher.new_board()
    assert not dispatcher.run(used, lambda: True)
    dispatcher.clear(used)
    assert dispatcher.run(used, lambda: False) and dispatcher.run(fresh, lambda: False)
    assert used.end.tolist() == fresh.end.tolist()


def test_a_large_shop_is_dispatched_in_compiled_code(monkeypatch):
    monkeypatch.setattr(running, "dispatch", None)
    jobs = [Job(f"J{due}", [Operation("Saw", 1)], due=due) for due in range(200, 0, -1)]
    assert solve(Shop([Workcenter("Saw", ["Saw"])], jobs), "edd").values["late-jobs"] == 0
