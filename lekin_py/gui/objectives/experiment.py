"""The picture of an experiment: a row for each method, with a bar for its mean gap and a dot for each file."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QPainter

from lekin_py.engine.experiments.summary import Standing
from lekin_py.gui.common.pictures import page_font, save_picture, start_qt_for_pictures
from lekin_py.gui.common.plot import CENTRE, RIGHT, Scale, width_of, write
from lekin_py.gui.common.theme import LIGHT, translucent
from lekin_py.gui.common.widgets import one_line
from lekin_py.model.text.formatting import number_text

_WIDTH, _MARGIN, _TOP, _ROW, _BOTTOM, _LINE, _COLUMN = 900, 20, 96, 40, 62, 20, 76


def save_experiment(path: Path, standings: Sequence[Standing], title: str, caption: str) -> None:
    start_qt_for_pictures()

    def paint_page(painter: QPainter) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setFont(page_font(17))
        write(painter, QRectF(_MARGIN, 12, _WIDTH - 2 * _MARGIN, 26), title, LIGHT.text, bold=True)
        painter.setFont(page_font(13))
        write(painter, QRectF(_MARGIN, 40, _WIDTH - 2 * _MARGIN, _LINE), caption, LIGHT.faint)
        _paint_rows(painter, standings)

    save_picture(path, QSize(_WIDTH, _TOP + _ROW * len(standings) + _BOTTOM), paint_page)


def _paint_rows(painter: QPainter, standings: Sequence[Standing]) -> None:
    columns = {
        "Mean gap": ["–" if each.gap is None else f"{each.gap:,.1f} %" for each in standings],
        "Wins": [str(each.wins) for each in standings],
        "Seconds": ["–" if each.seconds is None else f"{each.seconds:.2f}" for each in standings],
    }
    if any(each.failures for each in standings):
        columns["Failed"] = [str(each.failures or "") for each in standings]
    names = min(max(width_of(painter, each.method) for each in standings), 220)
    left, right = _MARGIN + names + 16, _WIDTH - _MARGIN - _COLUMN * len(columns)
    area = QRectF(left, _TOP, right - left - 12, _ROW * len(standings))
    scale = Scale(0, 1.04 * max((gap for each in standings for gap in each.gaps), default=0) or 1, is_whole=False)
    _paint_axis(painter, area, scale)
    for place, standing in enumerate(standings):
        row = QRectF(area.left(), _TOP + place * _ROW, area.width(), _ROW)
        write(painter, QRectF(_MARGIN, row.top(), names, _ROW), one_line(standing.method), LIGHT.text)
        _paint_gaps(painter, row, scale, standing)
    for column, (heading, cells) in enumerate(columns.items()):
        box = QRectF(right + column * _COLUMN, _TOP - _LINE - 4, _COLUMN, _LINE)
        write(painter, box, heading, LIGHT.faint, RIGHT)
        for place, cell in enumerate(cells):
            color = LIGHT.bad if heading == "Failed" else LIGHT.text
            write(painter, QRectF(box.left(), _TOP + place * _ROW, _COLUMN, _ROW), cell, color, RIGHT)


def _paint_axis(painter: QPainter, area: QRectF, scale: Scale) -> None:
    for mark in scale.marks(area.width() / 70):
        x = area.left() + scale.share(mark) * area.width()
        painter.setPen(QColor(LIGHT.line if mark else LIGHT.faint))
        painter.drawLine(QPointF(x, area.top()), QPointF(x, area.bottom()))
        write(painter, QRectF(x - 40, area.bottom() + 3, 80, _LINE), number_text(mark), LIGHT.faint, CENTRE)
    box = QRectF(area.left(), area.bottom() + _LINE + 6, area.width(), _LINE)
    write(painter, box, "Gap to the best found, in percent: less is better", LIGHT.text, CENTRE)


def _paint_gaps(painter: QPainter, row: QRectF, scale: Scale, standing: Standing) -> None:
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(translucent(LIGHT.accent, 0.25))
    painter.drawRect(QRectF(row.left(), row.top() + 8, scale.share(standing.gap or 0) * row.width(), _ROW - 16))
    painter.setBrush(translucent(LIGHT.accent, 0.8))
    for place, gap in enumerate(standing.gaps):
        # Spread out, so that equal gaps do not hide each other.
        height = row.top() + 8 + (_ROW - 16) * (place + 0.5) / len(standing.gaps)
        painter.drawEllipse(QPointF(row.left() + scale.share(gap) * row.width(), height), 3.5, 3.5)
