"""The name on each bar: the fullest form that fits, where it reads best."""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QFontMetrics, QPainter

from lekin_py.gui.common.theme import DARK, Theme, ink_on
from lekin_py.gui.gantt.geometry.bars import Bars, Numbers
from lekin_py.gui.gantt.geometry.frame import Frame
from lekin_py.gui.gantt.marks.on_bars.progress import room_for_signs

_MOST_LABELS = 900
_MOST_BARS_FOR_UPRIGHT = 400
"""Turned text is slow to draw, and among more bars it is only noise."""
_MOST_PAUSES, _WIDEST_SHORT_BREAK = 8, 3
_PADDING = 4


class Stretch(NamedTuple):
    """A stretch of a bar, in pixels."""

    left: float
    width: float
    is_paused: bool = False
    is_mixed: bool = False
    """It runs across setup, work and pauses, so that no ink suits all of it."""


class Label(NamedTuple):
    """The text on a bar, the stretch that it lies in, and the height of its middle."""

    bar: int
    text: str
    stretch: Stretch
    middle: float
    is_upright: bool


def bar_labels(metrics: QFontMetrics, frame: Frame, bars: Bars, shown: Numbers) -> Iterator[Label]:
    boxes = frame.boxes(bars, shown)
    left = np.maximum(boxes[:, 0], frame.area.left())
    right = np.minimum(boxes[:, 0] + boxes[:, 2], frame.area.right())
    left = left + room_for_signs(bars, shown, right - left, boxes[:, 3])
    run_left = np.maximum(frame.clipped_x(bars.run_start[shown]), left)
    thickness, letter = metrics.capHeight() + 2, metrics.averageCharWidth()
    may_turn = len(frame.in_view(bars)) <= _MOST_BARS_FOR_UPRIGHT
    fitting = np.flatnonzero((right - left >= (thickness if may_turn else 2 * letter)) & (boxes[:, 3] >= thickness))
    widest = fitting[np.argsort((left - right)[fitting])][:_MOST_LABELS]
    edges = np.column_stack([left, run_left, right, boxes[:, 1], boxes[:, 3]])[widest].tolist()
    for bar, (start, run_start, end, top, height) in zip(shown[widest].tolist(), edges, strict=True):
        parts, whole = _parts(frame, bars, bar, run_start, end), Stretch(start, end - start, is_mixed=True)
        ways = _ways(bars, bar, parts, whole, height if may_turn else 0, letter)
        for text, stretches, is_upright in ways:
            length = metrics.horizontalAdvance(text) + _PADDING
            stretch = next(
                (stretch for stretch in stretches if stretch.width >= (thickness if is_upright else length)), None
            )
            if text and stretch and (length <= height or not is_upright):
                yield Label(bar, text, stretch, top + height / 2, is_upright)
                break


def _ways(
    bars: Bars, bar: int, parts: list[Stretch], whole: Stretch, height: float, letter: float
) -> Iterator[tuple[str, list[Stretch], bool]]:
    """Texts, the stretches for each and whether it stands upright, the most readable first."""
    name, names = bars.text(bar), bars.short_names
    forms, anywhere = (name, names.codes.get(name, "")), [*parts, whole]
    yield from ((text, stretches, False) for stretches in (parts, [whole]) for text in forms)
    if height:
        yield from ((text, anywhere, True) for text in forms)
    yield names.beginning(name, int((whole.width - _PADDING) / letter) - 2), anywhere, False
    yield names.beginning(name, int((height - _PADDING) / letter) - 2), anywhere, True


def _parts(frame: Frame, bars: Bars, bar: int, left: float, right: float) -> list[Stretch]:
    """The widest stretch of a run in which the work goes on, and the widest pause that has no label of its own."""
    if not bars.has_closed_time:
        return [Stretch(left, right - left)]
    row, unit = bars.row_list[bars.row[bar]], bars.problem.ticks_per_unit
    hours = bars.hours(bars.operation[bar]).run if bars.has_own_pauses else row.hours
    first, last = int(frame.time_at(left) * unit), int(frame.time_at(right) * unit)
    working, pauses = [], []
    for closes, opens in islice(hours.closed_spans(first, last), _MOST_PAUSES):
        start, end = frame.x(closes / unit), frame.x(opens / unit)
        if end - start > _WIDEST_SHORT_BREAK:
            working.append(Stretch(left, start - left))
            for down, up in row.outages_between(closes / unit, opens / unit)[:_MOST_PAUSES]:
                pauses.append(Stretch(start, frame.x(down) - start, is_paused=True))
                start = frame.x(up)
            pauses.append(Stretch(start, end - start, is_paused=True))
            left = end
    working.append(Stretch(left, right - left))
    return [max(stretches, key=lambda stretch: stretch.width) for stretches in (working, pauses) if stretches]


def paint_labels(
    painter: QPainter, frame: Frame, bars: Bars, shown: Numbers, colors: Theme, is_faded: bool = False
) -> None:
    metrics = painter.fontMetrics()
    rise = metrics.capHeight() / 2
    for bar, text, stretch, middle, is_upright in bar_labels(metrics, frame, bars, shown):
        color, length = bars.color(bar), metrics.horizontalAdvance(text)
        centre = QPointF(round(stretch.left + stretch.width / 2), round(middle))
        is_pale = is_faded or bars.is_finished[bars.operation[bar]]
        if stretch.is_mixed and not is_pale:
            along, across = length + _PADDING, 2 * rise + (2 if is_upright else _PADDING)
            plate = QRectF(0, 0, across, along) if is_upright else QRectF(0, 0, along, across)
            plate.moveCenter(centre)
            painter.fillRect(plate, QColor(color))
        painter.setPen(QColor(colors.text) if is_pale or stretch.is_paused else ink_on(color))
        if is_upright:
            painter.save()
            painter.translate(centre)
            painter.rotate(-90)
            painter.drawText(QPointF(-length / 2, rise), text)
            painter.restore()
        else:
            painter.drawText(centre + QPointF(-length / 2, rise), text)


def paint_faded_texts(painter: QPainter, frame: Frame, bars: Bars, shown: Numbers, colors: Theme) -> None:
    """Write the names of faded bars again in light ink, since a dark ground swallows their dark text."""
    if colors is DARK:
        paint_labels(painter, frame, bars, shown, colors, is_faded=True)
