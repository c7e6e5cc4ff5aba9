"""The main window: it puts the parts together."""

from importlib.metadata import version
from typing import cast

from PySide6.QtCore import QSettings, QSize
from PySide6.QtGui import QCloseEvent
from PySide6.QtWidgets import QApplication, QMainWindow, QMessageBox, QSizePolicy, QStackedWidget, QWidget

from lekin_py.gui.actions import Actions
from lekin_py.gui.desk import Desk
from lekin_py.gui.documents import Documents
from lekin_py.gui.figures import FigureStrip
from lekin_py.gui.gantt.panel import GanttPanel
from lekin_py.gui.gantt.picture import save_gantt
from lekin_py.gui.menus import menus_of
from lekin_py.gui.optimize.controls import OptimizeControls
from lekin_py.gui.optimize.runner import Runner
from lekin_py.gui.optimize.status import StatusBar
from lekin_py.gui.theme import apply_theme
from lekin_py.gui.welcome import WelcomePage
from lekin_py.gui.widgets import Banner, column
from lekin_py.model.errors import InputError

PICTURE_KINDS = {"PNG picture (*.png)": ".png", "SVG drawing (*.svg)": ".svg", "PDF page (*.pdf)": ".pdf"}


class MainWindow(QMainWindow):
    def __init__(self, settings: QSettings) -> None:
        super().__init__()
        self.settings = settings
        self.theme_choice = str(settings.value("theme", "system"))
        self._application = cast(QApplication, QApplication.instance())
        apply_theme(self._application, self.theme_choice)
        self.desk = desk = Desk(self)
        self.documents, self.runner = Documents(desk, self), Runner(desk)
        self.controls, self.status = OptimizeControls(desk, self.runner), StatusBar(desk, self.runner)
        self.figures, self.gantt, self.banner = FigureStrip(desk), GanttPanel(desk), Banner()
        self.commands = Actions(self, menus_of(self))
        self.welcome = WelcomePage([self.commands["open"]])
        self._work = column(self.figures, self.gantt)
        self._pages = QStackedWidget()
        self._pages.addWidget(self.welcome)
        self._pages.addWidget(self._work)
        self.setCentralWidget(column(self.banner, self._pages))
        self.setStatusBar(self.status)
        self._add_toolbar()
        self.resize(QSize(1320, 780).boundedTo(self.screen().availableSize() - QSize(20, 50)))

        self.welcome.chosen.connect(self.documents.open)
        desk.told.connect(self.banner.tell)
        desk.opened.connect(self._show_work)
        desk.changed.connect(self._refresh)
        self.runner.running_changed.connect(self._show_work)
        self._application.styleHints().colorSchemeChanged.connect(self._apply_theme)
        self.commands.paint_icons()
        self.show_welcome()
        self._refresh()

    def _add_toolbar(self) -> None:
        self._toolbar = toolbar = self.addToolBar("Toolbar")
        toolbar.setMovable(False)
        toolbar.setIconSize(QSize(20, 20))
        toolbar.toggleViewAction().setVisible(False)
        for names in (("open", "save"), ("zoom-in", "zoom-out", "fit")):
            toolbar.addActions([self.commands[name] for name in names])
            toolbar.addSeparator()
        spacer = QWidget()
        spacer.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        toolbar.addWidget(spacer)
        toolbar.addWidget(self.controls)

    def show_welcome(self) -> None:
        self._pages.setCurrentWidget(self.welcome)
        self._toolbar.hide()

    def _show_work(self) -> None:
        self._pages.setCurrentWidget(self._work)
        self._toolbar.show()

    def _refresh(self) -> None:
        workspace = self.desk.workspace
        # Qt puts the mark for unsaved work at [*], and reads a doubled one as the characters themselves.
        name = workspace.title.replace("[*]", "[*][*]")
        self.setWindowTitle(f"{name}[*] – lekin-py" if self.desk.is_open else "lekin-py[*]")
        self.setWindowModified(workspace.is_modified)
        self.commands.refresh()

    def set_theme(self, choice: str) -> None:
        self.theme_choice = choice
        self.settings.setValue("theme", choice)
        self._apply_theme()

    def _apply_theme(self) -> None:
        apply_theme(self._application, self.theme_choice)
        self.commands.paint_icons()
        self.desk.theme_changed.emit()

    def export_chart(self) -> None:
        if path := self.documents.choose_target("Export the Gantt chart", PICTURE_KINDS):
            try:
                save_gantt(path, self.gantt.canvas.bars, self.desk.state.shop.name or self.desk.workspace.title)
            except InputError as error:
                self.desk.tell(str(error), alarm=True)

    def show_about(self) -> None:
        text = "An open scheduler for machine shops. It reads LEKIN’s files, but is not the work of LEKIN’s authors."
        QMessageBox.about(self, "About lekin-py", f"lekin-py {version('lekin-py')}\n\n{text}")

    def closeEvent(self, event: QCloseEvent) -> None:
        event.setAccepted(self.documents.may_close())
        if event.isAccepted():
            self.runner.close()
