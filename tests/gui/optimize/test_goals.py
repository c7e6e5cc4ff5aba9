import math

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from lekin_py import solve
from lekin_py.model.objectives import OBJECTIVES
from tests.support.driving import PATIENCE, click, in_next_dialog, optimize
from tests.support.log_books import show
from tests.support.shops import paint_shop, random_job_shop, sample, sample_path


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


def test_a_blend_is_made_in_a_form_and_then_is_the_objective_everywhere(qtbot, window, tmp_path):
    show(window, shop=paint_shop(), panel="Search")
    optimize(qtbot, window, "edd")
    choose(window.controls.objective, "Total tardiness")
    counted = []

    def fill_in(dialog):
        choose(dialog.rows[1].objective, "Total setup")
        dialog.rows[1].weight.selectAll()
        QTest.keyClicks(dialog.rows[1].weight, "0,25")
        counted.append(dialog.total.text())
        click(dialog.accept_button)

    run(qtbot, window, "blended", fill_in)
    title = "Total tardiness + 0.25 × total setup"
    assert counted == ["In the current schedule: 3"]
    assert window.status.summary.text().endswith(f"{title} 2.5: optimal")
    assert "Total setup\n0.25\n6\n1.5" in window.docks.panels["Search"].report.toPlainText()
    window.commands["log-add"].trigger()
    window.docks.panels["Log book"].reveal()
    table = window.docks.panels["Log book"].table
    column = next(n for n in range(table.columnCount()) if table.horizontalHeaderItem(n).toolTip() == title)
    assert table.item(0, column).text() == "2.5"
    for name in ("makespan", "blend"):
        window.commands[f"objectives-tick-{name}"].trigger()
    assert window.docks.panels["Objectives"].ticked == [OBJECTIVES["makespan"]]

    window.desk.workspace.save(tmp_path / "paint.lekin.json", print)
    window.documents.open(sample_path("job-shop"))
    window.documents.open(tmp_path / "paint.lekin.json")
    assert (window.controls.objective.currentText(), window.desk.objective.title) == ("Blended objectives…", title)


def test_a_level_of_a_ranking_can_be_a_blend(qtbot, window):
    show(window, shop=paint_shop())

    def fill_in(dialog):
        in_next_dialog(lambda form: click(form.accept_button))
        QTest.keyClick(dialog.rows[0].objective, Qt.Key.Key_End)
        click(dialog.optimize_button)

    run(qtbot, window, "ranked", fill_in)
    assert window.desk.state.current.verdict.objectives == ("weighted-tardiness+0.5*makespan", "makespan")
    assert "every level is optimal" in window.status.summary.text()


def test_keep_improving_goes_on_from_the_current_schedule_until_stopped(qtbot, window, compiled):
    show(window, shop=random_job_shop(20, 20))
    assert not window.status.more_button.isVisible()
    optimize(qtbot, window, "spt")
    first = window.desk.state.current
    click(window.status.more_button)
    assert (window.runner.request.start, window.runner.request.settings.time_limit) == (first.sequences, math.inf)
    qtbot.waitUntil(lambda: "until stopped · best so far" in window.status.summary.text(), timeout=PATIENCE)
    click(window.controls.button)
    qtbot.waitUntil(lambda: not window.runner.is_running, timeout=PATIENCE)
    assert max(window.desk.shown.end) <= max(window.desk.workspace.timetable_of(first).end)
    assert window.desk.state.current.label.method == "auto"
