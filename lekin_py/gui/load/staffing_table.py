"""The tables of the staffing what-if: what would help most, and a row for each crew."""

from collections.abc import Collection, Sequence

from PySide6.QtCore import QSignalBlocker
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QHeaderView, QTableWidget, QTableWidgetItem

from lekin_py.engine.staffing.study import Study, Variant, gain_text
from lekin_py.gui.common.tables import HEADER_STYLE, LEFT_ALIGNED, RIGHT_ALIGNED, make_plain
from lekin_py.gui.common.theme import theme
from lekin_py.gui.common.widgets import as_tooltip, one_line, sentence
from lekin_py.model.analysis.utilization import CrewLoad
from lekin_py.model.problem import Problem
from lekin_py.model.text.formatting import number_text

_TITLES = ("Crew", "Workers", "Utilisation", "One fewer", "As it is", "One more")
_CHANGES = {3: -1, 4: 0, 5: 1}
"""Workers more, by column."""


class _Table(QTableWidget):
    """A plain table that is only read. Its `narrow` columns are as wide as their contents."""

    def __init__(self, rows: int, titles: Sequence[str], narrow: Collection[int]) -> None:
        super().__init__(rows, len(titles))
        make_plain(self)
        self.setEditTriggers(self.EditTrigger.NoEditTriggers)
        self.setSelectionMode(self.SelectionMode.SingleSelection)
        self.setTabKeyNavigation(False)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 9)
        header, modes = self.horizontalHeader(), QHeaderView.ResizeMode
        header.setStyleSheet(HEADER_STYLE)
        for column, title in enumerate(titles):
            self.setHorizontalHeaderItem(column, _item(title, column))
            header.setSectionResizeMode(column, modes.ResizeToContents if column in narrow else modes.Stretch)

    def _put(self, row: int, column: int, text: str, tone: str = "text", tip: str = "") -> None:
        item = _item(text, column)
        item.setForeground(QColor(getattr(theme(), tone)))
        item.setToolTip(as_tooltip(tip))
        self.setItem(row, column, item)


class RankingTable(_Table):
    """The shop as it is, and then the additions by what they gain."""

    def __init__(self) -> None:
        super().__init__(0, ("What would help", "Utilisation", "Value", "Gain", "Verdict"), (1, 2, 3, 4))
        self.setSelectionBehavior(self.SelectionBehavior.SelectRows)
        self.horizontalHeader().setMinimumSectionSize(90)
        self._variants: list[Variant] = []

    def chosen(self) -> Variant | None:
        return next((self._variants[index.row()] for index in self.selectedIndexes()), None)

    def show_study(self, study: Study, running: Variant | None) -> None:
        chosen, busy = self.chosen(), study.utilisations()
        self._variants = [study.base, *study.ranking()]
        with QSignalBlocker(self):
            self.clearSelection()
            self.setRowCount(len(self._variants))
            for row, variant in enumerate(self._variants):
                value, gain, is_clear = study.value(variant), study.gain(variant), study.is_clear(variant)
                verdict = gain_text(gain, study.noise_value, is_clear)
                if variant is running:
                    verdict = "running…"
                elif variant is study.base or (running and value is None and not variant.reason):
                    verdict = ""
                tone = "good" if is_clear else "faint"
                self._put(row, 0, one_line(variant.heading), tip=variant.heading)
                self._put(row, 1, f"{busy[variant]:.0%}" if variant in busy else "")
                self._put(row, 2, "" if value is None else f"{'✓ ' * study.is_proven(variant)}{number_text(value)}")
                self._put(row, 3, number_text(gain) if gain else "", tone)
                self._put(row, 4, verdict, tone, sentence(variant.reason))
            if chosen in self._variants:
                self.selectRow(self._variants.index(chosen))


class StaffingTable(_Table):
    """The objective's value for each crew with one worker fewer, as it is, and with one more."""

    def __init__(self, problem: Problem) -> None:
        super().__init__(len(problem.shop.crews), _TITLES, (1, 2))
        self._problem = problem
        for row, crew in enumerate(problem.shop.crews):
            self._put(row, 0, one_line(crew.id), tip=crew.id)
            self._put(row, 1, number_text(crew.size))

    def _variant(self, study: Study, row: int, column: int) -> Variant:
        return study.in_crew(self._problem.shop.crews[row].id, _CHANGES[column])

    def chosen(self, study: Study | None) -> Variant | None:
        index = next((index for index in self.selectedIndexes() if index.column() in _CHANGES), None)
        return None if study is None or index is None else self._variant(study, index.row(), index.column())

    def show_study(self, study: Study, running: Variant | None) -> None:
        load = CrewLoad(study.base.best) if study.base.best else None
        for row, workers in enumerate(self._problem.workers_in):
            self._put(row, 2, f"{load.utilisation(workers):.0%}" if load else "")
            for column in _CHANGES:
                variant = self._variant(study, row, column)
                if variant is running and (variant is not study.base or not variant.best):
                    self._put(row, column, "running…", "faint")
                elif (value := study.value(variant)) is None:
                    self._put(row, column, "no figure" if variant.reason else "", "faint", sentence(variant.reason))
                else:
                    gap = study.objective.value_of(self._problem, variant.cost - study.base.cost)
                    change = f"  ({'+' if gap > 0 else '−'}{number_text(abs(gap))})" if gap else ""
                    text = f"{'✓ ' * study.is_proven(variant)}{number_text(value)}{change}"
                    self._put(row, column, text, "bad" if gap > 0 else "good" if gap else "text", text)


def _item(text: str, column: int) -> QTableWidgetItem:
    item = QTableWidgetItem(text)
    item.setTextAlignment(RIGHT_ALIGNED if column else LEFT_ALIGNED)
    return item
