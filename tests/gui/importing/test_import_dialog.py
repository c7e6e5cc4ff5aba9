import random
import threading
from pathlib import Path

import pytest
from openpyxl import Workbook
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLabel, QLineEdit, QPushButton

from lekin_py import read
from lekin_py.formats.tables.sheets.files import sheets_from_text
from lekin_py.gui.importing.dialog import ImportDialog, ask_import
from tests.support.driving import PATIENCE, choose_file, click, in_next_dialog, press

PLAIN = "Job,Machine,Time\nBracket,Saw,3\nBracket,Mill,2\nShaft,Mill,4\n"
DATED = "Job,Machine,Time (h),Due,Zeal\nBracket,Saw,3,03/04/2027,5\nShaft,Saw,4,05/04/2027,2\n"


def minimise_changes(dialog):
    while dialog.reader.is_busy:
        QTest.qWait(10)


def in_import(act):
    def when_read(dialog):
        minimise_changes(dialog)
        act(dialog)

    in_next_dialog(when_read)


def pick(dialog, chooser, value):
    click(chooser)
    view = chooser.view()
    QTest.keyClick(view, Qt.Key.Key_Home)
    assert chooser.findData(value) >= 0
    for _ in range(chooser.findData(value)):
        QTest.keyClick(view, Qt.Key.Key_Down)
    QTest.keyClick(view, Qt.Key.Key_Return)
    minimise_changes(dialog)


def type_in(dialog, key, text):
    QTest.keyClicks(dialog.questions.cards[key].field, text)
    QTest.keyClick(dialog.questions.cards[key].field, Qt.Key.Key_Return)
    minimise_changes(dialog)


def finish(dialog):
    assert dialog.import_button.isEnabled()
    click(dialog.import_button)


def cancel(dialog):
    QTest.keyClick(dialog, Qt.Key.Key_Escape)


@pytest.fixture
def open_table(window, tmp_path):
    def run(text, act, name="plan.csv"):
        (path := tmp_path / name).write_text(text, "utf-8")
        window.documents.may_close = lambda: True
        in_import(act)
        window.documents.open(path)
        return window.desk.state.shop

    return run


def answer_everything(dialog):
    assert not dialog.import_button.isEnabled()
    pick(dialog, dialog.sheets.header.choosers[4], "weight")
    pick(dialog, dialog.questions.cards["dates"].field, "dmy")
    assert not dialog.import_button.isEnabled()
    type_in(dialog, "start", "2027-04-01 00:00")
    assert dialog.isVisible()
    assert "Apr 2027" in dialog.outcome.jobs.topLevelItem(0).text(4)
    finish(dialog)


def test_a_table_is_previewed_and_becomes_unsaved_work(window, tmp_path):
    (path := tmp_path / "plan.csv").write_text(PLAIN)

    def look(dialog):
        assert dialog.outcome.summary.text().startswith("2 jobs · 3 operations · 2 workcenters")
        assert dialog.outcome.jobs.topLevelItem(0).text(5) == "Saw (3) → Mill (2)"
        finish(dialog)

    def choose(files):
        in_import(look)
        files.findChild(QLineEdit, "fileNameEdit").setText(str(path))
        files.accept()

    in_next_dialog(choose)
    press(window, "Ctrl+O")
    assert (window.isWindowModified(), window.recent.paths()) == (True, [path])
    choose_file(tmp_path / "plan.lekin.json")
    assert window.documents.save()
    assert (path.read_text(), read(tmp_path / "plan.lekin.json")) == (PLAIN, window.desk.state.shop)


def test_import_waits_for_the_answers(open_table):
    assert [(job.weight, job.due) for job in open_table(DATED, answer_everything).jobs] == [(5, 72), (2, 120)]


def test_choices_are_shown_as_remembered_when_the_columns_have_moved(open_table):
    def look(dialog):
        assert dialog.reminder.isVisible()
        assert "1 column role, 1 answer" in dialog.reminder_text.text()
        assert dialog.sheets.header.choosers[0].toolTip().count("remembered") == 1
        assert dialog.questions.cards["dates"].origin.isVisible()
        assert not dialog.import_button.isEnabled()
        type_in(dialog, "start", "2027-05-01")
        finish(dialog)

    def forget(dialog):
        click(dialog.forget_button)
        minimise_changes(dialog)
        assert dialog.sheets.header.choosers[4].currentIndex() == -1
        assert not dialog.reminder.isVisible()
        cancel(dialog)

    open_table(DATED, answer_everything)
    (job,) = open_table("Zeal,Job,Due,Machine,Time (h)\n7,Gear,02/05/2027,Saw,1\n", look, "next.csv").jobs
    assert (job.weight, job.due) == (7, 48)
    open_table(DATED, forget)
    open_table(DATED, answer_everything)


def test_an_error_leads_to_its_cell_and_the_file_is_read_again(open_table, tmp_path):
    def mend(dialog):
        faults, table = dialog.outcome.faults, dialog.sheets.table
        click(faults.viewport(), faults.visualItemRect(faults.item(0)).center())
        cell = table.currentIndex()
        assert (cell.row(), cell.column(), dialog.import_button.isEnabled()) == (3, 2, False)
        assert "&lt;b&gt;soon" in cell.data(Qt.ItemDataRole.ToolTipRole)
        assert {each.textFormat() for each in dialog.findChildren(QLabel)} == {Qt.TextFormat.PlainText}
        (tmp_path / "plan.csv").write_text(PLAIN)
        click(dialog.again_button)
        minimise_changes(dialog)
        finish(dialog)

    assert open_table(PLAIN.replace("4", "<b>soon"), mend).jobs[1].operations[0].time == 4


