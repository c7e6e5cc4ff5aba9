"""Handing runs to worker processes. A worker that crashes or hangs costs only its own run."""

import multiprocessing
import signal
import time
from collections import deque
from collections.abc import Callable, Sequence
from contextlib import suppress
from multiprocessing.connection import wait

from lekin_py.engine.experiments.runs import Assignment, Outcome
from lekin_py.engine.experiments.worker import serve
from lekin_py.engine.run.registry import Group, added_methods, method_named
from lekin_py.engine.run.task import StopSignal
from lekin_py.engine.runtime.compiling.cache import kernel_packages
from lekin_py.engine.runtime.compiling.compiler import COMPILING, are_ready
from lekin_py.engine.runtime.processes.ending import kill_tree
from lekin_py.model.errors import MethodError

PATIENCE_SECONDS = 10
"""A run is ended this long after twice its time limit."""
_POLL_SECONDS = 0.05


class _Worker:
    def __init__(self, needs_engine: bool) -> None:
        context = multiprocessing.get_context("spawn")
        self.connection, theirs = context.Pipe()
        self.process = context.Process(target=serve, args=(theirs, added_methods(), needs_engine))
        self.process.start()
        theirs.close()
        self.assignment: Assignment | None = None
        self.is_ready = self.is_ended = False
        self._began = 0.0

    def begin(self, assignment: Assignment) -> None:
        self.assignment, self.is_ready, self._began = assignment, False, time.monotonic()
        with suppress(OSError):  # `listen` finds that it has died
            self.connection.send(assignment)

    def listen(self) -> Outcome | None:
        """The outcome of its assignment, once there is one."""
        seconds = round(time.monotonic() - self._began, 3)
        try:
            if self.connection.poll():
                outcome: Outcome | None = self.connection.recv()
                self.is_ready = True
                return outcome
        except (EOFError, OSError):
            self.process.join(1)
        if not self.process.is_alive():
            status = self.end()
            cause = signal.strsignal(-status) if status < 0 else f"exit status {status}"
            return Outcome("failed", seconds, reason=f"its process crashed ({cause})")
        if self.assignment and seconds > 2 * self.assignment.settings.time_limit + PATIENCE_SECONDS:
            self.end()
            return Outcome("failed", seconds, reason="it overran its time limit and was ended")
        return None

    def end(self) -> int:
        if self.process.is_alive() and self.process.pid:
            kill_tree(self.process.pid)
        self.process.join()
        self.connection.close()
        self.is_ended = True
        return self.process.exitcode or 0


def run_here(
    assignments: Sequence[Assignment],
    parallel: int,
    stop: StopSignal,
    take: Callable[[Assignment, Outcome], None],
    tell: Callable[[str], None],
) -> None:
    """Do the assignments in worker processes, and pass each outcome to `take`.

    Runs that are cut short by `stop` are dropped, as they have not had their time.
    """
    if needs_engine := any(method_named(name).group is Group.SEARCH for name in {each.method for each in assignments}):
        _compile(tell, stop)
    waiting = deque(assignments)
    workers: list[_Worker] = []
    try:
        while (waiting or workers) and not stop.is_set():
            while len(workers) < parallel and sum(worker.assignment is None for worker in workers) < len(waiting):
                workers.append(_Worker(needs_engine))
            wait([worker.connection for worker in workers], _POLL_SECONDS)
            for worker in workers:
                outcome = worker.listen()
                if worker.is_ended and stop.is_set():  # Ctrl-C reaches a worker that is still starting
                    return
                if outcome and worker.assignment is None:
                    raise MethodError(
                        f"a worker could not start: {outcome.reason}; "
                        "a script must call compare under if __name__ == '__main__'"
                    )
                if outcome and worker.assignment:
                    take(worker.assignment, outcome)
                    worker.assignment = None
                if worker.is_ready and waiting:
                    worker.begin(waiting.popleft())
                elif worker.assignment is None and not waiting:
                    worker.end()
            workers = [worker for worker in workers if not worker.is_ended]
    finally:
        for worker in workers:
            worker.end()


def _compile(tell: Callable[[str], None], stop: StopSignal) -> None:
    if not are_ready(*kernel_packages()):
        tell(COMPILING)
    while not (are_ready(*kernel_packages()) or stop.is_set()):
        time.sleep(_POLL_SECONDS)
