"""Saving what a painter draws as a PNG, SVG or PDF file."""

import locale
import os
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QBuffer, QIODevice, QMarginsF, QRectF, QSize, QSizeF
from PySide6.QtGui import QColor, QFont, QImage, QPageSize, QPaintDevice, QPainter, QPdfWriter
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QApplication

from lekin_py.formats.disk.safe_save import write_atomically
from lekin_py.gui.common.theme import LIGHT
from lekin_py.gui.platform import check_picture_format

PICTURE_KINDS = {"PNG picture (*.png)": ".png", "SVG drawing (*.svg)": ".svg", "PDF page (*.pdf)": ".pdf"}
_PNG_SCALE = 2
_DOTS_PER_INCH = 96


def start_qt_for_pictures() -> None:
    """Start Qt without a window, unless it runs already."""
    if QApplication.instance() is None:
        own_locale = locale.setlocale(locale.LC_ALL)
        # Windows' off-screen platform has no fonts, and its ordinary one needs no display.
        QApplication(["lekin-py", *([] if os.name == "nt" else ["-platform", "offscreen"])])
        locale.setlocale(locale.LC_ALL, own_locale)  # Qt has put the system's in place of the calling program's


def page_font(pixels: int, bold: bool = False) -> QFont:
    """The application's font in a size that is the same in every kind of file."""
    font = QFont(QApplication.font().family())
    font.setPixelSize(pixels)
    font.setBold(bold)
    return font


def save_picture(path: Path, size: QSize, paint: Callable[[QPainter], None]) -> None:
    check_picture_format(path)
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    device = _device(path.suffix.lower(), size, buffer)
    with QPainter(device) as painter:
        painter.fillRect(QRectF(0, 0, size.width(), size.height()), QColor(LIGHT.surface))
        paint(painter)
    if isinstance(device, QImage):
        device.save(buffer, "PNG")  # type: ignore[call-overload]  # the stubs ask for bytes, which Qt refuses
    write_atomically({path: bytes(buffer.data().data())})


def _device(suffix: str, size: QSize, buffer: QBuffer) -> QPaintDevice:
    if suffix == ".png":
        image = QImage(size * _PNG_SCALE, QImage.Format.Format_RGB32)
        image.setDevicePixelRatio(_PNG_SCALE)
        return image
    if suffix == ".svg":
        drawing = QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)
        drawing.setOutputDevice(buffer)
        drawing.setResolution(_DOTS_PER_INCH)
        drawing.setSize(size)
        drawing.setViewBox(QRectF(0, 0, size.width(), size.height()))
        return drawing
    page = QPdfWriter(buffer)
    page.setResolution(_DOTS_PER_INCH)
    page.setPageSize(
        QPageSize(QSizeF(size) / _DOTS_PER_INCH, QPageSize.Unit.Inch, "", QPageSize.SizeMatchPolicy.ExactMatch)
    )
    page.setPageMargins(QMarginsF())
    return page
