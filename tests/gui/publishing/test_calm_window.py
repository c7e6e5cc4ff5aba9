import pytest
from PySide6.QtCore import QPoint

from lekin_py import Job, Operation, Shop, TimeScale
from tests.support.driving import PATIENCE, click, in_next_dialog, open_scheduled, optimize, press
from tests.support.shops import center

# As they come, the tardiness is 18. With Big last it is 14, and with First last 0.
JOBS = [("First", 8, 99), ("Big", 2, 12), ("Small", 1, 2), ("Urgent", 1, 3)]
SHOP = Shop(
    [center("Saw")], [Job(name, [Operation("Saw", time)], due=due) for name, time, due in JOBS], time=TimeScale("hour")
)


def sequence(window):
    return [step.job for step in window.desk.workspace.document().schedule.machines[0].steps]


def test_once_a_plan_is_published_optimize_keeps_the_next_shift_and_lists_the_changes(compiled, qtbot, window):
    open_scheduled(window, SHOP)
    strip, panel = window.calm, window.docks.panels["Changes"]
    assert not strip.isVisible()
    press(window, "Ctrl+U")
    assert (strip.isVisible(), strip.until.text()) == (True, "until 8")
    optimize(qtbot, window)
    assert (sequence(window)[0], sequence(window)[-1]) == ("First", "Big")
    assert panel.isVisible()
    assert panel.summary.text() == "1 of 4 operations changes place. That concerns 1 machine."
    panel.tree.setCurrentItem(panel.tree.topLevelItem(0).child(0))
    assert window.desk.selection.job == "Big"

    strip.percent.setValue(50)
    optimize(qtbot, window)
    assert sequence(window) == ["First", "Big", "Small", "Urgent"]
    assert panel.hint.text() == "Every machine keeps its sequence as published."

    for tick in (strip.keeps, strip.gives_up):
        click(tick, QPoint(8, tick.height() // 2))
    optimize(qtbot, window)
    assert sequence(window)[-1] == "First"
    assert window.settings.value("calm/keeps", True, bool) is False
    window.commands["withdraw"].trigger()
    assert (strip.isVisible(), window.desk.workspace.document().published) == (False, None)


@pytest.mark.parametrize(("is_calm", "last"), [(True, "Urgent"), (False, "First")])
def test_an_event_keeps_the_floor_quiet_too(compiled, qtbot, window, is_calm, last):
    def break_down(dialog):
        assert dialog.is_calm.text().startswith("Give up at most 10000 %") and dialog.is_calm.isChecked()
        dialog.is_calm.setChecked(is_calm)
        dialog.form.length.set_ticks(20)
        click(dialog.replan_button)
        qtbot.waitUntil(lambda: not dialog.run.is_running, timeout=PATIENCE)
        click(dialog.accept_button)

    open_scheduled(window, SHOP)
    press(window, "Ctrl+U")
    window.calm.percent.setValue(10_000)
    in_next_dialog(break_down)
    window.commands["breakdown"].trigger()
    assert sequence(window)[-1] == last


def test_a_length_that_is_none_is_refused_before_the_run(window):
    open_scheduled(window, SHOP)
    press(window, "Ctrl+U")
    window.calm.length.setCurrentText("soon")
    press(window, "F5")
    assert (window.runner.is_running, window.calm.until.text()) == (False, "type a length")
    assert "soon" in window.banner.message.text()
