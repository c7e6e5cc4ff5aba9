"""A cell for each kind of value. A value that is the default shows faint, and an emptied cell goes back to it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtGui import QColor

from lekin_py.gui.editing.sheet import Cell
from lekin_py.model.errors import InputError
from lekin_py.model.shop.parts import Number, TimeScale
from lekin_py.model.text.formatting import duration_text, end_text, moment_text, number_text, spoken_duration_text
from lekin_py.workspace.edits.typed import (
    options_text,
    read_down_times,
    read_duration,
    read_flag,
    read_moment,
    read_number,
    read_options,
    spans_text,
    typed_moment,
)

COLOR_NAMES = ("steelblue", "seagreen", "goldenrod", "coral", "orchid", "teal", "tan", "slategray")


def _or(default: Any, read: Callable[[str], Any]) -> Callable[[str], Any]:
    return lambda text: read(text) if text else default


def _tone(is_default: bool) -> str:
    return "faint" if is_default else "text"


def _read_name(text: str) -> str:
    if not text:
        raise InputError("a name is needed here")
    return text


def name_cell(name: str | None, swatch: str | None = None, field: str = "id", choices: Sequence[str] = ()) -> Cell:
    return Cell(str(name), field, _read_name, swatch=swatch, choices=choices)


def text_cell(
    field: str, value: str | None, default: str | None = "", blank: str = "", choices: Sequence[str] = ()
) -> Cell:
    return Cell(value or blank, field, _or(default, str), value or "", _tone(value == default), choices)


def number_cell(field: str, value: Number | None, default: Number | None = None, blank: str = "") -> Cell:
    text, typed = (blank, "") if value is None else (number_text(value), str(value))
    return Cell(text, field, _or(default, read_number), typed, _tone(value == default))


def duration_cell(
    field: str, value: Number | None, scale: TimeScale, default: Number | None = None, blank: str = ""
) -> Cell:
    read = _or(default, partial(read_duration, scale=scale))
    spoken = spoken_duration_text(value or 0, scale)
    tip = "" if spoken == duration_text(value or 0, scale) else spoken
    return replace(number_cell(field, value, default, blank), read=read, tip=tip)


def moment_cell(field: str, value: Number | None, scale: TimeScale, default: Number | None = None) -> Cell:
    text, typed = (
        ("none", "")
        if value is None
        else ((end_text if field == "due" else moment_text)(value, scale), typed_moment(value, scale))
    )
    read = partial(read_moment, scale=scale, is_deadline=field == "due")
    return Cell(text, field, _or(default, read), typed, _tone(value == default))


def periods_cell(field: str, spans: Sequence[tuple[Number, Number]], scale: TimeScale) -> Cell:
    """Down times or absences."""
    shown = spans_text([moment_text(start, scale), end_text(end, scale)] for start, end in spans)
    typed = spans_text([typed_moment(time, scale) for time in span] for span in spans)
    return Cell(shown, field, partial(read_down_times, scale=scale), typed)


def options_cell(
    field: str, options: Mapping[str, Number | None] | None, scale: TimeScale, blank: str, choices: Sequence[str]
) -> Cell:
    text = options_text(options)
    return Cell(text or blank, field, partial(read_options, scale=scale), text, _tone(not text), choices)


def flag_cell(field: str, value: bool) -> Cell:
    return Cell("yes" if value else "", field, read_flag, checked=value)


def _read_color(text: str) -> str:
    if not QColor.isValidColorName(text):
        raise InputError(f"{text!r} is not a colour like teal or #3366aa")
    return QColor(text).name()


def color_cell(color: str | None) -> Cell:
    return Cell(
        color or "automatic", "color", _or(None, _read_color), color or "", _tone(not color), COLOR_NAMES, color
    )
