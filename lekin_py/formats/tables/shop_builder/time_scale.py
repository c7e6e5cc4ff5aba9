"""The shop's unit, start and decimals, from the figures that its tables hold."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime, time, timedelta
from fractions import Fraction
from typing import Any

from lekin_py.formats.places import errors_at
from lekin_py.formats.tables.cells.records import Record, Records
from lekin_py.formats.tables.cells.values import Amount, Moment
from lekin_py.formats.tables.columns import field_of
from lekin_py.formats.tables.layouts.periods import stored_date
from lekin_py.formats.tables.vocabulary.headers import header_of
from lekin_py.model.errors import InputError, listing
from lekin_py.model.shop.limits import MOST_DECIMALS
from lekin_py.model.shop.parts import Calendar, Number, TimeScale, Unit
from lekin_py.model.shop.ticks import SECONDS_IN, Exact, decimals_needed, exact, parse_date, parse_time_of_day, plain
from lekin_py.model.text.parsing import date_text

_ASIDE = ("wait", "move", "queue", "lead", "spent")
"""The roles whose unit says nothing of that of the other times."""
_UNITS: tuple[Unit, ...] = ("day", "hour", "minute", "second")


@dataclass
class Scale:
    """Converts what was read to the shop's times. `unit` is the shop's, `plain_unit` that of numbers without one."""

    unit: Unit | None
    plain_unit: Unit | None
    origin: str | None
    decimals: int = 0
    _instants: dict[Moment, Number] = field(default_factory=dict)

    def units(self, moment: Moment) -> Exact:
        """A duration, or the time from the plan's start to a date, exactly in the shop's unit."""
        if isinstance(moment, datetime):
            microseconds = (moment - parse_date(self.origin or "")) // timedelta(microseconds=1)
            return Fraction(microseconds, SECONDS_IN[self.unit or "second"] * 10**6)
        unit = moment.unit or self.plain_unit
        if unit == self.unit or not unit or not self.unit:
            return moment.value
        return Fraction(moment.value * SECONDS_IN[unit], SECONDS_IN[self.unit])

    def instant(self, moment: Moment) -> Number:
        """The same as `units`, rounded to the shop's decimals."""
        if moment not in self._instants:
            self._instants[moment] = plain(round(Fraction(self.units(moment)), self.decimals))
        return self._instants[moment]

    def fields(self, record: Mapping[Any, Any], roles: Iterable[str]) -> dict[str, Any]:
        """What a record has for these roles, as fields of the model. Lengths of time that share a field add up."""
        found: dict[str, Any] = {}
        for role in (role for role in roles if role in record):
            name, value = field_of(role), record[role]
            is_time = isinstance(value, Moment)
            found[name] = plain(exact(self.instant(value)) + exact(found.get(name, 0))) if is_time else value
        return found

    def period(self, record: Record) -> tuple[Number, Number]:
        """The beginning and the end of a record's period, which may be given by its length."""
        start = self.instant(record["from"])
        if "to" in record:
            return start, self.instant(record["to"])
        return start, plain(exact(start) + exact(self.instant(record["time"])))

    def time_scale(self) -> TimeScale:
        return TimeScale(self.unit, self.decimals, self.origin)


