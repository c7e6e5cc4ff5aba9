"""A job's route as boxes and arrows. It tells what the mouse and the keys ask for, and changes nothing itself."""

from functools import reduce

from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter, QPainterPath, QPainterPathStroker, QPaintEvent, QPen
from PySide6.QtWidgets import QApplication, QWidget

from lekin_py.gui.common.theme import theme
from lekin_py.gui.common.widgets import one_line
from lekin_py.gui.routing.diagram import Box, Diagram
from lekin_py.gui.routing.layout import Layout, Spot

_WIDTH, _GAP, _GAP_FOR_WAITS, _MARGIN = 138, 20, 38, 10
_ANY_ORDER = "In any order, one at a time"


class RouteGraph(QWidget):
    """The widget that paints a job's operations and links, on which a drag makes a link."""

    chosen = Signal(object)
    """The name of an operation, or None."""
    linked = Signal(str, str)
    job_asked = Signal(str)
    """Another job has been double-clicked."""
    add_asked = Signal()
    delete_asked = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.diagram = Diagram([], [])
        self.operation: str | None = None
        self.link: tuple[Box, Box] | None = None
        """The ends of the selected arrow."""
        self._color, self._layout = "", Layout([], {})
        self._names: list[str] = []
        self._middle, self._gap, self._top = 0.0, _GAP, _MARGIN
        self._pressed: tuple[str, QPointF] | None = None
        self.pointer: QPointF | None = None
        """Where a link is being dragged to."""
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    @property
    def _height(self) -> int:
        return 2 * self.fontMetrics().height() + 8

    def show_job(self, diagram: Diagram, operation: str | None, color: str) -> None:
        if diagram != self.diagram:
            self.diagram, self._layout = diagram, diagram.layout()
            self._names = [box.name for box in diagram.boxes if box.kind == "operation"]
            self.link = self._pressed = self.pointer = None
            has_waits = any(diagram.boxes[earlier].wait for earlier, _ in self._layout.ways)
            self._gap = _GAP_FOR_WAITS if has_waits else _GAP
            self._top = _MARGIN + diagram.any_order * (self.fontMetrics().height() + _MARGIN)
            spots = [*self._layout.spots, *(spot for way in self._layout.ways.values() for spot in way)]
            left, right = min(across for across, _ in spots), max(across for across, _ in spots)
            self._middle, rows = (left + right) / 2, max(row for _, row in spots) + 1
            width = (right - left + 1) * (_WIDTH + _MARGIN) + _MARGIN
            self.setMinimumSize(int(width), self._top + rows * (self._height + self._gap) - self._gap + _MARGIN)
        self.operation, self._color = operation, color
        self.link = None if operation else self.link
        self.update()

    def _box_at(self, spot: Spot) -> QRectF:
        centre = self.width() / 2 + (spot[0] - self._middle) * (_WIDTH + _MARGIN)
        top = self._top + spot[1] * (self._height + self._gap)
        return QRectF(round(centre - _WIDTH / 2), top, _WIDTH, self._height)

    def places(self) -> dict[Box, QRectF]:
        return dict(zip(self.diagram.boxes, map(self._box_at, self._layout.spots), strict=True))

    def box(self, name: str) -> QRectF:
        """Where an operation is."""
        return self._box_at(self._layout.spots[self._names.index(name)])

    def arrows(self) -> dict[tuple[Box, Box], QPainterPath]:
        arrows, boxes = {}, self.diagram.boxes
        for (earlier, later), way in self._layout.ways.items():
            start = self._box_at(self._layout.spots[earlier])
            path = QPainterPath(QPointF(start.center().x(), start.bottom()))
            for position, box in enumerate(map(self._box_at, [*way, self._layout.spots[later]])):
                x, top = box.center().x(), box.top()
                path.lineTo(from_x := path.currentPosition().x(), top - _GAP)
                path.cubicTo(from_x, top - 10, x, top - 16, x, top - 4)
                path.lineTo(x, box.bottom() if position < len(way) else top - 1)
            arrows[boxes[earlier], boxes[later]] = path
        return arrows

    def _found_at(self, point: QPointF) -> Box | None:
        return next((box for box, place in self.places().items() if place.contains(point)), None)

    def _operation_at(self, point: QPointF) -> str | None:
        box = self._found_at(point)
        return box.name if box and box.kind == "operation" else None

    def paintEvent(self, event: QPaintEvent) -> None:
        colors, places, arrows = theme(), self.places(), self.arrows()
        with QPainter(self) as painter:
            painter.fillRect(event.rect(), QColor(colors.surface))
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            if self.diagram.any_order:
                self._paint_any_order(painter)
            for link, path in arrows.items():
                color, tip = QColor(colors.accent if link == self.link else colors.faint), path.currentPosition()
                painter.strokePath(path, QPen(color, 3 if link == self.link else 1.3))
                painter.setPen(Qt.PenStyle.NoPen)
                painter.setBrush(color)
                painter.drawPolygon([tip + QPointF(0, 1), tip + QPointF(-4, -6), tip + QPointF(4, -6)])
            for box in {earlier for earlier, _ in arrows if earlier.wait}:
                self._paint_wait(painter, box.wait, places[box])
            marked = self.operation, self.pointer and self._operation_at(self.pointer)
            for box, place in places.items():
                if place.adjusted(-2, -2, 2, 2).intersects(QRectF(event.rect())):
                    self._paint_box(painter, box, place, box.kind == "operation" and box.name in marked)
            if self._pressed and self.pointer:
                painter.setPen(QPen(QColor(colors.accent), 2, Qt.PenStyle.DashLine))
                painter.drawLine(self.box(self._pressed[0]).center(), self.pointer)

    def _paint_any_order(self, painter: QPainter) -> None:
        """Paint a frame around the operations, and say at the top what it means."""
        frame = reduce(QRectF.united, map(self.box, self._names)).adjusted(-6, -6, 6, 6)
        painter.setPen(QPen(QColor(theme().faint), 1, Qt.PenStyle.DotLine))
        painter.drawRoundedRect(frame, 9, 9)
        painter.drawText(QRectF(0, 0, self.width(), self._top - 4), Qt.AlignmentFlag.AlignCenter, _ANY_ORDER)

    def _paint_wait(self, painter: QPainter, text: str, above: QRectF) -> None:
        """Paint a wait on the stem that all arrows from a box share."""
        metrics = self.fontMetrics()
        text = metrics.elidedText(text, Qt.TextElideMode.ElideRight, _WIDTH - 8)
        width = metrics.horizontalAdvance(text) + 8
        place = QRectF(above.center().x() - width / 2, above.bottom() + 5, width, metrics.height())
        painter.fillRect(place, QColor(theme().surface))
        painter.setPen(QColor(theme().text))
        painter.drawText(place, Qt.AlignmentFlag.AlignCenter, text)

    def _paint_box(self, painter: QPainter, box: Box, place: QRectF, is_marked: bool) -> None:
        colors, metrics = theme(), self.fontMetrics()
        if box.kind == "operation":
            painter.setPen(QPen(QColor(colors.accent if is_marked else colors.line), 2 if is_marked else 1))
            painter.setBrush(QColor(colors.selected if is_marked else colors.window))
            painter.drawRoundedRect(place, 6, 6)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(QColor(self._color))
            painter.drawRoundedRect(QRectF(place.left() + 5, place.top() + 5, 4, place.height() - 10), 2, 2)
        else:
            painter.setPen(QPen(QColor(colors.faint), 1, Qt.PenStyle.DashLine))
            painter.setBrush(QColor(colors.surface))
            painter.drawRoundedRect(place, 12, 12)
        inner, side = place.adjusted(14, 4, -7, -4), Qt.AlignmentFlag
        for text, color, room, corner in (
            (box.title, colors.text, inner.width(), side.AlignTop),
            (box.left, colors.faint, inner.width() - metrics.horizontalAdvance(box.right) - 6, side.AlignBottom),
            (box.right, colors.faint, inner.width(), side.AlignBottom | side.AlignRight),
        ):
            painter.setPen(QColor(color))
            painter.drawText(inner, corner, metrics.elidedText(one_line(text), Qt.TextElideMode.ElideRight, int(room)))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        point, stroker, arrows = event.position(), QPainterPathStroker(), self.arrows()
        stroker.setWidth(12)
        box, name = self._found_at(point), self._operation_at(point)
        if box is None:
            self.link = next(
                (ends for ends, path in arrows.items() if stroker.createStroke(path).contains(point)), None
            )
        else:  # a click on another job stands for one on its arrow
            self.link = None if name else next(ends for ends in arrows if box in ends)
        self._pressed = (name, point) if name and event.button() == Qt.MouseButton.LeftButton else None
        self.chosen.emit(name)
        self.update()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._pressed:
            is_far = (event.position() - self._pressed[1]).manhattanLength() > QApplication.startDragDistance()
            self.pointer = event.position() if is_far else None
            self.update()

    @property
    def is_pressed(self) -> bool:
        return self._pressed is not None

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        pressed, target = self._pressed, self._operation_at(event.position())
        self._pressed = self.pointer = None
        self.update()
        if pressed and target and target != pressed[0]:
            self.linked.emit(pressed[0], target)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if (box := self._found_at(event.position())) and box.kind != "operation":
            self.job_asked.emit(box.name)
        elif box is None and self.link is None:
            self.add_asked.emit()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            self.delete_asked.emit()
        elif event.key() == Qt.Key.Key_Escape:
            self._pressed = self.pointer = None
            self.update()
        elif event.key() in (Qt.Key.Key_Up, Qt.Key.Key_Down) and self._names:
            at = self._names.index(self.operation) if self.operation in self._names else -1
            self.chosen.emit(self._names[(at + (1 if event.key() == Qt.Key.Key_Down else -1)) % len(self._names)])
        else:
            super().keyPressEvent(event)
