import pytest
from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QApplication, QLineEdit

from tests.gui.importing.test_import_dialog import cancel, finish, in_import, minimise_changes, pick
from tests.support.driving import answer, click, in_next_dialog, open_scheduled, press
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
        assert dialog.outcome.summary.text() == "1 job added · 1 updated · 2 left alone"
        assert dialog.outcome.warnings.isVisible()
        assert "'Laser'" in dialog.outcome.warnings.text()
        assert "start" not in dialog.questions.cards
        pick(dialog, dialog.questions.cards["priority"].field, "lowest")
        finish(dialog)

    shop = import_orders(look)
    jobs = [(job.id, job.due, job.weight) for job in shop.jobs]
    assert jobs == [("A", 500, 3), ("B", 11160, 3), ("Service", 2000, 1), ("C", 12600, 1)]
    assert (shop.calendars, shop.workcenters[:2]) == (SHOP.calendars, SHOP.workcenters)
    press(window, "Ctrl+Z")
    assert (window.desk.state.shop, window.desk.workspace.undo_label) == (SHOP, None)


def test_all_jobs_are_replaced(import_orders):
    def replace_all(dialog):
        tick(dialog, dialog.destination.replace)
        assert "removed: A." in dialog.outcome.warnings.text()
        finish(dialog)

    assert [job.id for job in import_orders(replace_all).jobs] == ["B", "Service", "C"]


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
