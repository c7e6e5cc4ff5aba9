from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from lekin_py.gui.shell.new_shop import ask_new_shop
from lekin_py.model.shop.shop import Shop
from lekin_py.workspace.new_shops import Kind, Recipe, new_shop
from tests.support.driving import click, in_next_dialog


def test_the_dialog_makes_the_shop_asked_for(window):
    def choose(dialog):
        click(dialog.kinds.viewport(), dialog.kinds.visualItemRect(dialog.kinds.item(5)).center())
        assert not dialog.machines.isEnabled()
        QTest.keyClicks(dialog.name, "Trial")
        QTest.keyClick(dialog.jobs, Qt.Key.Key_Up)
        click(dialog.random, QPoint(6, dialog.random.height() // 2))
        QTest.keyClick(dialog, Qt.Key.Key_Return)

    in_next_dialog(choose)
    assert ask_new_shop(window) == new_shop(Recipe(Kind.JOB_SHOP, jobs=6, seed=1, name="Trial"))
    in_next_dialog(lambda dialog: QTest.keyClick(dialog, Qt.Key.Key_Return))
    assert ask_new_shop(window) == Shop([], [])
    in_next_dialog(lambda dialog: QTest.keyClick(dialog, Qt.Key.Key_Escape))
    assert ask_new_shop(window) is None
