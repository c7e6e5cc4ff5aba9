"""The toolbar's objective, method, time limit and Optimize button."""

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QToolButton, QWidget

from lekin_py.engine.multi_objective.lexicographic import Level, levels_of
from lekin_py.engine.run.registry import method_named
from lekin_py.engine.run.settings import DEFAULT_METHOD, DEFAULT_TIME_LIMIT
from lekin_py.gui.common.actions import Command, Entries
from lekin_py.gui.common.desk import Desk
from lekin_py.gui.common.dialogs import run_dialog
from lekin_py.gui.common.fields.numbers import time_limit_field
from lekin_py.gui.common.theme import icon, theme
from lekin_py.gui.common.widgets import as_tooltip, commit_typing, label, set_style
from lekin_py.gui.optimize.blending import ObjectiveBox
from lekin_py.gui.optimize.method_list import MethodList
from lekin_py.gui.optimize.options import OptionsDialog
from lekin_py.gui.optimize.ranking import RankingDialog
from lekin_py.gui.optimize.runner import Runner
from lekin_py.gui.optimize.trade_offs import TradeOffDialog
from lekin_py.model.objectives import RESEQUENCED, Objective
from lekin_py.model.schedule import AS_USUAL, Optimization
from lekin_py.workspace.log_book.comparison import key_objectives
from lekin_py.workspace.solver.remembered import after_choice, usable

_RANKED = "ranked"


