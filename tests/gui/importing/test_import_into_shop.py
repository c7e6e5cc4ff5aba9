import pytest
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLineEdit

from lekin_py import Document, write
from lekin_py.model.source import Source
from tests.gui.importing.test_import_dialog import cancel, finish, in_import, minimise_changes, pick
from tests.support.driving import answer, click, in_next_dialog, open_scheduled, press
from tests.support.shops import sample_path
from tests.workspace.updating.test_updating import SHOP

ORDERS = "Job,Step,Machine,Hours,Due,Prio\nB,10,Saw,2,2027-01-11,1\nC,10,Laser,1,2027-01-12,3\n"


@pytest.fixture
def import_orders(qtbot, window, tmp_path):
    open_scheduled(window, SHOP)

    def run(act, text=ORDERS):
        (path := tmp_path / "orders.csv").write_text(text)

        def choose(files):
            in_import(act)
            files.findChild(QLineEdit, "fileNameEdit").setText(str(path))
            files.accept()

        in_next_dialog(choose)
        press(window, "Ctrl+I")
        QApplication.processEvents()
        window.activateWindow()
        qtbot.waitUntil(lambda: QApplication.activeWindow() is window)
        return window.desk.state.shop

    return run


def tick(dialog, button):
    click(button, QPoint(8, button.height() // 2))
    minimise_changes(dialog)


def test_orders_go_into_the_open_shop_as_one_step_of_undo(window, import_orders):
    def look(dialog):
        assert dialog.review.summary.text() == "1 job added · 1 job changed · 2 conflicts not taken"
        assert dialog.review.warnings.isVisible() and "'Laser'" in dialog.review.warnings.text()
        assert "start" not in dialog.questions.cards
        pick(dialog, dialog.questions.cards["priority"].field, "lowest")
        finish(dialog)

    shop = import_orders(look)
    jobs = [(job.id, job.due, job.weight) for job in shop.jobs]
    assert jobs == [("A", 500, 3), ("B", 11160, 3), ("Service", 2000, 1), ("C", 12600, 1)]
    assert (shop.calendars, shop.workcenters[:2]) == (SHOP.calendars, SHOP.workcenters)
    press(window, "Ctrl+Z")
    assert (window.desk.state.shop, window.desk.workspace.undo_label) == (SHOP, None)


def tick_change(dialog, *place):
    tree, item = dialog.review.tree, dialog.review.items[place]
    tree.scrollToItem(item)
    box = tree.visualItemRect(item)
    click(tree.viewport(), QPoint(box.left() + 10, box.center().y()))
    QApplication.processEvents()


def update_again(qtbot, window, act):
    in_import(act)
    press(window, "F4")
    window.activateWindow()
    qtbot.waitUntil(lambda: QApplication.activeWindow() is window)


def test_changes_are_ticked_and_tomorrow_is_one_key(qtbot, window, import_orders, tmp_path):
    def choose(dialog):
        pick(dialog, dialog.questions.cards["priority"].field, "lowest")
        tick_change(dialog, "A", "", "status")
        tick_change(dialog, "C", "", "status")
        assert dialog.review.summary.text().startswith("1 job changed · 1 job cancelled")
        finish(dialog)

    def review(dialog):
        assert not dialog.sheets.isVisible()
        assert dialog.review.items["B", "", "due"].text(3) == "Mon 11 Jan 24:00 → Wed 13 Jan 24:00"
        finish(dialog)

    assert [job.id for job in import_orders(choose).jobs] == ["B", "Service"]
    monday = window.desk.state
    (tmp_path / "orders.csv").write_text(ORDERS.replace("01-11", "01-13"))
    update_again(qtbot, window, review)
    assert [(job.id, job.due, job.weight) for job in window.desk.state.shop.jobs[:-1]] == [("B", 14040, 3)]
    press(window, "Ctrl+Z")
    assert window.desk.state is monday


def test_the_sample_s_morning_is_a_key_and_a_click(qtbot, window):
    def set_now(dialog):
        assert dialog.review.now.text() == "2027-03-02 06:00" and not dialog.review.warnings.isVisible()
        dialog.review.now.selectAll()
        QTest.keyClicks(dialog.review.now, "2027-03-02 06:30\r")
        minimise_changes(dialog)
        finish(dialog)

    window.documents.open(sample_path("mondays-plan"))
    update_again(qtbot, window, set_now)
    assert window.desk.state.shop.now == 1830 and "3 jobs added" in window.banner.message.text()


def test_a_table_that_a_file_names_elsewhere_is_not_read_unasked(window, tmp_path):
    (tmp_path / "mail").mkdir()
    (tmp_path / "private.csv").write_text(ORDERS)
    write(tmp_path / "mail" / "a.lekin.json", Document(SHOP, source=Source(str(tmp_path / "private.csv"))))
    window.documents.open(tmp_path / "mail" / "a.lekin.json")
    asked = []
    in_next_dialog(lambda box: (asked.append(box.text()), box.reject()))
    press(window, "F4")
    assert asked == [f"Read the table that this shop names?\n\n{tmp_path / 'private.csv'}"]


def test_only_a_new_shop_asks_about_unsaved_work(import_orders):
    def start_anew(dialog):
        tick(dialog, dialog.destination.new)
        answer("Cancel")
        finish(dialog)
        assert QApplication.activeModalWidget() is dialog
        answer("Don’t save")
        finish(dialog)

    import_orders(finish)
    shop = import_orders(start_anew, "Job,Machine,Time\nD,Drill,1")
    assert ([job.id for job in shop.jobs], shop.calendars) == (["D"], ())


def test_what_does_not_fit_the_shop_cannot_be_imported(import_orders):
    def look(dialog):
        assert "more than one workcenter" in dialog.outcome.faults.item(0).text()
        assert not dialog.import_button.isEnabled()
        cancel(dialog)

    assert import_orders(look, 'Job,Machine,Time\nD,"Saw, Lathe 1",1') == SHOP


def test_a_table_without_progress_can_move_the_now_line(qtbot, window, import_orders):
    def first(dialog):
        assert dialog.review.warnings.text().startswith("This is a first update")
        finish(dialog)

    def set_now(dialog):
        review = dialog.review
        kept = review.items["A", "20", "setup"]
        assert review.now.isVisible() and not kept.parent().isExpanded()
        kept.parent().setExpanded(True)
        assert review.tree.columnWidth(3) > review.fontMetrics().horizontalAdvance(kept.text(3))
        review.now.selectAll()
        QTest.keyClicks(review.now, "2027-01-04 06:10\r")
        minimise_changes(dialog)
        finish(dialog)

    shop = import_orders(first, "Job,Step,Workcenter,Time (min),Setup (min)\nA,10,Saw,30,0\nA,20,Turning,60,0")
    update_again(qtbot, window, set_now)
    assert (window.desk.state.shop, window.desk.problem.now) == (shop, 10)
