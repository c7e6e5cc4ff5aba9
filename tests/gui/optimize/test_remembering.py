import pytest

from lekin_py import Document, Optimization, read_document, write
from lekin_py.engine.programs.method import program_method
from lekin_py.engine.run import registry
from lekin_py.engine.run.registry import Group, Method, add_method
from lekin_py.workspace.workspace import Workspace
from tests.gui.optimize.test_goals import choose
from tests.gui.optimize.test_optimize import enter
from tests.support.driving import click, in_next_dialog, optimize
from tests.support.shops import job_shop

SHOP = job_shop([("A", 3), ("B", 1)], [("B", 2), ("A", 1)])
RANKED = Optimization("cp-sat", ["total-completion", "makespan"], [50, 0])


@pytest.fixture
def opened(window, tmp_path, monkeypatch):
    monkeypatch.setattr(registry, "_added", {})

    def open_with(remembered):
        write(tmp_path / "a.json", Document(SHOP, optimization=remembered))
        window.documents.open(tmp_path / "a.json")
        return window.controls

    return open_with


def saved(window):
    window.commands["save"].trigger()
    return read_document(window.desk.workspace.source).optimization


def test_choices_are_no_unsaved_work_but_are_saved_and_come_back(window, opened):
    controls = opened(Optimization())
    assert saved(window) == Optimization()
    choose(controls.objective, "Maximum lateness")
    controls.method.setCurrentText("toc")
    in_next_dialog(lambda dialog: enter(dialog, "bottleneck", "B"))
    click(controls.options_button)
    assert not window.desk.workspace.is_modified
    remembered = saved(window)
    assert remembered == Optimization("toc", "max-lateness", options={"bottleneck": "B"})
    opened(Optimization())
    assert (controls.method.currentText(), controls.objective.currentText()) == ("auto", "Makespan")
    opened(remembered)
    assert (controls.method.currentText(), controls.objective.currentText()) == ("toc", "Maximum lateness")
    assert "bottleneck = B" in controls.options_button.toolTip()


def test_a_ranking_is_used_and_gives_way_to_a_single_objective(qtbot, window, opened):
    controls = opened(RANKED)
    assert controls.objective.currentText() == "Ranked objectives…"
    optimize(qtbot, window)
    assert window.runner.record.details["levels"][0]["limit"] == 12
    assert saved(window) == RANKED
    choose(controls.objective, "Makespan")
    assert saved(window) == Optimization("cp-sat", "makespan")


def test_a_recovered_copy_has_the_latest_choice(qtbot, window, opened):
    controls = opened(RANKED)
    optimize(qtbot, window)
    assert window.recovery.write_now()
    controls.method.setCurrentText("genetic")
    qtbot.waitUntil(lambda: window.recovery.draft.workspace().optimization.method == "genetic")
    recovered = window.recovery.draft.workspace()
    window.desk.open(Workspace(Document(SHOP)))
    window.desk.open(recovered)
    assert (controls.method.currentText(), window.runner.settings.levels[0].tolerance) == ("genetic", 50)


def test_an_unknown_method_is_told_of_kept_and_chosen_once_it_is_loaded(window, opened):
    controls = opened(Optimization("mine", options={"depth": 3}))
    assert controls.method.currentText() == "auto" and "'mine' is not known here" in window.banner.message.text()
    choose(controls.objective, "Maximum lateness")
    assert saved(window) == Optimization("mine", "max-lateness", options={"depth": 3})
    add_method(Method("mine", "", Group.PLUGIN, print))
    window.desk.methods_changed.emit()
    assert controls.method.currentText() == "mine"
    assert saved(window) == Optimization("mine", "max-lateness", options={"depth": 3})
    controls.method.setCurrentText("edd")
    assert saved(window) == Optimization("edd", "max-lateness")


def test_an_external_program_is_not_remembered(window, opened):
    controls = opened(Optimization("edd"))
    add_method(program_method("theirs", "no-such-program"))
    window.desk.methods_changed.emit()
    controls.method.setCurrentText("theirs")
    assert (controls.method.currentText(), saved(window)) == ("theirs", Optimization("edd"))
    opened(Optimization("theirs"))
    assert controls.method.currentText() == "auto"
