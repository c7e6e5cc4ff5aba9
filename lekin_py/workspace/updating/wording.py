"""The fields and values of a change, as people read them."""

from collections.abc import Mapping
from typing import Any

from lekin_py.model.shop.parts import Report, TimeScale
from lekin_py.model.text.formatting import duration_text, end_text, moment_text, number_text

_TITLES = {
    "time": "time per piece",
    "due": "due date",
    "after": "comes after",
    "progress.start": "actual start",
    "progress.end": "actual end",
    "progress.machine": "actual machine",
    "progress.worker": "actual worker",
    "progress.left": "time left",
}
_MOMENTS = ("release", "progress.start", "progress.end")
_LENGTHS = ("time", "setup", "fixed_time", "wait", "progress.left")


def field_title(field: str) -> str:
    return _TITLES.get(field, field.replace("_", " "))


def value_text(field: str, value: Any, scale: TimeScale) -> str:
    if field == "progress":
        return _report_text(value, scale)
    if value is None or value in ("", (), {}):
        return "none"
    if field == "workcenter":
        center, machines = value
        return f"{center} ({value_text('machines', machines, scale)})" if machines else str(center)
    if field == "due":
        return end_text(value, scale)
    if field in _MOMENTS:
        return moment_text(value, scale)
    if field in _LENGTHS:
        return duration_text(value, scale)
    if isinstance(value, Mapping):
        return ", ".join(name if own is None else f"{name} = {number_text(own)}" for name, own in value.items())
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, str):
        return value
    return ", ".join(value) if isinstance(value, tuple) else number_text(value)


def _report_text(report: Report | None, scale: TimeScale) -> str:
    if report is None:
        return "open"
    left = "" if report.left is None else f", {duration_text(report.left, scale)} left"
    if report.state == "open":
        return f"taken off{left}"
    start, end = (
        time is not None and moment_text(time, scale, to_the_minute=True) for time in (report.start, report.end)
    )
    where = (f" on {report.machine}" if report.machine else "") + (f" by {report.worker}" if report.worker else "")
    if end:
        return f"finished{where}, {f'{start} to ' if start and start != end else ''}{end}"
    return f"running{where}{f' since {start}' if start else ''}{left}"
