"""Putting widgets together: in a row or a column, on pages, or in an area that scrolls."""

from collections.abc import Sequence

from PySide6.QtWidgets import (
    QBoxLayout,
    QFrame,
    QHBoxLayout,
    QLayout,
    QScrollArea,
    QSizePolicy,
    QStackedWidget,
    QVBoxLayout,
    QWidget,
)

SPACE = None
"""Among the parts given to `fill`: the room that is left over."""


def fill(layout: QBoxLayout, *parts: QWidget | QLayout | None, growing: Sequence[QWidget | QLayout] = ()) -> None:
    """Add widgets, layouts and `SPACE` to a row or a column. Those in `growing` share the room that is left."""
    for part in parts:
        if part is None:
            layout.addStretch()
        elif isinstance(part, QLayout):
            layout.addLayout(part, int(part in growing))
        else:
            layout.addWidget(part, int(part in growing))


def side_by_side(*parts: QWidget | QLayout | None, growing: Sequence[QWidget | QLayout] = ()) -> QHBoxLayout:
    """A row of parts, to be put in another layout."""
    fill(layout := QHBoxLayout(), *parts, growing=growing)
    return layout


def stack(holder: QWidget, *parts: QWidget | QLayout, growing: Sequence[QWidget] = ()) -> None:
    """Lay parts out above each other in `holder`, without margins or gaps."""
    layout = QVBoxLayout(holder)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(0)
    fill(layout, *parts, growing=growing)


def column(*widgets: QWidget) -> QWidget:
    """A widget that holds others above each other without gaps. The last takes the room that is left."""
    stack(holder := QWidget(), *widgets, growing=widgets[-1:])
    return holder


def pages(*widgets: QWidget) -> QStackedWidget:
    """A widget that shows one of several at a time."""
    holder = QStackedWidget()
    for widget in widgets:
        holder.addWidget(widget)
    return holder


def scrolling(widget: QWidget) -> QScrollArea:
    """A widget in an area without a frame, which scrolls where the widget does not fit."""
    area = QScrollArea(widgetResizable=True)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setWidget(widget)
    return area


def spacer() -> QWidget:
    """What pushes the rest of a toolbar to the right."""
    widget = QWidget()
    widget.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
    return widget
