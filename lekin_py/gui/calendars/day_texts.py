"""What the month view says of each day: its hours, and its holidays, extra shifts, down times and absences."""

from collections.abc import Callable, Iterable, Sequence
from datetime import date, datetime, time
from typing import NamedTuple

from lekin_py.gui.common.widgets import one_line
from lekin_py.model.calendars.days import (
    Period,
    dated,
    dated_times,
    endless_week,
    extra_shifts_on,
    is_off,
    shifts_on,
    within,
    working_day,
)
from lekin_py.model.calendars.week import DAY, Shift, Week, as_written, weekly_hours, without
from lekin_py.model.errors import listing
from lekin_py.model.shop.parts import Calendar, Crew, worker_ids
from lekin_py.model.shop.shop import Shop
from lekin_py.model.shop.working_time import merged
from lekin_py.model.text.formatting import english_date
from lekin_py.workspace.edits.calendars import base_of, users_of
from lekin_py.workspace.edits.days import Subject, calendars_of, holder_of, subjects_of

_MOST_BARS = 4
_ALL_WEEK = 7 * 24
_WHOLE = "all day"


class Mark(NamedTuple):
    """One line in a day's cell, and the sentence that it is short for. `tone` names a colour of the theme."""

    icon: str
    tone: str
    text: str
    """It has a line break where it is best broken."""
    told: str


class DayText(NamedTuple):
    """What a day's cell shows."""

    hours: str
    """From the first opening to the last closing; empty if nothing is worked."""
    bars: list[list[Shift]]
    """The open hours of each calendar."""
    is_off: bool
    marks: list[Mark]
    told: list[str]
    """All of it in sentences."""


def hours_text(shifts: Iterable[Shift]) -> str:
    """Hours as on a notice board: 7–12, 12:30–15:30."""
    return ", ".join("–".join(t.removesuffix(":00").removeprefix("0") for t in pair) for pair in as_written(shifts))


def days_text(days: Sequence[date]) -> str:
    """One day, or the first and the last of several."""
    ends = dict.fromkeys([days[0], days[-1]])
    return " to ".join(english_date(datetime.combine(day, time()), "%a %e %b") for day in ends)


def _from_midnight(periods: Iterable[Period], day: date) -> list[Shift]:
    midnight = datetime.combine(day, time())
    return [(start - midnight, end - midnight) for start, end in merged(periods)]


class _Stops(NamedTuple):
    """The down times of a machine, or the absences of a worker."""

    subject: Subject
    name: str
    week: Week
    periods: list[Period]