def settle_scale(
    records: Records,
    releases: Iterable[Moment],
    now: Moment | None,
    runs: set[Amount],
    calendars: Sequence[Calendar],
    are_dues_absurd: bool,
) -> Scale | None:
    """The scale that holds all figures, or None while a question is open. `runs` are the times of whole jobs.

    If no job could be on time, `are_dues_absurd`, and their numbers may count in another unit.
    """
    inquiry = records.inquiry
    has_dates = bool(calendars) or any(isinstance(moment, datetime) for moment in records.times.instants)
    plain_unit = _plain_unit(records, has_dates, are_dues_absurd)
    origin = _origin(records, releases, now, has_dates)
    if inquiry.is_blocked:
        return None
    named = [unit for unit in _UNITS if unit in (_header_units(records) or records.times.units)]
    scale = Scale(plain_unit or (named[-1] if named else "minute" if has_dates else None), plain_unit, origin)
    instants = records.times.instants | _edges(calendars, origin)
    fixed = inquiry.chosen("decimals")
    if fixed and fixed not in map(str, range(MOST_DECIMALS + 1)):
        raise InputError(f"decimals must be 0 to {MOST_DECIMALS}, not {fixed!r}")
    figures = instants if fixed else instants | runs
    wanted = scale.unit
    for finer in _UNITS[_UNITS.index(wanted) :] if wanted else ():
        trial = Scale(finer, plain_unit, origin)
        written_finely = (f for f in figures if not isinstance(f, Amount) or decimals_needed(f.value) is not None)
        converted = (f for f in figures if isinstance(f, Amount) and len(str(plain(f.value))) > 12 and f.unit)
        if all(decimals_needed(trial.units(figure)) is not None for figure in (*written_finely, *converted)):
            scale = trial
            break
    if scale.unit != wanted:
        inquiry.assume(f"Times are counted in {scale.unit}s, since some are no round number of {wanted}s")
    needed = {decimals_needed(scale.units(figure)) for figure in figures}
    scale.decimals = max([int(fixed or 0), *(MOST_DECIMALS if places is None else places for places in needed)])
    if None in needed:
        inquiry.assume(f"Some times are finer than {MOST_DECIMALS} decimals, and are rounded")
    return scale


def _header_units(records: Records) -> set[Unit]:
    return {unit for unit, role in records.times.header_units if role not in _ASIDE}


def _plain_unit(records: Records, has_dates: bool, are_dues_absurd: bool) -> Unit | None:
    """The unit of the numbers that name none, if they need one."""
    inquiry, unitless, units = records.inquiry, records.times.unitless, _header_units(records)
    roles = set(unitless.values())
    if not inquiry.chosen("unit") and not (unitless and (has_dates or records.times.units or "lead" in roles)):
        return None
    is_doubtful = "lead" in roles or ("due" in roles and are_dues_absurd) or any(header_of(h).stray for h in unitless)
    assumed = next(iter(units)) if len(units) == 1 and not is_doubtful and not inquiry.chosen("unit") else None
    columns = listing(repr(header) for header in unitless if header)
    numbers = f"numbers under {columns}" if columns else "times"
    answers: dict[str, str] = {unit: f"{unit.capitalize()}s" for unit in reversed(_UNITS)}
    told = f"The {numbers} were read as {assumed}s, like the other times"
    answer = inquiry.ask("unit", f"In which unit are the {numbers}?", answers, assumed, told)
    return next((unit for unit in _UNITS if unit == answer), None)


def _origin(records: Records, releases: Iterable[Moment], now: Moment | None, has_dates: bool) -> str | None:
    inquiry = records.inquiry
    if not has_dates and not inquiry.chosen("start"):
        return None
    first = min((release for release in (*releases, now) if isinstance(release, datetime)), default=None)
    if first and not inquiry.chosen("start") and not (inquiry.open_scale and inquiry.open_scale.origin):
        midnight = date_text(datetime.combine(first, time.min), "T")
        day = "now" if first == now else "the first release"
        start = inquiry.ask("start", f"The plan starts on {first.date()}, the day of {day}", {}, midnight)
    else:
        start = inquiry.start()
    with errors_at("the start"):
        return start and stored_date(start, records)


def _edges(calendars: Sequence[Calendar], origin: str | None) -> set[Moment]:
    """Where shifts, holidays and overtime begin and end, which must be on ticks too."""
    if not calendars or origin is None:
        return set()
    midnight = datetime.combine(min(parse_date(origin), datetime(9999, 12, 30)), time.min)
    clocks = (clock for calendar in calendars for day in calendar.week.values() for shift in day for clock in shift)
    dates = (date for calendar in calendars for period in (*calendar.closed, *calendar.open) for date in period)
    return {*(midnight + parse_time_of_day(clock) for clock in clocks), *map(parse_date, dates)}
