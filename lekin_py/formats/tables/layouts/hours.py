"""Working hours from all sheets that have some, as the calendars of machines and crews."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from contextlib import suppress
from datetime import datetime, time, timedelta

from lekin_py.formats.places import errors_at
from lekin_py.formats.tables.cells.records import Reader, Record, Records
from lekin_py.formats.tables.cells.values import Moment, text_of
from lekin_py.formats.tables.cells.weeks import EXAMPLE, SPAN, Span, Week, clock_in, week_in
from lekin_py.formats.tables.columns import WEEK
from lekin_py.formats.tables.layouts.shifts import by_day, days_of, week_of, without_breaks
from lekin_py.formats.tables.report import Column
from lekin_py.formats.tables.sheets.sheet import Cell
from lekin_py.formats.tables.table import Table
from lekin_py.formats.tables.vocabulary.words import words_of
from lekin_py.model.calendars.week import PATTERNS
from lekin_py.model.errors import InputError, listing, suggestion
from lekin_py.model.shop.parts import WEEKDAYS, Calendar
from lekin_py.model.shop.ticks import parse_date, parse_time_of_day
from lekin_py.model.text.parsing import date_text
from lekin_py.model.text.spellings import Spellings

_UNNAMED, _EVERYWHERE, _NOWHERE = "Working hours", "all", "none"
_USUAL_WEEKS = {
    f"Mon-{[*week][-1].capitalize()} {', '.join(map('-'.join, week['mon']))}": title for title, week in PATTERNS.items()
}


class Hours:
    """The calendars of a shop while they are gathered.

    `of_places` has the names of the calendars that sheets of hours give a machine or a workcenter, with a row of each.
    """

    def __init__(self, records: Records) -> None:
        self._records, self._inquiry = records, records.inquiry
        self._weeks: dict[str, Week] = {}
        self._periods: dict[str, dict[str | None, list[Span]]] = {
            "closed": defaultdict(list),
            "open": defaultdict(list),
        }
        self._used: set[str] = set()
        self.of_places: dict[str, tuple[Table, int, list[str]]] = {}
        self.general: list[str] = []
        """The calendars of machines for which no sheet names any."""

    def take(self, table: Table, record: Record, owner: str | None) -> list[str]:
        """The calendars that a row gives its owner: one of the hours that it has, or else those that it names."""
        if (scale := self._inquiry.open_scale) is not None:  # it keeps its hours, but a new crew may name some of them
            names = [record["calendar"]] if table.layout == "crews" and scale.origin and "calendar" in record else []
            self._weeks |= {name: _always() for name in names}
            return names
        week = week_of(table, record, self._spans_of, self._inquiry)
        if week is None and owner is not None:
            names = self._named(record["calendar"]) if "calendar" in record else []
            if record.keys().isdisjoint(WEEK):
                return names
            week = self._joined(names, days_of(record))
        name = owner or record.get("calendar", _UNNAMED)
        self._used.update([name] if owner else ())
        own = self._weeks.setdefault(name, {})
        week = week or {day: [] for day in record.get("day", ())}
        for day, spans in without_breaks(week, table, record, self._inquiry).items():
            own.setdefault(day, []).extend(spans)
        return [name]

    def _joined(self, names: Sequence[str], days: Iterable[str] | None = None) -> Week:
        """The hours of several calendars together, on these days or else on theirs."""
        weeks = [self._weeks[name] for name in names]
        days = days or (day for day in WEEKDAYS if any(day in week for week in weeks))
        return {day: [span for week in weeks for span in week.get(day, ())] for day in days}

    def _spans_of(self, name: str) -> list[Span]:
        """The hours of a shift that a roster names for one day."""
        return [span for each in self._named(name) for span in next(iter(self._weeks[each].values()), ())]

    def _named(self, text: str) -> list[str]:
        """The calendars that a cell names. One that no sheet explains is made of the answer to a question."""
        known = Spellings(self._weeks)
        items = [known.of(item.strip()) for item in re.split(r"[,;+&/]|\band\b", text)]
        names = items if text not in known and all(item in known for item in items) else [known.of(text)]
        name = names[0]
        if name not in self._weeks and self._inquiry.is_own_workbook:
            return [text]  # the shop's own check names the fault
        if name not in self._weeks:
            question = f"What are the hours of the shift {name!r}? Choose some, or write them like {EXAMPLE}."
            is_spelled_out = re.search(f"{SPAN}|24 ?[/x] ?7", name.lower()) and not self._inquiry.chosen(
                f"shift:{name}"
            )
            hours = (
                name if is_spelled_out else self._inquiry.ask(f"shift:{name}", question, _USUAL_WEEKS, takes_any=True)
            )
            with errors_at(f"shift {name!r}"):
                written = [([day] if day else None, spans) for day, spans in week_in(hours or EXAMPLE).items()]
                self._weeks[name] = by_day(written, None, f"the shift {name!r}", self._inquiry)
        self._used.update(names)
        return names

    def take_period(self, kind: str, record: Record, owner: str | None = None) -> list[str]:
        """Add a period that is "closed" or "open" to its owner's calendar, to the one that it names, or to all."""
        name = owner or record.get("calendar")
        if owner:
            self._weeks.setdefault(owner, {})
            self._used.add(owner)
        elif (
            name is not None
            and (name := name if name in self._weeks else Spellings(self._weeks).of(name)) not in self._weeks
        ):
            raise InputError(f"calendar {name!r} has no working hours{suggestion(name, self._weeks)}")
        self._periods[kind][name].append((record["from"], record["to"]))
        return [name] if name else []

    def settle_general(self) -> None:
        """Settle who works the hours that nobody is said to work."""
        if self._inquiry.is_own_workbook or self._inquiry.is_update:
            return
        if self._periods["closed"].get(None) and not self._weeks:
            self._weeks[_UNNAMED] = _always()
        if self._weeks and (not self._used or (_UNNAMED in self._weeks and _UNNAMED not in self._used)):
            names = [name for name in self._weeks if name not in self._used]
            answers = {
                _EVERYWHERE: "All of these hours",
                **{n: f"Only {n}" for n in names if names[1:]},
                _NOWHERE: "None: they never close",
            }
            text = f"No machine names its shift. Which of {listing(names)} do they work?"
            told = "" if names[1:] else f"All machines were given the calendar {names[0]!r}"
            answer = self._inquiry.ask("shift", text, answers, None if names[1:] else _EVERYWHERE, told)
            self.general = names if answer == _EVERYWHERE else [answer] if answer in names else []

    def calendar_of(self, names: Iterable[str]) -> str | None:
        """The calendar that has the hours of all of these."""
        names = list(dict.fromkeys(names))
        if (joint := " + ".join(names)) and joint not in self._weeks and len(names) > 1:
            self._weeks[joint] = self._joined(names)
            for periods in self._periods.values():
                periods[joint] = list(dict.fromkeys(period for name in names for period in periods[name]))
        return joint or None

    def calendars(self) -> list[Calendar]:
        closed, overtime = self._periods["closed"], self._periods["open"]
        return [
            Calendar(name, week, closed[name] + closed[None], overtime[name] + overtime[None])
            for name, week in self._weeks.items()
        ]


