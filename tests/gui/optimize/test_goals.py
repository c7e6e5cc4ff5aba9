from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from lekin_py import solve
from lekin_py.model.objectives import OBJECTIVES
from tests.support.driving import PATIENCE, click, in_next_dialog, optimize
from tests.support.shops import sample, sample_path


def choose(box, title):
    box.setFocus()
    QTest.keyClick(box, Qt.Key.Key_Home)
    while box.currentText() != title:
        QTest.keyClick(box, Qt.Key.Key_Down)


def run(qtbot, window, command, fill_in):
    window.controls.method.setCurrentText("cp-sat")
    window.controls.time_limit.setValue(60)
    in_next_dialog(fill_in)
    window.commands[command].trigger()
    qtbot.waitUntil(lambda: not window.runner.is_running, timeout=PATIENCE)


def test_objectives_are_ranked_in_a_list_and_each_level_is_reported(qtbot, window):
    window.documents.open(sample_path("ranked-objectives"))

    def fill_in(dialog):
        click(dialog.rows[1].up)
        dialog.rows[0].tolerance.selectAll()
        QTest.keyClicks(dialog.rows[0].tolerance, "10")
        click(dialog.add_button)
        choose(dialog.rows[2].objective, "Maximum lateness")
        click(dialog.optimize_button)

    run(qtbot, window, "ranked", fill_in)
    expected = solve(
        sample("ranked-objectives"), "cp-sat", "makespan,weighted-tardiness,max-lateness", tolerance=[10, 0]
    )
    search = window.docks.panels["Search"]
    assert search.isVisible() and "every level is optimal" in search.verdict.text()
    for level in expected.details["levels"]:
        objective = OBJECTIVES[level["objective"]]
        assert (
            "\n".join(map(str, [objective.title, level["best"], level["limit"], level["final"]]))
            in search.report.toPlainText()
        )
        assert objective.value(window.desk.shown) == level["final"]
    assert window.controls.objective.currentText() == "Ranked objectives…"

    optimize(qtbot, window, "edd")
    assert "need the method auto or cp-sat" in window.banner.message.text()
    QTest.keyClick(window.controls.objective, Qt.Key.Key_Home)
    optimize(qtbot, window)
    assert window.desk.state.current.label.method == "edd"


def test_trade_offs_are_shown_picked_and_logged(qtbot, window):
    window.documents.open(sample_path("ranked-objectives"))
    run(qtbot, window, "trade-offs", lambda dialog: click(dialog.find_button))
    panel, desk, found = window.docks.panels["Objectives"], window.desk, window.runner.trade_offs
    assert panel.isVisible() and panel.trade_offs.table.topLevelItemCount() == len(found.plans) >= 5
    panel.chart.grab()
    click(panel.chart, next(box for box, each in panel.chart.spots if each.trade_off == 2).center().toPoint())
    assert desk.state.current is found.plans[2]
    table = panel.trade_offs.table
    click(table.viewport(), table.visualItemRect(table.topLevelItem(3)).center())
    assert desk.state.current is found.plans[3]

    click(panel.trade_offs.log_button)
    assert [plan.sequences for plan in desk.state.log] == [plan.sequences for plan in found.plans]
    desk.undo()
    assert desk.state.log == ()
    desk.edit_shop("Edit", sample("job-shop"))
    assert not panel.trade_offs.isVisible()


def test_toc_reports_its_bottleneck_and_gaps(qtbot, window, compiled):
    window.documents.open(sample_path("bottleneck"))
    window.controls.time_limit.setValue(600)
    optimize(qtbot, window, "toc")
    report = window.docks.panels["Search"].report.toPlainText()
    assert all(words in report for words in ("Bottlenecks\nPaint", "Idle time on the bottleneck", "Optimum\nGap"))
    assert "every level is optimal" in window.status.summary.text()
