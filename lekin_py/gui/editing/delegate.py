"""Drawing and editing the cells of a sheet."""

from PySide6.QtCore import QAbstractItemModel, QEvent, QObject, QPointF, QSize, QStringListModel, Qt, QTimer, Signal
from PySide6.QtGui import QColor, QKeyEvent, QKeySequence, QPainter, QPalette, QPen
from PySide6.QtWidgets import QComboBox, QLineEdit, QStyle, QStyledItemDelegate, QStyleOptionViewItem, QWidget

from lekin_py.gui.common.tables import Index
from lekin_py.gui.common.theme import theme
from lekin_py.gui.editing.model import SheetModel

INDENT = 20
ENTER_KEYS = (Qt.Key.Key_Return, Qt.Key.Key_Enter)


class CellDelegate(QStyledItemDelegate):
    """Paints a sheet's cells, and makes the editor for one."""

    entered = Signal(int)
    """Enter was pressed in the editor: 1 to go down, -1 to go up."""

    def __init__(self, model: SheetModel, parent: QObject) -> None:
        super().__init__(parent)
        self._model = model

    def _indent(self, index: Index) -> int:
        (_, inner), column = self._model.address(index)
        return 0 if column or not self._model.sheet.is_tree else INDENT if inner is None else 2 * INDENT - 4

    def initStyleOption(self, option: QStyleOptionViewItem, index: Index) -> None:
        super().initStyleOption(option, index)
        side = 14 if self._model.cell(self._model.address(index)).icon else 10
        option.decorationSize = QSize(side, side)
        option.palette.setColor(QPalette.ColorRole.HighlightedText, option.palette.text().color())

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        model, colors, box = self._model, theme(), option.rect
        address = (name, inner), column = model.address(index)
        is_heading = model.sheet.is_tree and inner is None
        is_current, has_fault = bool(option.state & QStyle.StateFlag.State_HasFocus), address in model.faults
        ground = colors.stripe if is_heading and model.is_open(name) else colors.surface
        ground = colors.selected if option.state & QStyle.StateFlag.State_Selected else ground
        painter.save()
        painter.fillRect(box, QColor(colors.alarm if has_fault else ground))
        painter.setPen(QColor(colors.line))
        painter.setOpacity(0.55)
        painter.drawLine(box.bottomLeft(), box.bottomRight())
        painter.setOpacity(1)
        if is_current or has_fault:
            painter.setPen(QColor(colors.bad if has_fault else colors.accent))
            painter.drawRect(box.adjusted(0, 0, -1, -1))
        if is_heading and column == 0 and model.sheet.names_under(name):
            corners = ((-4, -2), (0, 2), (4, -2)) if model.is_open(name) else ((-2, -4), (2, 0), (-2, 4))
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QPen(QColor(colors.faint), 1.5))
            painter.drawPolyline([QPointF(box.left() + 11 + x, box.center().y() + 1 + y) for x, y in corners])
        painter.restore()
        content = self._content(option, index)
        content.state &= ~(QStyle.StateFlag.State_Selected | QStyle.StateFlag.State_HasFocus)
        content.state &= ~QStyle.StateFlag.State_MouseOver
        super().paint(painter, content, index)
        if model.cell(address).checked is not None:
            self._outline_tick_box(painter, content, index)

    def _outline_tick_box(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        """Paint a tick box's outline, since Qt's own cannot be seen on dark colours."""
        self.initStyleOption(option, index)
        part = QStyle.SubElement.SE_ItemViewItemCheckIndicator
        painter.save()
        painter.setPen(QColor(theme().faint))
        painter.drawRect(option.widget.style().subElementRect(part, option, option.widget).adjusted(0, 0, -1, -1))
        painter.restore()

    def _content(self, option: QStyleOptionViewItem, index: Index) -> QStyleOptionViewItem:
        content = QStyleOptionViewItem(option)
        content.rect = option.rect.adjusted(self._indent(index) or 3, 0, -3, 0)
        return content

    def editorEvent(self, event: QEvent, model: QAbstractItemModel, option: QStyleOptionViewItem, index: Index) -> bool:
        return super().editorEvent(event, model, self._content(option, index), index)

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        if not (choices := self._model.cell(self._model.address(index)).choices):
            return QLineEdit(parent)
        box = QComboBox(parent, editable=True)
        box.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        box.addItems(list(choices))
        # Completing in place would turn a new name into an old one that begins alike.
        if completer := box.completer():
            completer.setModel(QStringListModel(completer))
        box.activated.connect(lambda: QTimer.singleShot(0, box, lambda: self._take(box)))
        return box

    def eventFilter(self, editor: QObject, event: QEvent) -> bool:
        """Handle Enter in an editor, and leave Undo to the window if the editor has nothing to undo."""
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress and event.key() in ENTER_KEYS:
            # Qt would commit later, when the next keys may have gone into this editor or closed it.
            self.entered.emit(-1 if event.modifiers() & Qt.KeyboardModifier.ShiftModifier else 1)
            return True
        wants_undo = isinstance(event, QKeyEvent) and event.matches(QKeySequence.StandardKey.Undo)
        if wants_undo and event.type() == QEvent.Type.ShortcutOverride and isinstance(editor, QLineEdit):
            return not editor.isUndoAvailable()
        return super().eventFilter(editor, event)

    def _take(self, box: QComboBox) -> None:
        if box.isVisible():
            self.commitData.emit(box)
            self.closeEditor.emit(box)

    def updateEditorGeometry(self, editor: QWidget, option: QStyleOptionViewItem, index: Index) -> None:
        box = option.rect.adjusted(self._indent(index), 0, 0, 0)
        box.setWidth(max(box.width(), 130 if isinstance(editor, QComboBox) else 0))
        editor.setGeometry(box)

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        text = index.data(Qt.ItemDataRole.EditRole)
        if isinstance(editor, QComboBox):
            editor.setCurrentIndex(editor.findText(text))
        _line_of(editor).setText(text)
        _line_of(editor).selectAll()

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        line = _line_of(editor)
        if line.isModified() or line.text() != index.data(Qt.ItemDataRole.EditRole):
            model.setData(index, line.text())
        else:  # a cell that was merely opened must not fill the selection
            self._model.write({self._model.address(index): line.text()})


def _line_of(editor: QWidget) -> QLineEdit:
    line = editor.lineEdit() if isinstance(editor, QComboBox) else editor
    assert isinstance(line, QLineEdit)
    return line
