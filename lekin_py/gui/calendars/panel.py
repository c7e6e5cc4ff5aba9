"""The Calendar window and its commands."""

from contextlib import suppress
from datetime import date

from PySide6.QtCore import QSettings, QSize
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QLineEdit, QPushButton, QTabWidget, QVBoxLayout, QWidget

from lekin_py.gui.calendars.holidays_dialog import HolidaysDialog
from lekin_py.gui.calendars.month_page import MonthPage
from lekin_py.gui.calendars.week_page import WeekPage
from lekin_py.gui.common.actions import Command, Entries
from lekin_py.gui.common.desk import Desk
from lekin_py.gui.common.dialogs import run_dialog
from lekin_py.gui.common.layouts import SPACE, fill, pages, stack
from lekin_py.gui.common.panel import Panel, hint
from lekin_py.gui.common.widgets import label, sentence, shortened
from lekin_py.model.calendars.public_holidays import holiday_names, years_spanned
from lekin_py.model.errors import InputError
from lekin_py.model.shop.ticks import SECONDS_IN, from_ticks, has_dates, parse_date
from lekin_py.model.text.formatting import count_text
from lekin_py.workspace.edits import calendars, days
from lekin_py.workspace.edits.days import WHOLE_SHOP, Subject
from lekin_py.workspace.edits.typed import date_text, read_date

_COUNTRY, _REGION = "holidays/country", "holidays/region"


class DatesPage(QWidget):
    """What a shop without dates sees: what a calendar needs, and the step to it."""

    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self._desk = desk
        self.unit, self.start = QComboBox(), QLineEdit()
        for unit in SECONDS_IN:
            self.unit.addItem(f"{unit}s", unit)
        self.start.setMinimumWidth(self.fontMetrics().horizontalAdvance("2000-00-00 00:00") + 16)
        self.button, self.fault = QPushButton("Use dates"), hint()
        self.button.setProperty("role", "primary")
        self.fault.setProperty("role", "bad")
        need = hint(
            "Shifts and holidays need dates, and this shop has none yet. "
            "Say what its times count, and when time 0 is. The numbers stay as they are."
        )
        row = QHBoxLayout()
        fill(row, SPACE, label("Times count"), self.unit, label("from"), self.start, self.button, SPACE)
        fill(QVBoxLayout(self), SPACE, need, row, self.fault, SPACE)
        self.button.clicked.connect(self._use_dates)
        self.start.returnPressed.connect(self._use_dates)

    def refresh(self) -> None:
        scale = calendars.proposed_scale(self._desk.state.shop, date.today())
        self.unit.setCurrentIndex(self.unit.findData(scale.unit))
        self.start.setText(str(scale.origin).replace("T", " "))
        self.fault.clear()

    def _use_dates(self) -> None:
        try:
            scale = {"unit": self.unit.currentData(), "origin": date_text(read_date(self.start.text()), "T")}
            self._desk.edit_shop("Use dates", calendars.change_settings(self._desk.state.shop, scale))
        except InputError as error:
            self.fault.setText(sentence(str(error)))


class CalendarPanel(Panel):
    """The Calendar window. The settings keep the country whose holidays were last filled in, for their names."""

    def __init__(self, desk: Desk, settings: QSettings) -> None:
        super().__init__(desk)
        self._settings = settings
        self.month, self.week, self.dates = MonthPage(desk, self._holiday_name), WeekPage(desk), DatesPage(desk)
        self.tabs = QTabWidget(documentMode=True)
        self.tabs.addTab(self.month, "Month")
        self.tabs.addTab(self.week, "Week")
        self._pages = pages(self.tabs, self.dates)
        stack(self, self._pages)
        self.month.holidays.clicked.connect(self.fill_in_holidays)
        self.month.subject_changed.connect(self._follow_subject)
        desk.opened.connect(self.month.start_afresh)
        self.refresh_on([desk.changed, desk.theme_changed])

    def minimumSizeHint(self) -> QSize:
        """A day needs room for a word or two."""
        return QSize(560, 380).expandedTo(super().minimumSizeHint())

    def refresh(self) -> None:
        is_dated = has_dates(self.desk.state.shop.time)
        self._pages.setCurrentWidget(self.tabs if is_dated else self.dates)
        for page in (self.month, self.week) if is_dated else (self.dates,):
            page.refresh()

    def commands(self) -> Entries:
        has_shop = self.desk.has_shop
        return [
            Command(
                "calendar-month",
                "Holida&ys, extra shifts and absences",
                self.show_month,
                "F9",
                "calendar-month-outline",
                has_shop,
            ),
            Command("calendar-week", "Wee&kly shifts", self.show_week, "Shift+F9", "view-week-outline", has_shop),
            Command("calendar-holidays", "Public holidays…", self.fill_in_holidays, "", "earth", has_shop),
        ]

    def show_month(self) -> None:
        self._show(self.month)

    def show_week(self) -> None:
        self._show(self.week)

    def show_subject(self, subject: Subject) -> None:
        """Show the week of a calendar, or the month of anyone else."""
        self._show(self.week if subject.kind == "calendar" else self.month)
        if has_dates(self.desk.state.shop.time):
            self.month.choose(subject)

    def _show(self, page: MonthPage | WeekPage) -> None:
        self.reveal()
        self.tabs.setCurrentWidget(page)
        (page.grid if has_dates(self.desk.state.shop.time) else self.dates.start).setFocus()

    def _follow_subject(self) -> None:
        shop = self.desk.state.shop
        if self.month.subject != WHOLE_SHOP and (own := days.calendars_of(shop, self.month.subject)):
            self.week.choose(calendars.base_of(shop, own[0]).id)

    @property
    def _place(self) -> tuple[str, str]:
        return str(self._settings.value(_COUNTRY, "")), str(self._settings.value(_REGION, ""))

    def _holiday_name(self, day: date) -> str:
        with suppress(InputError):  # the settings may name a region that the library no longer has
            return holiday_names(*self._place, day.year).get(day, "") if self._place[0] else ""
        return ""

    def fill_in_holidays(self) -> None:
        """Ask for public holidays: for the calendar that is chosen, or else for the whole shop."""
        self.show_month()
        before, timetable = self.desk.state.shop, self.desk.shown
        if not has_dates(before.time):
            return
        subject = self.month.subject if self.month.subject.kind == "calendar" else WHOLE_SHOP
        years = years_spanned(before, from_ticks(max(timetable.completion, default=0), before.time) if timetable else 0)
        whose, first_day = shortened(subject.name) or "the whole shop", parse_date(before.time.origin or "").date()
        dialog = HolidaysDialog(self, whose, first_day, years, *self._place)
        if run_dialog(dialog):
            self._settings.setValue(_COUNTRY, dialog.country.currentData())
            self._settings.setValue(_REGION, dialog.region.currentData())
            self.month.choose(subject)
            told = [f"Closed on {count_text(len(chosen := dialog.days()), 'public holiday')}: {whose}."]
            self.month.edit(lambda shop: ("Fill in public holidays", days.add_days_off(shop, subject, chosen), told))
