"""The chart of a shop with tools, setters, workers' hours, waits, linked orders and unlimited work."""

import random
from itertools import combinations

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from lekin_py import (
    Calendar,
    Crew,
    Document,
    InputError,
    Job,
    Operation,
    Shop,
    TimeScale,
    Tool,
    Workcenter,
    evaluate,
    export_chart,
    solve,
)
from lekin_py.gui.common.theme import LIGHT
from lekin_py.gui.gantt.geometry.rows import Rows
from lekin_py.gui.gantt.marks.on_bars.labels import bar_labels
from lekin_py.gui.gantt.marks.on_bars.pauses import own_pauses
from lekin_py.gui.gantt.tooltip import bar_tooltip
from lekin_py.model.problem import Problem
from lekin_py.workspace.workspace import Workspace
from tests.gui.gantt.test_dragging import row_point, sequence_panel
from tests.gui.gantt.test_gantt_marks import box_of, color_at, colors_along
from tests.support.checker import assert_feasible
from tests.support.driving import (
    bar_centre,
    click,
    drag,
    drag_bar,
    in_next_dialog,
    open_scheduled,
    optimize,
    point_at,
    press,
    times_in,
)
from tests.support.random_shops import by_name, random_sequences, random_shop
from tests.support.shops import center, job_shop

SHIFT = Qt.KeyboardModifier.ShiftModifier
PLANT = Shop(
    [
        center("Saw"),
        Workcenter("Mill", ["Mill"], setup_ahead=True),
        center("Weld"),
        Workcenter("Plater", ["Plater"], unlimited=True),
    ],
    [
        Job(
            "Shaft",
            [
                Operation("Saw", 4, wait=6),
                Operation("Mill", 5, setup=2, crews=["setters"], attended="setup", tools=["Jig", "Crane"]),
                Operation("Plater", fixed_time=12),
            ],
            part="40100-A",
            customer="A & B",
        ),
        Job("Frame", [Operation("Weld", 10, crews=["welders"], tools=["Jig"]), Operation("Plater", fixed_time=12)]),
        Job("Gearbox", [Operation("Saw", 6, needs=["Shaft"], release=34)]),
    ],
    crews=[Crew("setters", 1), Crew("welders", 1, "day", away={"welders.1": [(34, 38)]})],
    calendars=[
        Calendar(
            "day",
            {day: [("06:00", "14:00")] for day in ("mon", "tue")},
            open=[("2027-01-04T14:00", "2027-01-04T15:00")],
        )
    ],
    tools=[Tool("Jig", 2), Tool("Crane")],
    time=TimeScale("hour", 0, "2027-01-04T00:00"),
)
TWO_JOBS = job_shop([("A", 10), ("B", 10)], [("A", 4), ("B", 4)])


@pytest.fixture
def plant(window):
    window.set_theme("light")
    open_scheduled(window, PLANT)
    assert times_in(window) == {
        "Shaft/1": (0, 4),
        "Shaft/2": (8, 15),
        "Shaft/3": (15, 27),
        "Frame/1": (6, 31),
        "Frame/2": (31, 43),
        "Gearbox/1": (34, 40),
    }
    return window


def outside(count):
    jobs = [Job(f"J{n}", [Operation("Out", fixed_time=10)], release=n % 3) for n in range(count)]
    return Shop([center("A"), Workcenter("Out", ["Out"], unlimited=True), center("B")], jobs)


@pytest.mark.parametrize("count", [2, 200])
def test_unlimited_work_lies_in_lanes_that_are_named_and_can_be_clicked(window, count):
    open_scheduled(window, outside(count))
    canvas = window.gantt.canvas
    boxes = [box_of(window, operation) for operation in range(count)]
    assert not any(one.intersects(other) for one, other in combinations(boxes, 2))
    assert all(canvas.frame.y(1) < box.top() and box.bottom() < canvas.frame.y(2) for box in boxes)
    named = {label.bar for label in bar_labels(canvas.fontMetrics(), canvas.frame, canvas.bars, np.arange(count))}
    assert len(named) == count
    for job in ("J0", f"J{count - 1}", "J1"):
        window.desk.select(job)  # which scrolls to it
        click(canvas.viewport(), bar_centre(window, job, "1"))
        assert (window.desk.selection.job, window.desk.selection.operation) == (job, "1")


def test_on_an_unlimited_machine_a_drag_holds_and_nothing_else_moves_a_bar(window):
    open_scheduled(window, outside(2))
    viewport, middle = window.gantt.canvas.viewport(), bar_centre(window, "J1", "1")
    drag(viewport, middle, QPoint(point_at(window, 1, 3).x(), middle.y()))
    assert "already starts as early as it can" in window.banner.message.text()
    press(window, "Alt+Left")
    assert "only a hold can move one there" in window.banner.message.text()
    drag_bar(window, "J1", "1", 1, 10)
    assert times_in(window) == {"J0/1": (0, 10), "J1/1": (5, 15)}
    window.commands["close-gap"].trigger()
    assert times_in(window)["J1/1"] == (1, 11)
    assert not window.commands["close-gap"].isVisible()


