import sys

import pytest
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QDoubleSpinBox

from lekin_py.engine.plugins.decorators import Kind
from lekin_py.gui.plugins.keeper import Plugins
from lekin_py.gui.plugins.manager import Manager
from tests.support.driving import PATIENCE, choose_file, click, in_next_dialog, open_scheduled, optimize, times_in
from tests.support.plugins import CROSSING_ROUTES, FAIL_TO_LOAD, FAIL_TO_RUN, GOOD_RULE, method
from tests.support.shops import job_shop, sample


@pytest.fixture
def load(qtbot, window, tmp_path):
    def call(code):
        (tmp_path / "bad.py").write_text(code)
        choose_file(tmp_path / "bad.py")
        window.commands["load-plugin"].trigger()
        qtbot.waitUntil(lambda: not window.plugins.loading, timeout=PATIENCE)
        return tmp_path / "bad.py"

    return call


def test_a_rule_is_loaded_run_with_its_form_and_reloaded_when_saved(qtbot, window, load):
    open_scheduled(window, job_shop([("A", 3)], [("A", 1)]))
    path = load(GOOD_RULE)
    optimize(qtbot, window, "mine")
    assert times_in(window)["J2/1"] == (0, 1)

    def reverse(dialog):
        box = dialog.findChild(QDoubleSpinBox, "sign")
        box.selectAll()
        QTest.keyClicks(box, "-1")
        dialog.accept()

    in_next_dialog(reverse)
    click(window.controls.options_button)
    optimize(qtbot, window)
    assert times_in(window)["J2/1"] == (3, 4)

    path.write_text(GOOD_RULE.replace("sign", "factor"))
    qtbot.waitUntil(
        lambda: window.plugins.loaded[path].functions[0].description.options[0].name == "factor", timeout=PATIENCE
    )
    optimize(qtbot, window)
    assert (window.controls.method.currentText(), times_in(window)["J2/1"]) == ("mine", (0, 1))
    assert "lekin_py_plugin" not in sys.modules
    next_start = Plugins(window.desk, window, window.settings)
    next_start.close()
    assert next_start.chosen_files == [path]


def test_the_manager_shows_an_error_until_the_file_is_mended(qtbot, window, load):
    code, message = FAIL_TO_LOAD["exit"]  # the tests of the command line try every fault
    path = load(code)
    manager = Manager(window, window.plugins)
    manager.show()
    assert message in window.banner.message.text() and message in manager.details.toPlainText()
    path.write_text(GOOD_RULE)
    click(manager.buttons["Reload"])
    qtbot.waitUntil(lambda: "mine (rule)" in manager.details.toPlainText(), timeout=PATIENCE)
    click(manager.buttons["Remove"])
    assert window.controls.method.findText("mine") == -1 and window.plugins.chosen_files == []


def test_a_bad_plugin_costs_neither_the_window_nor_the_work(qtbot, window, load):
    open_scheduled(window, job_shop(*CROSSING_ROUTES))
    before = window.desk.state
    window.controls.time_limit.setValue(1)
    path = load(method("pass"))
    for fault in ("exits", "vanishes", "hangs", "impossible"):
        path.write_text(FAIL_TO_RUN[fault][0])
        optimize(qtbot, window, "mine")
        assert FAIL_TO_RUN[fault][1] in window.banner.message.text()
        assert window.desk.state is before
    optimize(qtbot, window, "edd")
    assert window.desk.state.current.label.method == "edd"


def test_stop_ends_one_that_does_not_listen_and_keeps_its_best_and_its_output(qtbot, window, load):
    open_scheduled(window, job_shop(*CROSSING_ROUTES))
    load(method("print('<b>hello')\nsearch.offer(search.operations)\ntime.sleep(600)"))
    window.controls.method.setCurrentText("mine")
    window.controls.time_limit.setValue(600)
    click(window.controls.button)
    qtbot.waitUntil(lambda: window.desk.live is not None, timeout=PATIENCE)
    click(window.controls.button)
    qtbot.waitUntil(lambda: not window.runner.is_running, timeout=PATIENCE)
    assert "line 7: mine was still running after Stop" in window.banner.message.text()
    assert window.desk.state.current.label.method == "mine"
    assert "<b>hello" in window.docks.panels["Search"].report.toPlainText()


@pytest.mark.parametrize("kind", Kind)
def test_a_new_one_from_the_template_runs_as_it_is(qtbot, window, tmp_path, monkeypatch, compiled, kind):
    monkeypatch.setenv("LEKIN_PY_PLUGINS", str(tmp_path / "plug-ins"))
    open_scheduled(window, sample("job-shop"))
    manager = Manager(window, window.plugins)
    choose_file(tmp_path / "plug-ins" / "First try.py")
    manager.new_menu.actions()[list(Kind).index(kind)].trigger()
    qtbot.waitUntil(lambda: window.controls.method.findText("first-try") > 0, timeout=PATIENCE)
    optimize(qtbot, window, "first-try")
    assert window.desk.state.current.label.method == "first-try"
