"""The strip above the chart that says how close Optimize stays to the published plan. It shows once there is one."""

from PySide6.QtCore import QSettings, Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QCheckBox, QComboBox, QFrame, QHBoxLayout, QSizePolicy, QToolButton

from lekin_py.engine.multi_objective.lexicographic import MOST_TOLERANCE
from lekin_py.gui.common.actions import Actions
from lekin_py.gui.common.desk import Desk
from lekin_py.gui.common.fields.numbers import count_field
from lekin_py.gui.common.layouts import SPACE, fill
from lekin_py.gui.common.widgets import as_tooltip, label, sentence, set_style
from lekin_py.gui.optimize.runner import Runner
from lekin_py.model.errors import InputError
from lekin_py.model.text.formatting import end_text
from lekin_py.workspace.publishing.calm import DAY, SHIFT, kept_until

_KEEP_TIP = (
    "What the published plan starts in this time stays on its machine and in its order, though its times may slide.\n"
    "Choose one, or type a length."
)
_GIVE_UP_TIP = (
    "The objective may end so much above the best found, if fewer operations then change machine or place.\n"
    "It needs the method auto or cp-sat."
)


class CalmStrip(QFrame):
    """Edits the runner's `Calm`, and remembers it in the settings."""

    def __init__(self, desk: Desk, runner: Runner, settings: QSettings, actions: Actions) -> None:
        super().__init__()
        self._desk, self._runner, self._settings = desk, runner, settings
        self.setProperty("role", "strip")
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.keeps, self.gives_up = QCheckBox("Keep the next"), QCheckBox("Give up at most")
        self.length, self.until = QComboBox(editable=True), label(role="faint")
        self.length.addItems([SHIFT, DAY])
        self.length.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        self.length.setMinimumContentsLength(6)
        self.length.setAccessibleName("How much of the published plan is kept")
        self.percent = count_field(0, MOST_TOLERANCE, 0, " %")
        self.percent.setAccessibleName("How much of the objective is given up for fewer changes")
        self._purpose = label("for a quiet floor")
        for widgets, tip in (((self.keeps, self.length), _KEEP_TIP), ((self.gives_up, self.percent), _GIVE_UP_TIP)):
            for widget in widgets:
                widget.setToolTip(tip)
        self._layout = layout = QHBoxLayout(self)
        layout.setContentsMargins(16, 3, 6, 3)
        fill(layout, self.keeps, self.length, self.until)
        layout.addSpacing(14)
        fill(layout, self.gives_up, self.percent, self._purpose, SPACE)
        self._buttons = [QToolButton(autoRaise=True) for _ in range(2)]
        for button, name in zip(self._buttons, ("floor-changes", "publish"), strict=True):
            button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
            button.setDefaultAction(actions[name])
            layout.addWidget(button)
        self._recall()
        for edited in (
            self.keeps.toggled,
            self.gives_up.toggled,
            self.length.currentTextChanged,
            self.percent.valueChanged,
        ):
            edited.connect(self._take)
        for signal in (desk.changed, runner.running_changed):
            signal.connect(self._refresh)
        self._take()

    def _recall(self) -> None:
        calm, stored = self._runner.calm, self._settings.value
        self.keeps.setChecked(bool(stored("calm/keeps", calm.keeps, bool)))
        self.gives_up.setChecked(bool(stored("calm/gives-up", calm.gives_up, bool)))
        self.length.setCurrentText(str(stored("calm/length", calm.length)))
        percent = str(stored("calm/percent", calm.percent))
        self.percent.setValue(min(int(percent), MOST_TOLERANCE) if percent.isdecimal() else int(calm.percent))

    def _take(self) -> None:
        calm = self._runner.calm
        calm.keeps, calm.length = self.keeps.isChecked(), self.length.currentText()
        calm.gives_up, calm.percent = self.gives_up.isChecked(), self.percent.value()
        chosen = {"keeps": calm.keeps, "length": calm.length, "gives-up": calm.gives_up, "percent": calm.percent}
        for name, value in chosen.items():
            self._settings.setValue(f"calm/{name}", value)
        self._refresh()

    def _refresh(self) -> None:
        desk, calm, is_idle = self._desk, self._runner.calm, not self._runner.is_running
        self.setHidden(desk.state.published is None)
        if desk.state.published is None:
            return
        for tick, field in ((self.keeps, self.length), (self.gives_up, self.percent)):
            tick.setEnabled(is_idle)
            field.setEnabled(is_idle and (tick.isChecked() or field is self.length))
        try:
            until = desk.problem.units(kept_until(desk.problem, calm.length))
            text, role, tip = f"until {end_text(until, desk.state.shop.time, to_the_minute=True)}", "faint", ""
        except InputError as error:
            text, role, tip = "type a length", "bad" if desk.state.shop.time.unit else "faint", sentence(str(error))
        self.until.setText(text if calm.keeps else "")
        self.until.setToolTip(as_tooltip(tip))
        set_style(self.until, role)
        self._fit()

    def _fit(self) -> None:
        """Leave out what explains or is in the menu too, where there is no room for it."""
        spare = self._buttons[0], self.until, self._purpose, self._buttons[1]
        for widget in spare:
            widget.show()
        for widget in spare:
            self._layout.invalidate()
            widget.setHidden(self._layout.sizeHint().width() > self.width())

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()
