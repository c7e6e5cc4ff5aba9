"""The Objectives window: the ticked objectives decide between bars, a scatter and a radar."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QHBoxLayout, QMenu, QToolButton

from lekin_py.gui.common.actions import Actions, Command, Entries
from lekin_py.gui.common.buttons import action_button
from lekin_py.gui.common.desk import Desk
from lekin_py.gui.common.file_chooser import FileChooser
from lekin_py.gui.common.layouts import SPACE, fill, pages, stack
from lekin_py.gui.common.panel import Panel, hint
from lekin_py.gui.common.pictures import PICTURE_KINDS
from lekin_py.gui.common.theme import LIGHT, Theme, theme
from lekin_py.gui.objectives.chart import Chart, save_contest
from lekin_py.gui.objectives.contest import Contender, Contest, contest_of
from lekin_py.gui.objectives.trade_offs import TradeOffList
from lekin_py.gui.optimize.runner import Runner
from lekin_py.model.objectives import OBJECTIVES, Blend, Objective
from lekin_py.workspace.log_book.comparison import key_objectives

# Each kind of chart, with its icon and the number of objectives that it begins with.
_KINDS = {"bars": ("poll", 1), "scatter": ("chart-scatter-plot", 2), "radar": ("spider-web", 5)}


class _TickMenu(QMenu):
    """A menu that stays open, so that several entries can be ticked."""

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if action := self.actionAt(event.position().toPoint()):
            action.trigger()
        else:
            super().mouseReleaseEvent(event)


class ObjectivesPanel(Panel):
    """The Objectives window: the chart, the buttons for its kind, and the list of trade-offs."""

    ticks_changed = Signal()

    def __init__(self, desk: Desk, runner: Runner) -> None:
        super().__init__(desk)
        self._runner, self.trade_offs = runner, TradeOffList(desk, runner)
        self._ticked: list[Objective] | None = None
        """None until the user ticks any: the chart follows the objective in the toolbar."""
        self.chart, self.hint = Chart(), hint()
        self.buttons: dict[str, QToolButton] = {}
        self.tick_menu = _TickMenu(self)
        self._tick_button = QToolButton(autoRaise=True, popupMode=QToolButton.ToolButtonPopupMode.InstantPopup)
        self._tick_button.setToolTip("Tick the objectives to show")
        self._tick_button.setMenu(self.tick_menu)
        self._pages = pages(self.hint, self.chart)
        self._bar = QHBoxLayout()
        self._bar.setContentsMargins(4, 2, 4, 2)
        stack(self, self._bar, self._pages, self.trade_offs, growing=[self._pages])
        self.chart.picked.connect(self._show_picked)
        runner.trade_offs_changed.connect(self._follow_trade_offs)
        self.setMinimumSize(220, 150)
        desk.opened.connect(self._forget_ticks)
        self.refresh_on([desk.changed, desk.objective_changed, desk.theme_changed, self.ticks_changed])

    @property
    def ticked(self) -> list[Objective]:
        return [self.desk.objective] if self._ticked is None else self._ticked

    def commands(self) -> Entries:
        def is_ticked(objective: Objective) -> bool:
            return objective in self.ticked

        def shows(count: int) -> bool:
            return min(len(self.ticked), 3) == min(count, 3)

        def choice(
            name: str, text: str, run: Callable[[], None], chosen: Callable[[], bool], icon: str = ""
        ) -> Command:
            return Command(f"objectives-{name}", text, run, "", icon, self.desk.has_shop, chosen)

        kinds = [
            choice(kind, f"&{kind.title()}", partial(self._tick_first, count), partial(shows, count), icon)
            for kind, (icon, count) in _KINDS.items()
        ]
        ticks = [
            choice(f"tick-{name}", each.title, partial(self._toggle, each), partial(is_ticked, each))
            for name, each in OBJECTIVES.items()
        ]
        blend = choice("tick-blend", "Blend", self._toggle_blend, lambda: any(map(is_ticked, self._blends())))
        ticks.append(replace(blend, live_text=lambda: "Blend" * bool(self._blends())))
        text = "E&xport the chart of objectives…"
        export = Command("objectives-export", text, self.export, icon="export-variant", enabled=self._has_chart)
        return [{"C&hart of objectives": [*kinds, None, *ticks]}, export]

    def use_commands(self, actions: Actions) -> None:
        self.tick_menu.addActions([actions[f"objectives-tick-{name}"] for name in (*OBJECTIVES, "blend")])
        for name in (*_KINDS, "export"):
            self.buttons[name] = action_button(actions[f"objectives-{name}"], has_text=name in _KINDS)
        fill(self._bar, *(self.buttons[kind] for kind in _KINDS), SPACE, self._tick_button, self.buttons["export"])
        for signal in (self.desk.objective_changed, self.ticks_changed):
            signal.connect(actions.refresh)

    def _follow_trade_offs(self) -> None:
        found = self._runner.trade_offs
        self._tick(self.ticked if found is None else found.objectives)

    def _show_picked(self, contender: Contender) -> None:
        if contender.trade_off is not None:
            self.trade_offs.show_place(contender.trade_off)

    def _contest(self, colors: Theme) -> Contest:
        return contest_of(self.desk.workspace, self.ticked, colors, self._runner.trade_offs)

    def _has_chart(self) -> bool:
        return bool(self.ticked and (self.desk.state.log or self.desk.state.current))

    def _forget_ticks(self) -> None:
        self._ticked = None

    def _toggle(self, objective: Objective) -> None:
        others = [each for each in self.ticked if each != objective]
        self._tick(others if objective in self.ticked else [*others, objective])

    def _blends(self) -> list[Objective]:
        """The blends that are ticked, or in the toolbar."""
        return [each for each in (*self.ticked, self.desk.objective) if isinstance(each, Blend)]

    def _toggle_blend(self) -> None:
        others = [each for each in self.ticked if not isinstance(each, Blend)]
        self._tick(others if others != self.ticked else [*others, *self._blends()])

    def _tick_first(self, count: int) -> None:
        """Tick so many objectives: those that are ticked already, and then the usual figures."""
        wanted = dict.fromkeys([*self.ticked, *key_objectives(self.desk.problem, self.desk.objective)])
        self._tick(list(wanted)[: count if count < 3 else max(count, len(self.ticked))])

    def _tick(self, objectives: list[Objective]) -> None:
        self._ticked = None if objectives == [self.desk.objective] else objectives
        self.ticks_changed.emit()
        self.reveal()

    def refresh(self) -> None:
        self._tick_button.setText(f"Objectives ({len(self.ticked)})  ")
        self.chart.contest = self._contest(theme()) if self._has_chart() else None
        self.chart.update()
        self.trade_offs.refresh()
        self.hint.setText(
            "Press Optimize and log the schedule with Ctrl+L, or try all methods from the log book."
            if self.ticked
            else "Tick one objective for bars, two for a scatter, or more for a radar."
        )
        self._pages.setCurrentWidget(self.chart if self.chart.contest else self.hint)

    def export(self) -> None:
        desk = self.desk
        if path := FileChooser(desk, self.window()).choose_target("Export the chart of objectives", PICTURE_KINDS):
            with desk.telling_errors():
                save_contest(path, self._contest(LIGHT), desk.state.shop.name or desk.workspace.title)
