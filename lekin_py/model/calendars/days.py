"""A calendar date by date: what is worked on a day, and what a day off closes.

A *working day* begins at midnight, or when the night shift of the day before is over. So a day off leaves out the
shifts that start on it, whole, and cuts none.
"""

from collections.abc import Iterable, Sequence
from datetime import date, datetime, time

from msgspec.structs import replace

from lekin_py.model.calendars.week import DAY, MIDNIGHT, Shift, Week, shifts_of, without
from lekin_py.model.errors import InputError
from lekin_py.model.shop.parts import WEEKDAYS, Calendar, Number, TimeScale, Workcenter
from lekin_py.model.shop.shop import Shop
from lekin_py.model.shop.ticks import MOST_DECIMALS, date_of, date_ticks, from_ticks, parse_date
from lekin_py.model.shop.working_time import merged
from lekin_py.model.text.parsing import date_text

Period = tuple[datetime, datetime]

_LONGEST_SHUTDOWN = 366
AROUND_THE_CLOCK = "Around the clock"
"""The name of the calendar that machines without one get at the shop's first holiday."""


def dated(written: Iterable[tuple[str, str]]) -> list[Period]:
    """The periods of a calendar's `closed` or `open`."""
    return [(parse_date(start), parse_date(end)) for start, end in written]


def as_dates(periods: Iterable[Period]) -> list[tuple[str, str]]:
    """Periods as a calendar holds them."""
    return [(date_text(start, "T"), date_text(end, "T")) for start, end in periods]


def dated_times(spans: Iterable[tuple[Number, Number]], scale: TimeScale) -> list[Period]:
    """The periods of down times or absences. A time beyond all dates counts as the last date, or the first."""

    def moment(number: Number) -> datetime:
        return date_of(number, scale) or (datetime.max if number > 0 else datetime.min)

    return [(moment(start), moment(end)) for start, end in spans]


def as_times(
    periods: Iterable[Period], scale: TimeScale, before: Sequence[tuple[Number, Number]]
) -> list[tuple[Number, Number]]:
    """Periods as down times or absences. An edge that was there `before` keeps its number."""
    pairs = zip(dated_times(before, scale), before, strict=True)
    known = {moment: number for period, span in pairs for moment, number in zip(period, span, strict=True)}
    finest = replace(scale, decimals=MOST_DECIMALS)

    def number(moment: datetime) -> Number:
        return known[moment] if moment in known else from_ticks(date_ticks(date_text(moment), finest), finest)

    return [(number(start), number(end)) for start, end in periods]


def is_on_a_tick(moment: datetime, scale: TimeScale) -> bool:
    """Whether the shop's unit and decimals can hold a moment."""
    try:
        date_ticks(date_text(moment), scale)
    except InputError:
        return False
    return True


def on_day(day: date, shifts: Iterable[Shift]) -> list[Period]:
    """Shifts as periods that start on a date."""
    midnight = datetime.combine(day, time())
    return [(midnight + start, midnight + end) for start, end in shifts]


def shifts_on(week: Week, day: date) -> list[Period]:
    """The weekly shifts that start on a date."""
    return on_day(day, shifts_of(week, day.weekday()))


def working_day(week: Week, day: date) -> Period:
    """From the end of the day before to the end of this one, each with its night shift."""

    def end_of(each: date) -> datetime:
        return max(end for _, end in [*on_day(each, [(MIDNIGHT, DAY)]), *shifts_on(week, each)])

    return end_of(day - DAY), end_of(day)


def within(periods: Iterable[Period], bounds: Period) -> list[Period]:
    """The parts of some periods that lie within bounds."""
    parts = ((max(start, bounds[0]), min(end, bounds[1])) for start, end in periods)
    return [(start, end) for start, end in parts if start < end]


def day_off(week: Week, day: date, scale: TimeScale) -> list[Period]:
    """What a day off closes: its working day. If midnight falls between ticks, the shifts do, which never do so."""
    whole = working_day(week, day)
    if all(is_on_a_tick(edge, scale) for edge in whole):
        return [whole]
    shifts = within(shifts_on(week, day), whole)
    return [(shifts[0][0], max(end for _, end in shifts))] if shifts else []


