"""The dialog that fills in a country's public holidays."""

from datetime import date, datetime, time

from PySide6.QtCore import QLocale, Qt
from PySide6.QtWidgets import (
    QComboBox,
    QFormLayout,
    QHBoxLayout,
    QSpinBox,
    QTreeWidget,
    QTreeWidgetItem,
    QVBoxLayout,
    QWidget,
)

from lekin_py.gui.common.dialogs import Button, Dialog, button_box
from lekin_py.gui.common.layouts import SPACE, fill
from lekin_py.gui.common.widgets import label
from lekin_py.model.calendars.public_holidays import MOST_YEARS, countries, holiday_names, regions_of
from lekin_py.model.text.formatting import count_text, english_date


def _country_name(code: str) -> str:
    territory = QLocale.codeToTerritory(code)
    return code if territory == QLocale.Country.AnyCountry else QLocale.territoryToString(territory)


class HolidaysDialog(Dialog):
    """Asks for a country, a region and years, and lists their holidays from `first_day` on, to tick."""

    def __init__(self, parent: QWidget, whose: str, first_day: date, years: range, country: str, region: str) -> None:
        super().__init__(parent, "Public holidays")
        self._first_day, self._days = first_day, list[date]()
        self.country, self.region = QComboBox(maxVisibleItems=20), QComboBox(maxVisibleItems=20)
        for name, code in sorted((_country_name(code), code) for code in countries()):
            self.country.addItem(name, code)
        local = QLocale.territoryToCode(QLocale.system().territory())
        self.country.setCurrentIndex(max(self.country.findData(country or local or "US"), 0))
        self.last_year = QSpinBox(minimum=years[0], maximum=min(years[0] + MOST_YEARS, 9998), value=years[-1])
        self.holidays = QTreeWidget(columnCount=2)
        self.holidays.setHeaderHidden(True)
        self.holidays.setRootIsDecorated(False)
        self._count, self.buttons = label("", "faint", wrap=True), button_box(self)
        self.buttons.button(Button.Ok).setText("Fill in")
        form, span = QFormLayout(), QHBoxLayout()
        fill(span, label(f"{years[0]} to"), self.last_year, SPACE)
        form.addRow("For", label(whose))
        form.addRow("&Country", self.country)
        form.addRow("&Region", self.region)
        form.addRow("Years", span)
        fill(QVBoxLayout(self), form, self.holidays, self._count, self.buttons, growing=[self.holidays])
        self.resize(440, 500)
        self.country.currentIndexChanged.connect(self._list_regions)
        self.region.currentIndexChanged.connect(self._list_holidays)
        self.last_year.valueChanged.connect(self._list_holidays)
        self.holidays.itemChanged.connect(self._show_count)
        self._list_regions()
        self.region.setCurrentIndex(max(self.region.findData(region), 0))

    def _list_regions(self) -> None:
        self.region.clear()
        self.region.addItem("Nationwide holidays only", "")
        for code, name in sorted(regions_of(self.country.currentData()).items(), key=lambda region: region[1]):
            self.region.addItem(name, code)
        self.region.setEnabled(self.region.count() > 1)

    def _list_holidays(self) -> None:
        years = range(self.last_year.minimum(), self.last_year.value() + 1)
        yearly = (holiday_names(self.country.currentData(), self.region.currentData(), year) for year in years)
        names = {day: name for each in yearly for day, name in each.items() if day >= self._first_day}
        self.holidays.clear()
        self._days = list(names)
        for day, name in names.items():
            item = QTreeWidgetItem([english_date(datetime.combine(day, time()), "%a %e %b %Y"), name])
            item.setCheckState(0, Qt.CheckState.Checked)
            self.holidays.addTopLevelItem(item)
        self.holidays.resizeColumnToContents(0)
        self._show_count()

    def _show_count(self) -> None:
        count = len(self.days())
        told = f"{count_text(count, 'day')} will be closed. Untick those on which you work."
        self._count.setText(told if self._days else "No holidays are known for these years.")
        self.buttons.button(Button.Ok).setEnabled(count > 0)

    def days(self) -> list[date]:
        """The days that are ticked."""
        items = map(self.holidays.topLevelItem, range(len(self._days)))
        return [
            day
            for day, item in zip(self._days, items, strict=True)
            if item and item.checkState(0) == Qt.CheckState.Checked
        ]