def test_a_setter_attends_only_the_setup(plant):
    top = box_of(plant, 1).top() + 1
    in_setup, in_run = (color_at(plant, QPoint(point_at(plant, 1, time).x(), top)).name() for time in (9, 13))
    assert in_setup == LIGHT.text != in_run
    press(plant, "Ctrl+3")
    bars = plant.gantt.canvas.bars
    assert (bars.row[1], bars.start[1], bars.end[1]) == (0, 8, 10)


def test_workers_hours_show_on_their_rows_and_as_pauses_of_their_bars(plant):
    def low(row, time):
        return color_at(plant, point_at(plant, row, time) + QPoint(0, 15))

    assert list(own_pauses(plant.gantt.canvas.bars, 3)) == [(15, 30)]  # the hour of overtime is worked
    assert low(2, 10) == low(2, 14.5) != low(2, 20.5)
    assert low(2, 3).name() == LIGHT.surface
    press(plant, "Ctrl+3")
    assert low(1, 3) != low(1, 32.5)
    assert plant.gantt.canvas.bars.row_list[1].outages == ((34, 38),)


def test_the_selected_job_shows_its_wait_and_the_order_that_needs_it(plant):
    def wait():
        return color_at(plant, point_at(plant, 0, 9.3)).name()

    def has_link():
        above, below = point_at(plant, 0, 30.5), point_at(plant, 3, 30.5)
        columns = (colors_along(plant, above + QPoint(x, 0), below + QPoint(x, 0)) for x in (-3, 0, 3))
        return any(color.name() == LIGHT.accent for column in columns for color in column)

    assert (wait(), has_link()) == (LIGHT.surface, False)
    click(plant.gantt.canvas.viewport(), bar_centre(plant, "Shaft", "1"))
    assert (wait(), has_link()) == (plant.gantt.canvas.bars.color(0), True)


def test_tooltips_use_a_planners_words(plant):
    for operation, words in {
        0: ["Part", "40100-A", "Customer", "A &amp; B", "Then waits", "6 h"],
        1: ["Setter", "setters.1", "Tools", ", Crane", "ahead of the work"],
        2: ["any number at once", "Needed by", "Gearbox"],
        3: ["Worker", ">10 h<", "Paused", ">15 h<"],
        5: ["Needs", "Shaft", "Material date", "Tue 5 Jan 10:00"],
    }.items():
        assert [word for word in words if word not in bar_tooltip(plant.desk.shown, operation)] == []


def test_pictures_have_rows_by_tool_and_a_legend_of_the_new_marks(qapp, tmp_path):
    path, result = tmp_path / "chart.svg", solve(PLANT, "fcfs")
    for rows, words in {
        "machines": ["Worker or setter is there", "Material date", "Paused: worker is off"],
        "workers": ["Off work", "Away"],
        "tools": [">Jig.2<", ">Crane<"],
    }.items():
        export_chart(path, PLANT, result, rows=rows)
        assert [word for word in words if word not in path.read_text(encoding="utf-8")] == []
    with pytest.raises(InputError, match="the shop has none"):
        export_chart(path, TWO_JOBS, solve(TWO_JOBS, "fcfs"), rows="tools")


def test_an_operation_is_dragged_on_each_of_its_tools_and_among_equal_ones(window):
    jobs = [Job(name, [Operation(name, 10, tools=["Jig", "Crane"])]) for name in "ab"]
    open_scheduled(window, Shop([center("a"), center("b")], jobs, tools=[Tool("Jig", 2), Tool("Crane")]))
    press(window, "Ctrl+5")
    viewport = window.gantt.canvas.viewport()
    assert window.gantt.canvas.bars.labels == ["Jig.1", "Jig.2", "Crane"]
    drag(viewport, point_at(window, 2, 15), point_at(window, 2, 1))
    assert window.desk.shown.start == [10, 0]
    drag(viewport, point_at(window, 2, 15), point_at(window, 1, 15))
    assert "a/1 needs Crane here, and Jig.2 is none" in window.banner.message.text()
    press(window, "Alt+Down")
    assert "no other tool can take a/1" in window.banner.message.text()
    jig = window.desk.shown.links.held[0][0]
    drag(viewport, point_at(window, jig, 15), point_at(window, 1 - jig, 15))
    assert window.desk.shown.links.held[0] == (1 - jig, 2)
    press(window, "Alt+Up")
    assert window.desk.shown.links.held[0] == (jig, 2)
    open_scheduled(window, TWO_JOBS)
    assert (window.gantt.rows, window.commands["rows-tools"].isVisible()) == (Rows.MACHINES, False)