def is_off(week: Week, day: date, stops: Iterable[Period]) -> bool:
    """Whether holidays or absences take all shifts of a day. Of a day without any, they must take most."""
    whole = working_day(week, day)
    if shifts := within(shifts_on(week, day), whole):
        return not without(shifts, within(stops, whole))
    return 2 * sum((end - start for start, end in merged(within(stops, whole))), MIDNIGHT) > whole[1] - whole[0]


def with_days_off(stops: Sequence[Period], week: Week, days: Iterable[date], scale: TimeScale) -> list[Period]:
    """Holidays or absences, and the days that they do not take yet. Days in a row become one period."""
    new = [period for day in days if not is_off(week, day, stops) for period in day_off(week, day, scale)]
    return sorted([*stops, *merged(new)]) if new else list(stops)


def extra_shifts_on(overtime: Iterable[Period], week: Week, day: date) -> list[Period]:
    """The overtime that starts on a day, and the day's part of any that lasts longer than a day."""
    periods = list(overtime)
    short = [(start, end) for start, end in periods if end - start <= DAY and start.date() == day]
    return sorted(short + within(((a, b) for a, b in periods if b - a > DAY), working_day(week, day)))


def with_week(calendar: Calendar, week: Week, scale: TimeScale) -> Calendar:
    """A calendar with other shifts. Its whole days off stay whole, though a night shift may move their edges."""

    def refitted(period: Period) -> Period:
        first, last = period[0].date(), period[1].date()
        if not date.min + DAY < first < last < date.max - DAY:
            return period
        old, new = ((working_day(each, first)[0], working_day(each, last)[0]) for each in (calendar.week, week))
        return new if period == old and all(is_on_a_tick(edge, scale) for edge in new) else period

    closed = list(map(refitted, before := dated(calendar.closed)))
    return replace(calendar, week=week, closed=calendar.closed if closed == before else as_dates(closed))


def endless_week(scale: TimeScale) -> Week:
    """A week that never closes. Its days change at midnight, or like time 0 if midnight falls between ticks."""
    origin = parse_date(scale.origin or "")
    is_held = is_on_a_tick(datetime.combine(origin.date(), time()), scale)
    shift = ("00:00", "24:00") if is_held else (f"{origin:%H:%M:%S}".removesuffix(":00"),) * 2
    return dict.fromkeys(WEEKDAYS, ((shift[0], shift[1]),))


def ready_for_holidays(shop: Shop) -> tuple[list[Calendar], list[Workcenter]]:
    """A shop's calendars and workcenters, after its machines without a calendar have been given one that never closes.

    Unlimited workcenters stay as they are: outside processing and drying go on while the shop is shut.
    """
    if all(center.unlimited or machine.calendar for center in shop.workcenters for machine in center.machines):
        return list(shop.calendars), list(shop.workcenters)
    week, name = endless_week(shop.time), AROUND_THE_CLOCK
    calendars = {calendar.id: calendar for calendar in shop.calendars}
    while calendars.setdefault(name, Calendar(name, week)).week != week:
        name += " again"
    centers = [
        c if c.unlimited else replace(c, machines=[replace(m, calendar=m.calendar or name) for m in c.machines])
        for c in shop.workcenters
    ]
    return list(calendars.values()), centers


def shared_holidays(calendars: Sequence[Calendar], week: Week, scale: TimeScale) -> list[tuple[str, str]]:
    """The days on which all calendars are closed, as the `closed` of a new one with this week."""
    closed = [(calendar.week, dated(calendar.closed)) for calendar in calendars]
    periods = closed[0][1] if closed else []
    days = {
        start.date() + step * DAY
        for start, end in within(periods, (datetime.min + 2 * DAY, datetime.max - 3 * DAY))
        for step in range(min((end - start).days, _LONGEST_SHUTDOWN) + 1)
    }
    shared = [day for day in sorted(days) if all(is_off(own, day, stops) for own, stops in closed)]
    return as_dates(with_days_off([], week, shared, scale))
