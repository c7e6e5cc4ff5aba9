"""The Month tab: whose days are shown, what a click makes of a day, and the edits that follow."""

from collections.abc import Callable
from datetime import date, datetime, time

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QButtonGroup, QHBoxLayout, QWidget

from lekin_py.gui.calendars.controls import Remark, chooser, flat_button, hours_field
from lekin_py.gui.calendars.day_texts import DayTexts, days_text, hours_text
from lekin_py.gui.calendars.month_grid import MonthGrid
from lekin_py.gui.common.desk import Desk
from lekin_py.gui.common.layouts import SPACE, fill, stack
from lekin_py.gui.common.theme import icon
from lekin_py.gui.common.widgets import label, shortened
from lekin_py.model.calendars.week import Shift, as_shifts
from lekin_py.model.errors import InputError
from lekin_py.model.shop.shop import Shop
from lekin_py.model.shop.ticks import parse_date
from lekin_py.model.text.formatting import english_date
from lekin_py.workspace.edits import days as edits
from lekin_py.workspace.edits.days import WHOLE_SHOP, Subject
from lekin_py.workspace.edits.typed import read_shifts

OFF, EXTRA = "off", "extra"
_KINDS = {
    "shop": ("factory", "Holiday", "flag-variant"),
    "calendar": ("calendar-blank-outline", "Holiday", "flag-variant"),
    "machine": ("cog-outline", "Down time", "wrench"),
    "crew": ("account-multiple-outline", "Absence", "account-off"),
    "worker": ("account-outline", "Absence", "account-off"),
}
"""For each kind of subject its icon, and the name and the icon of its day off."""
_HOW = (
    "Click a day, and again to take it back. Drag or hold Shift for several days. A right click or Delete clears a day."
)