def test_a_job_in_any_order_is_resequenced_in_its_row(window):
    free = Job("free", [Operation("A", 4), Operation("B", 6)], any_order=True)
    open_scheduled(window, Shop([center("A"), center("B"), center("C")], [free, Job("fixed", [Operation("C", 5)])]))
    press(window, "Ctrl+2")
    drag_bar(window, "free", "2", 0, 0.5)
    assert window.desk.shown.start[:2] == [6, 0]
    press(window, "Alt+Right")
    assert window.desk.shown.start[:2] == [0, 4]
    drag_bar(window, "fixed", "1", 1, 8)
    assert "route is fixed" in window.banner.message.text()


def hold_until(window, text):
    in_next_dialog(lambda dialog: QTest.keyClicks(dialog.field.editor, text + "\r"))
    press(window, "Ctrl+Shift+H")
    window.activateWindow()  # as a window manager would
    QApplication.processEvents()


def test_hold_until_sets_a_release_that_optimize_keeps_and_that_can_be_cleared(qtbot, window):
    open_scheduled(window, TWO_JOBS)
    drag_bar(window, "J2", "1", 0, 22, keys=SHIFT)
    hold_until(window, "15")
    assert (window.desk.problem.operations[2].release, window.desk.shown.sequences.holds) == (15, {})
    assert times_in(window)["J2/1"] == (15, 19)
    press(window, "Ctrl+Z")
    assert (window.desk.state.shop, times_in(window)["J2/1"]) == (TWO_JOBS, (20, 24))
    press(window, "Ctrl+Shift+Z")
    optimize(qtbot, window, "spt")
    assert times_in(window)["J2/1"] == (15, 19)
    in_next_dialog(lambda dialog: click(dialog.clear))
    window.commands["hold"].trigger()
    assert (window.desk.state.shop, times_in(window)["J2/1"]) == (TWO_JOBS, (10, 14))


def test_locked_work_cannot_be_put_off(window):
    open_scheduled(window, TWO_JOBS)
    click(window.gantt.canvas.viewport(), bar_centre(window, "J1", "1"))
    press(window, "Ctrl+K")
    hold_until(window, "5")
    assert "J1/1 is locked" in window.banner.message.text()
    assert window.desk.state.shop == TWO_JOBS


def test_a_release_binds_the_run_where_setups_go_ahead(plant):
    def read_and_answer(dialog):
        assert dialog.field.editor.text() == "2027-01-04 10:00"
        assert "Mill sets up ahead" in dialog.explanation.text()
        QTest.keyClicks(dialog.field.editor, "2027-01-04 20:00\r")

    plant.desk.select("Shaft", "2")
    in_next_dialog(read_and_answer)
    plant.commands["hold"].trigger()
    assert times_in(plant)["Shaft/2"] == (18, 25)


def test_the_hold_of_a_drag_is_not_dropped_without_a_word(qtbot, window):
    open_scheduled(window, TWO_JOBS)
    drag_bar(window, "J2", "1", 0, 22, keys=SHIFT, drop=False)
    assert "Held in this schedule only" in window.gantt.canvas.gesture.drop.message
    QTest.mouseRelease(window.gantt.canvas.viewport(), Qt.MouseButton.LeftButton, SHIFT)
    optimize(qtbot, window, "spt")
    assert "The gap that you left before J2/1" in window.banner.message.text()


def test_the_sequence_window_lists_unlimited_work_by_start_and_does_not_reorder_it(qtbot, window):
    panel = sequence_panel(qtbot, window, outside(4))
    window.desk.select("J1", "1")
    assert [panel.steps.cell(row, 2) for row in range(4)] == ["0", "0", "1", "2"]
    assert (panel.sequence.isReadOnly(), panel.totals.cell(1, 4)) == (True, "–")
    drag(panel.steps_view.viewport(), row_point(panel.steps_view, 2), row_point(panel.steps_view, 0, 0.1))
    assert "only a hold can move one there" in window.banner.message.text()
    assert window.desk.workspace.undo_label is None


@pytest.mark.parametrize("rows", Rows)
def test_in_any_shop_no_bar_hides_another_and_each_can_be_hit_and_dragged(window, rows):
    canvas = window.gantt.canvas
    for seed in range(12):
        problem, rng = Problem(random_shop(seed)), random.Random(seed)
        window.desk.open(Workspace(Document(problem.shop, by_name(problem, random_sequences(problem, rng)))))
        window.gantt.show_rows(rows)
        bars, frame = canvas.bars, canvas.frame
        wide = [bar for bar in frame.in_view(bars).tolist() if frame.box(bars, bar).width() > 8]
        for bar in wide:
            assert canvas.bar_at(frame.box(bars, bar).center()) == bar
        for bar in wide[-1:]:
            target = point_at(window, rng.randrange(len(bars.labels)), rng.uniform(0, bars.end.max()))
            drag(canvas.viewport(), frame.box(bars, bar).center().toPoint(), target)
            canvas.grab()
            assert_feasible(problem.shop, evaluate(problem.shop, window.desk.workspace.document().schedule))
