"""The Week tab: the shifts of one calendar, painted, typed or taken from a pattern."""

from collections.abc import Callable
from datetime import date
from functools import partial

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QHBoxLayout, QMenu, QPushButton, QToolButton, QWidget

from lekin_py.gui.calendars.controls import Remark, chooser, flat_button, hours_field
from lekin_py.gui.calendars.week_grid import WeekGrid
from lekin_py.gui.common.desk import Desk
from lekin_py.gui.common.layouts import SPACE, fill, pages, stack
from lekin_py.gui.common.panel import hint
from lekin_py.gui.common.theme import icon
from lekin_py.gui.common.widgets import label, shortened
from lekin_py.model.calendars.week import DAY_NAMES, PATTERNS, Week, erased, painted, weekly_hours
from lekin_py.model.errors import InputError, listing
from lekin_py.model.shop.parts import WEEKDAYS
from lekin_py.model.shop.shop import Shop
from lekin_py.model.text.formatting import count_text, number_text
from lekin_py.workspace.edits import calendars
from lekin_py.workspace.edits.basics import named
from lekin_py.workspace.edits.days import side_effects
from lekin_py.workspace.edits.typed import read_shifts, spans_text

_HOW = "Drag over closed time to open it, and over a shift to close it. Drag down for several days."


class WeekPage(QWidget):
    """The week grid with its controls."""

    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self._desk, self.calendar = desk, ""
        self.grid, self.remark, self._days, self._total = WeekGrid(), Remark(), label("", "faint"), label("", "faint")
        self.chooser, self.hours, self.give = chooser("Calendar"), hours_field("closed"), QPushButton()
        self.add, self.patterns = flat_button("Add calendar"), flat_button("Usual patterns")
        self._lay_out()
        self.patterns.setMenu(menu := QMenu(self))
        for name, week in PATTERNS.items():
            menu.addAction(name, partial(self._take_pattern, week))
        self.chooser.activated.connect(lambda: self.choose(self.chooser.currentData()))
        self.add.clicked.connect(self._add)
        self.give.clicked.connect(
            lambda: self._edit("Give calendar", partial(calendars.give_calendar, name=self.calendar))
        )
        self.hours.editingFinished.connect(self._take_typed)
        self.hours.returnPressed.connect(self._end_typing)
        self.grid.moved.connect(self._show_hours)
        self.grid.picked.connect(lambda: self._stroke(self.grid.erases))
        self.grid.cleared.connect(lambda: self._stroke(erases=True))
        self.grid.typing_wanted.connect(self._start_typing)

    def _lay_out(self) -> None:
        self.patterns.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        top, bottom = QHBoxLayout(), QHBoxLayout()
        fill(top, self.chooser, self.add, SPACE, self.patterns)
        fill(bottom, self._days, self.hours, self._total, self.give, growing=[self.hours])
        for row in (top, bottom):
            row.setContentsMargins(8, 5, 10, 0)
            row.setSpacing(8)
        self._days.setMinimumWidth(self.fontMetrics().horizontalAdvance("Wednesday "))
        stack(editor := QWidget(), self.grid, bottom, growing=[self.grid])
        self._pages = pages(editor, hint("Machines work around the clock. For shifts, add a calendar above."))
        stack(self, top, self._pages, self.remark, growing=[self._pages])

    def choose(self, calendar: str) -> None:
        self.calendar = calendar
        self.refresh()

    def refresh(self) -> None:
        shop = self._desk.state.shop
        names = [calendar.id for calendar in shop.calendars if calendars.base_of(shop, calendar) is calendar]
        self.calendar = self.calendar if self.calendar in names else next(iter(names), "")
        with QSignalBlocker(self.chooser):
            self.chooser.clear()
            for name in names:
                self.chooser.addItem(icon("calendar-blank-outline"), shortened(name), name)
            self.chooser.setCurrentIndex(names.index(self.calendar) if names else -1)
        self.add.setIcon(icon("calendar-plus"))
        self.patterns.setIcon(icon("view-week-outline"))
        self._pages.setCurrentIndex(0 if names else 1)
        for widget in (self.chooser, self.patterns):
            widget.setVisible(bool(names))
        self.remark.say([])
        if names:
            self._show_calendar(shop)

    def _show_calendar(self, shop: Shop) -> None:
        self.grid.week = named(shop.calendars, self.calendar, "calendar").week
        self.grid.update()
        self._show_hours()
        self._total.setText(f"{number_text(round(weekly_hours(self.grid.week), 2))} h a week")
        users = calendars.users_of(shop, calendars.with_variants(shop, self.calendar))
        without = calendars.machines_without_calendar(shop)
        self.give.setText(f"Give it to {count_text(without, 'machine')} without one")
        self.give.setVisible(bool(without) and not users)
        used = (
            f"Used by {listing(users, 4)}."
            if users
            else "Nobody uses it yet; machines and crews get it in the Machines window."
        )
        self.remark.say([used, _HOW], "faint")

    def _show_hours(self) -> None:
        first, last = self.grid.days[0], self.grid.days[-1]
        self._days.setText(DAY_NAMES[first] if first == last else f"{DAY_NAMES[first][:3]} to {DAY_NAMES[last][:3]}")
        self.hours.setText(spans_text(self.grid.week.get(WEEKDAYS[first], ())))

    def _start_typing(self) -> None:
        self.hours.setFocus()
        self.hours.selectAll()

    def _end_typing(self) -> None:
        self._take_typed()
        if not self.hours.isModified():
            self.grid.setFocus()

    def _take_typed(self) -> None:
        def typed(shop: Shop) -> Shop:
            days = {WEEKDAYS[day]: read_shifts(self.hours.text()) for day in self.grid.days}
            return calendars.change_calendars(shop, {(self.calendar, None): days})

        if self.hours.isModified() and self._edit("Change shifts", typed):
            self._show_hours()

    def _stroke(self, erases: bool) -> None:
        week = (erased if erases else painted)(self.grid.week, self.grid.days, self.grid.span)
        self._edit("Erase shifts" if erases else "Paint shifts", partial(self._with_week, week))

    def _take_pattern(self, week: Week) -> None:
        self._edit("Take shift pattern", partial(self._with_week, week))

    def _with_week(self, week: Week, shop: Shop) -> Shop:
        return calendars.change_calendars(shop, {(self.calendar, None): {day: week.get(day) for day in WEEKDAYS}})

    def _add(self) -> None:
        def added(before: Shop) -> Shop:
            shop, self.calendar = calendars.add_calendar(before, date.today())
            return shop

        self._edit("Add calendar", added)

    def _edit(self, step: str, change: Callable[[Shop], Shop]) -> bool:
        """Make an edit, or say why it is refused. Tell whether it was made."""
        before = self._desk.state.shop
        try:
            self._desk.edit_shop(step, shop := change(before))
        except InputError as error:
            self.remark.say([f"Not changed: {error}."], "bad")
            return False
        if shop.time != before.time:
            self.remark.say(side_effects(before, shop))
        return True
