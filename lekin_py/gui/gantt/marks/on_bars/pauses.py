"""The pauses of a bar that its row does not explain, as when the machine is open but the worker has gone home."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import islice

import numpy as np
from PySide6.QtGui import QPainter

from lekin_py.gui.common.theme import Theme, translucent
from lekin_py.gui.gantt.geometry.bars import Bars, Numbers
from lekin_py.gui.gantt.geometry.frame import Boxes, Frame
from lekin_py.gui.gantt.marks.closed_time import CLOSED_OPACITY
from lekin_py.gui.gantt.marks.shapes import MOST_DRAWN, fill_boxes
from lekin_py.model.shop.working_time import Span

_LEAST_WIDTH, _MOST_IN_A_BAR = 6, 200


def paint_pauses(painter: QPainter, frame: Frame, bars: Bars, shown: Numbers, colors: Theme) -> None:
    if not bars.has_own_pauses:
        return
    boxes, known = frame.boxes(bars, shown), _known_pauses(bars)
    widest, found = np.argsort(-boxes[:, 2])[:MOST_DRAWN], []
    for place in widest[boxes[widest, 2] >= _LEAST_WIDTH].tolist():
        if (bar := int(shown[place])) not in known:
            known[bar] = list(own_pauses(bars, bar))
        found += [(place, *pause) for pause in known[bar]]
    if found:
        table = np.array(found)
        left, right = frame.clipped_x(table[:, 1:] / bars.problem.ticks_per_unit).T
        pauses = boxes[table[:, 0]]
        pauses[:, 0], pauses[:, 2] = left, right - left
        shade_pauses(painter, pauses[right > left], colors)


def shade_pauses(painter: QPainter, boxes: Boxes, colors: Theme) -> None:
    """Shade boxes like closed time."""
    fill_boxes(painter, boxes, translucent(colors.closed, CLOSED_OPACITY))


@lru_cache(maxsize=2)
def _known_pauses(bars: Bars) -> dict[int, list[Span]]:
    """By bar, the pauses that have been worked out for earlier frames."""
    return {}


def own_pauses(bars: Bars, bar: int) -> Iterator[Span]:
    """The spans, in ticks, in which a bar's work pauses although its row is open."""
    hours, of_row = bars.hours(bars.operation[bar]), bars.row_list[bars.row[bar]].hours
    start, run_start, end = (
        round(t[bar] * bars.problem.ticks_per_unit) for t in (bars.start, bars.run_start, bars.end)
    )
    for own, first, last in ((hours.setup, start, run_start), (hours.run, run_start, end)):
        for closed in () if own is of_row else islice(own.closed_spans(first, last), _MOST_IN_A_BAR):
            yield from of_row.open_spans(*closed)
