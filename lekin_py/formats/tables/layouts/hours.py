"""Working hours from all sheets that have some, as the calendars of machines and crews."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence

from lekin_py.formats.places import errors_at
from lekin_py.formats.tables.cells.records import Record, Records
from lekin_py.formats.tables.cells.weeks import ALL_DAY, ALWAYS, EXAMPLE, SPAN, Span, Week, week_in
from lekin_py.formats.tables.columns import WEEK
from lekin_py.formats.tables.layouts.shifts import by_day, days_of, week_of, without_breaks
from lekin_py.formats.tables.table import Table
from lekin_py.model.calendars.week import PATTERNS
from lekin_py.model.errors import InputError, listing, suggestion
from lekin_py.model.shop.parts import WEEKDAYS, Calendar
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
        self._periods = {kind: defaultdict[str | None, list[Span]](list) for kind in ("closed", "open")}
        self._used: set[str] = set()
        self.of_places: dict[str, tuple[Table, int, list[str]]] = {}
        self.general: list[str] = []
        """The calendars of machines for which no sheet names any."""

    def take(self, table: Table, record: Record, owner: str | None) -> list[str]:
        """The calendars that a row gives its owner: one of the hours that it has, or else those that it names."""
        if (scale := self._inquiry.open_scale) is not None:  # it keeps its hours, but a new crew may name some of them
            names = [record["calendar"]] if table.layout == "crews" and scale.origin and "calendar" in record else []
            self._weeks |= {name: {day: [ALL_DAY] for day in WEEKDAYS} for name in names}
            return names
        week = week_of(table, record, self._spans_of, self._inquiry)
        if week is None and owner is not None:
            names = self._named(record["calendar"]) if "calendar" in record else []
            if record.keys().isdisjoint(WEEK):
                return names
            week = self._joined(names, days_of(record))
            if idle := [day.capitalize() for day, spans in week.items() if names and not spans]:
                self._inquiry.assume(f"{owner!r} does not work on {listing(idle)}, when its shift has no hours")
        name = owner or record.get("calendar", _UNNAMED)
        self._used.update([name] if owner else ())
        own = self._weeks.setdefault(name, {})
        week = week or {day: [] for day in record.get("day", ())}
        for day, spans in without_breaks(week, table, record, self._inquiry).items():
            own.setdefault(day, []).extend(spans)
        return [name]

    def give(self, place: str, calendars: list[str], table: Table, row: int) -> None:
        """Note that a row gives a machine or a workcenter some calendars."""
        self.of_places.setdefault(place, (table, row, []))[2].extend(calendars)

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
            key, hours = f"shift:{name}", name
            if self._inquiry.chosen(key) or not re.search(f"{SPAN}|{ALWAYS}", name.lower()):
                hours = self._inquiry.ask(key, question, _USUAL_WEEKS, takes_any=True) or EXAMPLE
            with errors_at(f"shift {name!r}"):
                written = [([day] if day else None, spans) for day, spans in week_in(hours).items()]
                self._weeks[name] = by_day(written, None, f"the shift {name!r}", self._inquiry)
        self._used.update(names)
        return names

    def take_period(self, kind: str, record: Record, owner: str | None = None) -> list[str]:
        """Add a period that is "closed" or "open" to its owner's calendar, to the one that it names, or to all."""
        name = owner or (Spellings(self._weeks).of(record["calendar"]) if "calendar" in record else None)
        if owner:
            self._weeks.setdefault(owner, {})
            self._used.add(owner)
        elif name is not None and name not in self._weeks:
            raise InputError(f"calendar {name!r} has no working hours{suggestion(name, self._weeks)}")
        self._periods[kind][name].append((record["from"], record["to"]))
        return [name] if name else []

    def settle_general(self) -> None:
        """Settle who works the hours that nobody is said to work."""
        if self._inquiry.is_own_workbook or self._inquiry.is_update:
            return
        if self._periods["closed"].get(None) and not self._weeks:
            self._weeks[_UNNAMED] = {day: [ALL_DAY] for day in WEEKDAYS}
        if self._weeks and (not self._used or (_UNNAMED in self._weeks and _UNNAMED not in self._used)):
            names = [name for name in self._weeks if name not in self._used]
            each = {name: f"Only {name}" for name in names} if len(names) > 1 else {}
            answers = {_EVERYWHERE: "All of these hours", **each, _NOWHERE: "None: they never close"}
            text = f"No machine names its shift. Which of {listing(names)} do they work?"
            told = f"All machines were given the calendar {names[0]!r}"
            answer = self._inquiry.ask("shift", text, answers, None if each else _EVERYWHERE, told)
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
