"""Fields for numbers. Like all text in the window, they have Latin digits and a decimal point in every country."""

from PySide6.QtCore import QLocale
from PySide6.QtGui import QValidator
from PySide6.QtWidgets import QDoubleSpinBox, QSpinBox

_A_DAY = 24 * 3600


class DecimalField(QDoubleSpinBox):
    """A field for a number with decimals. A typed comma turns into the point, so that 1,5 is never read as 15."""

    def __init__(self, least: float, most: float, decimals: int, value: float = 0, suffix: str = "") -> None:
        super().__init__(decimals=decimals, minimum=least, maximum=most, value=value, suffix=suffix)
        self.setLocale(QLocale.c())

    def validate(self, text: str, position: int) -> tuple[QValidator.State, str, int]:
        return super().validate(text.replace(",", ".") if self.decimals() else text, position)


def count_field(least: int, most: int, value: int, suffix: str = "") -> QSpinBox:
    """A field for a whole number."""
    field = QSpinBox(minimum=least, maximum=most, value=value, suffix=suffix)
    field.setLocale(QLocale.c())
    return field


def time_limit_field(seconds: float) -> QSpinBox:
    return count_field(1, _A_DAY, round(seconds), " s")
