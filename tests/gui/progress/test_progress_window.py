"""The Progress window, and what the chart and the other windows make of its reports."""

from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QPoint
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtWidgets import QApplication

from lekin_py import Crew, Job, Operation, Report, Shop, Workcenter, solve
from lekin_py.gui.by_hand.changes import set_now
from lekin_py.gui.common.pictures import page_font
from lekin_py.gui.gantt.geometry.bars import Bars, moved_between
from lekin_py.gui.gantt.geometry.rows import Rows
from lekin_py.gui.gantt.legend import Legend
from lekin_py.gui.gantt.tooltip import bar_tooltip
from lekin_py.model.problem import Problem
from lekin_py.model.timing.by_name import timetable_of
from lekin_py.workspace.edits.jobs import change_jobs, delete_from_jobs
from lekin_py.workspace.workspace import Workspace
from tests.support.driving import bar_centre, drag_bar, open_scheduled, press, times_in
from tests.support.editing import click_cell, enter, fill, push

CENTERS = [Workcenter("Saw", ["Saw"]), Workcenter("Mill", ["Old", "New"])]
SHOP = Shop(
    CENTERS, [Job(name, [Operation("Saw", 1), Operation("Mill", 2, machines=["Old"])], quantity=10) for name in "ABC"]
)


@pytest.fixture
def panel(window):
    open_scheduled(window, SHOP)
    assert not any(window.commands[name].isVisible() for name in ("progress-due", "finished", "clear-finished"))
    press(window, "Ctrl+R")
    enter("25")
    return window.docks.panels["Progress"]


def column(panel, number):
    cells = panel.table.cells
    return {"/".join(key): cells.cell((key, number)).text for key in cells.rows}


def reports(window):
    return {f"{j.id}/{o.id}": o.progress for j in window.desk.state.shop.jobs for o in j.operations if o.progress}


def test_a_morning_with_one_exception_and_its_undo(window, panel):
    assert column(panel, 1) == {"A/1": "Finished?", "B/1": "Finished?", "C/1": "Running?", "A/2": "Running?"}
    before = times_in(window)
    fill(panel.table, ("A", "2"), "Done", "2")
    assert "3 still to answer" in panel.standing.text()
    assert "3 operations" in window.commands["progress-due"].text()
    push(panel.buttons.buttons["All the rest as planned"])
    assert reports(window) == {
        "A/1": Report("Saw", 0, 10),
        "A/2": Report("Old", 10, left=16),
        "B/1": Report("Saw", 10, 20),
        "C/1": Report("Saw", 20, left=5),
    }
    assert times_in(window)["B/2"] == (41, 61) and "All is answered" in panel.standing.text()
    window.desk.undo()
    assert column(panel, 1)["A/1"] == "Finished?"
    window.desk.undo()
    assert (times_in(window), reports(window)) == (before, {})


def test_errors_stay_at_the_cell_and_other_work_can_be_found(window, panel):
    fill(panel.table, ("B", "1"), "End", "26")
    assert [fault.message for fault in panel.table.cells.faults.values()] == ["26 is after now, which is 25"]
    panel.table.asked.emit("give up")
    panel.search.setText("c mill")
    fill(panel.table, ("C", "2"), "Machine", "new")
    panel.search.clear()
    assert reports(window) == {"C/2": Report("New", 25)} and column(panel, 1)["C/2"] == "Running"
    click_cell(panel.table, ("C", "2"))
    push(panel.buttons.buttons["Take back"])
    assert reports(window) == {}
    panel.table.selectAll()
    push(panel.buttons.buttons["As planned"])
    assert set(reports(window)) == {"A/1", "A/2", "B/1", "C/1"}


