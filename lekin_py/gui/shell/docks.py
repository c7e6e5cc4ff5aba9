"""The windows around the Gantt chart, and their ready layouts."""

from typing import NamedTuple

from PySide6.QtCore import QByteArray, QSettings, Qt
from PySide6.QtWidgets import QDockWidget, QMainWindow, QTabWidget

from lekin_py.gui.calendars.panel import CalendarPanel
from lekin_py.gui.common.actions import Actions, Entries
from lekin_py.gui.common.desk import Desk
from lekin_py.gui.common.panel import Panel
from lekin_py.gui.differences.panel import DifferencesPanel
from lekin_py.gui.job_timing.panel import LatenessPanel
from lekin_py.gui.jobs.panel import JobsPanel
from lekin_py.gui.load.panel import LoadPanel
from lekin_py.gui.log_book.panel import LogBookPanel
from lekin_py.gui.machines.panel import MachinesPanel
from lekin_py.gui.objectives.panel import ObjectivesPanel
from lekin_py.gui.optimize.curve import CurvePanel
from lekin_py.gui.optimize.runner import Runner
from lekin_py.gui.progress.panel import ProgressPanel
from lekin_py.gui.publishing.panel import ChangesPanel
from lekin_py.gui.routing.panel import RoutingPanel
from lekin_py.gui.sequence.panel import SequencePanel

_LAYOUT_VERSION = 1
_WIDE = ("Jobs", "Log book", "Progress")
_RIGHT, _BOTTOM = Qt.DockWidgetArea.RightDockWidgetArea, Qt.DockWidgetArea.BottomDockWidgetArea


class Layout(NamedTuple):
    """Tabbed groups, the first of each in front, and their shares of the window."""

    right: tuple[str, ...]
    width: float
    bottom: tuple[str, ...] = ()
    height: float = 0


LAYOUTS = {
    "Edit shop": Layout(("Machines", "Routing"), 0.48, ("Jobs",), 0.38),
    "Schedule": Layout(("Job timing", "Sequence", "Load", "Search"), 0.27),
    "Compare": Layout(("Objectives", "Gains and losses", "Search"), 0.3, ("Log book",), 0.26),
}


class Docks:
    """Makes every panel and its dock, and arranges them. A new window is entered here."""

    def __init__(self, window: QMainWindow, desk: Desk, runner: Runner, settings: QSettings) -> None:
        self._window = window
        machines, calendar = MachinesPanel(desk), CalendarPanel(desk, settings)
        machines.calendar_wanted.connect(calendar.show_subject)
        self.panels: dict[str, Panel] = {
            "Machines": machines,
            "Calendar": calendar,
            "Jobs": JobsPanel(desk),
            "Routing": RoutingPanel(desk),
            "Sequence": SequencePanel(desk),
            "Progress": ProgressPanel(desk),
            "Job timing": LatenessPanel(desk),
            "Load": LoadPanel(desk, runner),
            "Search": CurvePanel(desk, runner),
            "Objectives": ObjectivesPanel(desk, runner),
            "Log book": LogBookPanel(desk, runner),
            "Gains and losses": DifferencesPanel(desk),
            "Changes": ChangesPanel(desk, runner),
        }
        self._docks = {title: self._dock(title, panel) for title, panel in self.panels.items()}
        self.layout = "Schedule"
        self._put_away: QByteArray | None = QByteArray()
        window.setDockNestingEnabled(True)
        window.setTabPosition(Qt.DockWidgetArea.AllDockWidgetAreas, QTabWidget.TabPosition.South)

    def _dock(self, title: str, panel: Panel) -> QDockWidget:
        dock = QDockWidget(title, self._window)
        dock.setObjectName(title)
        dock.setWidget(panel)
        dock.visibilityChanged.connect(panel.set_in_front)
        self._window.addDockWidget(_RIGHT, dock)
        dock.hide()
        return dock

    def commands_of(self, title: str) -> Entries:
        return self.panels[title].commands()

    def give_commands(self, actions: Actions) -> None:
        for panel in self.panels.values():
            panel.use_commands(actions)

    def is_open(self, title: str) -> bool:
        return not self._docks[title].isHidden()

    def toggle(self, title: str) -> None:
        if self.is_open(title):
            self._docks[title].hide()
        else:
            self.panels[title].reveal()

    def arrange(self, name: str) -> None:
        window, layout, self.layout = self._window, LAYOUTS[name], name
        for dock in self._docks.values():
            dock.setFloating(False)
            window.removeDockWidget(dock)
        hidden = [title for title in self._docks if title not in (*layout.right, *layout.bottom)]
        narrow, wide = ([title for title in hidden if (title in _WIDE) == kind] for kind in (False, True))
        for area, titles in ((_RIGHT, (*layout.right, *narrow)), (_BOTTOM, (*layout.bottom, *wide))):
            docks = [self._docks[title] for title in titles]
            for title, dock in zip(titles, docks, strict=True):
                window.addDockWidget(area, dock)
                if dock is not docks[0]:
                    window.tabifyDockWidget(docks[0], dock)
                self.panels[title].set_in_front(dock is docks[0])
                dock.setVisible(title not in hidden)
            if docks:
                docks[0].raise_()
        width, height = int(window.width() * layout.width), int(window.height() * layout.height)
        window.resizeDocks([self._docks[layout.right[0]]], [width], Qt.Orientation.Horizontal)
        if layout.bottom:
            window.resizeDocks([self._docks[layout.bottom[0]]], [height], Qt.Orientation.Vertical)

    def saved(self) -> QByteArray:
        return self._window.saveState(_LAYOUT_VERSION) if self._put_away is None else self._put_away

    def remember(self, saved: QByteArray, layout: str) -> None:
        """Take an arrangement from an earlier run; it shows when a shop is opened."""
        self._put_away, self.layout = saved, layout if layout in LAYOUTS else self.layout

    def put_away(self) -> None:
        self._put_away = self.saved()
        for dock in self._docks.values():
            dock.hide()

    def bring_back(self) -> None:
        if self._put_away is not None:
            saved, self._put_away = self._put_away, None
            if not self._window.restoreState(saved, _LAYOUT_VERSION):
                self.arrange(self.layout)
