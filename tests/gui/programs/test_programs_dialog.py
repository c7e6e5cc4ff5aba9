import pytest
from PySide6.QtCore import QSettings, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QDialogButtonBox

from lekin_py import Document
from lekin_py.engine.run.registry import added_methods
from lekin_py.gui.programs.keeper import Program, Programs, store_programs
from lekin_py.workspace.workspace import Workspace
from tests.support.driving import PATIENCE, answer, choose_file, click, in_next_dialog, optimize, times_in
from tests.support.programs import EXAMPLE, FAILS, HANGS, OMITS, SHOP, assert_family_ends, command_for


def manage(window, act):
    def act_and_close(dialog):
        act(dialog)
        click(dialog.buttons.button(QDialogButtonBox.StandardButton.Close))

    in_next_dialog(act_and_close)
    window.commands["external-programs"].trigger()


def fill(button, act):
    def act_and_confirm(form):
        act(form)
        QTest.keyClick(form.name, Qt.Key.Key_Return)
        assert not form.isVisible(), form.fault.text()

    in_next_dialog(act_and_confirm)
    click(button)


def type_in(form, **texts):
    for field, text in texts.items():
        getattr(form, field).selectAll()
        QTest.keyClicks(getattr(form, field), text)


def add(window, name, command):
    manage(window, lambda dialog: fill(dialog.add, lambda form: type_in(form, name=name, command=command)))


def listed(window, name):
    return window.controls.method.findText(name) >= 0


@pytest.fixture
def window(window):
    window.desk.open(Workspace(Document(SHOP)))
    return window


def test_a_program_is_chosen_run_edited_remembered_and_removed(window, qtbot, tmp_path):
    manage(window, lambda dialog: fill(dialog.add, lambda form: (choose_file(EXAMPLE), click(form.browse))))
    optimize(qtbot, window, "earliest-start")
    assert len(times_in(window)) == 4
    assert "most work left" in window.runner.record.details["output"]

    def change(form):
        type_in(form, name="My Solver")
        QTest.keyClick(form.regular_files, Qt.Key.Key_Space)

    manage(window, lambda dialog: fill(dialog.edit, change))
    assert (listed(window, "my solver"), listed(window, "earliest-start")) == (True, False)
    window.programs.close()
    window.programs._settings.sync()
    again = Programs(window.desk, QSettings(str(tmp_path / "settings.ini"), QSettings.Format.IniFormat))
    assert again.programs == window.programs.programs
    assert [(each.name, each.function.keywords["regular_files"]) for each in added_methods()] == [("my solver", True)]

    manage(window, lambda dialog: (answer("Remove"), click(dialog.remove)))
    assert (listed(window, "my solver"), window.programs.programs) == (False, [])


def test_the_form_says_what_is_wrong(window):
    add(window, "mine", str(EXAMPLE))
    faults = []

    def try_out(form):
        for name, command in ((" ", EXAMPLE), ("EDD", EXAMPLE), ("mine", EXAMPLE), ("new", "no-such-solver")):
            type_in(form, name=name, command=str(command))
            QTest.keyClick(form.name, Qt.Key.Key_Return)
            faults.append(form.fault.isVisible() and form.fault.text())
        QTest.keyClick(form, Qt.Key.Key_Escape)

    manage(window, lambda dialog: (in_next_dialog(try_out), click(dialog.add)))
    for fault, words in zip(faults, ("needs a name", "named 'edd'", "named 'mine'", "no such program"), strict=True):
        assert words in fault
    assert [program.name for program in window.programs.programs] == ["mine"]


def test_a_stored_name_that_is_taken_does_not_stop_the_window(window, tmp_path):
    settings = QSettings(str(tmp_path / "other.ini"), QSettings.Format.IniFormat)
    store_programs(settings, [taken := Program("edd", "a, b"), Program("fine", "b")])
    assert list(Programs(window.desk, settings).faults) == [taken]
    assert listed(window, "fine")


@pytest.mark.parametrize(
    ("source", "words"),
    [(FAILS, "| line 49\n  | <b>no licence</b>"), (OMITS, "Table/bore"), (HANGS, "overran its time limit of 2 s")],
    ids=["fails", "omits", "overruns"],
)
def test_a_bad_program_is_reported_in_the_banner(window, qtbot, tmp_path, source, words):
    add(window, "bad", command_for(tmp_path, source))
    window.controls.time_limit.setValue(2)
    optimize(qtbot, window, "bad")
    assert words in window.banner.message.text()
    assert window.desk.state.current is None
    if source is HANGS:
        assert_family_ends(tmp_path)


@pytest.mark.parametrize("how", ["stop", "close"])
def test_stopping_or_closing_ends_the_program(window, qtbot, tmp_path, how):
    add(window, "slow", command_for(tmp_path, HANGS))
    window.controls.method.setCurrentText("slow")
    click(window.controls.button)
    qtbot.waitUntil((tmp_path / "family").exists, timeout=PATIENCE)
    if how == "stop":
        click(window.controls.button)
        qtbot.waitUntil(lambda: not window.runner.is_running, timeout=PATIENCE)
        assert "was stopped" in window.banner.message.text()
    else:
        window.close()
    assert_family_ends(tmp_path)
