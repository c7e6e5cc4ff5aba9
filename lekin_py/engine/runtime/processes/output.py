"""What a program prints: the last part of it, and how a message quotes that."""

import locale
import os
import re
import threading
from typing import IO

QUOTE = "\n  | "
"""Begins each quoted line of a message."""
MOST_BYTES = 20_000
_QUOTED_LINES, _QUOTED_WIDTH = 6, 200
_PATIENCE_SECONDS = 0.2


class Tail:
    """Drains a pipe, so that the program never waits for it, and keeps only the end."""

    def __init__(self, pipe: IO[bytes]) -> None:
        self._kept, self._is_cut = b"", False
        self._reader = threading.Thread(target=self._drain, args=(pipe,), daemon=True)
        self._reader.start()

    def _drain(self, pipe: IO[bytes]) -> None:
        with pipe:
            while chunk := os.read(pipe.fileno(), 2**16):
                self._is_cut |= len(self._kept) + len(chunk) > MOST_BYTES
                self._kept = (self._kept + chunk)[-MOST_BYTES:]

    def text(self) -> str:
        """The output that was kept, to be asked for once the program has ended.

        Colours are left out, and a line that was written over shows its last state.
        """
        self._reader.join(_PATIENCE_SECONDS)
        data = (self._kept.partition(b"\n")[2] or self._kept) if self._is_cut else self._kept
        try:
            text = data.decode()
        except UnicodeDecodeError:
            text = data.decode(locale.getencoding(), errors="replace")
        lines = re.sub(r"\x1b\[[0-9;?]*[A-Za-z]", "", text).split("\n")
        return "…\n" * self._is_cut + "\n".join(line.rstrip().rpartition("\r")[2] for line in lines).strip("\n")


def with_last_lines(message: str, output: str) -> str:
    """The message, followed by the last lines of a program's output if there is any."""
    lines = [line.expandtabs(4) for line in output.splitlines() if line.strip()][-_QUOTED_LINES:]
    shortened = (line if len(line) <= _QUOTED_WIDTH else f"{line[:_QUOTED_WIDTH]}…" for line in lines)
    return QUOTE.join([f"{message}; its last lines:", *shortened]) if lines else message
