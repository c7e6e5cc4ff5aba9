from itertools import combinations

from PySide6.QtCore import QPoint

from lekin_py import Job, Operation, Shop, solve
from lekin_py.gui.by_hand.changes import set_now
from lekin_py.gui.common.theme import LIGHT
from lekin_py.gui.gantt.geometry.rows import Rows
from lekin_py.gui.gantt.picture import save_chart
from lekin_py.gui.gantt.tooltip import bar_tooltip
from tests.support.driving import bar_centre, click, open_scheduled, optimize, point_at, press
from tests.support.shops import center, job_shop

LOTS = job_shop([("A", 2), ("B", 3), ("C", 1)], [("A", 1), ("B", 3)], quantity=10, transfer_lot=2, due=70)
SERVICED = Shop(
    [center("A")],
    [
        Job("work", [Operation("A", 4)]),
        Job("service", [Operation("A", 2)], release=3, due=9, maintenance=True),
        Job("more", [Operation("A", 4)], release=10),
    ],
)


def colors_along(window, start, end):
    image, steps = window.gantt.canvas.viewport().grab().toImage(), (end - start).manhattanLength()
    return [image.pixelColor(start + (end - start) * (step / max(steps, 1))) for step in range(steps + 1)]


def color_at(window, point):
    return colors_along(window, point, point)[0]


def box_of(window, operation):
    return window.gantt.canvas.frame.box(window.gantt.canvas.bars, operation).toRect()


def test_maintenance_is_striped_and_shows_its_window_when_selected(window):
    open_scheduled(window, SERVICED)

    def has_stripes(box):
        shades = [
            c.lightness() for c in colors_along(window, box.topLeft() + QPoint(8, 2), box.topLeft() + QPoint(60, 2))
        ]
        return max(shades) - min(shades) > 80

    assert [has_stripes(box_of(window, operation)) for operation in range(2)] == [False, True]
    click(window.gantt.canvas.viewport(), bar_centre(window, "service", "1"))
    assert color_at(window, point_at(window, 0, 8.5)) != color_at(window, point_at(window, 0, 9.5))
    assert "window 3 – 9, kept" in bar_tooltip(window.desk.shown, 1)


def test_only_toc_marks_its_bottleneck(qtbot, window, compiled):
    window.set_theme("light")
    open_scheduled(window, LOTS)
    window.controls.time_limit.setValue(2)
    optimize(qtbot, window, "toc")
    assert window.gantt.canvas.bars.bottleneck_rows == {1}
    assert color_at(window, point_at(window, 1, 0.4)).name() == LIGHT.notice
    optimize(qtbot, window, "edd")
    assert not window.gantt.canvas.bars.bottleneck_rows


def test_pictures_show_the_bottleneck_and_the_now_line(window, tmp_path):
    path = tmp_path / "chart.svg"
    save_chart(path, LOTS, solve(LOTS, "fcfs").schedule, "", Rows.MACHINES)
    assert not any(word in path.read_text(encoding="utf-8") for word in ("bottleneck", "Now"))
    open_scheduled(window, LOTS)
    set_now(window.desk, 7)
    save_chart(path, LOTS, window.desk.workspace.document().schedule, "", Rows.MACHINES, bottlenecks=["B"])
    assert all(word in path.read_text(encoding="utf-8") for word in (">bottleneck<", ">Now<", "Bottleneck: B"))


def test_lots_are_marked_and_a_jobs_bars_do_not_hide_each_other(window):
    open_scheduled(window, LOTS)
    foot = box_of(window, 0).bottom() - 1
    first_lot, between = (color_at(window, QPoint(point_at(window, 0, time).x(), foot)) for time in (4, 6))
    assert first_lot.lightness() < between.lightness() - 80
    assert "2 of 10 pieces, done at 4" in bar_tooltip(window.desk.shown, 0)
    press(window, "Ctrl+2")
    assert not any(box_of(window, one).intersects(box_of(window, other)) for one, other in combinations(range(5), 2))


def test_the_names_of_faded_bars_are_light_in_the_dark_theme(window):
    window.set_theme("dark")
    open_scheduled(window, SERVICED)
    window.desk.select("more")
    middle = bar_centre(window, "work", "1")
    shades = [color.lightness() for color in colors_along(window, middle - QPoint(30, 0), middle + QPoint(30, 0))]
    assert max(shades) > shades[0] + 70
