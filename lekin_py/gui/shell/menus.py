"""Every command of the main window."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtGui import QKeySequence

from lekin_py.gui.common.actions import Command, Entries
from lekin_py.gui.common.widgets import as_caption
from lekin_py.gui.gantt.geometry.bars import Rows
from lekin_py.gui.shell.docks import LAYOUTS
from lekin_py.gui.shell.recent import MOST_RECENT

if TYPE_CHECKING:
    from lekin_py.gui.shell.main_window import MainWindow

Key = QKeySequence.StandardKey


def menus_of(window: "MainWindow") -> dict[str, Entries]:
    docks = window.docks
    return {
        "&File": _file(window),
        "&Edit": _edit(window),
        "Sh&op": [
            *docks.commands_of("Jobs"),
            None,
            *docks.commands_of("Routing"),
            None,
            *docks.commands_of("Machines"),
        ],
        "&Schedule": _schedule(window),
        "&Replan": window.replanning.commands(),
        "&Log book": [*docks.commands_of("Log book"), None, *docks.commands_of("Objectives")],
        "&Plug-ins": [*window.plugins.commands(), None, *window.programs.commands()],
        "&View": _view(window),
        "&Help": _help(window),
    }


def _edit(window: "MainWindow") -> Entries:
    desk = window.desk

    def undoable() -> str | None:
        return "The run" if desk.is_busy else desk.workspace.undo_label

    def redoable() -> str | None:
        return None if desk.is_busy else desk.workspace.redo_label

    def text(verb: str, label: Callable[[], str | None]) -> str:
        step = as_caption(label() or "")
        return f"{verb} {step[:1].lower()}{step[1:]}".strip()

    return [
        Command("undo", "&Undo", desk.undo, Key.Undo, "undo", undoable, live_text=partial(text, "&Undo", undoable)),
        Command(
            "redo",
            "&Redo",
            desk.redo,
            "Ctrl+Shift+Z; Ctrl+Y",
            "redo",
            redoable,
            live_text=partial(text, "&Redo", redoable),
        ),
    ]


def _file(window: "MainWindow") -> Entries:
    desk, documents, printing = window.desk, window.documents, window.printing

    def is_open() -> bool:
        return desk.is_open

    def scheduled() -> bool:
        return desk.shown is not None

    return [
        Command("new", "&New shop…", window.new_shop, Key.New, "file-outline"),
        Command("open", "&Open…", documents.choose_and_open, Key.Open, "folder-open-outline"),
        {"Open &recent": [_recent(window, place) for place in range(MOST_RECENT)]},
        Command("samples", "Open a sa&mple…", window.show_welcome),
        None,
        *window.importing.commands(),
        None,
        Command("save", "&Save", documents.save, Key.Save, "content-save-outline", is_open),
        Command("save-as", "Save &as…", documents.save_as, "Ctrl+Shift+S", enabled=is_open),
        None,
        Command(
            "export-schedule",
            "&Export the schedule as a spreadsheet…",
            printing.export_schedule,
            "Ctrl+Shift+E",
            enabled=scheduled,
        ),
        Command("export-workbook", "Export the shop as a &workbook…", documents.export_workbook, enabled=is_open),
        Command("export-shop", "Export for &LEKIN or as a benchmark…", documents.export_shop, enabled=is_open),
        Command("export-chart", "Export the &Gantt chart…", printing.export_chart, "Ctrl+E", enabled=scheduled),
        Command("export-lists", "Export the &dispatch lists…", printing.export_lists, enabled=scheduled),
        None,
        Command(
            "print-chart", "&Print the Gantt chart…", printing.print_chart, Key.Print, "printer-outline", scheduled
        ),
        Command("print-lists", "Print the d&ispatch lists…", printing.print_lists, "Ctrl+Shift+P", enabled=scheduled),
        None,
        Command("quit", "&Quit", window.close, "Ctrl+Q"),
    ]


def _recent(window: "MainWindow", place: int) -> Command:
    def text() -> str:
        paths = window.recent.paths()
        return as_caption(str(paths[place])) if place < len(paths) else ""

    return Command(f"recent-{place}", "", lambda: window.documents.open(window.recent.paths()[place]), live_text=text)


def _schedule(window: "MainWindow") -> Entries:
    def has_jobs() -> bool:
        return bool(window.desk.state.shop.jobs)

    return [
        Command("optimize", "&Optimize or stop", window.controls.toggle, "F5", "play", has_jobs),
        Command("options", "Op&tions of the method…", window.controls.edit_options, enabled=has_jobs),
        *window.controls.commands(),
        *window.docks.commands_of("Load"),
        None,
        *window.handwork.commands(),
    ]


def _view(window: "MainWindow") -> Entries:
    gantt, docks = window.gantt, window.docks

    def is_open() -> bool:
        return window.desk.is_open

    def choice(
        name: str, text: str, run: Callable[[], object], keys: str, chosen: Callable[[], bool], short: str
    ) -> Command:
        return Command(name.lower().replace(" ", "-"), text, run, keys, "", is_open, chosen, button_text=short)

    def rows_choice(rows: Rows, keys: str) -> Command:
        text = f"Rows are &{rows.value.lower()}"
        return choice(
            f"rows {rows.name}", text, partial(gantt.show_rows, rows), keys, lambda: gantt.rows is rows, rows.value
        )

    def layout_choice(name: str, keys: str) -> Command:
        return choice(
            f"layout {name}", f"Layout: {name}", partial(window.arrange, name), keys, lambda: docks.layout == name, name
        )

    def theme_choice(name: str, text: str) -> Command:
        return Command(
            f"theme-{name}", text, partial(window.set_theme, name), checked=lambda: window.theme_choice == name
        )

    return [
        *map(layout_choice, LAYOUTS, ("F6", "F7", "F8")),
        {
            "&Windows": [
                choice(f"show {t}", t, partial(docks.toggle, t), "", partial(docks.is_open, t), t) for t in docks.panels
            ]
        },
        None,
        *map(rows_choice, Rows, ("Ctrl+1", "Ctrl+2", "Ctrl+3")),
        choice(
            "critical-path",
            "Critical &path",
            gantt.toggle_critical_path,
            "Ctrl+4",
            lambda: gantt.canvas.shows_critical_path,
            "",
        ),
        None,
        Command(
            "zoom-in", "Zoom &in", partial(gantt.canvas.zoom, 1.5), "Ctrl++; Ctrl+=", "magnify-plus-outline", is_open
        ),
        Command(
            "zoom-out", "Zoom &out", partial(gantt.canvas.zoom, 1 / 1.5), Key.ZoomOut, "magnify-minus-outline", is_open
        ),
        Command("fit", "Show &all", gantt.canvas.fit, "Ctrl+0", "fit-to-screen-outline", is_open),
        None,
        {"&Colours": list(map(theme_choice, ("system", "light", "dark"), ("As the &system", "&Light", "&Dark")))},
    ]


def _help(window: "MainWindow") -> Entries:
    return [Command("about", "&About lekin-py", window.show_about)]
