"""Talking to the terminal. Users' text is never read as markup or as control codes."""

import re
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import msgspec
from rich.console import Console
from rich.live import Live
from rich.text import Text

from lekin_py.engine.result import Progress
from lekin_py.engine.runtime.processes.output import QUOTE
from lekin_py.model.text.formatting import elapsed_text, is_close_bound, number_text

_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]")


def printable(text: str) -> str:
    """Text with its control codes, line breaks and the codes that turn the rest of a line around spelled out."""
    return _UNPRINTABLE.sub(lambda match: repr(match[0])[1:-1], text)


def console(errors: bool = False) -> Console:
    """A console on standard output, or on standard error, that reads no markup."""
    stream = sys.stderr if errors else sys.stdout
    return Console(file=stream, markup=False, emoji=False, highlight=False, width=None if stream.isatty() else 200)


def say(message: str) -> None:
    """Print one line on standard error, and below it any lines that it quotes."""
    print(f"lekin-py: {QUOTE.join(map(printable, message.split(QUOTE)))}", file=sys.stderr)


def warn(message: str) -> None:
    say(f"warning: {message}")


def print_json(value: object) -> None:
    """Print a value as one line of JSON in UTF-8, whatever the terminal's encoding."""
    sys.stdout.flush()
    sys.stdout.buffer.write(msgspec.json.encode(value) + b"\n")
    sys.stdout.buffer.flush()


@contextmanager
def live_progress(objective: str, time_limit: float) -> Iterator[Callable[[Progress], None] | None]:
    """Give a callback that keeps a line of objective, close bound and time on standard error, if that is a terminal."""
    if not sys.stderr.isatty():
        yield None
        return
    latest, heard = Progress(0, None, None), time.monotonic()

    def hear(progress: Progress) -> None:
        nonlocal latest, heard
        latest, heard = progress, time.monotonic()

    def line() -> Text:
        best, bound = latest.value, latest.bound
        value = "…" if best is None else number_text(best)
        close = f"   bound {number_text(bound or 0)}" if best is not None and is_close_bound(best, bound) else ""
        seconds = latest.seconds + time.monotonic() - heard
        figures = f"{close}   {elapsed_text(seconds, time_limit, 1)}   "
        notes = "".join(f"\n{printable(note)}" for note in latest.notes[-1:])
        return Text.assemble(
            f"{printable(objective)} ", (value, "bold"), figures, (f"Ctrl-C keeps the best so far{notes}", "dim")
        )

    with Live(
        console=console(errors=True), get_renderable=line, transient=True, refresh_per_second=5, redirect_stdout=False
    ):
        yield hear
