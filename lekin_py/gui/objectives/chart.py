"""The chart that suits the number of objectives, on the screen and in a file."""

from pathlib import Path

from PySide6.QtCore import QEvent, QRectF, QSize, Signal
from PySide6.QtGui import QColor, QHelpEvent, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QToolTip, QWidget

from lekin_py.gui.common.pictures import page_font, save_picture
from lekin_py.gui.common.plot import write
from lekin_py.gui.common.widgets import as_tooltip, one_line
from lekin_py.gui.objectives.bars import paint_bars
from lekin_py.gui.objectives.contest import Contest, Spots
from lekin_py.gui.objectives.radar import paint_radar
from lekin_py.gui.objectives.scatter import paint_scatter
from lekin_py.model.text.formatting import number_text

_PAGE = QSize(820, 580)


def paint_contest(painter: QPainter, whole: QRectF, contest: Contest) -> Spots:
    paint, caption = {
        1: (paint_bars, f"{contest.objectives[0].title}: less is better"),
        2: (paint_scatter, "Lower left is better; no other beats a ringed one"),
    }.get(len(contest.objectives), (paint_radar, "Further out is better"))
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    line = painter.fontMetrics().height()
    caveats = {contender.caveat for contender in contest.contenders} - {""}
    captions = [caption]
    if caveats:
        captions.append(f"≠ Not comparable: {min(caveats) if len(caveats) == 1 else 'other orders'}")
    for row, text in enumerate(captions):
        write(painter, QRectF(whole.left(), whole.top() + row * line, whole.width(), line), text, contest.colors.faint)
    return paint(painter, whole.adjusted(0, len(captions) * line + 4, 0, 0), contest)


def save_contest(path: Path, contest: Contest, title: str) -> None:
    def paint_page(painter: QPainter) -> None:
        painter.setFont(page_font(17))
        write(painter, QRectF(20, 12, _PAGE.width() - 40, 26), one_line(title), contest.colors.text, bold=True)
        painter.setFont(page_font(14))
        paint_contest(painter, QRectF(20, 42, _PAGE.width() - 40, _PAGE.height() - 58), contest)

    save_picture(path, _PAGE, paint_page)


class Chart(QWidget):
    """The widget that paints a contest, with a tooltip for each schedule."""

    picked = Signal(object)
    """With the contender that was clicked."""

    def __init__(self) -> None:
        super().__init__()
        self.contest: Contest | None = None
        self.spots: Spots = []
        self.setMinimumSize(160, 120)

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.contest is not None:
            with QPainter(self) as painter:
                painter.fillRect(self.rect(), QColor(self.contest.colors.surface))
                self.spots = paint_contest(painter, QRectF(self.rect()).adjusted(10, 6, -10, -6), self.contest)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if hit := [contender for box, contender in self.spots if box.contains(event.position())]:
            self.picked.emit(hit[-1])

    def event(self, event: QEvent) -> bool:
        if event.type() != QEvent.Type.ToolTip or not isinstance(event, QHelpEvent) or self.contest is None:
            return super().event(event)
        paragraphs = []
        for contender in dict.fromkeys(each for box, each in self.spots if box.contains(event.pos())):
            figures = zip(self.contest.objectives, contender.values, strict=True)
            lines = [f"{objective.title} {number_text(value)}" for objective, value in figures]
            paragraphs.append("\n".join([contender.name, *contender.changes, *lines]))
        QToolTip.showText(event.globalPos(), as_tooltip("\n\n".join(paragraphs)), self)
        return True
