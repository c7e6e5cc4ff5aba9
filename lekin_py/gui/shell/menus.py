"""The File, Edit, Shop, Schedule and View menus. `MainWindow` puts them in the menu bar with the others."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtGui import QKeySequence

from lekin_py.gui.by_hand.commands import Handwork
from lekin_py.gui.common.actions import Command, Entries
from lekin_py.gui.common.desk import Desk
from lekin_py.gui.common.widgets import as_caption
from lekin_py.gui.gantt.geometry.rows import Rows
from lekin_py.gui.gantt.panel import GanttPanel
from lekin_py.gui.optimize.controls import OptimizeControls
from lekin_py.gui.shell.docks import LAYOUTS, Docks
from lekin_py.gui.shell.documents import Documents
from lekin_py.gui.shell.printing import Printing
from lekin_py.gui.shell.recent import RecentFiles

Key = QKeySequence.StandardKey
_REDO_KEYS = "Ctrl+Shift+Z; Ctrl+Y"


def shop_menu(docks: Docks) -> Entries:
    return [
        *docks.commands_of("Jobs"),
        None,
        *docks.commands_of("Routing"),
        None,
        *docks.commands_of("Machines"),
        None,
        *docks.commands_of("Calendar"),
    ]


def edit_menu(desk: Desk) -> Entries:

    def undoable() -> str | None:
        return "The run" if desk.is_busy else desk.workspace.undo_label

    def redoable() -> str | None:
        return None if desk.is_busy else desk.workspace.redo_label

    def text(verb: str, label: Callable[[], str | None]) -> str:
        step = as_caption(label() or "")
        return f"{verb} {step[:1].lower()}{step[1:]}".strip()

    return [
        Command("undo", "&Undo", desk.undo, Key.Undo, "undo", undoable, live_text=partial(text, "&Undo", undoable)),
        Command("redo", "&Redo", desk.redo, _REDO_KEYS, "redo", redoable, live_text=partial(text, "&Redo", redoable)),
    ]


def file_commands(desk: Desk, documents: Documents, printing: Printing) -> Entries:
    """The part of the File menu that saves, exports and prints."""

    for_shop = partial(Command, enabled=desk.has_shop)
    for_plan = partial(Command, enabled=lambda: desk.shown is not None)
    return [
        for_shop("save", "&Save", documents.save, Key.Save, "content-save-outline"),
        for_shop("save-as", "Save &as…", documents.save_as, "Ctrl+Shift+S"),
        None,
        for_plan("export-schedule", "&Export the schedule as a spreadsheet…", printing.export_schedule, "Ctrl+Shift+E"),
        for_shop("export-workbook", "Export the shop as a &workbook…", documents.export_workbook),
        for_shop("export-shop", "Export for &LEKIN or as a benchmark…", documents.export_shop),
        for_plan("export-chart", "Export the &Gantt chart…", printing.export_chart, "Ctrl+E"),
        for_plan("export-lists", "Export the &dispatch lists…", printing.export_lists),
        None,
        for_plan("print-chart", "&Print the Gantt chart…", printing.print_chart, Key.Print, "printer-outline"),
        for_plan("print-lists", "Print the d&ispatch lists…", printing.print_lists, "Ctrl+Shift+P"),
    ]


def recent_command(recent: RecentFiles, documents: Documents, index: int) -> Command:
    """The entry of one recent file, which is hidden while there are fewer."""

    def text() -> str:
        paths = recent.paths()
        return as_caption(str(paths[index])) if index < len(paths) else ""

    return Command(f"recent-{index}", "", lambda: documents.open(recent.paths()[index]), live_text=text)


def schedule_menu(desk: Desk, controls: OptimizeControls, docks: Docks, handwork: Handwork) -> Entries:

    return [
        Command("optimize", "&Optimize or stop", controls.toggle, "F5", "play", desk.has_jobs),
        Command("options", "Op&tions of the method…", controls.edit_options, enabled=desk.has_jobs),
        *controls.commands(),
        *docks.commands_of("Load"),
        None,
        *handwork.commands(),
    ]


def view_commands(desk: Desk, gantt: GanttPanel, docks: Docks, arrange: Callable[[str], None]) -> Entries:
    """The View menu without its colours. `arrange` takes the name of a layout."""

    def choice(
        name: str, text: str, run: Callable[[], object], keys: str, chosen: Callable[[], bool], short: str
    ) -> Command:
        return Command(name.lower().replace(" ", "-"), text, run, keys, "", desk.has_shop, chosen, button_text=short)

    def rows_choice(rows: Rows, keys: str) -> Command:
        text, show = f"Rows are &{rows.value.lower()}", partial(gantt.show_rows, rows)
        command = choice(f"rows {rows.name}", text, show, keys, lambda: gantt.rows is rows, rows.value)
        return replace(command, live_text=lambda: text * bool(desk.state.shop.tools)) if rows is Rows.TOOLS else command

    def layout_choice(name: str, keys: str) -> Command:
        show = partial(arrange, name)
        return choice(f"layout {name}", f"Layout: {name}", show, keys, lambda: docks.layout == name, name)

    windows = [choice(f"show {t}", t, partial(docks.toggle, t), "", partial(docks.is_open, t), t) for t in docks.panels]
    zoom_in, zoom_out = partial(gantt.canvas.zoom, 1.5), partial(gantt.canvas.zoom, 1 / 1.5)
    return [
        *map(layout_choice, LAYOUTS, ("F6", "F7", "F8")),
        {"&Windows": windows},
        None,
        *map(rows_choice, Rows, ("Ctrl+1", "Ctrl+2", "Ctrl+3", "Ctrl+5")),
        choice("critical-path", "Critical &path", gantt.toggle_critical_path, "Ctrl+4", gantt.shows_critical_path, ""),
        Command(
            "show-published",
            "Published plan &beneath",
            desk.toggle_published,
            "Ctrl+6",
            checked=lambda: desk.shows_published,
            live_text=lambda: "Published plan &beneath" * (desk.state.published is not None),
            button_text="Published plan",
        ),
        None,
        Command("zoom-in", "Zoom &in", zoom_in, "Ctrl++; Ctrl+=", "magnify-plus-outline", desk.has_shop),
        Command("zoom-out", "Zoom &out", zoom_out, Key.ZoomOut, "magnify-minus-outline", desk.has_shop),
        Command("fit", "Show &all", gantt.canvas.fit, "Ctrl+0", "fit-to-screen-outline", desk.has_shop),
    ]
