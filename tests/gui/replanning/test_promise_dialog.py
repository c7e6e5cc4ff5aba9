import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from lekin_py import Job, Operation, Part, Shop
from tests.gui.replanning.test_replanning_window import in_dialog, type_into
from tests.support.driving import PATIENCE, click, open_scheduled, press, times_in
from tests.support.shops import center

JOBS = [Job("Axle", [Operation("A", 10)], due=10), Job("Gear", [Operation("A", 5)], due=40, quantity=2)]
SHOP = Shop([center("A")], JOBS, parts=[Part("Pin", [Operation("A", 1)])])


def answers(qtbot, dialog):
    qtbot.waitUntil(lambda: not dialog.is_busy, timeout=PATIENCE)
    return [label.text() for answer in (dialog.harmless, dialog.first) for label in (answer.date, answer.detail)]


@pytest.mark.parametrize(
    ("choice", "typed", "due", "times"),
    [
        ("harmless", "", 13, {"Axle/1": (0, 10), "<b>P/1": (10, 13), "Gear/1": (13, 23)}),
        ("first", "5", 5, {"<b>P/1": (0, 3), "Axle/1": (3, 13), "Gear/1": (13, 23)}),
    ],
)
def test_either_answer_is_booked_with_one_click_and_undone_in_one_step(qtbot, window, choice, typed, due, times):
    open_scheduled(window, SHOP)
    before = window.desk.workspace.document()

    def book(dialog):
        type_into(dialog.form.quantity, "3")
        assert not dialog.harmless.book_button.isEnabled()
        assert answers(qtbot, dialog)[::2] == ["13", "3"]
        row = dialog.payers.topLevelItem(0)
        assert [row.text(column) for column in range(6)] == ["Axle", "10", "10", "13", "3", "3"]
        for field, text in (
            (dialog.form.name, "<b>P"),
            (dialog.form.customer, "Acme"),
            (dialog.form.due.editor, typed),
        ):
            type_into(field, text)
        click(getattr(dialog, choice).book_button)

    in_dialog(window, "promise", book)
    job = window.desk.state.shop.jobs[-1]
    assert (job.due, job.part, job.customer, times_in(window)) == (due, "Pin", "Acme", times)
    assert ("Axle is done at 13 instead of 10" in window.banner.message.text()) == (choice == "first")
    press(window, "Ctrl+Z")
    assert window.desk.workspace.document() == before


def test_the_answer_follows_the_fields_and_says_what_is_wrong_with_them(qtbot, window):
    open_scheduled(window, SHOP)
    window.desk.select("Gear")
    state = window.desk.state

    def ask(dialog):
        form = dialog.form
        assert (form.source.currentText(), answers(qtbot, dialog)[::2]) == ("Copy of Gear", ["20", "10"])
        type_into(form.source.lineEdit(), "Nothing")
        assert (answers(qtbot, dialog)[1], dialog.promise) == ("Choose a part or a job from the list", None)
        form.source.setCurrentIndex(0)
        type_into(form.route, "A = 0.25")
        type_into(form.now.editor, "4")
        assert answers(qtbot, dialog)[::3] == ["10.5", "It would be done no sooner."]
        assert not dialog.first.book_button.isEnabled()
        type_into(form.name, "Axle")
        QTest.keyClick(form.name, Qt.Key.Key_Return)
        click(dialog.harmless.book_button)
        assert "a job 'Axle' already" in dialog.fault.text()
        type_into(form.quantity, "7")
        QTest.keyClick(dialog, Qt.Key.Key_Escape)

    in_dialog(window, "promise", ask)
    assert window.desk.state is state
