from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from tests.support.driving import click
from tests.support.log_books import show

TITLE = "Gains and losses"


def rows(panel):
    return [[panel.model.index(row, c).data() for c in (0, 1, 3)] for row in range(panel.model.rowCount())]


def test_gains_and_losses_are_listed_and_a_click_selects_the_job(window):
    panel = show(window, "CABD", ["ABCD", "CABD"], panel=TITLE)
    assert panel.hint.text().startswith("Choose a logged schedule")
    QTest.keyClick(panel.against, Qt.Key.Key_Down)
    assert window.desk.compared_slot == 0
    assert rows(panel) == [
        ["B", "4 later", "▲ now late"],
        ["C", "3 earlier", "✓ now on time"],
        ["A", "4 later", "on time"],
    ]
    assert (panel.gains.text(), panel.losses.text()) == ("▼ 1 job earlier, 1 now on time", "▲ 2 jobs later, 1 now late")
    click(panel.table.viewport(), panel.table.visualRect(panel.model.index(1, 0)).center())
    assert window.desk.selection.job == "C"
    window.desk.select("A", "1")
    assert (panel.table.currentIndex().row(), window.desk.selection.operation) == (2, "1")
    QTest.keyClick(panel.against, Qt.Key.Key_Down)
    assert (panel.hint.isVisible(), panel.hint.text()) == (True, "Every job ends at the same time in both schedules.")


def test_without_a_logged_schedule_it_says_how_to_get_one(window):
    panel = show(window, "ABCD", panel=TITLE)
    assert ("Ctrl+L" in panel.hint.text(), panel.against.isEnabled()) == (True, False)
