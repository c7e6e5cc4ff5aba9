"""Fields for a moment or a length of time. They keep the text as it is typed, and say beneath it how it is read."""

from datetime import datetime

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QGridLayout, QLineEdit, QPushButton, QWidget

from lekin_py.gui.common.widgets import label, sentence, set_style
from lekin_py.model.errors import InputError
from lekin_py.model.shop.parts import Number, TimeScale
from lekin_py.model.shop.ticks import MOST_TICKS, SECONDS_IN, date_of, exact, from_ticks, has_dates, to_ticks
from lekin_py.model.text.formatting import duration_text, moment_text
from lekin_py.workspace.edits.typed import read_duration, read_moment, typed_moment


def clock_ticks(scale: TimeScale) -> int | None:
    """The computer's time in the shop's ticks; None if the shop has no dates, or they begin later."""
    origin, clock = date_of(0, scale), datetime.now()
    if origin is None or clock < origin:
        return None
    units = (clock - origin).total_seconds() / SECONDS_IN[scale.unit or "second"]
    return min(int(units * 10**scale.decimals), MOST_TICKS)


class TimeField(QWidget):
    """A line for a time, with how it is read, or what is wrong with it, beneath."""

    changed = Signal()

    def __init__(self, scale: TimeScale, ticks: int | None) -> None:
        super().__init__()
        self.scale, self.editor, self.reading = scale, QLineEdit(), label(role="faint", wrap=True)
        self.is_typed = False
        """The text is the user's, so no other field may replace it unasked."""
        self._ticks, self._fault = 0, "a time is needed here"
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setVerticalSpacing(1)
        self._grid.addWidget(self.editor, 0, 0)
        self._grid.addWidget(self.reading, 1, 0, 1, -1)
        self.setFocusProxy(self.editor)
        self.editor.textEdited.connect(self._take)
        self.editor.editingFinished.connect(self._show_own_fault)
        if ticks is not None:
            self.set_ticks(ticks)

    def _read(self, text: str) -> Number:
        raise NotImplementedError

    def _texts(self, time: Number) -> tuple[str, str]:
        """A time as it can be typed, and as it is spelled out."""
        raise NotImplementedError

    def ticks(self) -> int:
        """The last time that could be read, for fields that follow this one while it is typed in."""
        return self._ticks

    @property
    def fault(self) -> str:
        """Why the text is no time; nothing if it is one."""
        return self._fault

    def checked_ticks(self) -> int:
        """The time in ticks. If the text is no time, the field shows why and raises an `InputError`."""
        if self._fault:
            self.refuse(self._fault)
            raise InputError(self._fault)
        return self._ticks

    def checked_time(self) -> Number:
        return from_ticks(self.checked_ticks(), self.scale)

    def set_ticks(self, ticks: int) -> None:
        self._ticks, self._fault, self.is_typed = ticks, "", False
        self.editor.setText(self._texts(from_ticks(ticks, self.scale))[0])
        self.show_reading()
        self.changed.emit()

    def refuse(self, message: str) -> None:
        self._say(sentence(message), "bad")
        self.editor.setFocus()
        self.editor.selectAll()

    def _take(self, text: str) -> None:
        self.is_typed = True
        try:
            self._ticks, self._fault = self._whole_ticks(text.strip()), ""
        except InputError as error:
            self._fault = str(error)
        self.show_reading()
        self.changed.emit()

    def _whole_ticks(self, text: str) -> int:
        if not text:
            raise InputError("a time is needed here")
        if (time := self._read(text)) < 0:
            raise InputError(f"{text!r} is less than the least possible, {self._texts(0)[0]}")
        if (exact(time) * 10**self.scale.decimals).denominator != 1:
            step = duration_text(from_ticks(1, self.scale), self.scale)
            raise InputError(f"{text!r} is finer than the shop's steps of {step}; round it, or raise its decimals")
        return to_ticks(time, self.scale)

    def show_reading(self) -> None:
        spelled_out = self._texts(from_ticks(self._ticks, self.scale))[1]
        self._say(spelled_out if self.scale.unit and not self._fault else "", "faint")

    def _show_own_fault(self) -> None:
        if self._fault and self.is_typed:
            self._say(sentence(self._fault), "bad")

    def _say(self, text: str, role: str) -> None:
        self.reading.setText(text)
        self.reading.setVisible(bool(text or self.scale.unit))
        set_style(self.reading, role)


class LengthField(TimeField):
    """A field for a length of time, like 90 or 1 h 30 min."""

    def _read(self, text: str) -> Number:
        return read_duration(text, self.scale)

    def _texts(self, time: Number) -> tuple[str, str]:
        return str(time), duration_text(time, self.scale)


class MomentField(TimeField):
    """A field for a moment: a date where the shop has them, else a number.

    A time of day alone is on the day of `beside`, or else of the moment that the field began with.
    """

    def __init__(
        self, scale: TimeScale, ticks: int | None, beside: TimeField | None = None, is_deadline: bool = False
    ) -> None:
        super().__init__(scale, ticks)
        self._first, self._beside, self._is_deadline = ticks or 0, beside, is_deadline
        if has_dates(scale):
            self.editor.setPlaceholderText(f"A date like {typed_moment(0, scale)}")

    def offer_clock(self) -> None:
        if clock_ticks(self.scale) is not None:
            clock = QPushButton("Clock", autoDefault=False)
            clock.setToolTip("The time on this computer’s clock")
            clock.clicked.connect(lambda: self.set_ticks(clock_ticks(self.scale) or 0))
            self._grid.addWidget(clock, 0, 1)

    def _read(self, text: str) -> Number:
        day = date_of(from_ticks(self._beside.ticks() if self._beside else self._first, self.scale), self.scale)
        return read_moment(text, self.scale, self._is_deadline, day)

    def _texts(self, time: Number) -> tuple[str, str]:
        return typed_moment(time, self.scale), (moment_text if has_dates(self.scale) else duration_text)(
            time, self.scale
        )
