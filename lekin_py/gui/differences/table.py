"""The jobs that end at another time, each with a bar to the left for earlier or to the right for later."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QPainter
from PySide6.QtWidgets import QStyledItemDelegate, QStyleOptionViewItem

from lekin_py.gui.common.tables import ROOT, Index, Role, TextTable
from lekin_py.gui.common.theme import theme, translucent
from lekin_py.gui.common.widgets import as_tooltip, one_line
from lekin_py.model.shop.parts import Number, TimeScale
from lekin_py.model.text.formatting import duration_text, end_text, spoken_duration_text
from lekin_py.workspace.log_book.comparison import JobChange

JOB, ENDS, BAR, DUE = range(4)


class ChangesModel(TextTable):
    """A row for each job that ends at another time than in the logged schedule, or that only one of the two has."""

    columns = ("Job", "Ends", "", "Due date")

    def __init__(self) -> None:
        super().__init__()
        self._scale = TimeScale()
        self.changes: Sequence[JobChange] = ()
        self.greatest: Number = 1

    def display(self, scale: TimeScale, changes: Sequence[JobChange]) -> None:
        self.beginResetModel()
        self._scale, self.changes = scale, changes
        self.greatest = max((abs(change.delay) for change in changes), default=0) or 1
        self.endResetModel()

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.changes)

    def data(self, index: Index, role: int = Role.DisplayRole) -> object:
        change, column = self.changes[index.row()], index.column()
        if role == Role.ForegroundRole and column != JOB:
            loss = change.became_late - change.became_on_time if column == DUE else change.delay
            return QColor(theme().bad if loss > 0 else theme().good if loss else theme().faint)
        if role == Role.TextAlignmentRole and column != ENDS:
            return None
        return self._tooltip(change) if role == Role.ToolTipRole else super().data(index, role)

    def cell(self, row: int, column: int) -> str:
        change = self.changes[row]
        if column == JOB:
            return one_line(change.job)
        if column == ENDS:
            return self._delay_text(change, spoken_duration_text)
        if column == BAR or change.now is None or (change.now.due is None and not change.became_on_time):
            return ""
        if change.now.is_late:
            return "▲ now late" if change.became_late else "still late" if change.before else "late"
        return "✓ now on time" if change.became_on_time else "on time"

    def _delay_text(self, change: JobChange, wording: Callable[[Number, TimeScale], str]) -> str:
        if not change.delay:
            return "only in current" if not change.before else "only in logged" if not change.now else "the same"
        return f"{wording(abs(change.delay), self._scale)} {'later' if change.delay > 0 else 'earlier'}"

    def _tooltip(self, change: JobChange) -> str:
        (end, due), (old_end, old_due) = (finish or (None, None) for finish in (change.now, change.before))
        moments = {"Ends now": end, "In the logged schedule": old_end, "Due": due}
        moments["Due in the logged schedule"] = None if old_due == due else old_due
        lines = [f"{what}: {end_text(at, self._scale)}" for what, at in moments.items() if at is not None]
        return as_tooltip("\n".join([change.job, self._delay_text(change, duration_text), *lines]))


class DelayBars(QStyledItemDelegate):
    """Paints a job's change as a bar from the middle of its cell."""

    def __init__(self, model: ChangesModel) -> None:
        super().__init__(model)
        self._model = model

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        super().paint(painter, option, index)
        cell, delay = QRectF(option.rect), self._model.changes[index.row()].delay
        length = max(abs(delay) / self._model.greatest * (cell.width() / 2 - 4), 1.5 * bool(delay))
        bar = QRectF(cell.center().x() - (length if delay < 0 else 0), cell.center().y() - 5, length, 10)
        painter.fillRect(QRectF(cell.center().x() - 0.5, cell.top(), 1, cell.height()), QColor(theme().line))
        painter.fillRect(bar, translucent(theme().bad if delay > 0 else theme().good, 0.75))
