"""Ctrl-C as a request to stop, so that a run ends with its best schedule and not with an exception."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def stop_on_interrupt() -> Iterator[threading.Event]:
    """Give an event that the first Ctrl-C sets; the second is an ordinary interrupt."""
    stop = threading.Event()

    def interrupt(*_: object) -> None:
        stop.set()
        signal.signal(signal.SIGINT, previous)

    previous = signal.signal(signal.SIGINT, interrupt)
    try:
        yield stop
    finally:
        if not stop.is_set():
            signal.signal(signal.SIGINT, previous)


def is_interrupt_free() -> bool:
    """Whether this thread can take Ctrl-C over: it is the main one, and the program has no use of its own for it."""
    is_main = threading.current_thread() is threading.main_thread()
    return is_main and signal.getsignal(signal.SIGINT) is signal.default_int_handler
