"""Light and dark colours, and the icons."""

import colorsys
from dataclasses import dataclass
from functools import cache
from string import Template

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QIcon, QPalette
from PySide6.QtWidgets import QApplication

from lekin_py.gui.platform import on_pyside
from lekin_py.shipped import RESOURCES

with on_pyside():
    import qtawesome

# Paul Tol's "light" scheme, made to stay distinct for colour-blind eyes, and then deeper shades for larger shops.
JOB_COLORS = (
    *("#77aadd", "#ee8866", "#eedd88", "#44bb99", "#ffaabb", "#99ddff", "#bbcc33", "#b9a0dc"),
    *("#d9a441", "#4f7fb8", "#c7687c", "#8fd0b8", "#a8896c", "#8a8f3a", "#8570b5", "#b8c2cc"),
)


@dataclass(frozen=True)
class Theme:
    """The colours of the light or the dark look, named by their use."""

    window: str
    surface: str
    stripe: str
    line: str
    text: str
    faint: str
    accent: str
    on_accent: str
    selected: str
    closed: str
    good: str
    bad: str
    notice: str
    alarm: str


LIGHT = Theme(
    window="#f3f4f6",
    surface="#ffffff",
    stripe="#f6f8fa",
    line="#d8dce2",
    text="#1d232b",
    faint="#626c79",
    accent="#2264c4",
    on_accent="#ffffff",
    selected="#d6e5fa",
    closed="#dfe3e9",
    good="#19744a",
    bad="#c22f2f",
    notice="#fff3d1",
    alarm="#fde2e1",
)
DARK = Theme(
    window="#23272e",
    surface="#1a1d22",
    stripe="#1f2329",
    line="#3a414b",
    text="#e4e8ee",
    faint="#9aa4b2",
    accent="#6aa6f8",
    on_accent="#0d1522",
    selected="#2b4468",
    closed="#0c0e11",
    good="#5fcf97",
    bad="#ff8078",
    notice="#463b1a",
    alarm="#522827",
)
_current = LIGHT


def theme() -> Theme:
    return _current


def choose_theme(application: QApplication, choice: str) -> None:
    """Set `theme()` and the palette. `choice` is "light", "dark" or "system"."""
    global _current
    system_is_dark = application.styleHints().colorScheme() == Qt.ColorScheme.Dark
    _current = DARK if choice == "dark" or (choice == "system" and system_is_dark) else LIGHT
    application.setPalette(_palette(_current))


def apply_theme(application: QApplication, choice: str = "system") -> None:
    """Choose a theme, and style all widgets with it."""
    choose_theme(application, choice)
    application.setStyleSheet(Template((RESOURCES / "style.qss").read_text()).substitute(vars(_current)))


def _palette(colors: Theme) -> QPalette:
    role = QPalette.ColorRole
    palette = QPalette(QColor(colors.window), QColor(colors.window))
    for roles, color in (
        ((role.Base, role.ToolTipBase), colors.surface),
        ((role.AlternateBase,), colors.stripe),
        ((role.Text, role.WindowText, role.ButtonText, role.ToolTipText, role.HighlightedText), colors.text),
        ((role.PlaceholderText,), colors.faint),
        ((role.Highlight,), colors.selected),
        ((role.Link, role.Accent), colors.accent),
    ):
        for each in roles:
            palette.setColor(each, QColor(color))
    for each in (role.Text, role.WindowText, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, translucent(colors.faint, 0.6))
    return palette


def translucent(color: str | QColor, opacity: float) -> QColor:
    result = QColor(color)
    result.setAlphaF(opacity)
    return result


@cache
def ink_on(color: str) -> QColor:
    """Dark or white, whichever reads better on a colour."""
    red, green, blue = (shade / 255 for shade in bytes.fromhex(color[1:]))
    return QColor("#14181d" if 0.2126 * red**2.2 + 0.7152 * green**2.2 + 0.0722 * blue**2.2 > 0.19 else "#ffffff")


def job_color(number: int, chosen: str | None) -> str:
    return _calmed(chosen) if chosen else JOB_COLORS[number % len(JOB_COLORS)]


@cache
def _calmed(color: str) -> str:
    """A softer colour of the same hue, since LEKIN's files come with glaring ones."""
    hue, saturation, value = colorsys.rgb_to_hsv(*(shade / 255 for shade in bytes.fromhex(color[1:])))
    return QColor.fromRgbF(*colorsys.hsv_to_rgb(hue, min(saturation, 0.55), min(max(value, 0.5), 0.92))).name()


def icon(name: str, color: str | None = None) -> QIcon:
    result: QIcon = qtawesome.icon(
        f"mdi6.{name}", color=color or _current.text, color_disabled=translucent(_current.faint, 0.5)
    )
    return result


def application_icon() -> QIcon:
    return QIcon(str(RESOURCES / "icon.svg"))
