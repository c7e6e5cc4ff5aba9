"""Every command of the main window."""

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtGui import QKeySequence

from lekin_py.gui.actions import Command, Entries
from lekin_py.gui.gantt.bars import Rows

if TYPE_CHECKING:
    from lekin_py.gui.main_window import MainWindow

Key = QKeySequence.StandardKey


def menus_of(window: "MainWindow") -> dict[str, Entries]:
    return {"&File": _file(window), "&Schedule": _schedule(window), "&View": _view(window), "&Help": _help(window)}


def _file(window: "MainWindow") -> Entries:
    desk, documents = window.desk, window.documents

    def is_open() -> bool:
        return desk.is_open

    return [
        Command("open", "&Open…", documents.choose_and_open, Key.Open, "folder-open-outline"),
        Command("samples", "Open a sa&mple…", window.show_welcome),
        None,
        Command("save", "&Save", documents.save, Key.Save, "content-save-outline", is_open),
        Command("save-as", "Save &as…", documents.save_as, "Ctrl+Shift+S", enabled=is_open),
        Command("export-shop", "Export for &LEKIN or as a benchmark…", documents.export_shop, enabled=is_open),
        Command("export-chart", "Export the &Gantt chart…", window.export_chart, "Ctrl+E", enabled=lambda: desk.shown),
        None,
        Command("quit", "&Quit", window.close, "Ctrl+Q"),
    ]


def _schedule(window: "MainWindow") -> Entries:
    return [
        Command(
            "optimize", "&Optimize or stop", window.controls.toggle, "F5", "play", lambda: window.desk.state.shop.jobs
        )
    ]


def _view(window: "MainWindow") -> Entries:
    gantt = window.gantt

    def is_open() -> bool:
        return window.desk.is_open

    def shows(rows: Rows) -> bool:
        return gantt.rows is rows

    def looks(choice: str) -> bool:
        return window.theme_choice == choice

    return [
        *(
            Command(
                f"rows-{rows.name.lower()}",
                f"Rows are &{rows.value.lower()}",
                partial(gantt.show_rows, rows),
                f"Ctrl+{key}",
                "",
                is_open,
                partial(shows, rows),
            )
            for key, rows in enumerate(Rows, 1)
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
        {
            "&Colours": [
                Command(f"theme-{choice}", text, partial(window.set_theme, choice), checked=partial(looks, choice))
                for choice, text in (("system", "As the &system"), ("light", "&Light"), ("dark", "&Dark"))
            ]
        },
    ]


def _help(window: "MainWindow") -> Entries:
    return [Command("about", "&About lekin-py", window.show_about)]
