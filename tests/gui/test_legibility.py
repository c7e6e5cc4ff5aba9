from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PySide6.QtCore import QPoint, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter

from lekin_py import Job, Operation, Shop, export_chart, solve
from lekin_py.gui.common.theme import DARK
from lekin_py.gui.differences.table import ENDS, ChangesModel
from lekin_py.gui.gantt.geometry.frame import Frame
from lekin_py.gui.gantt.geometry.short_names import ShortNames
from lekin_py.gui.gantt.geometry.time_axis import axis_labels
from lekin_py.gui.gantt.marks.layers import paint_chart
from lekin_py.gui.gantt.marks.moved import paint_moved
from lekin_py.gui.gantt.marks.on_bars.labels import bar_labels
from lekin_py.gui.gantt.tooltip import bar_tooltip
from lekin_py.gui.job_timing.panel import LatenessPanel
from lekin_py.gui.shell.figures import Figure
from lekin_py.model.objectives import OBJECTIVES
from lekin_py.workspace.log_book.comparison import Finish, JobChange
from tests.support.broken_week import BROKEN_WEEK
from tests.support.driving import choose_file, open_scheduled
from tests.support.shops import center, job_shop, random_job_shop


@pytest.mark.parametrize(
    ("names", "codes"),
    [
        (["WO-2701", "WO-2704", "Rush 1", "Desk"], {"WO-2701": "2701", "WO-2704": "2704", "Rush 1": "R1"}),
        (["Order 1", "Rush 1"], {"Order 1": "O1", "Rush 1": "R1"}),
        (["Rush 1", "Repair 1"], {}),
        (["Job 1", "Job 2", "Job 3", "2"], {"Job 1": "1", "Job 3": "3"}),
    ],
)
def test_numbered_names_have_codes(names, codes):
    assert ShortNames(names).codes == codes


@given(st.sets(st.text("aA -12", min_size=1, max_size=7)), st.integers(-2, 8))
def test_no_short_form_could_mean_another_name(names, letters):
    short = ShortNames(names)
    assert len({*names, *short.codes.values()}) == len(names) + len(short.codes)
    for name in names:
        if text := short.beginning(name, letters):
            assert [other for other in names if other.startswith(text[:-1])] == [name]


def test_a_name_is_cut_only_after_what_it_shares():
    short = ShortNames(["Side table", "Side board"])
    assert [short.beginning("Side table", letters) for letters in (4, 6)] == ["", "Side t…"]


def test_bars_in_closed_time_and_narrow_bars_are_labelled(window):
    open_scheduled(window, BROKEN_WEEK)
    bars, metrics = window.gantt.canvas.bars, window.fontMetrics()

    def labels(pixels_per_hour, row_height):
        frame = Frame(QRectF(0, 0, 60 * pixels_per_hour, 2 * row_height), 0, 3600, 0, 2, bars.heights)
        found = bar_labels(metrics, frame, bars, frame.in_view(bars))
        return {label.bar: (label.text, label.is_upright, label.stretch.is_paused) for label in found}

    narrow = labels(metrics.capHeight() + 5, (metrics.horizontalAdvance("2701") + 8) / 0.76)
    assert (narrow[0], narrow[3]) == (("2701", True, False), ("R1", True, False))
    assert labels(metrics.horizontalAdvance("WO-2702") / 10, 30)[1] == ("WO-2702", False, True)


def texts_in(path):
    return [element.text for element in ElementTree.parse(path).iter() if element.tag.endswith("}text")]


def exported_texts(tmp_path, shop):
    export_chart(tmp_path / "chart.svg", shop, solve(shop, "fcfs"))
    return texts_in(tmp_path / "chart.svg")


def test_an_exported_chart_explains_its_jobs_and_the_marks_that_it_uses(window, tmp_path):
    texts = set(exported_texts(tmp_path, BROKEN_WEEK))
    assert texts >= {"Rush 1 (R1)", "WO-2701", "Setup", "End of a late job", "Closed", "Machine down", "Down"}
    assert "Maintenance" not in texts
    plain = set(exported_texts(tmp_path, job_shop([("A", 13)])))
    assert not plain & {"Setup", "End of a late job", "Closed", "Machine down", "Down"}


