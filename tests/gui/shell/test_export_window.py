from openpyxl import load_workbook
from PySide6.QtWidgets import QLineEdit

from lekin_py import Document, read, solve, write
from lekin_py.workspace.workspace import Workspace
from tests.support.driving import choose_file, in_next_dialog, open_scheduled, press
from tests.support.shops import sample


def test_the_schedule_is_exported_in_the_chosen_kind(window, tmp_path):
    def choose_semicolons(dialog):
        dialog.selectNameFilter(next(kind for kind in dialog.nameFilters() if "semicolons" in kind))
        dialog.findChild(QLineEdit, "fileNameEdit").setText(str(tmp_path / "week"))
        dialog.accept()

    assert not window.commands["export-schedule"].isEnabled()
    open_scheduled(window, shop := sample("factory"))
    choose_file(tmp_path / "week.xlsx")
    window.commands["export-schedule"].trigger()
    assert load_workbook(tmp_path / "week.xlsx")["Jobs"].max_row == len(shop.jobs) + 1
    in_next_dialog(choose_semicolons)
    window.commands["export-schedule"].trigger()
    assert (tmp_path / "week.csv").read_text("utf-8-sig").startswith("Job;Operation;")


def test_an_export_neither_proposes_nor_replaces_the_imported_table(window, tmp_path):
    def insist(dialog):
        assert dialog.selectedFiles()[0].endswith("plan schedule.xlsx")
        dialog.setOption(dialog.Option.DontConfirmOverwrite)
        dialog.findChild(QLineEdit, "fileNameEdit").setText(str(path))
        dialog.accept()

    write(path := tmp_path / "plan.xlsx", shop := sample("job-shop"))
    before = path.read_bytes()
    window.desk.open(Workspace(Document(shop, solve(shop, "edd").schedule), path, is_unsaved=True))
    in_next_dialog(insist)
    press(window, "Ctrl+Shift+E")
    assert (path.read_bytes(), "choose another name" in window.banner.message.text()) == (before, True)


def test_the_shop_and_the_template_are_the_same_kind_of_workbook(window, tmp_path):
    choose_file(tmp_path / "template")
    window.commands["template"].trigger()
    open_scheduled(window, shop := sample("factory"))
    choose_file(tmp_path / "shop.xlsx")
    window.commands["export-workbook"].trigger()
    assert read(tmp_path / "shop.xlsx") == shop
    empty, filled = (load_workbook(tmp_path / name).sheetnames for name in ("template.xlsx", "shop.xlsx"))
    assert [name for name in filled if name in empty] == empty
    assert set(filled) - set(empty) == {"Catalogue", "Overtime", "Absences", "Tools"}  # only for a shop that has them