def period_readers(table: Table, records: Records, as_text: bool) -> dict[str, Reader]:
    """The readers for a table of periods. Those of a calendar are dates `as_text`; others may be numbers too."""

    def moment(cell: Cell, column: Column) -> Moment | str:
        read = stored_date(cell, records) if as_text else records.moment(cell, column)
        date = parse_date(read) if isinstance(read, str) else read
        is_bare = isinstance(date, datetime) and date.time() == time.min and not (isinstance(cell, str) and ":" in cell)
        if column.role == "to" and is_bare and isinstance(date, datetime) and _counts_last_day(table, column, records):
            return date_text(_next_day(date), "T") if as_text else _next_day(date)
        return read

    def day(cell: Cell, _: Column) -> datetime:
        return parse_date(stored_date(cell, records))

    clocks = dict.fromkeys(("from", "to"), lambda cell, _: clock_in(cell))
    return {
        "time": records.setup,
        **({"date": day, **clocks} if table.having("date") else dict.fromkeys(clocks, moment)),
    }


def _counts_last_day(table: Table, column: Column, records: Records) -> bool:
    """Whether a period that ends at a date without a time of day lasts through that day."""
    if records.inquiry.is_own_workbook or words_of(column.header) == "open again":
        return False
    starts = table.having("from")
    is_sure = "last" in words_of(column.header) or any(
        a == b for c in starts for a, b in table.pairs(c.index, column.index)
    )
    text = f"Does the day under {column.header!r} in {table.place()} belong to the period?"
    return (
        is_sure
        or records.inquiry.ask(
            "last-day", text, {"included": "Yes, it ends with that day", "excluded": "No, it ends as that day begins"}
        )
        == "included"
    )


def with_period(record: Record, records: Records, as_text: bool) -> Record:
    """A record with its period under "from" and "to". It may have a date and times of day, a length, or a day alone."""
    if "date" in record:
        start, end = (
            record["date"] + parse_time_of_day(record.get(*each)) for each in (("from", "0:00"), ("to", "24:00"))
        )
        period = {"from": start, "to": end if end > start else _next_day(end)}
        if "time" in record and "to" not in record:
            del period["to"]
        records.instants.update(period.values())
        record = record | {role: date_text(date, "T") if as_text else date for role, date in period.items()}
    if "from" not in record:
        raise InputError("the period has no beginning")
    if "to" not in record and "time" not in record:
        start = parse_date(record["from"]) if as_text else record["from"]
        if not isinstance(start, datetime) or (start.time() != time.min and not as_text):
            raise InputError("the period has no end")
        end = _next_day(datetime.combine(start, time.min))
        record = record | {"to": date_text(end, "T") if as_text else end}
    return record


def _always() -> Week:
    return {day: [("00:00", "24:00")] for day in WEEKDAYS}


def _next_day(date: datetime) -> datetime:
    return min(date, datetime(9999, 12, 30)) + timedelta(days=1)


def stored_date(cell: Cell, records: Records) -> str:
    """A date as a shop stores it. Text that a shop can store already is kept to the letter."""
    if isinstance(cell, str):
        with suppress(InputError):
            parse_date(cell)
            return cell
    if date := records.values.date(cell):
        return date_text(date, "T")
    raise InputError(f"{text_of(cell)!r} is not a date like 2027-01-04 06:00")
