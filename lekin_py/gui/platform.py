"""What Qt needs from the system, checked before Qt is loaded, since it aborts the process when something is missing.

`run.py` loads this file by itself before anything is installed, so it imports the standard library alone at the top.
"""

import ctypes
import os
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

PICTURE_SUFFIXES = (".png", ".svg", ".pdf")
# Each library with its package for apt, dnf and pacman.
_FOR_DRAWING = {
    "libEGL.so.1": ("libegl1", "mesa-libEGL", "libglvnd"),
    "libGL.so.1": ("libgl1", "mesa-libGL", "libglvnd"),
    "libdbus-1.so.3": ("libdbus-1-3", "dbus-libs", "dbus"),
    "libfontconfig.so.1": ("libfontconfig1", "fontconfig", "fontconfig"),
    "libglib-2.0.so.0": ("libglib2.0-0", "glib2", "glib2"),
    "libxkbcommon.so.0": ("libxkbcommon0", "libxkbcommon", "libxkbcommon"),
}
_FOR_WINDOWS = {
    "libX11-xcb.so.1": ("libx11-xcb1", "libX11-xcb", "libx11"),
    "libxcb-cursor.so.0": ("libxcb-cursor0", "xcb-util-cursor", "xcb-util-cursor"),
    "libxcb-icccm.so.4": ("libxcb-icccm4", "xcb-util-wm", "xcb-util-wm"),
    "libxcb-image.so.0": ("libxcb-image0", "xcb-util-image", "xcb-util-image"),
    "libxcb-keysyms.so.1": ("libxcb-keysyms1", "xcb-util-keysyms", "xcb-util-keysyms"),
    "libxcb-randr.so.0": ("libxcb-randr0", "libxcb", "libxcb"),
    "libxcb-render-util.so.0": ("libxcb-render-util0", "xcb-util-renderutil", "xcb-util-renderutil"),
    "libxcb-shape.so.0": ("libxcb-shape0", "libxcb", "libxcb"),
    "libxcb-sync.so.1": ("libxcb-sync1", "libxcb", "libxcb"),
    "libxcb-xfixes.so.0": ("libxcb-xfixes0", "libxcb", "libxcb"),
    "libxcb-xkb.so.1": ("libxcb-xkb1", "libxcb", "libxcb"),
    "libxkbcommon-x11.so.0": ("libxkbcommon-x11-0", "libxkbcommon-x11", "libxkbcommon-x11"),
}
_PYSIDE_SETTINGS = {"PYQTGRAPH_QT_LIB": "PySide6", "QT_API": "pyside6", "FORCE_QT_API": "1"}
_INSTALLERS = (["apt-get", "install", "-y"], ["dnf", "install", "-y"], ["pacman", "-S", "--needed", "--noconfirm"])


def has_display() -> bool:
    if sys.platform in ("win32", "darwin"):
        return True
    return any(os.environ.get(name) for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"))


def missing_libraries(windowed: bool) -> list[str]:
    if sys.platform != "linux":
        return []
    on_x11 = windowed and (os.environ.get("QT_QPA_PLATFORM") or "xcb").startswith("xcb")
    return [name for name in (*_FOR_DRAWING, *(_FOR_WINDOWS if on_x11 else ())) if not _loads(name)]


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def install_command(libraries: list[str]) -> list[str] | None:
    packages = _FOR_DRAWING | _FOR_WINDOWS
    for column, command in enumerate(_INSTALLERS):
        if shutil.which(command[0]):
            return [*command, *dict.fromkeys(packages[library][column] for library in libraries)]
    return None


def advice(libraries: list[str]) -> str:
    command = install_command(libraries)
    cure = f"install them with: sudo {' '.join(command)}" if command else f"install {', '.join(libraries)}"
    return f"Qt needs system libraries that are missing; {cure}"


@contextmanager
def on_pyside() -> Iterator[None]:
    """Make pyqtgraph and qtawesome stand on PySide6 when they are imported within this block.

    Left alone they may take a PyQt that is installed too, and the two do not mix. The environment is put back
    afterwards, since it belongs to the user's program.
    """
    before = {name: os.environ[name] for name in _PYSIDE_SETTINGS if name in os.environ}
    os.environ.update(_PYSIDE_SETTINGS)
    try:
        yield
    finally:
        for name in _PYSIDE_SETTINGS:
            del os.environ[name]
        os.environ.update(before)


def check_qt_libraries(windowed: bool) -> None:
    from lekin_py.model.errors import LekinError

    if missing := missing_libraries(windowed):
        raise LekinError(advice(missing))


def check_picture_format(path: Path) -> None:
    from lekin_py.model.errors import InputError

    if path.suffix.lower() not in PICTURE_SUFFIXES:
        raise InputError(f"{path}: a picture's name must end in {', '.join(PICTURE_SUFFIXES)}")
