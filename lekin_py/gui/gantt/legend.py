"""The legend beneath an exported chart: its jobs, if they are few, and the marks that it uses."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QPainter

from lekin_py.gui.common.theme import LIGHT
from lekin_py.gui.gantt.geometry.bars import Bars
from lekin_py.gui.gantt.geometry.frame import Boxes
from lekin_py.gui.gantt.geometry.rows import Rows
from lekin_py.gui.gantt.marks.closed_time import paint_outage_box
from lekin_py.gui.gantt.marks.due_dates import paint_due_mark, paint_late_flags
from lekin_py.gui.gantt.marks.on_bars.attendance import paint_attended_lines, shows_attendance
from lekin_py.gui.gantt.marks.on_bars.body import hatch_setups
from lekin_py.gui.gantt.marks.on_bars.maintenance import paint_tape
from lekin_py.gui.gantt.marks.on_bars.pauses import own_pauses, shade_pauses
from lekin_py.gui.gantt.marks.on_bars.progress import paint_sign, paint_state_outline, pale
from lekin_py.gui.gantt.marks.on_bars.releases import paint_diamond
from lekin_py.gui.gantt.marks.on_bars.transfer_lots import paint_lot_wedge

_MOST_JOBS = 32
_LINE_HEIGHT, _SWATCH_WIDTH, _SWATCH_HEIGHT, _WIDEST_TEXT = 22, 22, 14, 260
_PLAIN_BAR = "#b8c2cc"
_PAUSES = {Rows.MACHINES: "worker is off", Rows.WORKERS: "machine is closed"}
_STATES = {
    (True, True): "Finished",
    (False, True): "Running",
    (True, False): "Assumed finished",
    (False, False): "Assumed running",
}
"""By whether work that has begun is finished, and whether it is reported."""


class Entry(NamedTuple):
    """A swatch, the mark that is painted on it, and its text."""

    text: str
    color: str
    mark: Callable[[QPainter, QRectF], None] | None = None


class Legend:
    """The entries that a chart needs, set in lines of a given width."""

    def __init__(self, bars: Bars, font: QFont, width: float) -> None:
        metrics = QFontMetrics(font)
        self._placed: list[tuple[QPointF, Entry]] = []
        self.height = 0
        for entries in (_jobs(bars), _marks(bars)):
            x = width
            for entry in entries:
                text = metrics.elidedText(entry.text, Qt.TextElideMode.ElideMiddle, _WIDEST_TEXT)
                needed = _SWATCH_WIDTH + metrics.horizontalAdvance(text) + 24
                if x + needed > width:
                    x, self.height = 0, self.height + _LINE_HEIGHT
                self._placed.append((QPointF(x, self.height - _SWATCH_HEIGHT), entry._replace(text=text)))
                x += needed

    def paint(self, painter: QPainter, corner: QPointF) -> None:
        for offset, (text, color, mark) in self._placed:
            swatch = QRectF(0, 0, _SWATCH_WIDTH, _SWATCH_HEIGHT).translated(corner + offset)
            painter.fillRect(swatch, QColor(color))
            if mark:
                mark(painter, swatch)
            painter.setPen(QColor(LIGHT.text))
            painter.drawText(swatch.bottomRight() + QPointF(6, -3), text)


def _jobs(bars: Bars) -> list[Entry]:
    looks = bars.looks
    if bars.rows is Rows.JOBS or len(looks.job_names) > _MOST_JOBS:
        return []
    entries = []
    for name, route in zip(looks.job_names, bars.problem.operations_of, strict=True):
        code = looks.short_job_names.codes.get(name, "")
        entries.append(Entry(name if name.endswith(code) else f"{name} ({code})", looks.colors[looks.color[route[0]]]))
    return entries


def _marks(bars: Bars) -> list[Entry]:
    if bars.timetable is None:
        return []
    looks, drawn, (first, last) = bars.looks, bars.row >= 0, bars.whole_span
    rows, is_of_workers = bars.row_list, bars.rows is Rows.WORKERS
    operations = bars.operation[drawn]
    pauses = bars.has_own_pauses and any(any(own_pauses(bars, bar)) for bar in np.flatnonzero(drawn).tolist())
    begun = operations[bars.has_begun[operations]]
    states = set(zip(bars.is_finished[begun].tolist(), bars.is_reported[begun].tolist(), strict=True))
    marks = (
        *((Entry(text, _PLAIN_BAR, partial(_state, *state)), state in states) for state, text in _STATES.items()),
        (Entry("Setup", _PLAIN_BAR, _setup), (bars.run_start > bars.start)[drawn].any()),
        (Entry("Worker or setter is there", _PLAIN_BAR, _attended), shows_attendance(bars)),
        (Entry("End of a late job", _PLAIN_BAR, _late), bars.ends_late[drawn].any()),
        (Entry("Maintenance", _PLAIN_BAR, _maintenance), looks.is_maintenance[operations].any()),
        (Entry("First transfer lot leaves", _PLAIN_BAR, _lot), bars.passes_lots[drawn].any()),
        (Entry("Material date", LIGHT.surface, _release), (looks.own_release[operations] >= first).any()),
        (Entry("Due date", LIGHT.surface, _due), bars.rows is Rows.JOBS and (looks.due <= last).any()),
        (Entry(f"Paused: {_PAUSES.get(bars.rows, 'machine or worker is off')}", _PLAIN_BAR, _pause), pauses),
        (Entry("Off work" if is_of_workers else "Closed", LIGHT.closed), _closes(bars)),
        (
            Entry("Away" if is_of_workers else "Machine down", LIGHT.closed, partial(paint_outage_box, colors=LIGHT)),
            any(row.outages_between(first, last) for row in rows),
        ),
    )
    return [entry for entry, is_used in marks if is_used]


def _closes(bars: Bars) -> bool:
    if bars.rows is Rows.WORKERS:
        return any(crew.calendar for crew in bars.problem.shop.crews)
    return bars.rows is Rows.MACHINES and any(m.calendar or m.available for m in bars.problem.machines)


def _boxes(swatch: QRectF) -> Boxes:
    return np.array([swatch.getRect()], float)


def _state(is_finished: bool, is_reported: bool, painter: QPainter, swatch: QRectF) -> None:
    if is_finished:
        pale(painter, _boxes(swatch), LIGHT)
    paint_state_outline(painter, swatch, is_finished, is_reported, LIGHT)
    paint_sign(painter, swatch.center(), is_finished, is_reported, QColor(LIGHT.text))


def _setup(painter: QPainter, swatch: QRectF) -> None:
    hatch_setups(painter, _boxes(swatch), np.array([swatch.right()]), LIGHT)


def _attended(painter: QPainter, swatch: QRectF) -> None:
    paint_attended_lines(painter, _boxes(swatch), np.array([swatch.center().x() + 3]), LIGHT)


def _pause(painter: QPainter, swatch: QRectF) -> None:
    shade_pauses(painter, _boxes(swatch.adjusted(6, 0, -6, 0)), LIGHT)


def _release(painter: QPainter, swatch: QRectF) -> None:
    paint_diamond(painter, swatch.center(), _PLAIN_BAR, LIGHT)


def _late(painter: QPainter, swatch: QRectF) -> None:
    paint_late_flags(painter, _boxes(swatch), LIGHT)


def _maintenance(painter: QPainter, swatch: QRectF) -> None:
    paint_tape(painter, _boxes(swatch))


def _lot(painter: QPainter, swatch: QRectF) -> None:
    paint_lot_wedge(painter, QPointF(swatch.center().x(), swatch.bottom()), 6, QColor(LIGHT.text))


def _due(painter: QPainter, swatch: QRectF) -> None:
    paint_due_mark(painter, swatch.center().x(), swatch.top(), swatch.bottom(), LIGHT)
