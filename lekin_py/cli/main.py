"""The entry points: they run a command, and turn its failure into one plain message and an exit status."""

import errno
import io
import os
import sys
import threading
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

import click

from lekin_py.cli.terminal import say
from lekin_py.engine.runtime.memory import collect_garbage_rarely
from lekin_py.gui import platform
from lekin_py.model.errors import InputError, LekinError
from lekin_py.workspace import error_log

DONE, METHOD_FAILED, BAD_INPUT, INTERRUPTED = 0, 1, 2, 130
_CLOSED_PIPE = errno.EINVAL if sys.platform == "win32" else errno.EPIPE
_LONGEST_SUMMARY = 200


def run(arguments: Sequence[str]) -> int:
    """Run the command that the arguments name, and give its exit status."""
    from lekin_py.cli.commands import lekin_py  # here, so that a library that fails to load is reported too

    try:
        lekin_py.main(list(arguments), prog_name="lekin-py", standalone_mode=False)
    except click.ClickException as error:
        say(f"{error.format_message()} See --help.")
        return BAD_INPUT
    except click.Abort as abort:
        if isinstance(abort.__cause__, EOFError):  # click takes it for Ctrl-D, but it can as well be a damaged file
            raise abort.__cause__ from None
        return INTERRUPTED
    except LekinError as error:
        say(str(error))
        return BAD_INPUT if isinstance(error, InputError) else METHOD_FAILED
    except MemoryError:
        say("there is not enough memory for this shop")
        return METHOD_FAILED
    return DONE


def main() -> None:
    """The entry point of `lekin-py`: run a command and exit. An unexpected error is logged, and told in one line."""
    _prepare()
    try:
        status = run(sys.argv[1:])
        sys.stdout.flush()
    except KeyboardInterrupt:
        status = INTERRUPTED
    except Exception as error:
        status = METHOD_FAILED
        output_failure = _end_output()
        if not (isinstance(error, OSError) and error.errno == output_failure == _CLOSED_PIPE):
            say(_logged(error))
    _exit(status)


def window_main() -> None:
    """The entry point for a launcher without a console: open the window, with a file if one is given."""
    _prepare()
    can_draw = False
    try:
        if not platform.has_display():
            raise LekinError("there is no display to open the window on")
        platform.check_qt_libraries(windowed=True)
        can_draw = True
        from lekin_py.gui.application import run_window

        run_window(Path(sys.argv[1]) if len(sys.argv) > 1 else None)
    except Exception as error:
        say(message := _logged(error))
        if can_draw:
            _show_failure(message, error_log.details_of(error))
        _exit(METHOD_FAILED)
    _exit(DONE)


def _prepare() -> None:
    error_log.watch_process()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    collect_garbage_rarely()


def _logged(error: Exception) -> str:
    where = error_log.record(error_log.details_of(error))
    if isinstance(error, LekinError):
        return str(error)
    return f"there was an unexpected error ({type(error).__name__}: {str(error)[:_LONGEST_SUMMARY]}); {where}"


def _show_failure(message: str, details: str) -> None:
    try:
        from lekin_py.gui.shell.unexpected import show_failure_to_start

        show_failure_to_start(message, details)
    except Exception:  # Qt itself may be what fails, and the log has the cause already
        if sys.platform == "win32":
            import ctypes

            ctypes.windll.user32.MessageBoxW(None, message, "lekin-py could not start", 0x10)


def _end_output() -> int | None:
    """Flush standard output, and give the error's number if it takes no more.

    What is left is then dropped, or Python would complain at exit.
    """
    try:
        sys.stdout.flush()
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return error.errno
    return None


def _exit(status: int) -> None:
    _end_output()
    if any(thread.name.startswith("cp-sat") for thread in threading.enumerate()):
        # A solver that has been told to stop can take seconds to free a large model.
        with suppress(OSError):
            sys.stderr.flush()
        os._exit(status)
    sys.exit(status)