def test_a_large_chart_has_no_legend_of_jobs(window, tmp_path):
    assert exported_texts(tmp_path, random_job_shop(32, 1)).count("J1") == 2
    assert exported_texts(tmp_path, random_job_shop(33, 1)).count("J1") == 1


def test_a_textbook_chart_has_its_method_as_title_and_the_times_of_its_bars(window, tmp_path):
    open_scheduled(window, job_shop([("A", 113)], [("A", 124)]), "spt")
    choose_file(tmp_path / "chart.svg")
    window.commands["export-chart"].trigger()
    texts = texts_in(tmp_path / "chart.svg")
    assert [texts.count(text) for text in ("spt", "113", "237", "Untitled")] == [1, 1, 1, 0]


def test_a_bars_tooltip_ends_the_day_at_24(window):
    open_scheduled(window, BROKEN_WEEK)
    assert "Mon 4 Jan 24:00" in bar_tooltip(window.desk.shown, 2)
    assert "Fri 8 Jan 24:00, on time" in bar_tooltip(window.desk.shown, 3)


def test_job_timing_names_the_down_time_and_leaves_the_night_to_closed_time(window):
    open_scheduled(window, BROKEN_WEEK)
    window.desk.select("WO-2702")
    panel = window.findChild(LatenessPanel)
    panel.refresh()
    items = map(panel.rows.topLevelItem, range(panel.rows.topLevelItemCount()))
    rows = {item.text(0): (item.text(1), item.toolTip(1)) for item in items}
    assert (rows["Lathe is down"], rows["Closed time"][0]) == (("4 h", "<qt>240 min</qt>"), "1 d 8 h")
    assert "Lathe from Mon 4 Jan 12:00 to Tue 5 Jan 08:00" in panel.chain.text()
    assert panel.heading.text() == "WO-2702 is late by 1 d 11 h 38 min"
    assert "Due: Mon 4 Jan 24:00" in panel.dates.text()
    window.desk.select("WO-2701")
    panel.refresh()
    assert "Down" not in panel.chain.text()


@pytest.mark.parametrize(
    ("shop", "shown"),
    [
        (BROKEN_WEEK, ("Makespan, to Wed 6 Jan 11:38", "2 d 5 h 38 min", "3,217.5 min")),
        (job_shop([("A", 10485)]), ("Makespan", "10,485", "")),
    ],
)
def test_the_makespan_is_spoken_where_there_is_a_unit(qtbot, window, shop, shown):
    open_scheduled(window, shop)
    qtbot.addWidget(figure := Figure())
    figure.display(OBJECTIVES["makespan"], window.desk.shown, None)
    assert (figure.title.text(), figure.value.text(), figure.toolTip()) == shown


def test_a_gain_is_spoken_and_exact_in_its_tooltip(window):
    model = ChangesModel()
    model.display(BROKEN_WEEK.time, [JobChange("A", Finish(5128.3, 6840), Finish(1080, 6840))])
    assert model.index(0, ENDS).data() == "2 d 19 h 28 min earlier"
    tip = model.index(0, ENDS).data(Qt.ItemDataRole.ToolTipRole)
    assert all(text in tip for text in ("4,048.3 min earlier", "Ends now: Mon 4 Jan 24:00", "Due: Fri 8 Jan 24:00"))


def test_a_week_in_a_small_chart_has_several_dates():
    marks = axis_labels(0, 11000, BROKEN_WEEK.time, least_gap=2400)
    assert [mark.text for mark in marks] == ["Tue 5 Jan", "Thu 7 Jan", "Sat 9 Jan", "Mon 11 Jan"]


def test_an_unmoved_bar_in_closed_time_stands_out_from_a_dark_ground(window):
    open_scheduled(window, Shop([center("A", down=[(1, 9)])], [Job("a", [Operation("A", 2)], color="#77aadd")]))
    bars = window.gantt.canvas.bars
    frame = Frame(QRectF(0, 0, 400, 100), 0, 10, 0, 1, bars.heights)
    image = QImage(400, 100, QImage.Format.Format_RGB32)
    with QPainter(image) as painter:
        paint_chart(painter, frame, bars, DARK)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        paint_moved(painter, frame, bars, np.zeros(0, np.int64), True, DARK)
    edge = image.pixelColor(QPoint(300, int(frame.box(bars, 0).top())))
    assert edge.lightness() > QColor(DARK.surface).lightness() + 80