def test_the_layout_the_headings_and_the_unit_can_be_changed(open_table):
    def change(dialog):
        pick(dialog, dialog.sheets.shape.headings, "none")
        assert dialog.reading.understanding.sheets[0].header_row is None
        pick(dialog, dialog.sheets.shape.headings, "1")
        pick(dialog, dialog.sheets.shape.layouts, "times-by-machine")
        for unit in ("day", "", "hour"):
            pick(dialog, dialog.questions.cards["unit"].field, unit)
            assert dialog.reading.understanding.shop.time.unit == (unit or None)
        finish(dialog)

    shop = open_table(",A,B,C\nX,5,4,4\nY,2,1,6\n", change)
    assert ([job.id for job in shop.jobs], shop.time.unit) == (["A", "B", "C"], "hour")


def test_the_clipboard_is_imported_from_the_welcome_page(window):
    button = next(each for each in window.welcome.findChildren(QPushButton) if "clipboard" in each.text())
    click(button)
    assert "holds no table" in window.banner.message.text()
    QApplication.clipboard().setText(PLAIN.replace(",", "\t"))
    in_import(cancel)
    click(button)
    assert not window.desk.is_open
    in_import(finish)
    click(button)
    assert ([job.id for job in window.desk.state.shop.jobs], window.isWindowModified()) == (["Bracket", "Shaft"], True)


def test_a_workbook_opens_at_the_sheet_with_the_jobs(window, tmp_path):
    book = Workbook()
    book.active.append(["Nothing to see"])
    sheet = book.create_sheet("R&D")
    for line in PLAIN.splitlines():
        sheet.append(line.split(","))
    book.save(path := tmp_path / "plan.xlsx")

    def look(dialog):
        tabs = dialog.sheets.tabs
        assert tabs.tabText(tabs.currentIndex()) == "R&&D"
        click(tabs, tabs.tabRect(0).center())
        assert dialog.sheets.model.index(0, 0).data() == "Nothing to see"
        finish(dialog)

    in_import(look)
    window.documents.open(path)
    assert len(window.desk.state.shop.jobs) == 2


@pytest.mark.parametrize(("name", "cause"), [("old.xls", "damaged"), ("broken.xlsx", "damaged")])
def test_what_is_no_table_is_told_in_the_banner(window, tmp_path, name, cause):
    (tmp_path / name).write_bytes(b"PK\x03\x04 and no more")
    window.documents.open(tmp_path / name)
    assert (cause in window.banner.message.text(), window.desk.is_open) == (True, False)


def test_the_dialog_lives_while_a_long_table_is_read(window):
    rng, may_go_on = random.Random(0), threading.Event()
    rows = (f"J{row // 20},M{rng.randrange(40)},{rng.randint(1, 99)}\n" for row in range(32_000))
    text = "Job,Machine,Time\n" + "".join(rows)

    def source(choices):
        may_go_on.wait(PATIENCE / 1000)
        return sheets_from_text(text, choices)

    def look(dialog):
        assert isinstance(dialog, ImportDialog)
        seen = dialog.status.text(), dialog.import_button.isEnabled()
        may_go_on.set()
        minimise_changes(dialog)
        assert (seen, dialog.sheets.model.rowCount()) == (("Reading…", False), 32_001)
        finish(dialog)

    in_next_dialog(look)
    assert len(ask_import(window, window.settings, [Path("long.csv")], source).shop.jobs) == 1600


def test_a_further_file_is_added_and_its_shifts_are_chosen_or_typed(window, open_table, tmp_path):
    (machines := tmp_path / "machines.csv").write_text("Machine,Shift\nSaw,Days\nMill,Late\n")

    def act(dialog):
        choose_file(machines)
        click(dialog.add_button)
        minimise_changes(dialog)
        pick(dialog, dialog.questions.cards["shift:Days"].field, "Mon-Fri 08:00-16:00")
        QTest.keyClicks(line := dialog.questions.cards["shift:Late"].line, "Sat 14-22")
        QTest.keyClick(line, Qt.Key.Key_Return)
        minimise_changes(dialog)
        type_in(dialog, "start", "2027-01-04")
        assert "2 calendars · 9 hours of work" in dialog.outcome.summary.text()
        finish(dialog)

    shop = open_table(PLAIN.replace("Time", "Hours"), act)
    assert [list(calendar.week.values())[-1] for calendar in shop.calendars] == [
        (("08:00", "16:00"),),
        (("14:00", "22:00"),),
    ]
    assert window.desk.state.source.companions == (str(machines),)


def test_tables_that_are_dropped_together_are_read_together(window, tmp_path):
    texts = {"orders.csv": "Job,Due\nShaft,7\nBracket,9", "routings.csv": PLAIN}
    for name, text in texts.items():
        (tmp_path / name).write_text(text)
    (data := QMimeData()).setUrls([QUrl.fromLocalFile(tmp_path / name) for name in texts])
    in_import(finish)
    window.dropEvent(
        QDropEvent(QPointF(), Qt.DropAction.CopyAction, data, Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier)
    )
    QApplication.processEvents()
    assert [(job.id, job.due) for job in window.desk.state.shop.jobs] == [("Shaft", 7), ("Bracket", 9)]
