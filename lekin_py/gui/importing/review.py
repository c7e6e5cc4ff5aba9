"""What an update would change, old → new, with a tick before each change."""

from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QTreeWidget, QTreeWidgetItem, QVBoxLayout, QWidget

from lekin_py.formats.tables.shop_builder.feedback import WHEN_SAVED, written_moment
from lekin_py.gui.common.layouts import fill
from lekin_py.gui.common.theme import icon, theme
from lekin_py.gui.common.widgets import as_tooltip, bolded, label, one_line, sentence
from lekin_py.gui.importing.questions import TypedAnswer
from lekin_py.workspace.updating.changes import Place, TableChange, place_of
from lekin_py.workspace.updating.update import Merged, is_progress, summary_of
from lekin_py.workspace.updating.wording import field_title

_HEADINGS = ("Job", "Operation", "What", "Shop → table", "Remark")
_WIDEST = (240, 160, 160, 520)
_MOST_WARNINGS, _MOST_UNFOLDED = 6, 200
_STYLE = "QTreeView::item { padding: 2px 0; }"
_QUESTIONS, _OWN = "Your decision: tick what is to be as the table has it", "Yours, and kept"
_GROUPS = (_QUESTIONS, "New", "Changed", "Cancelled", "Finished", "Progress", _OWN)


def _group_of(change: TableChange) -> str:
    if change.changed_by != "table":
        return _OWN if change.changed_by == "shop" else _QUESTIONS
    if change.field == "status":
        return str(change.new).capitalize()
    return "Progress" if is_progress(change) else "Changed"


class Review(QWidget):
    """The lower part of the import dialog while it updates the open shop."""

    chosen = Signal(str, str)
    """The choice `now` and its value."""

    def __init__(self) -> None:
        super().__init__()
        self.items: dict[Place, QTreeWidgetItem] = {}
        self._changes: Sequence[TableChange] = ()
        self._by_hand: dict[Place, bool] = {}
        self.summary, self.warnings = label(role="heading", wrap=True), label(role="notice", wrap=True)
        self.warnings.setMargin(6)
        self.now, self.when_saved = TypedAnswer(), QCheckBox("When the file was &saved")
        self.now.setAccessibleName("Progress as of")
        self.now.setToolTip(
            "The moment at which the table was made. What it has no columns for has gone as planned until then"
        )
        self.now.setFixedWidth(self.now.fontMetrics().horizontalAdvance("0" * 20))
        self.tree = QTreeWidget()
        self.tree.setUniformRowHeights(True)
        self.tree.setAlternatingRowColors(True)
        self.tree.setHeaderLabels(_HEADINGS)
        self.tree.setStyleSheet(_STYLE)
        self.tree.setAccessibleName("Changes")
        top, layout = QHBoxLayout(), QVBoxLayout(self)
        layout.setContentsMargins(0, 6, 0, 0)
        fill(top, self.summary, label("Progress as of"), self.now, self.when_saved, growing=[self.summary])
        fill(layout, top, self.warnings, self.tree, growing=[self.tree])
        self._counting = QTimer(self, singleShot=True, interval=0)  # once, however many ticks a group's has changed
        self._counting.timeout.connect(self._count)
        self.tree.itemChanged.connect(lambda: self._counting.start())
        self.tree.expanded.connect(self._fit_columns)
        self.now.editingFinished.connect(self._take_now)
        self.when_saved.clicked.connect(lambda is_ticked: self.chosen.emit("now", WHEN_SAVED if is_ticked else ""))

    def decide(self, change: TableChange) -> bool | None:
        """What the user has ticked or unticked, which outlasts another reading of the table."""
        return self._by_hand.get(place_of(change))

    def settle(self, change: TableChange) -> bool | None:
        """The tick of a change as it stands. A question that has been on show is answered by it."""
        item = self.items.get(place_of(change))
        return None if item is None else item.checkState(0) == Qt.CheckState.Checked

    def show_update(self, update: Merged, chosen_now: str | None) -> None:
        self._changes, self.items = update.changes, {}
        self.now.setText(written_moment(update.now, update.shop.time).replace("T", " "))
        self.when_saved.setChecked(chosen_now == WHEN_SAVED)
        lines = list(map(sentence, update.warnings))
        more = [f"… and {len(lines) - _MOST_WARNINGS:,} more"] * (len(lines) > _MOST_WARNINGS)
        self.warnings.setText("\n".join([*lines[:_MOST_WARNINGS], *more]))
        self.warnings.setToolTip(as_tooltip("\n".join(lines[:60])) if more else "")
        self.warnings.setVisible(bool(lines))
        self.tree.clear()
        for title in _GROUPS:
            if changes := [change for change in update.changes if _group_of(change) == title]:
                self._add_group(title, changes)
        self._fit_columns()
        self.summary.setText(summary_of(update.changes))

    def _fit_columns(self) -> None:
        """Make room for the rows that are unfolded."""
        for column, widest in enumerate(_WIDEST):
            self.tree.resizeColumnToContents(column)
            self.tree.setColumnWidth(column, min(self.tree.columnWidth(column) + 12, widest))

    def _add_group(self, title: str, changes: Sequence[TableChange]) -> None:
        group = QTreeWidgetItem([f"{title} ({len(changes):,})"])
        group.setFont(0, bolded(self.font()))
        group.setFlags(group.flags() | Qt.ItemFlag.ItemIsAutoTristate)
        if title == _QUESTIONS:
            group.setIcon(0, icon("help-circle", theme().accent))
        for change in changes:
            texts = (change.job, change.operation or "", field_title(change.field), change.text, change.remark)
            item = self.items[place_of(change)] = QTreeWidgetItem(group, [one_line(text) for text in texts])
            item.setCheckState(0, Qt.CheckState.Checked if change.is_taken else Qt.CheckState.Unchecked)
            for column in (0, 3, 4):
                item.setToolTip(column, as_tooltip(texts[column]))
        self.tree.addTopLevelItem(group)
        group.setFirstColumnSpanned(True)
        group.setExpanded(title == _QUESTIONS or (title != _OWN and len(changes) <= _MOST_UNFOLDED))

    def _count(self) -> None:
        ticked = [replace(change, is_taken=bool(self.settle(change))) for change in self._changes]
        for old, new in zip(self._changes, ticked, strict=True):
            if old.is_taken != new.is_taken or place_of(new) in self._by_hand:
                self._by_hand[place_of(new)] = new.is_taken
        self.summary.setText(summary_of(ticked))

    def _take_now(self) -> None:
        if self.now.isModified():
            self.now.setModified(False)
            self.chosen.emit("now", self.now.text().strip())
