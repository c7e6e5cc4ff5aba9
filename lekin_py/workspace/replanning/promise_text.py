"""A promise in words, the same in the terminal and in the window."""

from lekin_py.engine.promising.promise import Delay, Promise
from lekin_py.model.shop.parts import Number, TimeScale
from lekin_py.model.shop.ticks import exact, plain
from lekin_py.model.text.formatting import count_text, end_text, spoken_duration_text

DELAY_COLUMNS = ("Order", "Due", "Old date", "New date", "Later by", "Late by")
NO_SOONER = "It would be done no sooner."


def _span(start: Number, end: Number, scale: TimeScale) -> str:
    return spoken_duration_text(plain(exact(end) - exact(start)), scale)


def harmless_text(promise: Promise, scale: TimeScale) -> str:
    """How far off the promised date is, and what it does to other work."""
    moved = f"{count_text(promise.moved, 'other operation')} shift{'s' * (promise.moved == 1)}, and no order suffers."
    return f"{_span(promise.now, promise.date, scale)} from now. {moved if promise.moved else 'No other work moves.'}"


def first_text(promise: Promise, scale: TimeScale) -> str:
    """How much sooner the order is done if it goes first, and how many orders pay for that."""
    if (first := promise.first) is None:
        return NO_SOONER
    dated = [(delay.before, delay.due) for delay in first.delays if delay.due is not None]
    newly_late = sum(before <= due for before, due in dated)
    costs = [
        f"{count_text(count, 'order')} {one if count == 1 else many}"
        for count, one, many in (
            (newly_late, "becomes late", "become late"),
            (len(dated) - newly_late, "that is late gets later", "that are late get later"),
            (len(first.delays) - len(dated), "without a due date ends later", "without a due date end later"),
        )
        if count
    ]
    return f"{_span(first.date, promise.date, scale)} sooner. {', and '.join(costs) or 'No order suffers'}."


def delay_row(delay: Delay, scale: TimeScale) -> tuple[str, ...]:
    """The cells beneath `DELAY_COLUMNS`."""
    due, before, after = ("" if t is None else end_text(t, scale) for t in (delay.due, delay.before, delay.after))
    late = spoken_duration_text(delay.tardiness, scale) if delay.tardiness else ""
    return delay.job, due, before, after, _span(delay.before, delay.after, scale), late


def booked_lines(promise: Promise, name: str, due: Number | None, scale: TimeScale) -> list[str]:
    """What booking has done: a line on the order, and one on each order that pays."""
    late = "" if due is None or due >= promise.date else f", {_span(due, promise.date, scale)} after it is due"
    rows = (delay_row(delay, scale) for delay in promise.delays)
    return [
        f"Booked: {name} is done at {end_text(promise.date, scale)}{late}.",
        *(
            f"Later: {job} is done at {after} instead of {before}{by and f', late by {by}'}."
            for job, _, before, after, _, by in rows
        ),
    ]
