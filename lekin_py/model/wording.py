"""Numbers and times as people read them, the same in the terminal and in the window."""

from collections.abc import Mapping

from lekin_py.model.parts import Number, TimeScale
from lekin_py.model.ticks import date_of

UNIT_SYMBOLS = {"second": "s", "minute": "min", "hour": "h", "day": "d", None: ""}


def number_text(value: Number) -> str:
    return f"{value:,}" if isinstance(value, int) else f"{value:,.6f}".rstrip("0").rstrip(".")


def duration_text(value: Number, scale: TimeScale) -> str:
    return f"{number_text(value)} {UNIT_SYMBOLS[scale.unit]}".rstrip()


def moment_text(value: Number, scale: TimeScale) -> str:
    """A date where the shop has them, else the number."""
    date = date_of(value, scale)
    if date is None:
        return number_text(value)
    return f"{date:%a} {date.day} {date:%b %H:%M}" + (f":{date:%S}" if date.second else "")


def count_text(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def status_text(proven: bool, value: Number, bound: Number | None) -> str:
    """How good a schedule is known to be."""
    if proven:
        return "optimal"
    if bound is None:
        return "feasible"
    gap = f", at most {100 * (value - bound) / value:.1f} % could be gained" if 0 < bound < value else ""
    return f"lower bound {number_text(bound)}{gap}"


def verdict_text(values: Mapping[str, Number], proven: bool, bound: Number | None) -> str:
    """The values of a run's objectives, by their names, and how good they are known to be."""
    figures = ", ".join(f"{name} {number_text(value)}" for name, value in values.items())
    if len(values) > 1:
        return f"{figures}: {'every level is optimal' if proven else 'not every level is proven optimal'}"
    return f"{figures}: {status_text(proven, next(iter(values.values())), bound)}"
