"""Talking to a child process without ever waiting for it."""

import pickle
import queue
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any


class Channel:
    """Two pipes, each with a thread. What is put in `outbox` is sent; what comes is in `inbox`, and at last None."""

    def __init__(self, requests: Any, send: Callable[[Any], None], replies: Any, receive: Callable[[], object]) -> None:
        """`send` writes a message to the pipe `requests`, and `receive` reads one from `replies`."""
        self.outbox, self.inbox = queue.SimpleQueue[object](), queue.SimpleQueue[Any]()

        def write() -> None:
            with suppress(OSError), requests:
                while (message := self.outbox.get()) is not None:
                    send(message)

        def read() -> None:
            with suppress(EOFError, OSError, pickle.UnpicklingError), replies:
                while True:
                    self.inbox.put(receive())
            self.inbox.put(None)

        self._threads = [threading.Thread(target=pump, daemon=True) for pump in (write, read)]
        for thread in self._threads:
            thread.start()

    def close(self, patience: float | None = None) -> None:
        """End the threads once the process has ended, waiting at most so many seconds for each."""
        self.outbox.put(None)
        for thread in self._threads:
            thread.join(patience)
