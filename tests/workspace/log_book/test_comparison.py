from msgspec.structs import replace

from lekin_py import Job, Operation, Shop
from lekin_py.engine.result import Progress
from lekin_py.model.objectives import OBJECTIVES
from lekin_py.model.schedule import Document
from lekin_py.model.sequences import Sequences
from lekin_py.workspace.log_book.comparison import job_changes, key_objectives, non_dominated, outcome_of
from lekin_py.workspace.solver.search_record import SearchRecord
from lekin_py.workspace.state import Plan, State
from lekin_py.workspace.workspace import Workspace
from tests.support.shops import center, job_shop

JOBS = [Job(name, [Operation("M", time)], due=due) for name, time, due in (("A", 1, 1), ("B", 2, None), ("C", 4, 4))]
SHOP = Shop([center("M")], JOBS)
FORWARD, BACKWARD = Plan(Sequences([[(0,), (1,), (2,)]])), Plan(Sequences([[(2,), (1,), (0,)]]))


def test_the_front_keeps_equal_points_and_drops_those_beaten_in_one_figure():
    assert non_dominated([(5, 1), (2, 3), (2, 4), (1, 9), (2, 3), (6, 1)]) == [3, 1, 4, 0]


def test_jobs_that_cross_their_due_date_come_first():
    workspace = Workspace(Document(SHOP))
    changes = job_changes(outcome_of(workspace, FORWARD), outcome_of(workspace, BACKWARD))
    assert [(c.job, c.delay, c.became_late, c.became_on_time) for c in changes] == [
        ("A", 6, True, False),
        ("C", -3, False, True),
        ("B", 3, False, False),
    ]


def test_values_are_kept_until_the_shop_changes():
    workspace, total = Workspace(Document(SHOP)), OBJECTIVES["weighted-completion"]
    workspace.change("", State(SHOP, FORWARD))
    assert outcome_of(workspace, FORWARD) is outcome_of(workspace, Plan(FORWARD.sequences))
    assert outcome_of(workspace, FORWARD).value(total) == 11
    workspace.edit_shop("", replace(SHOP, jobs=[replace(JOBS[0], weight=10), *JOBS[1:]]))
    assert outcome_of(workspace, workspace.state.current).value(total) == 20
    workspace.undo()
    assert outcome_of(workspace, workspace.state.current).value(total) == 11


def test_figures_that_cannot_differ_are_left_out():
    problem = Workspace(Document(job_shop([("A", 1)]))).problem
    objectives = key_objectives(problem, OBJECTIVES["total-completion"])
    assert [each.name for each in objectives] == ["total-completion", "makespan", "weighted-completion"]


def test_a_record_keeps_improvements_only():
    record = SearchRecord("auto", SHOP, OBJECTIVES["makespan"])
    for progress in (Progress(1, None, None), Progress(2, 9, 5), Progress(3, 9, 7)):
        record.add(progress)
    assert not record.is_proven
    record.add(Progress(1, 12, 4), earlier_seconds=3)
    record.add(Progress(2, 7, None), earlier_seconds=3)
    assert (record.values, record.bounds, record.is_proven) == ([(2, 9), (5, 7)], [(2, 5), (3, 7)], True)
