from dataclasses import replace

import pytest

from lekin_py import Job, Operation, Shop
from lekin_py.engine.result import Progress
from lekin_py.engine.run.registry import Group, all_methods
from lekin_py.engine.runner import Answer
from lekin_py.model.objectives import OBJECTIVES
from lekin_py.model.schedule import Document, Schedule
from lekin_py.model.sequences import Sequences
from lekin_py.model.timing.timetable import time_sequences
from lekin_py.workspace.log_book import slots as log_book
from lekin_py.workspace.log_book.trial import Trial
from lekin_py.workspace.solver.messages import Failed, Finished
from lekin_py.workspace.solver.run_settings import RunSettings
from lekin_py.workspace.state import Plan, State
from lekin_py.workspace.workspace import Workspace
from tests.support.shops import center

SHOP = Shop([center("M")], [Job(name, [Operation("M", time)]) for name, time in (("A", 1), ("B", 2), ("C", 4))])


def plan(*order, **label):
    return Plan(Sequences([[(operation,) for operation in order]]), Schedule((), **label))


def names(state):
    return [each.label.name for each in state.log]


def test_each_entry_gets_a_name_and_a_colour_of_its_own_until_the_book_is_full():
    state = State(SHOP)
    for method in ("edd", "edd", "", "edd", "spt", ""):
        state = log_book.logged(state, plan(0, 1, 2, method=method))
    assert names(state) == ["edd", "edd (2)", "Schedule", "edd (3)", "spt", "Schedule (2)"]
    assert len({each.label.color for each in state.log}) == 6
    with pytest.raises(ValueError, match="full"):
        log_book.logged(state, plan(0, 1, 2))
    replaced = log_book.logged(state, plan(2, 1, 0, method="edd"), 1)
    assert (names(replaced), replaced.log[1].label.color) == (names(state), state.log[1].label.color)
    assert log_book.slot_of(replaced, plan(2, 1, 0)) == 1
    assert log_book.slot_of(replaced, plan(2, 0, 1)) is None


def test_renaming_keeps_names_apart():
    state = State(SHOP, log=(plan(0, 1, 2, name="a"), plan(1, 0, 2, name="b")))
    assert names(log_book.renamed(state, 1, " a\n")) == ["a", "a (2)"]


def test_a_schedule_without_a_colour_gets_one_that_is_free():
    first, second = log_book.LOG_COLORS[:2]
    assert log_book.colors_of([Schedule(()), Schedule((), color=first.upper())]) == [second, first.upper()]


def test_a_trial_logs_the_best_schedules_that_are_new():
    workspace = Workspace(Document(SHOP))
    workspace.change("", State(SHOP, plan(2, 1, 0), (plan(1, 0, 2, name="mine"),)))
    trial = Trial(workspace.state, OBJECTIVES["total-completion"], RunSettings())
    for order in ((2, 0, 1), (0, 1, 2), (0, 1, 2), (1, 0, 2)):
        timetable = time_sequences(workspace.problem, plan(*order).sequences)
        trial.take(trial.next_request(), Finished([Answer(timetable)], Progress(1, None, None)))
    trial.take(trial.next_request(), Failed("no"))
    state = trial.entered(workspace)
    assert (names(state), state.current) == (["mine", "ms", "edd"], workspace.state.current)
    assert (trial.values, trial.failures) == ({"edd": 16, "ms": 11, "fcfs": 11, "lpt": 12}, {"spt": "no"})


@pytest.mark.parametrize("locked", [frozenset(), frozenset({0})])
def test_the_optimizers_share_the_time_and_start_afresh_unless_there_are_locks(locked):
    sequences = replace(plan(0, 1, 2).sequences, locked=locked)
    trial = Trial(State(SHOP, Plan(sequences)), OBJECTIVES["makespan"], RunSettings(20, seed=3))
    optimizers = sum(method.group is Group.SEARCH for method in all_methods())
    requests = {request.method: request for request in iter(trial.next_request, None)}
    assert (requests["auto"].settings.time_limit, requests["auto"].settings.seed) == (20 / optimizers, 3)
    assert requests["cp-sat"].start is (sequences if locked else None)
