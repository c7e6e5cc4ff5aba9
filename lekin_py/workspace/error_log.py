"""The file that unexpected errors and crashes are written to. Nothing here fails if it cannot be written."""

import faulthandler
import os
import platform
import sys
import threading
import traceback
from contextlib import suppress
from datetime import datetime
from importlib import metadata
from pathlib import Path

import platformdirs

MOST_BYTES = 2**20
_LONGEST_ENTRY = 30_000


def log_path() -> Path:
    """The log's file: in the folder that LEKIN_PY_LOGS names, or else in the system's usual one."""
    own = os.environ.get("LEKIN_PY_LOGS")
    return (Path(own).absolute() if own else platformdirs.user_log_path("lekin-py", appauthor=False)) / "errors.log"


def watch_process() -> None:
    """Log this process's crashes and the errors of its threads, and give it streams if it has no console."""
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:
            setattr(sys, name, Path(os.devnull).open("w", encoding="utf-8"))  # noqa: SIM115  (for the process's life)
    threading.excepthook = lambda failure: record(details_of(failure.exc_value))
    with suppress(OSError):
        faulthandler.enable(_open_log())


def details_of(error: BaseException | None) -> str:
    """An error's traceback, after a line with the versions."""
    version = "(not installed)"
    with suppress(metadata.PackageNotFoundError):
        version = metadata.version("lekin-py")
    system = f"lekin-py {version}, Python {platform.python_version()}, {platform.system()} {platform.release()}"
    return f"{system}\n{''.join(traceback.format_exception(error))}"


def record(details: str) -> str:
    """Add an entry. The answer is a clause that tells the user where it is."""
    if len(details) > _LONGEST_ENTRY:
        details = f"{details[: _LONGEST_ENTRY // 2]}\n…\n{details[-_LONGEST_ENTRY // 2 :]}"
    entry = f"\n--- {datetime.now():%Y-%m-%d %H:%M:%S}, process {os.getpid()}\n{details.rstrip()}\n"
    try:
        with os.fdopen(_open_log(), "ab") as log:
            log.write(entry.encode(errors="backslashreplace"))
    except OSError:
        return f"the log {log_path()} could not be written"
    return f"the details are in {log_path()}"


def _open_log() -> int:
    """Open the log for appending. A full one is shortened in place, since other processes hold it open."""
    path = log_path()
    path.parent.mkdir(parents=True, exist_ok=True)
    if path.exists() and path.stat().st_size > MOST_BYTES:
        path.write_bytes(path.read_bytes()[-MOST_BYTES // 2 :].partition(b"\n")[2])
    return os.open(path, os.O_WRONLY | os.O_APPEND | os.O_CREAT | getattr(os, "O_BINARY", 0), 0o600)
