import pytest
from PySide6.QtCore import QEvent
from PySide6.QtGui import QHelpEvent, QTextDocumentFragment
from PySide6.QtWidgets import QApplication, QToolTip

from lekin_py.model.objectives import OBJECTIVES
from lekin_py.workspace.log_book.slots import LOG_COLORS, renamed
from tests.support.driving import choose_file, click
from tests.support.log_books import show


def values(panel):
    return {contender.name: contender.values for contender in panel.chart.contest.contenders}


def tick(window, panel, name):
    panel.tick_menu.popup(window.pos())
    click(panel.tick_menu, panel.tick_menu.actionGeometry(window.commands[f"objectives-tick-{name}"]).center())
    assert panel.tick_menu.isVisible()
    panel.tick_menu.close()


def test_the_ticked_objectives_decide_the_chart(window):
    assert show(window, panel="Objectives").hint.isVisible()
    panel = show(window, "DCBA", ["ABCD", "BCAD"], panel="Objectives")
    assert values(panel) == {"ABCD": (3,), "BCAD": (2,), "Current": (25,)}
    window.desk.set_objective(OBJECTIVES["late-jobs"])
    tick(window, panel, "total-completion")
    assert values(panel) == {"ABCD": (1, 26), "BCAD": (1, 30), "Current": (3, 49)}
    assert panel.buttons["scatter"].isChecked()
    click(panel.buttons["radar"])
    assert len(panel.ticked) == 5
    click(panel.buttons["bars"])
    tick(window, panel, "late-jobs")
    assert panel.hint.text().startswith("Tick one")
    assert not panel.buttons["export"].isEnabled()


def test_the_scatter_places_each_schedule_and_its_tooltip_keeps_markup_as_text(window):
    panel = show(window, "ABCD", ["ABCD", "BCAD"], panel="Objectives")
    window.desk.change("Rename", renamed(window.desk.state, 1, "<i>x</i>"))
    tick(window, panel, "total-completion")
    picture = panel.chart.grab().toImage()
    first, second = (box.center().toPoint() for box, _ in panel.chart.spots)
    assert (second.x() < first.x(), second.y() < first.y()) == (True, True)
    assert [picture.pixelColor(point).name() for point in (first, second)] == list(LOG_COLORS[:2])
    QApplication.sendEvent(panel.chart, QHelpEvent(QEvent.Type.ToolTip, second, second))
    text = " ".join(QTextDocumentFragment.fromHtml(QToolTip.text()).toPlainText().split())
    assert text == "<i>x</i> Weighted tardiness 2 Total completion 30"


@pytest.mark.parametrize(
    ("kind", "suffix", "sign"), [("bars", "png", b"PNG"), ("scatter", "pdf", b"%PDF"), ("radar", "svg", b"BCAD")]
)
def test_the_chart_is_saved_while_its_window_is_closed(window, tmp_path, kind, suffix, sign):
    show(window, log=["BCAD"])
    window.commands[f"objectives-{kind}"].trigger()
    window.docks.arrange("Schedule")
    choose_file(tmp_path / f"chart.{suffix}")
    window.commands["objectives-export"].trigger()
    assert sign in (tmp_path / f"chart.{suffix}").read_bytes()