class MonthPage(QWidget):
    """The month view with its controls. `name_of` gives the name of a public holiday, or nothing."""

    subject_changed = Signal()

    def __init__(self, desk: Desk, name_of: Callable[[date], str]) -> None:
        super().__init__()
        self._desk, self._name_of = desk, name_of
        self.subject, self._subjects = WHOLE_SHOP, dict[Subject, str]()
        self._took_back = False
        self._typed: dict[str, str] = {}
        """The hours that were typed for each mode."""
        self.grid, self.remark, self.title = MonthGrid(), Remark(), label("", "heading")
        self.chooser, self.hours = chooser("Whose days"), hours_field("all day")
        self.earlier = flat_button(tip="The month before (Page Up)")
        self.later = flat_button(tip="The next month (Page Down)")
        self.modes = {OFF: flat_button("Holiday"), EXTRA: flat_button("Extra shift")}
        self.holidays = flat_button("Public holidays…")
        self._lay_out()
        self.chooser.activated.connect(lambda: self.choose(Subject(*self.chooser.currentData())))
        self.hours.textEdited.connect(lambda text: self._typed.update({self.mode: text}))
        self.hours.returnPressed.connect(self.grid.setFocus)
        self.earlier.clicked.connect(lambda: self.grid.turn(-1))
        self.later.clicked.connect(lambda: self.grid.turn(1))
        self.grid.moved.connect(self._show_choice)
        self.grid.picked.connect(lambda continues: self.edit(lambda shop: self._toggle(shop, continues)))
        self.grid.cleared.connect(lambda: self.edit(self._clear))

    def _lay_out(self) -> None:
        group = QButtonGroup(self)
        self.hours.setMaximumWidth(150)
        for button in self.modes.values():
            button.setCheckable(True)
            button.setProperty("role", "choice")
            group.addButton(button)
        self.modes[OFF].setChecked(True)
        self.modes[OFF].toggled.connect(self._show_hours)
        self.title.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.title.setMinimumWidth(self.fontMetrics().horizontalAdvance("September 20000"))
        first, second = QHBoxLayout(), QHBoxLayout()
        fill(first, label("For", "faint"), self.chooser, SPACE, self.earlier, self.title, self.later)
        fill(second, label("A click makes", "faint"), *self.modes.values(), self.hours, SPACE, self.holidays)
        for row in (first, second):
            row.setContentsMargins(8, 5, 6, 0)
            row.setSpacing(5)
        stack(self, first, second, self.grid, self.remark, growing=[self.grid])

    @property
    def mode(self) -> str:
        return OFF if self.modes[OFF].isChecked() else EXTRA

    def start_afresh(self) -> None:
        """Forget what was chosen for another shop."""
        self.subject, self._typed = WHOLE_SHOP, {}
        self.grid.first_day = date.min
        self.modes[OFF].setChecked(True)

    def choose(self, subject: Subject) -> None:
        self.subject = subject
        self.refresh()
        self.subject_changed.emit()

    def refresh(self) -> None:
        shop = self._desk.state.shop
        self._list_subjects(shop)
        _, day_off, its_icon = _KINDS[self.subject.kind]
        self.modes[OFF].setText(day_off)
        self.modes[EXTRA].setEnabled(self.subject.kind != "worker")
        self.modes[EXTRA].setToolTip("" if self.subject.kind != "worker" else "Only the whole crew can have one")
        if self.subject.kind == "worker":
            self.modes[OFF].setChecked(True)
        for button, name in (
            (self.modes[OFF], its_icon),
            (self.modes[EXTRA], "plus-circle"),
            (self.earlier, "chevron-left"),
            (self.later, "chevron-right"),
            (self.holidays, "earth"),
        ):
            button.setIcon(icon(name))
        first_day = parse_date(shop.time.origin or "").date()
        if first_day != self.grid.first_day:
            self.grid.show_day(first_day)
        self.grid.show_texts(DayTexts(shop, self.subject, self._name_of).of, first_day)
        self._show_hours()
        self._show_choice()
        self.remark.say([_HOW], "faint")

    def _list_subjects(self, shop: Shop) -> None:
        subjects, icons = edits.subjects_of(shop), {kind: icon(names[0]) for kind, names in _KINDS.items()}
        self.subject = self.subject if self.subject in subjects else WHOLE_SHOP
        with QSignalBlocker(self.chooser):
            self.chooser.clear()
            before = WHOLE_SHOP
            for subject, name in subjects.items():
                if subject.kind not in (before.kind, "worker"):
                    self.chooser.insertSeparator(self.chooser.count())
                self.chooser.addItem(icons[subject.kind], shortened(name), tuple(before := subject))
                if subject == self.subject:
                    self.chooser.setCurrentIndex(self.chooser.count() - 1)
        self._subjects = subjects

    def _show_hours(self) -> None:
        shop = self._desk.state.shop
        usual = edits.usual_extra_shift(shop, self.subject) if self.mode == EXTRA else []
        self.hours.setPlaceholderText(hours_text(usual) or "all day")
        self.hours.setText(self._typed.get(self.mode, hours_text(usual)))

    def _show_choice(self) -> None:
        days = self.grid.days
        self.title.setText(english_date(datetime.combine(self.grid.month, time()), "%B %Y"))
        told = self.grid.text_of(days[0]).told if len(days) == 1 else [f"{days_text(days)}: {len(days)} days."]
        self.grid.setAccessibleDescription(" ".join(told))
        self.remark.say(told)

    def edit(self, change: Callable[[Shop], tuple[str, Shop, list[str]]]) -> None:
        """Make an edit, which gives its name for Undo, the shop and what to say of it. Or say why it is refused."""
        before = self._desk.state.shop
        try:
            step, shop, told = change(before)
            self._desk.edit_shop(step, shop)
        except InputError as error:
            self.remark.say([f"Not changed: {error}."], "bad")
        else:
            self.remark.say([*told, *edits.side_effects(before, shop)])

    def _toggle(self, shop: Shop, continues: bool) -> tuple[str, Shop, list[str]]:
        """Give the chosen days what a click makes, or take it from them if they all have it."""
        subject, days, hours = self.subject, self.grid.days, self._read_hours(shop)
        if self.mode == OFF:
            what, added = _KINDS[subject.kind][1], edits.add_days_off(shop, subject, days, hours)
        else:
            what, added = "Extra shift", edits.set_extra_shifts(shop, subject, days, hours)
        self._took_back = self._took_back if continues else added == shop
        if self._took_back:
            return f"Remove {what.lower()}", self._taken_back(shop, hours), [self._about(f"{what} removed")]
        told = [self._about(f"{what} {hours_text(hours)}".strip())]
        if self.mode == EXTRA:
            told += [*edits.hindrances(added, subject, days, hours), *edits.shifts_shortened(shop, added)]
        elif subject.kind in ("shop", "calendar") and edits.has_extra_shift(added, subject, days):
            told.append("The extra shift is still worked.")
        return f"Add {what.lower()}", added, told

    def _taken_back(self, shop: Shop, hours: list[Shift]) -> Shop:
        if self.mode == OFF:
            removed, reason = edits.remove_days_off(shop, self.subject, self.grid.days, hours), "nothing is worked then"
        else:
            removed = edits.set_extra_shifts(shop, self.subject, self.grid.days, [])
            reason = f"{hours_text(hours)} is worked anyway; type other hours"
        if removed == shop and len(self.grid.days) == 1:
            raise InputError(reason)
        if removed == shop:
            raise InputError("there is nothing to add or to take back on these days")
        return removed

    def _clear(self, shop: Shop) -> tuple[str, Shop, list[str]]:
        cleared = edits.clear_days(shop, self.subject, self.grid.days)
        if cleared == shop:
            raise InputError(
                f"{self._subjects[self.subject]} has nothing of its own then; the rest is cleared where it was entered"
            )
        return "Clear days", cleared, [self._about("Cleared")]

    def _about(self, what: str) -> str:
        name = "the whole shop" if self.subject == WHOLE_SHOP else self._subjects[self.subject]
        return f"{what} for {name}: {days_text(self.grid.days)}."

    def _read_hours(self, shop: Shop) -> list[Shift]:
        hours = as_shifts(read_shifts(self.hours.text()))
        return hours or (edits.usual_extra_shift(shop, self.subject) if self.mode == EXTRA else [])