class OptimizeControls(QWidget):
    """The right part of the toolbar, which sets a run up, starts it and stops it."""

    def __init__(self, desk: Desk, runner: Runner) -> None:
        super().__init__()
        self._desk, self._runner = desk, runner
        self._last_choice = AS_USUAL
        self.objective = ObjectiveBox(desk, "Minimize", spells_out=False, verb="&Optimize")
        self.objective.addItem("Ranked objectives…", _RANKED)
        self.method = MethodList()
        self.options_button = QToolButton(autoRaise=True)
        self.options_button.setAccessibleName("Options of the method")
        self.time_limit = time_limit_field(DEFAULT_TIME_LIMIT)
        self.time_limit.setToolTip("The time limit")
        self.button = QPushButton()
        self.button.setProperty("role", "primary")
        self.button.setMinimumWidth(112)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for title, field in (("Minimize", self.objective), ("Method", self.method), ("Time", self.time_limit)):
            field.setAccessibleName(title)
            layout.addWidget(label(title))
            layout.addWidget(field)
            if field is self.method:
                layout.addWidget(self.options_button)
        layout.setSpacing(3)
        layout.addSpacing(6)
        layout.addWidget(self.button)

        self.objective.activated.connect(self._rank_if_chosen)
        self.objective.chosen.connect(self._choose_objective)
        self.objective.blended.connect(self._optimize_blend)
        self.method.currentIndexChanged.connect(self._remember)
        self.options_button.clicked.connect(self.edit_options)
        self.time_limit.valueChanged.connect(self._set_time_limit)
        self.button.clicked.connect(self.toggle)
        desk.methods_changed.connect(self._list_methods)
        desk.opened.connect(self._recall)
        for signal in (desk.objective_changed, desk.changed, desk.theme_changed, runner.running_changed):
            signal.connect(self._refresh)
        self._refresh()

    def commands(self) -> Entries:
        def may_run() -> bool:
            return self._desk.has_jobs() and not self._runner.is_running

        return [
            Command(
                "keep-improving",
                "Keep i&mproving",
                self._runner.keep_improving,
                "Shift+F5",
                enabled=self._runner.may_improve,
            ),
            Command("blended", "&Blended objectives…", self.blend_objectives, enabled=may_run),
            Command("ranked", "Ran&ked objectives…", self.rank_objectives, enabled=may_run),
            Command("trade-offs", "Trade-o&ffs…", self.find_trade_offs, enabled=may_run),
        ]

    def _choice(self) -> Optimization:
        """What the toolbar shows. The objective is left open while it only follows the shop."""
        settings, method = self._runner.settings, self.method.currentText()
        single = [self._desk.objective.name] if self._desk.objective_is_chosen else None
        tolerances = [level.tolerance for level in settings.levels]
        objectives = [level.objective.name for level in settings.levels] or single
        return Optimization(method, objectives, tolerances if any(tolerances) else 0, settings.options_of(method))

    def _remember(self) -> None:
        """Note for the file what the user has changed."""
        workspace, before, self._last_choice = self._desk.workspace, self._last_choice, self._choice()
        workspace.optimization = after_choice(workspace.optimization, before, self._last_choice)
        self._desk.optimization_changed.emit()
        self._show_options()

    def _recall(self) -> None:
        """Show what the file that has just been opened remembers."""
        settings, (chosen, _) = self._runner.settings, usable(self._desk.workspace.optimization)
        levels = levels_of(chosen.objective, chosen.tolerance) if chosen.objective else ()
        levels = tuple(level for level in levels if level.objective is not RESEQUENCED)  # the calm strip sees to that
        settings.levels, settings.options[chosen.method] = levels if len(levels) > 1 else (), dict(chosen.options)
        with QSignalBlocker(self.method), QSignalBlocker(self._desk):  # opening tells of the objective next
            self.method.setCurrentText(chosen.method)
            if levels:
                self._desk.set_objective(levels[0].objective)
        self._last_choice = self._choice()

    def _list_methods(self) -> None:
        """List the methods anew. Plug-ins load in the background, so the file's method may only now be among them."""
        chosen, _ = usable(self._desk.workspace.optimization)
        with QSignalBlocker(self.method):
            is_new = self.method.findText(chosen.method) < 0
            self.method.fill()
            if is_new:
                self.method.setCurrentText(chosen.method)
                self._runner.settings.options[chosen.method] = dict(chosen.options)
                self._desk.tell(f"The file’s method {chosen.method} has been loaded, and is chosen.")
        self._last_choice = self._choice()
        self._show_options()

    def _rank_if_chosen(self, index: int) -> None:
        if self.objective.itemData(index) == _RANKED:
            self.rank_objectives()
        else:
            self._refresh()  # the form for a blend may have been cancelled

    def _choose_objective(self, objective: Objective) -> None:
        self._runner.settings.levels = ()
        self._desk.set_objective(objective)
        self._remember()

    def blend_objectives(self) -> None:
        self.objective.blend()
        self._refresh()

    def _optimize_blend(self) -> None:
        if not method_named(self.method.currentText()).takes_blends:
            self.method.setCurrentText(DEFAULT_METHOD)
        self.toggle()

    def _proposed_objectives(self) -> list[Objective]:
        return key_objectives(self._desk.problem, self._desk.objective)[:2]

    def _method_for_limits(self) -> str:
        if not method_named(self.method.currentText()).takes_limits:
            self.method.setCurrentText(DEFAULT_METHOD)
        return self.method.currentText()

    def rank_objectives(self) -> None:
        settings = self._runner.settings
        dialog = RankingDialog(
            self.window(), self._desk, settings.levels or list(map(Level, self._proposed_objectives()))
        )
        if run_dialog(dialog):
            settings.levels = tuple(dialog.levels)
            self._desk.set_objective(settings.levels[0].objective)
            self._method_for_limits()
            self._remember()
            self.toggle()
        self._refresh()

    def find_trade_offs(self) -> None:
        dialog = TradeOffDialog(self.window(), self._desk, self._proposed_objectives())
        if run_dialog(dialog):
            self.time_limit.interpretText()
            self._runner.find_trade_offs(self._method_for_limits(), self.time_limit.value(), *dialog.objectives)

    def toggle(self) -> None:
        if self._runner.is_running:
            self._runner.stop()
        elif self._desk.state.shop.jobs:
            commit_typing()
            self.time_limit.interpretText()
            method = self.method.currentText()
            self._runner.start(method, self.time_limit.value(), self._runner.settings.options_of(method))

    def edit_options(self) -> None:
        run_dialog(OptionsDialog(self.window(), method_named(self.method.currentText()), self._runner.settings))
        self._remember()

    def _set_time_limit(self, seconds: int) -> None:
        self._runner.settings.time_limit = seconds

    def _show_options(self) -> None:
        """Mark the options button if a run will not use the defaults."""
        settings, method = self._runner.settings, self.method.currentText()
        shared = {name: value for name, value in (("seed", settings.seed), ("threads", settings.threads)) if value}
        changed = [f"{name} = {value}" for name, value in (settings.options_of(method) | shared).items()]
        self.options_button.setIcon(icon("cog", theme().accent) if changed else icon("cog-outline"))
        self.options_button.setToolTip(as_tooltip("\n".join([f"Options of {method}", *changed])))

    def _refresh(self) -> None:
        running = self._runner.is_running
        levels = self._runner.settings.levels
        self.objective.display(self._desk.objective)
        if levels:
            self.objective.setCurrentIndex(self.objective.findData(_RANKED))
            self.objective.setToolTip(", then ".join(level.objective.title for level in levels))
        for field in (self.objective, self.method, self.options_button, self.time_limit):
            field.setEnabled(not running)
        self._show_options()
        self.button.setEnabled(self._desk.has_jobs())
        self.button.setText(" Stop" if running else " Optimize")
        self.button.setToolTip("Stop, and keep the best schedule so far (F5)" if running else "Schedule the shop (F5)")
        self.button.setIcon(icon("stop" if running else "play", theme().on_accent))
        set_style(self.button, running, "running")
