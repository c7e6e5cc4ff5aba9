from msgspec.structs import replace
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QWidget

from lekin_py import solve
from lekin_py.model.schedule import Document
from lekin_py.workspace.workspace import Workspace
from tests.support.driving import PATIENCE, click, in_next_dialog, optimize
from tests.support.log_books import SHOP, in_order, show
from tests.support.shops import job_shop, random_job_shop, sample


def enter(dialog, name, text):
    editor = dialog.findChild(QWidget, name)
    editor.selectAll()
    QTest.keyClicks(editor, text)
    QTest.keyClick(editor, Qt.Key.Key_Return)


def test_the_search_window_keeps_the_result_and_the_report(qtbot, window, compiled):
    panel = show(window, shop=random_job_shop(4, 3), panel="Search")
    assert panel.hint.isVisible()
    window.controls.time_limit.setValue(600)
    optimize(qtbot, window, "shifting-bottleneck")
    expected = solve(window.desk.state.shop, "shifting-bottleneck", time_limit=600)
    assert panel.value.text() == f"Makespan {expected.values['makespan']}"
    order = " ".join(f"{place}. {name}" for place, name in enumerate(expected.details["bottlenecks"], 1))
    assert " ".join(panel.report.toPlainText().split()).endswith(f"Bottlenecks {order}")
    show(window, shop=job_shop([("A", 2)], [("A", 3)]), panel="Search")
    assert panel.hint.isVisible()
    optimize(qtbot, window, "auto")
    assert (panel.value.text(), panel.verdict.text()) == ("Makespan 5", "✓ Optimal: no schedule is better")


def test_the_curve_follows_a_run_that_outlasts_logging_but_not_an_edit(qtbot, window, compiled):
    shop = random_job_shop(20, 20)
    panel = show(window, shop=shop, panel="Search")
    window.controls.time_limit.setValue(3600)
    click(window.controls.button)
    qtbot.waitUntil(
        lambda: window.desk.live is not None and "could be gained" in panel.verdict.text(), timeout=PATIENCE
    )
    window.commands["log-add"].trigger()
    assert (window.runner.is_running, window.desk.state.log[0].sequences) == (True, window.desk.live.sequences)
    window.desk.edit_shop("Delete job", replace(shop, jobs=shop.jobs[1:]))
    assert (window.runner.is_running, len(window.desk.shown.completion)) == (False, 19)
    assert panel.heading.text().endswith("before the shop was edited")
    assert window.status.summary.text().endswith("Repaired after the shop was edited")


def test_options_are_checked_and_reach_the_method(qtbot, window):
    show(window, shop=sample("factory"))
    window.controls.method.setCurrentText("atcs")

    def fill_in(dialog):
        enter(dialog, "k1", "-1")
        assert (dialog.isVisible(), "must be from 0" in dialog.fields[0].note.text()) == (True, True)
        enter(dialog, "seed", "7")
        enter(dialog, "k1", "25.5")

    in_next_dialog(fill_in)
    click(window.controls.options_button)
    for method, options in (("atcs", {"k1": 25.5}), ("siro", {})):
        optimize(qtbot, window, method)
        chosen, usual = solve(sample("factory"), method, options=options, seed=7), solve(sample("factory"), method)
        assert chosen.values["weighted-tardiness"] == window.runner.record.value != usual.values["weighted-tardiness"]


def test_the_status_bar_tells_of_changes_by_hand(window):
    window.desk.open(Workspace(Document(SHOP, in_order("ABCD", name="", method="by hand"))))
    assert window.status.summary.text() == "Changed by hand"