class DayTexts:
    """Describes the days of a subject. `name_of` gives the name of a public holiday, or nothing."""

    def __init__(self, shop: Shop, subject: Subject, name_of: Callable[[date], str]) -> None:
        self._shop, self._subject, self._name_of = shop, subject, name_of
        endless = Calendar("", endless_week(shop.time))
        self._calendars = calendars_of(shop, subject) or [endless]
        self._closed = {calendar.id: dated(calendar.closed) for calendar in self._calendars}
        self._open = {calendar.id: dated(calendar.open) for calendar in self._calendars}
        self._bases = [c for c in self._calendars if len(self._calendars) == 1 or base_of(shop, c) is c]
        # An oven that never closes would make every Sunday look like a working day of the shop.
        telling = [c for c in self._bases if weekly_hours(c.week) < _ALL_WEEK and users_of(shop, [c.id])]
        self._shown = telling or self._bases
        weeks = {None: endless.week} | {calendar.id: calendar.week for calendar in shop.calendars}
        self._stops = [
            _Stops(each, name, weeks[holder.calendar], dated_times(spans, shop.time))
            for each, name in subjects_of(shop).items()
            if each.kind in ("machine", "worker") and self._concerns(each)
            for holder in [holder_of(shop, each)]
            if (spans := holder.away.get(each.name) if isinstance(holder, Crew) else holder.down)
        ]

    def _concerns(self, other: Subject) -> bool:
        if self._subject.kind == "calendar":
            return holder_of(self._shop, other).calendar in self._closed
        is_in_crew = (self._subject.kind, self._subject.name, "worker") == ("crew", other.owner, other.kind)
        return self._subject in (other, Subject()) or is_in_crew

    def of(self, day: date) -> DayText:
        own_stops = self._own_stops()
        worked = [(calendar, _from_midnight(self._worked(calendar, day, own_stops), day)) for calendar in self._shown]
        variants = (calendar for calendar in self._calendars if calendar not in self._bases)
        extra = [period for c in variants for period in extra_shifts_on(self._open[c.id], c.week, day)]
        every = merged([*(shift for _, shifts in worked for shift in shifts), *_from_midnight(extra, day)])
        marks = [*self._holidays(day), *self._extra_shifts(day), *self._absences(day)]
        is_day_off = not every and all(is_off(c.week, day, self._closed[c.id] + own_stops) for c in self._shown)
        hours = [f"{c.id}: " * (len(worked) > 1) + (hours_text(shifts) or "closed") for c, shifts in worked]
        return DayText(
            hours_text([(every[0][0], min(every[-1][1], every[0][0] + DAY))]) if every else "",
            [shifts for _, shifts in worked] if len(worked) <= _MOST_BARS else [every],
            is_day_off,
            marks,
            [f"{days_text([day])}: {'; '.join(hours)}.", *(f"{mark.told}." for mark in marks)],
        )

    def _own_stops(self) -> list[Period]:
        """When the subject itself is down or away. A crew is away while all its workers are."""
        if self._subject.kind in ("shop", "calendar") or not self._stops:
            return []
        holder, periods = holder_of(self._shop, self._subject), self._stops[0].periods
        if self._subject.kind == "crew" and isinstance(holder, Crew) and len(self._stops) < len(worker_ids(holder)):
            return []
        for other in self._stops[1:]:
            periods = without(periods, without(periods, other.periods))
        return periods

    def _worked(self, calendar: Calendar, day: date, stops: list[Period]) -> list[Period]:
        shifts = without(shifts_on(calendar.week, day), self._closed[calendar.id])
        return without(shifts + extra_shifts_on(self._open[calendar.id], calendar.week, day), stops)

    def _holidays(self, day: date) -> list[Mark]:
        hours = {c.id: _stop_text(c.week, day, self._closed[c.id]) for c in self._calendars}
        marks = []
        for text, calendars in self._grouped(hours).items():
            name = self._name_of(day) or "Holiday" if text == _WHOLE else f"Closed {text}"
            who = self._who(calendars, self._bases)
            marks.append(
                Mark("flag-variant", "bad", name + f"\n{one_line(who)}" * bool(who), name + f" for {who}" * bool(who))
            )
        return marks

    def _extra_shifts(self, day: date) -> list[Mark]:
        hours = {
            c.id: hours_text(_from_midnight(extra_shifts_on(self._open[c.id], c.week, day), day))
            for c in self._calendars
        }
        marks = []
        for text, calendars in self._grouped(hours).items():
            who = self._who(calendars, self._shown)
            marks.append(
                Mark(
                    "plus-circle", "good", f"{text}\n{one_line(who)}", f"Extra shift {text}" + f" for {who}" * bool(who)
                )
            )
        return marks

    def _grouped(self, texts: dict[str, str]) -> dict[str, list[Calendar]]:
        groups: dict[str, list[Calendar]] = {}
        for calendar in (each for each in self._calendars if texts[each.id]):
            groups.setdefault(texts[calendar.id], []).append(calendar)
        return groups

    def _who(self, calendars: list[Calendar], everyone: list[Calendar]) -> str:
        """The calendars by name, and variants by their machine or crew. Nothing if they include everyone."""
        if all(calendar in calendars for calendar in everyone):
            return ""
        own = [c for c in calendars if c in self._bases or base_of(self._shop, c) not in calendars]
        return listing((c.id if c in self._bases else listing(users_of(self._shop, [c.id])) or c.id for c in own), 3)

    def _absences(self, day: date) -> list[Mark]:
        marks = []
        for subject, name, week, periods in self._stops:
            if text := _stop_text(week, day, periods):
                icon, state = ("wrench", "down") if subject.kind == "machine" else ("account-off", "away")
                hours = "" if text == _WHOLE else f" {text}"
                short = f"{state.title()}{hours}" if subject == self._subject else f"{one_line(name)}\n{hours}"
                marks.append(Mark(icon, "text", short, f"{name!r} is {state}{hours}"))
        return marks


def _stop_text(week: Week, day: date, stops: list[Period]) -> str:
    """The hours that stops take of a day: none, some, or `_WHOLE`."""
    if not (parts := within(stops, working_day(week, day))):
        return ""
    return _WHOLE if is_off(week, day, parts) else hours_text(_from_midnight(parts, day))
