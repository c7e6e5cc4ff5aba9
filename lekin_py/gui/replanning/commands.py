"""The Replan menu."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QWidget

from lekin_py.gui.by_hand.changes import set_now
from lekin_py.gui.common.actions import Command, Entries
from lekin_py.gui.common.desk import Desk
from lekin_py.gui.common.dialogs import run_dialog
from lekin_py.gui.common.fields.moment_dialog import ask_moment
from lekin_py.gui.common.fields.times import clock_ticks
from lekin_py.gui.optimize.runner import Runner
from lekin_py.gui.replanning.dialog import ReplanDialog
from lekin_py.gui.replanning.forms import BreakdownForm, CancellationForm, EventForm
from lekin_py.gui.replanning.order_forms import PromiseForm, RushOrderForm
from lekin_py.gui.replanning.promise_dialog import PromiseDialog
from lekin_py.model.timing.timetable import Timetable


class Replanning:
    """The Replan menu's commands: the promise, the events, and the now line."""

    def __init__(self, desk: Desk, parent: QWidget, runner: Runner, chosen_method: Callable[[], str]) -> None:
        self._desk, self._parent, self._runner, self._chosen_method = desk, parent, runner, chosen_method

    def commands(self) -> Entries:
        desk = self._desk

        def scheduled() -> bool:
            return desk.has_schedule() and desk.has_jobs()

        def has_line() -> bool:
            return desk.state.current is not None and desk.state.current.sequences.assumed is not None

        def has_clock() -> bool:
            return scheduled() and clock_ticks(desk.state.shop.time) is not None

        def event(name: str, text: str, form: type[EventForm], icon: str) -> Command:
            return Command(name, text, partial(self._replan, form), "", icon, scheduled)

        return [
            Command(
                "promise",
                "&When can you deliver?…",
                self._promise,
                "Ctrl+Shift+D",
                "calendar-check-outline",
                desk.has_schedule,
            ),
            event("rush-order", "&Rush order…", RushOrderForm, "truck-fast-outline"),
            event("breakdown", "&Breakdown…", BreakdownForm, "flash-alert-outline"),
            event("cancel-order", "&Cancel an order…", CancellationForm, "cancel"),
            None,
            Command("set-now", "Set the now &line…", self._ask_now, "Ctrl+T", "clock-outline", scheduled),
            Command(
                "now-by-clock",
                "Set it to the clock’s &time",
                lambda: set_now(desk, clock_ticks(desk.state.shop.time)),
                enabled=has_clock,
            ),
            Command("remove-now", "Re&move the now line", partial(set_now, desk, None), enabled=has_line),
        ]

    def _likely_now(self) -> int:
        """The time to propose as now: the line, or the clock's time if that lies later within the schedule."""
        timetable, clock = self._desk.shown, clock_ticks(self._desk.state.shop.time) or 0
        if timetable is None:
            return 0
        return max(timetable.problem.now, clock if clock <= max(timetable.end, default=0) else 0)

    def _ask_now(self) -> None:
        question = "All that starts before this moment has started, and stays as it is"
        ticks = ask_moment(self._parent, "Now", question, self._desk.problem, self._likely_now(), offers_clock=True)
        if ticks is not None:
            set_now(self._desk, ticks)

    def _plan_at_rest(self) -> Timetable | None:
        """The current schedule, once a run that might still change it has been stopped."""
        if self._runner.is_running:
            self._desk.interrupting.emit()
            self._desk.tell("The run was stopped for replanning.")
        return self._desk.workspace.timetable

    def _promise(self) -> None:
        if (plan := self._plan_at_rest()) is not None:
            form = PromiseForm(plan, self._likely_now(), self._desk.selection)
            run_dialog(PromiseDialog(self._parent, self._desk, form))

    def _replan(self, form: type[EventForm]) -> None:
        desk = self._desk
        if (plan := self._plan_at_rest()) is not None:
            fields = form(plan, self._likely_now(), desk.selection)
            run_dialog(ReplanDialog(self._parent, desk, self._runner, fields, self._chosen_method()))