def test_a_bars_menu_reports_and_finished_jobs_are_cleared_out(window, panel):
    window.docks.toggle("Progress")
    set_now(window.desk, 35)
    QApplication.processEvents()
    event = QContextMenuEvent(QContextMenuEvent.Reason.Mouse, bar_centre(window, "C", "1"), QPoint())
    QApplication.sendEvent(window.gantt.canvas.viewport(), event)
    next(action for action in window.chart_menu.actions() if action.text() == "Taken &off").trigger()
    window.chart_menu.close()
    assert reports(window) == {"C/1": Report(left=10)} and panel.isVisible()
    window.commands["rest-as-planned"].trigger()
    before = times_in(window)
    window.commands["clear-finished"].trigger()
    assert times_in(window) == {name: span for name, span in before.items() if not name.startswith("A")}
    drag_bar(window, "B", "2", 1, 60)
    assert "B/2 has already started" in window.banner.message.text()
    for title in ("Sequence", "Job timing", "Load"):
        window.docks.panels[title].reveal()
        window.desk.select("B", "1")
    assert window.docks.panels["Sequence"].steps.operations == [window.desk.problem.operation_numbers["C", "1"]]


def test_open_rows_are_warned_of_and_come_back_with_the_file(qtbot, window, panel):
    fill(panel.table, ("A", "1"), "End", "9")
    press(window, "Ctrl+U")
    assert "takes 3 operations as not worked on" in window.banner.message.text()
    window.docks.toggle("Progress")
    window.desk.open(Workspace(window.desk.workspace.document()))
    qtbot.waitUntil(panel.isVisible)
    assert column(panel, 1) == {"B/1": "Finished?", "C/1": "Running?", "A/2": "Running?"}


def test_a_longer_time_pushes_nothing_that_has_started_past_now(window, panel):
    before = times_in(window)
    window.desk.edit_shop("Change", *change_jobs(SHOP, {("A", "1"): {"time": 15}}))
    assert times_in(window) == before
    assert all(fact.start < 25 for fact in window.desk.problem.past.values())


def test_the_published_plan_is_drawn_beneath_as_it_was(window, panel):
    desk, gantt = window.desk, window.gantt
    desk.change("Publish", replace(desk.state, published=solve(SHOP, "fcfs").schedule))
    fill(panel.table, ("C", "1"), "Left", "40")
    window.commands["rest-as-planned"].trigger()
    desk.edit_shop("Delete", delete_from_jobs(desk.state.shop, [("A", None)]))
    window.commands["show-published"].trigger()
    upper, lower = gantt.canvas.bars, gantt.lower_canvas.bars
    assert gantt.lower_canvas.isVisible() and lower.start.tolist() == [10, 30, 20, 50, 0, 10]
    assert [upper.problem.operation_label(o) for o in moved_between(upper, lower)] == ["B/2", "C/1", "C/2"]
    assert (lower.now, lower.has_begun.any(), lower.color(2)) == (25, False, upper.color(2))
    gantt.lower_canvas.select_bar(3)
    assert desk.selected_operation == 3 and not gantt.grab().isNull()


def test_facts_that_mind_no_rule_are_all_drawn_and_named(qapp):
    facts = [
        Report("Saw", -6, 4, "hands.1"),
        Report("Saw", 2, 5, "hands.1"),
        Report("Saw", 3, 3),
        Report("Old", 5, left=3),
    ]
    jobs = [Job(str(n), [Operation("Saw", 2, progress=fact)]) for n, fact in enumerate([*facts, None, None])]
    shop = Shop(CENTERS, jobs, crews=[Crew("hands", 1)], now=6)
    timetable = timetable_of(Problem(shop), solve(shop, "fcfs", start=solve(shop, "fcfs"), at=8).schedule)
    bars = Bars(timetable.problem, timetable)
    assert bars.whole_span[0] < -6 and bars.row.tolist() == [0, 0, 0, 1, 0, 0]
    assert (bars.bottom - bars.top).tolist() == [0.5, 0.5, 1, 1, 1, 1]
    assert np.array_equal(Bars(timetable.problem, timetable, Rows.WORKERS).top[:2], [0, 0.5])
    entries = [entry.text for _, entry in Legend(bars, page_font(12), 900)._placed]
    assert entries[-3:] == ["Finished", "Running", "Assumed finished"]
    tips = [bar_tooltip(timetable, operation) for operation in range(6)]
    assert "finished, as reported" in tips[0] and "running, as reported" in tips[3] and "nobody has" in tips[4]
    assert "State" not in tips[5]
