"""Starting, watching and ending a plug-in's process."""

import pickle
import queue
import re
import subprocess
from contextlib import ExitStack, suppress
from functools import partial

from lekin_py.engine.plugins import protocol
from lekin_py.engine.runtime.processes.channel import Channel
from lekin_py.engine.runtime.processes.guarded import Process, guarded
from lekin_py.engine.runtime.processes.output import Tail, with_last_lines
from lekin_py.engine.runtime.processes.python import start_module

_POLL_SECONDS = 0.02
_SECONDS_TO_ANSWER = 0.3
ENDED = "ended"


def _start_host(mark: dict[str, str]) -> Process:
    return start_module("lekin_py.engine.plugins.host", stdout=subprocess.PIPE, stderr=subprocess.PIPE, env=mark)


class Guest:
    """A plug-in's process, seen from outside. Leaving its `with` block ends the process, and fills `output`."""

    def __init__(self, source: protocol.Source, assignment: protocol.Assignment | None) -> None:
        self._cleanup = ExitStack()
        self._process = self._cleanup.enter_context(guarded(_start_host))
        requests, replies = self._process.stdin, self._process.stdout
        assert requests and replies and self._process.stderr
        self._printed, self.output = Tail(self._process.stderr), ""
        self._channel = Channel(requests, partial(protocol.send, requests), replies, partial(pickle.load, replies))
        self.tell((source, assignment))

    def __enter__(self) -> "Guest":
        return self

    def __exit__(self, *_: object) -> None:
        self._cleanup.close()
        self._channel.close(_SECONDS_TO_ANSWER)  # a process that the plug-in has left behind may hold a pipe open
        self.output = self._printed.text()

    def tell(self, message: object) -> None:
        self._channel.outbox.put(message)

    def replies(self, seconds: float = _POLL_SECONDS) -> list[object]:
        """All that has come, after waiting a little for the first."""
        replies = []
        with suppress(queue.Empty):
            replies.append(self._channel.inbox.get(timeout=seconds))
            replies += [self._channel.inbox.get() for _ in range(self._channel.inbox.qsize())]
        if not replies and self._process.poll() is not None and self._channel.inbox.empty():
            return [ENDED]
        return [ENDED if reply is None else reply for reply in replies]

    def whereabouts(self) -> str | None:
        """The file and line at which the plug-in is busy, unless it is too busy to say."""
        self.tell(protocol.WHERE)
        with suppress(queue.Empty):
            for _ in range(100):
                if isinstance(reply := self._channel.inbox.get(timeout=_SECONDS_TO_ANSWER), protocol.Whereabouts):
                    return reply.place
        return None

    def how_it_ended(self, place: str) -> str:
        """The message for a process that has gone without a word. After a crash, Python's own report names the line."""
        file = place.rpartition(", line ")[0] or place
        if crash := re.search(rf'File "{re.escape(file)}", line (\d+) in', self.output):
            return f"{file}, line {crash[1]}: it crashed its process"
        return with_last_lines(f"{place}: it ended its process, with status {self._process.returncode}", self.output)
