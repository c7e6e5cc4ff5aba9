"""The page that shows while no shop is open."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QGridLayout, QHBoxLayout, QPushButton, QScrollArea, QSizePolicy, QVBoxLayout, QWidget

from lekin_py.engine.documents import read
from lekin_py.gui.common.layouts import SPACE, fill
from lekin_py.gui.common.theme import application_icon
from lekin_py.gui.common.widgets import as_caption, as_tooltip, label
from lekin_py.model.errors import InputError
from lekin_py.model.text.formatting import count_text
from lekin_py.workspace.samples import sample_paths

_COLUMNS = 4


class SampleCard(QPushButton):
    """The button that opens a sample shop, with its name, note and size."""

    def __init__(self, path: Path) -> None:
        super().__init__()
        shop = read(path)
        self.path = path
        self.setProperty("role", "card")
        self.setAccessibleName(shop.name)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setMinimumSize(190, self.fontMetrics().lineSpacing() * 5 + 36)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Preferred)
        machines = sum(len(center.machines) for center in shop.workcenters)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(14, 12, 14, 12)
        size = label(f"{count_text(len(shop.jobs), 'job')} · {count_text(machines, 'machine')}", "faint")
        fill(layout, label(shop.name, "heading"), label(shop.note, wrap=True), SPACE, size)


class WelcomePage(QScrollArea):
    """The buttons to begin with, the recent files and the samples."""

    chosen = Signal(Path)
    left = Signal()

    def __init__(self, main_actions: Sequence[QAction], other_actions: Sequence[QAction]) -> None:
        super().__init__()
        self.cards: list[SampleCard] = []
        column = QWidget()
        column.setMaximumWidth(1280)
        layout = QVBoxLayout(column)
        layout.setSpacing(12)
        fill(layout, SPACE, self._heading())
        layout.addSpacing(10)
        layout.addLayout(self._buttons(main_actions, other_actions))
        self._recent = QHBoxLayout()
        layout.addLayout(self._recent)
        layout.addSpacing(14)
        fill(layout, label("Samples", "heading"), self._samples())
        layout.addStretch(2)
        page = QWidget()
        QHBoxLayout(page).addWidget(column)
        self.setWidget(page)
        self.setWidgetResizable(True)
        self.setFrameShape(QScrollArea.Shape.NoFrame)

    def show_recent(self, paths: Sequence[Path], open_title: str | None) -> None:
        while (item := self._recent.takeAt(0)) is not None:
            if (widget := item.widget()) is not None:
                widget.deleteLater()
        if open_title is not None:
            back = QPushButton(f"← Back to {as_caption(open_title)}")
            back.setShortcut("Esc")
            back.clicked.connect(self.left)
            self._recent.addWidget(back)
        if paths:
            self._recent.addWidget(label("Recent", "heading"))
        for path in paths[:_COLUMNS]:
            name = self.fontMetrics().elidedText(path.name, Qt.TextElideMode.ElideMiddle, 180)
            button = QPushButton(as_caption(name))
            button.setToolTip(as_tooltip(str(path)))
            button.clicked.connect(lambda _=False, path=path: self.chosen.emit(path))
            self._recent.addWidget(button)
        self._recent.addStretch()

    def _heading(self) -> QGridLayout:
        logo = label()
        logo.setPixmap(application_icon().pixmap(64, 64))
        layout = QGridLayout()
        layout.setVerticalSpacing(0)
        layout.addWidget(logo, 0, 0, 2, 1)
        layout.addWidget(label("lekin-py", "title"), 0, 1)
        layout.addWidget(label("Schedules for machine shops", "faint"), 1, 1)
        layout.setColumnStretch(1, 1)
        return layout

    def _buttons(self, main_actions: Sequence[QAction], other_actions: Sequence[QAction]) -> QHBoxLayout:
        layout = QHBoxLayout()
        for action in (*main_actions, *other_actions):
            button = QPushButton(action.text().replace("&", ""))
            button.setProperty("role", "primary" if action in main_actions else "")
            button.clicked.connect(action.trigger)
            layout.addWidget(button)
        layout.addWidget(label("Or drop a spreadsheet, shop file or LEKIN workspace here.", "faint", wrap=True), 1)
        return layout

    def _samples(self) -> QGridLayout:
        layout = QGridLayout()
        for path in sample_paths():
            try:
                card = SampleCard(path)
            except InputError:
                continue  # a sample that someone has broken must not keep the window from opening
            card.clicked.connect(lambda _=False, path=path: self.chosen.emit(path))
            layout.addWidget(card, *divmod(len(self.cards), _COLUMNS))
            self.cards.append(card)
        return layout
