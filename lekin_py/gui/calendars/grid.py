"""What the month and the week grid share: choosing cells with mouse and keys."""

from PySide6.QtCore import QPointF, Qt, Signal
from PySide6.QtGui import QFont, QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

Key = Qt.Key
Place = tuple[int, int]
"""A row and a column."""
_STEPS = {Key.Key_Up: (-1, 0), Key.Key_Down: (1, 0), Key.Key_Left: (0, -1), Key.Key_Right: (0, 1)}


class Grid(QWidget):
    """The base of a painted grid, in which the cells from an `anchor` to the `current` one are chosen.

    Dragging chooses cells, and so do the arrow keys with Shift. Escape gives up a drag.
    """

    moved = Signal()
    """Other cells are chosen."""
    picked = Signal(bool)
    """The mouse was released or Space was pressed. It tells whether a click with Shift continues the one before."""
    cleared = Signal()
    """Delete was pressed, or the right button released."""

    def __init__(self) -> None:
        super().__init__()
        self.anchor: Place = (0, 0)
        self.current: Place = (0, 0)
        self.held = Qt.MouseButton.NoButton
        """The button with which a drag is going on."""
        self._continues = False
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.PreventContextMenu)

    def place_at(self, point: QPointF) -> Place:
        """The cell that is nearest to a point."""
        raise NotImplementedError

    def is_on_cells(self, point: QPointF) -> bool:
        """Whether a point is on the cells, and not on their headings."""
        raise NotImplementedError

    def neighbour(self, rows: int, columns: int) -> Place:
        """The cell to which an arrow key leads."""
        raise NotImplementedError

    @property
    def is_dragging(self) -> bool:
        return self.held != Qt.MouseButton.NoButton

    def go_to(self, place: Place, keeps_anchor: bool = False) -> None:
        self.current, self.anchor = place, self.anchor if keeps_anchor else place
        self.moved.emit()
        self.update()

    def small_font(self) -> QFont:
        font = QFont(self.font())
        font.setPointSizeF(max(font.pointSizeF() * 0.88, 7))
        return font

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() in (Qt.MouseButton.LeftButton, Qt.MouseButton.RightButton) and self.is_on_cells(
            event.position()
        ):
            self.held, self._continues = event.button(), _has_shift(event)
            self.go_to(self.place_at(event.position()), self._continues)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        """A double click counts once, or it would undo itself."""

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self.is_dragging and (place := self.place_at(event.position())) != self.current:
            self.go_to(place, keeps_anchor=True)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if event.button() == self.held:
            self.held = Qt.MouseButton.NoButton
            if event.button() == Qt.MouseButton.RightButton:
                self.cleared.emit()
            else:
                self.picked.emit(self._continues)
            self.update()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if (key := Key(event.key())) in _STEPS:
            self.go_to(self.neighbour(*_STEPS[key]), _has_shift(event))
        elif key == Key.Key_Space:
            self.picked.emit(False)
        elif key in (Key.Key_Delete, Key.Key_Backspace):
            self.cleared.emit()
        elif key == Key.Key_Escape:
            self.held = Qt.MouseButton.NoButton
            self.go_to(self.current)
        else:
            super().keyPressEvent(event)


def _has_shift(event: QMouseEvent | QKeyEvent) -> bool:
    return bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
