"""A job's route as boxes and arrows. It tells what the mouse and the keys ask for, and changes nothing itself."""

from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter, QPainterPath, QPainterPathStroker, QPaintEvent, QPen
from PySide6.QtWidgets import QApplication, QWidget

from lekin_py.gui.common.theme import theme
from lekin_py.gui.common.widgets import one_line
from lekin_py.gui.routing.layout import Layout, Spot, lay_out
from lekin_py.model.shop.parts import Job, TimeScale, operation_ids, predecessor_positions
from lekin_py.model.text.formatting import duration_text

_WIDTH, _GAP, _MARGIN = 138, 20, 10


class RouteGraph(QWidget):
    """The widget that paints a job's operations and links, on which a drag makes a link."""

    chosen = Signal(object)
    """The name of an operation, or None."""
    linked = Signal(str, str)
    add_asked = Signal()
    delete_asked = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.job: Job | None = None
        self.operation: str | None = None
        self.link: tuple[str, str] | None = None
        self._scale, self._color, self._layout = TimeScale(), "", Layout([], {})
        self._names: list[str] = []
        self._middle = 0.0
        self._pressed: tuple[str, QPointF] | None = None
        self.pointer: QPointF | None = None
        """Where a link is being dragged to."""
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    @property
    def _height(self) -> int:
        return 2 * self.fontMetrics().height() + 8

    def show_job(self, job: Job, operation: str | None, scale: TimeScale, color: str) -> None:
        if job != self.job:
            self._layout, self._names = lay_out(predecessor_positions(job)), operation_ids(job)
            self.link = self._pressed = self.pointer = None
            spots = [*self._layout.spots, *(spot for way in self._layout.ways.values() for spot in way)]
            left, right = min(across for across, _ in spots), max(across for across, _ in spots)
            self._middle, rows = (left + right) / 2, max(row for _, row in spots) + 1
            width = (right - left + 1) * (_WIDTH + _MARGIN) + _MARGIN
            self.setMinimumSize(int(width), rows * (self._height + _GAP) - _GAP + 2 * _MARGIN)
        self.job, self.operation, self._scale, self._color = job, operation, scale, color
        self.link = None if operation else self.link
        self.update()

    def _box_at(self, spot: Spot) -> QRectF:
        centre = self.width() / 2 + (spot[0] - self._middle) * (_WIDTH + _MARGIN)
        return QRectF(round(centre - _WIDTH / 2), _MARGIN + spot[1] * (self._height + _GAP), _WIDTH, self._height)

    def box(self, name: str) -> QRectF:
        return self._box_at(self._layout.spots[self._names.index(name)])

    def arrows(self) -> dict[tuple[str, str], QPainterPath]:
        arrows = {}
        for (earlier, later), way in self._layout.ways.items():
            start = self._box_at(self._layout.spots[earlier])
            path = QPainterPath(QPointF(start.center().x(), start.bottom()))
            for position, box in enumerate(map(self._box_at, [*way, self._layout.spots[later]])):
                at, x = path.currentPosition(), box.center().x()
                path.cubicTo(at.x(), at.y() + 10, x, box.top() - 16, x, box.top() - 4)
                path.lineTo(x, box.bottom() if position < len(way) else box.top() - 1)
            arrows[self._names[earlier], self._names[later]] = path
        return arrows

    def _operation_at(self, point: QPointF) -> str | None:
        boxes = zip(self._names, map(self._box_at, self._layout.spots), strict=True)
        return next((name for name, box in boxes if box.contains(point)), None)

    def paintEvent(self, event: QPaintEvent) -> None:
        colors = theme()
        with QPainter(self) as painter:
            painter.fillRect(event.rect(), QColor(colors.surface))
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for link, path in self.arrows().items():
                color, tip = QColor(colors.accent if link == self.link else colors.faint), path.currentPosition()
                painter.strokePath(path, QPen(color, 3 if link == self.link else 1.3))
                painter.setPen(Qt.PenStyle.NoPen)
                painter.setBrush(color)
                painter.drawPolygon([tip + QPointF(0, 1), tip + QPointF(-4, -6), tip + QPointF(4, -6)])
            target = self.pointer and self._operation_at(self.pointer)
            for position, box in enumerate(map(self._box_at, self._layout.spots)):
                if box.adjusted(-2, -2, 2, 2).intersects(QRectF(event.rect())):
                    self._paint_operation(painter, position, box, self._names[position] in (self.operation, target))
            if self._pressed and self.pointer:
                painter.setPen(QPen(QColor(colors.accent), 2, Qt.PenStyle.DashLine))
                painter.drawLine(self.box(self._pressed[0]).center(), self.pointer)

    def _paint_operation(self, painter: QPainter, position: int, box: QRectF, is_marked: bool) -> None:
        assert self.job is not None
        operation, colors, metrics = self.job.operations[position], theme(), self.fontMetrics()
        painter.setPen(QPen(QColor(colors.accent if is_marked else colors.line), 2 if is_marked else 1))
        painter.setBrush(QColor(colors.selected if is_marked else colors.window))
        painter.drawRoundedRect(box, 6, 6)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(self._color))
        painter.drawRoundedRect(QRectF(box.left() + 5, box.top() + 5, 4, box.height() - 10), 2, 2)
        time = "varies" if operation.time is None else duration_text(operation.time, self._scale)
        inner, side = box.adjusted(14, 4, -7, -4), Qt.AlignmentFlag
        for text, color, room, corner in (
            (operation.workcenter, colors.text, inner.width(), side.AlignTop),
            (str(operation.id), colors.faint, inner.width() - metrics.horizontalAdvance(time) - 6, side.AlignBottom),
            (time, colors.faint, inner.width(), side.AlignBottom | side.AlignRight),
        ):
            painter.setPen(QColor(color))
            painter.drawText(inner, corner, metrics.elidedText(one_line(text), Qt.TextElideMode.ElideRight, int(room)))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        point, stroker = event.position(), QPainterPathStroker()
        stroker.setWidth(12)
        name = self._operation_at(point)
        hit = (link for link, path in self.arrows().items() if stroker.createStroke(path).contains(point))
        self.link = None if name else next(hit, None)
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
        if self._operation_at(event.position()) is None and self.link is None:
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
