"""The main window: it puts the parts together."""

from importlib.metadata import version
from pathlib import Path
from typing import cast

from PySide6.QtCore import QByteArray, QPoint, QSettings, QSize, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QMainWindow, QMenu, QMessageBox

from lekin_py.formats.files import is_table
from lekin_py.gui.by_hand.changes import set_now
from lekin_py.gui.by_hand.commands import OPERATION_COMMANDS, Handwork
from lekin_py.gui.common.actions import Actions, Command, Entries
from lekin_py.gui.common.desk import Desk
from lekin_py.gui.common.layouts import column, pages, spacer
from lekin_py.gui.common.theme import apply_theme, choose_theme
from lekin_py.gui.common.widgets import Banner, shortened
from lekin_py.gui.gantt.panel import GanttPanel
from lekin_py.gui.importing.commands import Importing
from lekin_py.gui.optimize.controls import OptimizeControls
from lekin_py.gui.optimize.runner import Runner
from lekin_py.gui.optimize.status import StatusBar
from lekin_py.gui.plugins.keeper import Plugins
from lekin_py.gui.plugins.manager import plugin_commands
from lekin_py.gui.programs.keeper import Programs
from lekin_py.gui.programs.list_dialog import program_commands
from lekin_py.gui.progress.commands import BAR_COMMANDS
from lekin_py.gui.publishing.strip import CalmStrip
from lekin_py.gui.replanning.commands import Replanning
from lekin_py.gui.shell import menus
from lekin_py.gui.shell.docks import Docks
from lekin_py.gui.shell.documents import Documents
from lekin_py.gui.shell.figures import FigureStrip
from lekin_py.gui.shell.printing import Printing
from lekin_py.gui.shell.recent import MOST_RECENT, RecentFiles
from lekin_py.gui.shell.recovery import Recovery
from lekin_py.gui.shell.view_bar import view_bar
from lekin_py.gui.shell.welcome import WelcomePage

_TOOLS = (
    ("open", "save", "update"),
    ("undo", "redo"),
    ("layout-edit-shop", "layout-schedule", "layout-compare"),
    ("log-add",),
)
_THEMES = {"system": "As the &system", "light": "&Light", "dark": "&Dark"}


