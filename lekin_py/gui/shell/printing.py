"""The chart, the dispatch lists and the schedule's tables, on paper and in files."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QBuffer, QIODevice, QSize
from PySide6.QtGui import QPagedPaintDevice, QPageLayout, QPainter, QPdfWriter, QTextDocument
from PySide6.QtWidgets import QWidget

from lekin_py.formats.disk.safe_save import write_atomically
from lekin_py.formats.exports.dispatch_list import dispatch_list_html
from lekin_py.formats.exports.schedule import export_schedule
from lekin_py.gui.common.desk import Desk
from lekin_py.gui.common.dialogs import run_dialog
from lekin_py.gui.common.file_chooser import FileChooser
from lekin_py.gui.common.pictures import PICTURE_KINDS
from lekin_py.gui.common.widgets import waiting
from lekin_py.gui.gantt.geometry.bars import Bars
from lekin_py.gui.gantt.picture import chart_size, page_title, paint_page, save_gantt

_LIST_KINDS = {"PDF, a page for each machine (*.pdf)": ".pdf", "Web page (*.html)": ".html"}
_WITH_SEMICOLONS = "CSV with semicolons and decimal commas (*.csv)"
_TABLE_KINDS = {
    "Workbook with operations, jobs, machines and objectives (*.xlsx)": ".xlsx",
    "CSV with commas and decimal points (*.csv)": ".csv",
    _WITH_SEMICOLONS: ".csv",
}


class Printing:
    """The File menu's commands that export or print the schedule."""

    def __init__(self, desk: Desk, parent: QWidget, bars: Callable[[], Bars]) -> None:
        self._desk, self._files, self._parent, self._bars = desk, FileChooser(desk, parent), parent, bars

    @property
    def _title(self) -> str:
        desk, current = self._desk, self._desk.state.current
        name = desk.state.shop.name or (desk.workspace.source.name if desk.workspace.source else "")
        return page_title(name, current.label if current and desk.live is None else None)

    def _lists(self) -> str:
        assert self._desk.shown is not None
        return dispatch_list_html(self._desk.shown, self._title)

    def export_chart(self) -> None:
        self._export("Export the Gantt chart", PICTURE_KINDS, lambda path: save_gantt(path, self._bars(), self._title))

    def export_lists(self) -> None:
        self._export("Export the dispatch lists", _LIST_KINDS, self._save_lists)

    def export_schedule(self) -> None:
        stem = f"{self._files.stem} schedule"
        path, kind = self._files.choose_target_and_kind("Export the schedule", _TABLE_KINDS, stem)
        if path is None:
            return
        if self._desk.live is not None:
            self._desk.interrupting.emit()  # what is on show is what gets exported
        document = self._desk.workspace.document()
        assert document.schedule is not None
        warnings: list[str] = []
        separator = ";" if kind == _WITH_SEMICOLONS else ","
        with self._desk.telling_errors(), waiting():
            export_schedule(
                path, document.shop, document.schedule, log=document.log, separator=separator, warn=warnings.append
            )
            self._desk.tell(*warnings)

    def _export(self, title: str, kinds: dict[str, str], save: Callable[[Path], None]) -> None:
        if path := self._files.choose_target(title, kinds):
            with self._desk.telling_errors(), waiting():
                save(path)

    def _save_lists(self, path: Path) -> None:
        if path.suffix.lower() != ".pdf":
            write_atomically({path: self._lists().encode(errors="replace")})
            return
        buffer = QBuffer()
        buffer.open(QIODevice.OpenModeFlag.WriteOnly)
        pages = QPdfWriter(buffer)
        pages.setPageOrientation(QPageLayout.Orientation.Landscape)
        self._lists_to(pages)
        write_atomically({path: bytes(buffer.data().data())})

    def _lists_to(self, pages: QPagedPaintDevice) -> None:
        document = QTextDocument()
        document.setHtml(self._lists())
        document.print_(pages)

    def _chart_to(self, pages: QPagedPaintDevice) -> None:
        width = chart_size(self._bars()).width()
        scale = pages.width() / width
        size = QSize(width, min(chart_size(self._bars()).height(), int(pages.height() / scale)))
        with QPainter(pages) as painter:
            painter.scale(scale, scale)
            paint_page(painter, size, self._bars(), self._title)

    def print_chart(self) -> None:
        self._print(self._chart_to)

    def print_lists(self) -> None:
        self._print(self._lists_to)

    def _print(self, paint: Callable[[QPagedPaintDevice], None]) -> None:
        try:
            # On Linux it may need CUPS, which nothing else does.
            from PySide6.QtPrintSupport import QPrintDialog, QPrinter
        except ImportError as error:
            self._desk.tell(f"Printing is not available here ({error}). Export a PDF instead.", alarm=True)
            return
        printer = QPrinter(QPrinter.PrinterMode.HighResolution)
        printer.setPageOrientation(QPageLayout.Orientation.Landscape)
        if run_dialog(QPrintDialog(printer, self._parent)):
            paint(printer)
