"""A table's times and dates in the unit, origin and decimals of the open shop."""

import math
from collections.abc import Callable, Mapping
from datetime import timedelta
from fractions import Fraction

from msgspec.structs import replace

from lekin_py.model.shop.parts import Crew, Job, Number, Operation, TimeScale, times_of
from lekin_py.model.shop.ticks import SECONDS_IN, Exact, exact, parse_date, plain
from lekin_py.model.source import Feedback
from lekin_py.model.text.formatting import count_text, duration_text

_FINEST_SHARE = 10**9
_LENGTHS = ("setup", "fixed_time", "wait")
"""The fields of an operation that hold a length of time for the whole job."""


def _meant(time: Number) -> Fraction:
    """The fraction that a float stands for: a third, for the float that is nearest to it."""
    return Fraction(exact(time)).limit_denominator(_FINEST_SHARE)


def work_of(time: Number, quantity: int = 1) -> Fraction:
    """The exact time for so many pieces."""
    return _meant(time) * quantity


def scaled(operation: Operation, factor: Exact) -> Operation:
    """The operation with each of its times per piece multiplied."""

    def time(old: Number | None) -> Number | None:
        if old is None:
            return None
        new = _meant(old) * factor
        # A float above the true time would make a run of whole ticks one tick longer.
        return plain(new) if exact(plain(new)) <= new else math.nextafter(float(new), 0)

    def options(old: Mapping[str, Number | None] | None) -> dict[str, Number | None] | None:
        return None if old is None else {name: time(own) for name, own in old.items()}

    if factor == 1:
        return operation
    return replace(
        operation, time=time(operation.time), machines=options(operation.machines), crews=options(operation.crews)
    )


class Conversion:
    """Converts a table's jobs to `scale`: the shop's, with the table's unit and origin where it has none."""

    def __init__(self, table: TimeScale, shop: TimeScale) -> None:
        self._table, self._shop = table, shop
        self.scale = replace(shop, unit=shop.unit or table.unit, origin=shop.origin or table.origin)
        seconds = SECONDS_IN[self.scale.unit or "second"]
        self._factor = Fraction(SECONDS_IN[table.unit], seconds) if table.unit else Fraction(1)
        self._offset = Fraction(0)
        if table.origin and shop.origin:
            between = parse_date(table.origin) - parse_date(shop.origin)
            self._offset = Fraction(between // timedelta(microseconds=1), seconds * 10**6)
        self._ticks: int = 10**shop.decimals
        self._rounded = 0

    def job(self, job: Job) -> Job:
        """The job with its times and dates in the shop's scale."""
        release = self._release(job.release) if job.release else 0
        due = None if job.due is None else self._on_tick(self._moment(job.due), math.floor)
        return replace(job, release=release, due=due, operations=[self._operation(o, job) for o in job.operations])

    def crew(self, crew: Crew) -> Crew:
        """The crew with its absences in the shop's scale."""

        def span(start: Number, end: Number) -> tuple[Number, Number]:
            return self._on_tick(self._moment(start), math.floor), self._on_tick(self._moment(end), math.ceil)

        return replace(crew, away={worker: [span(*each) for each in spans] for worker, spans in crew.away.items()})

    def feedback(self, said: Feedback) -> Feedback:
        """The feedback with its times in the shop's scale."""
        start, end = (None if time is None else self.past(time) for time in (said.start, said.end))
        left = said.left and self._on_tick(exact(said.left) * self._factor, math.ceil)
        report = said.report if self._factor == 1 and not self._offset else None
        return replace(said, start=start, end=end, left=left, report=report)

    def past(self, time: Number) -> Number:
        """The moment of something that has happened, to the nearest tick."""
        return plain(Fraction(round(self._moment(time) * self._ticks), self._ticks))

    def _release(self, time: Number) -> Number:
        return self._on_tick(max(self._moment(time), 0), math.ceil)

    def _moment(self, time: Number) -> Exact:
        return exact(time) * self._factor + self._offset

    def _operation(self, operation: Operation, job: Job) -> Operation:
        for time in times_of(operation):
            self._on_tick(work_of(time, job.quantity) * self._factor, math.ceil)
        lengths = ((field, getattr(operation, field)) for field in _LENGTHS)
        fields = {field: self._on_tick(exact(time) * self._factor, math.ceil) for field, time in lengths if time}
        if operation.release is not None:
            fields["release"] = self._release(operation.release)
        return replace(scaled(operation, self._factor), **fields)

    def _on_tick(self, time: Exact, rounding: Callable[[Exact], int]) -> Number:
        ticks = time * self._ticks
        self._rounded += ticks.denominator != 1
        return plain(Fraction(rounding(ticks), self._ticks))

    def warnings(self) -> list[str]:
        """Sentences on what had to be assumed or rounded."""
        table, shop, lines = self._table, self._shop, []
        if shop.unit and not table.unit:
            lines.append(f"The table names no time unit, so its times are taken as {shop.unit}s, like the shop’s.")
        if table.unit and not shop.unit:
            lines.append(f"The shop has no time unit, so its times are taken as {table.unit}s, like the table’s.")
        if table.origin and not shop.origin:
            lines.append(f"The shop has no dates, so its time 0 becomes {table.origin.replace('T', ' ')}.")
        if self._rounded:
            tick = duration_text(plain(Fraction(1, self._ticks)), self.scale)
            lines.append(
                f"The shop counts in steps of {tick}, which rounds {count_text(self._rounded, 'time')}:"
                " due dates down, all others up."
            )
        return lines
