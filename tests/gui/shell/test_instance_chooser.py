from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from tests.support.driving import in_next_dialog

COLLECTION = "".join(f"instance la{n:02}\n<b>Shop</b> {n}, made up\n1 1\n0 {n}\n" for n in range(1, 13))


def test_an_instance_is_found_by_typing_and_opened(window, tmp_path):
    def choose(dialog):
        QTest.keyClicks(dialog.search, "lb")
        assert not dialog.ok.isEnabled()
        dialog.search.clear()
        QTest.keyClicks(dialog.search, "LA1")
        QTest.keyClick(dialog.search, Qt.Key.Key_Down)
        QTest.keyClick(dialog.search, Qt.Key.Key_Return)

    (path := tmp_path / "shops.txt").write_text(COLLECTION)
    in_next_dialog(choose)
    window.documents.open(path)
    assert window.desk.workspace.state.shop.jobs[0].operations[0].time == 11
    assert "la11" in window.windowTitle()


def test_cancelling_keeps_the_open_shop(window, tmp_path):
    (path := tmp_path / "shops.txt").write_text(COLLECTION)
    window.documents.open(path, "la03")
    in_next_dialog(lambda dialog: dialog.reject())
    window.documents.open(path)
    assert window.desk.workspace.state.shop.name == "la03"