class MainWindow(QMainWindow):
    """The application's window. It makes every part, fills the menu bar, and keeps its state in the settings."""

    def __init__(self, settings: QSettings) -> None:
        """Build the window from its settings. Recovery copies are kept beside the settings' file."""
        super().__init__()
        self.settings = settings
        self.theme_choice = str(settings.value("theme", "system"))
        self._application = cast(QApplication, QApplication.instance())
        choose_theme(self._application, self.theme_choice)
        self.desk = desk = Desk(self)
        self.recent = RecentFiles(settings)
        self.recovery = Recovery(desk, Path(settings.fileName()).parent / "recovery")
        self.documents, self.runner = Documents(desk, self), Runner(desk)
        self.importing = Importing(desk, self, settings, lambda: self.documents.may_close())
        self.documents.table_chosen.connect(self.importing.open_file)
        self.controls, self.status = OptimizeControls(desk, self.runner), StatusBar(desk, self.runner)
        self.figures, self.gantt, self.banner = FigureStrip(desk), GanttPanel(desk), Banner()
        self.printing = Printing(desk, self, lambda: self.gantt.canvas.bars)
        self.handwork = Handwork(desk, self, self.gantt.selected_resource)
        self.replanning = Replanning(desk, self, self.runner, self.controls.method.currentText)
        self.plugins, self.programs = Plugins(desk, self, settings), Programs(desk, settings)
        self.docks = Docks(self, desk, self.runner, settings)
        self.commands = Actions(self, self._menus())
        self.docks.give_commands(self.commands)
        self.calm = CalmStrip(desk, self.runner, settings, self.commands)
        self.welcome = WelcomePage(
            [self.commands[name] for name in ("new", "open", "import")],
            [self.commands[name] for name in ("import-clipboard", "template")],
        )
        self.chart_menu = QMenu(self)
        # Only now: under a style sheet, Qt styles a widget anew each time that it or a parent is put into another.
        apply_theme(self._application, self.theme_choice)
        self._lay_out()
        self._restore()

        self.welcome.chosen.connect(self.documents.open)
        self.welcome.left.connect(self._show_work)
        self.gantt.canvas.menu_wanted.connect(self._show_chart_menu)
        desk.told.connect(self.banner.tell)
        for signal in (desk.opened, desk.changed, self.runner.running_changed):
            signal.connect(self._show_work)
        for signal in (desk.changed, desk.selection_changed, desk.compared_changed, self.runner.running_changed):
            signal.connect(self._refresh)
        self._application.styleHints().colorSchemeChanged.connect(self._apply_theme)
        self.setAcceptDrops(True)
        self.commands.paint_icons()
        self.show_welcome()
        self._refresh()

    def _menus(self) -> dict[str, Entries]:
        desk, docks, documents = self.desk, self.docks, self.documents
        colours = {"&Colours": [self._theme_command(name, text) for name, text in _THEMES.items()]}
        return {
            "&File": [
                Command("new", "&New shop…", self.new_shop, menus.Key.New, "file-outline"),
                Command("open", "&Open…", documents.choose_and_open, menus.Key.Open, "folder-open-outline"),
                {"Open &recent": [menus.recent_command(self.recent, documents, n) for n in range(MOST_RECENT)]},
                Command("samples", "Open a sa&mple…", self.show_welcome),
                None,
                *self.importing.commands(),
                None,
                *menus.file_commands(desk, documents, self.printing),
                None,
                Command("quit", "&Quit", self.close, "Ctrl+Q"),
            ],
            "&Edit": menus.edit_menu(desk),
            "Sh&op": menus.shop_menu(docks),
            "&Schedule": menus.schedule_menu(desk, self.controls, docks, self.handwork),
            "&Replan": [
                *docks.commands_of("Progress"),
                None,
                *self.replanning.commands(),
                None,
                *docks.commands_of("Changes"),
            ],
            "&Log book": [*docks.commands_of("Log book"), None, *docks.commands_of("Objectives")],
            "&Plug-ins": [*plugin_commands(self, self.plugins), None, *program_commands(self, self.programs)],
            "&View": [*menus.view_commands(desk, self.gantt, docks, self.arrange), None, colours],
            "&Help": [Command("about", "&About lekin-py", self.show_about)],
        }

    def _theme_command(self, name: str, text: str) -> Command:
        return Command(f"theme-{name}", text, lambda: self.set_theme(name), checked=lambda: self.theme_choice == name)

    def _lay_out(self) -> None:
        self._work = column(self.figures, self.calm, view_bar(self.commands), self.gantt)
        self._pages = pages(self.welcome, self._work)
        self.setCentralWidget(column(self.banner, self._pages))
        self.setStatusBar(self.status)
        self._toolbar = toolbar = self.addToolBar("Toolbar")
        toolbar.setObjectName("Toolbar")
        toolbar.setMovable(False)
        toolbar.setIconSize(QSize(20, 20))
        toolbar.toggleViewAction().setVisible(False)
        for names in _TOOLS:
            toolbar.addActions([self.commands[name] for name in names])
            toolbar.addSeparator()
        toolbar.addWidget(spacer())
        toolbar.addWidget(self.controls)

    def _show_chart_menu(self, where: QPoint, ticks: int | None) -> None:
        menu = self.chart_menu
        menu.clear()
        if self.desk.problem.has_now:
            menu.addActions([self.commands[name] for name in BAR_COMMANDS])
            menu.addSeparator()
        menu.addActions([self.commands[name] for name in OPERATION_COMMANDS])
        menu.addSeparator()
        if ticks is not None:
            menu.addAction("Set &now here", lambda: set_now(self.desk, ticks))
        menu.addActions([self.commands[name] for name in ("set-now", "remove-now")])
        menu.popup(where)

    def _restore(self) -> None:
        geometry, docks = (self.settings.value(key) for key in ("geometry", "docks"))
        if not (isinstance(geometry, QByteArray) and self.restoreGeometry(geometry)):
            self.resize(QSize(1440, 860).boundedTo(self.screen().availableSize() - QSize(10, 40)))
        if isinstance(docks, QByteArray):
            self.docks.remember(docks, str(self.settings.value("layout")))

    def show_welcome(self) -> None:
        self.welcome.show_recent(self.recent.paths(), self.desk.workspace.title if self.desk.is_open else None)
        self._pages.setCurrentWidget(self.welcome)
        self._toolbar.hide()
        self.docks.put_away()

    def _show_work(self) -> None:
        if self.desk.is_open and self._pages.currentWidget() is not self._work:
            self._pages.setCurrentWidget(self._work)
            self.docks.bring_back()
            self._toolbar.show()
            self.gantt.canvas.setFocus()

    def arrange(self, layout: str) -> None:
        self._show_work()
        self.docks.arrange(layout)
        self.commands.refresh()

    def new_shop(self) -> None:
        if self.documents.new():
            self.arrange("Edit shop")

    def _refresh(self) -> None:
        workspace = self.desk.workspace
        self.recent.add(workspace.source)
        # Qt puts the mark for unsaved work at [*], and reads a doubled one as the characters themselves.
        name = shortened(workspace.title).replace("[*]", "[*][*]")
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

    def show_about(self) -> None:
        text = "An open scheduler for machine shops. It reads LEKIN’s files, but is not the work of LEKIN’s authors."
        QMessageBox.about(self, "About lekin-py", f"lekin-py {version('lekin-py')}\n\n{text}")

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        QTimer.singleShot(0, self, lambda: self._open_dropped(paths))  # a question must not hold up the file manager

    def _open_dropped(self, paths: list[Path]) -> None:
        if len(paths) > 1 and all(map(is_table, paths)):
            self.importing.open_file(*paths)
        else:
            self.documents.open(paths[0])

    def closeEvent(self, event: QCloseEvent) -> None:
        event.ignore()  # in case saving meets an unexpected error
        event.setAccepted(self.documents.may_close())
        if event.isAccepted():
            self.settings.setValue("geometry", self.saveGeometry())
            self.settings.setValue("docks", self.docks.saved())
            self.settings.setValue("layout", self.docks.layout)
            self.runner.close()
            self.plugins.close()
            self.programs.close()
            self.recovery.close()
