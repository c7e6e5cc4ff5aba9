"""The window's end of the solver process. No call here waits for it."""

import multiprocessing
import time

import msgspec

from lekin_py.engine.run.registry import added_methods
from lekin_py.engine.runtime.processes.channel import Channel
from lekin_py.engine.runtime.processes.ending import kill_tree
from lekin_py.model.problem import Problem
from lekin_py.model.shop.shop import Shop
from lekin_py.workspace.solver.child import serve
from lekin_py.workspace.solver.messages import STOP, Failed, Reply, Request, Update, unpack

POLL_MILLISECONDS = 30
_PATIENCE_SECONDS = 3


class _Child:
    """One process, and the channel to it."""

    def __init__(self) -> None:
        context = multiprocessing.get_context("spawn")
        their_requests, requests = context.Pipe(duplex=False)
        replies, their_replies = context.Pipe(duplex=False)
        self.process = context.Process(target=serve, args=(their_requests, their_replies), daemon=True)
        self.process.start()
        their_requests.close()
        their_replies.close()
        self.channel = Channel(requests, requests.send, replies, replies.recv_bytes)

    def end(self) -> None:
        if self.process.is_alive() and self.process.pid:
            kill_tree(self.process.pid)
        self.process.join()
        self.channel.close()


class Solver:
    """Runs one request at a time in a child process that is kept warm, and replaced if it dies or does not stop."""

    def __init__(self) -> None:
        self._child: _Child | None = None
        self._problem: Problem | None = None
        self._patience_ends: float | None = None
        self._packed: tuple[Shop, bytes] | None = None

    @property
    def is_running(self) -> bool:
        return self._problem is not None

    @property
    def process_id(self) -> int | None:
        return self._child.process.pid if self._child else None

    def warm_up(self) -> _Child:
        """Start the child process, unless it is alive."""
        if self._child is None or not self._child.process.is_alive():
            self.close()
            self._child = _Child()
        return self._child

    def start(self, problem: Problem, request: Request) -> None:
        """Begin a run. One that is still going is ended."""
        if self.is_running:
            self.close()
        if self._packed is None or self._packed[0] is not problem.shop:
            self._packed = problem.shop, msgspec.msgpack.encode(problem.shop)
        self.warm_up().channel.outbox.put((self._packed[1], request, added_methods()))
        self._problem, self._patience_ends = problem.assuming(request.start.assumed if request.start else None), None

    def stop(self) -> None:
        """Ask the run to finish with its best schedule so far."""
        if self._child and self.is_running and self._patience_ends is None:
            self._child.channel.outbox.put(STOP)
            self._patience_ends = time.monotonic() + _PATIENCE_SECONDS

    def replies(self) -> list[Reply]:
        """What has arrived. A run's last reply is `Finished` or `Failed`."""
        replies: list[Reply] = []
        while self._child and self._problem and not self._child.channel.inbox.empty():
            if (data := self._child.channel.inbox.get()) is None:
                return [*replies, self._replace_child("the solver process ended unexpectedly")]
            replies.append(unpack(data, self._problem))
            if not isinstance(replies[-1], Update):
                self._problem = None
        if self._problem and self._patience_ends is not None and time.monotonic() > self._patience_ends:
            replies.append(self._replace_child("the method did not answer Stop, so its process was ended"))
        return replies

    def _replace_child(self, message: str) -> Failed:
        self.abandon()
        return Failed(message)

    def abandon(self) -> None:
        """End the run at once, without a reply."""
        self.close()
        self.warm_up()

    def close(self) -> None:
        """End the child process."""
        if self._child:
            self._child.end()
        self._child = self._problem = None
