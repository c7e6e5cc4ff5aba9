"""The table of the staffing what-if: a row for each crew."""

from PySide6.QtGui import QColor
from PySide6.QtWidgets import QHeaderView, QTableWidget, QTableWidgetItem

from lekin_py.engine.staffing.study import Study, Variant
from lekin_py.gui.common.tables import HEADER_STYLE, LEFT_ALIGNED, RIGHT_ALIGNED, make_plain
from lekin_py.gui.common.theme import theme
from lekin_py.gui.common.widgets import as_tooltip, one_line, sentence
from lekin_py.model.analysis.utilization import CrewLoad
from lekin_py.model.objectives import value_of_cost
from lekin_py.model.problem import Problem
from lekin_py.model.text.formatting import number_text

_TITLES = ("Crew", "Workers", "Utilisation", "One fewer", "As it is", "One more")
_CHANGES = {3: -1, 4: 0, 5: 1}
"""Workers more, by column."""


class StaffingTable(QTableWidget):
    """The objective's value for each crew with one worker fewer, as it is, and with one more."""

    def __init__(self, problem: Problem) -> None:
        super().__init__(len(problem.shop.crews), len(_TITLES))
        self._problem = problem
        make_plain(self)
        self.setEditTriggers(self.EditTrigger.NoEditTriggers)
        self.setSelectionMode(self.SelectionMode.SingleSelection)
        self.setTabKeyNavigation(False)
        header = self.horizontalHeader()
        header.setStyleSheet(HEADER_STYLE)
        for column, title in enumerate(_TITLES):
            self.setHorizontalHeaderItem(column, _item(title, column))
            header.setSectionResizeMode(
                column, QHeaderView.ResizeMode.ResizeToContents if column in (1, 2) else QHeaderView.ResizeMode.Stretch
            )
        for row, crew in enumerate(problem.shop.crews):
            self._put(row, 0, one_line(crew.id), tip=crew.id)
            self._put(row, 1, number_text(crew.size))

    def _variant(self, study: Study, row: int, column: int) -> Variant:
        return study.variants.get((self._problem.shop.crews[row].id, _CHANGES[column]), study.base)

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
                    gap = value_of_cost(self._problem, variant.cost - study.base.cost)
                    change = f"  ({'+' if gap > 0 else '−'}{number_text(abs(gap))})" if gap else ""
                    text = f"{'✓ ' * study.is_proven(variant)}{number_text(value)}{change}"
                    self._put(row, column, text, "bad" if gap > 0 else "good" if gap else "text", text)

    def _put(self, row: int, column: int, text: str, tone: str = "text", tip: str = "") -> None:
        item = _item(text, column)
        item.setForeground(QColor(getattr(theme(), tone)))
        item.setToolTip(as_tooltip(tip))
        self.setItem(row, column, item)


def _item(text: str, column: int) -> QTableWidgetItem:
    item = QTableWidgetItem(text)
    item.setTextAlignment(RIGHT_ALIGNED if column else LEFT_ALIGNED)
    return item
