"""The solver process itself: it runs one request after another, and ends when the window does."""

import os
import queue
import signal
import sys
import threading
from contextlib import suppress
from functools import lru_cache
from importlib import import_module
from multiprocessing.connection import Connection

import msgspec
import psutil

from lekin_py.engine.methods.local_search.method import PACKAGES
from lekin_py.engine.replanning.starting_plan import with_locks_kept
from lekin_py.engine.run.registry import all_methods, method_named, use_added_methods
from lekin_py.engine.run.task import Task
from lekin_py.engine.runner import new_task, progress_of, run_method, run_pareto_front
from lekin_py.engine.runtime.compiling.cache import kernel_packages
from lekin_py.engine.runtime.compiling.compiler import compile_now, load_kernels
from lekin_py.engine.runtime.memory import collect_garbage_rarely
from lekin_py.engine.runtime.processes.ending import kill_tree
from lekin_py.model.errors import LekinError
from lekin_py.model.objectives import objective_named
from lekin_py.model.problem import Problem
from lekin_py.model.shop.conversion import types_known
from lekin_py.model.shop.shop import Shop
from lekin_py.model.timing.timetable import time_sequences
from lekin_py.workspace import error_log
from lekin_py.workspace.solver.messages import STOP, Failed, Finished, Reply, Request, Update, pack

_UPDATE_SECONDS = 0.1
_EXTRA_SECONDS_PER_OPERATION = 2e-5
Job = tuple[bytes, Request, threading.Event]


def serve(requests: Connection, replies: Connection) -> None:
    """The child's main function: answer requests until the window has gone."""
    error_log.watch_process()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # The search takes every core, and the window must still get its turn.
    if sys.platform == "win32":
        psutil.Process().nice(psutil.BELOW_NORMAL_PRIORITY_CLASS)
    else:
        os.nice(10)
    collect_garbage_rarely()
    pending: queue.SimpleQueue[Job] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(requests, pending), daemon=True).start()
    threading.Thread(target=_get_ready, daemon=True).start()

    try:
        while True:
            replies.send_bytes(pack(_answer(*pending.get(), replies)))
    except Exception as error:
        _end(error)


def _end(cause: Exception) -> None:
    """End this process and all that it has started."""
    if not isinstance(cause, EOFError | OSError):  # those only tell that the window has gone
        error_log.record(error_log.details_of(cause))
    kill_tree(os.getpid())


def _get_ready() -> None:
    """Compile and load all that a run needs, while the user is still looking around."""
    all_methods()
    with suppress(LekinError):  # the run that needs the engine reports it
        for packages in (PACKAGES, kernel_packages()):
            compile_now(*packages)
            load_kernels(*packages)
            import_module("lekin_py.engine.methods.cp_sat.search")


def _listen(requests: Connection, pending: "queue.SimpleQueue[Job]") -> None:
    """Queue the requests as they come, and pass Stop on to the latest."""
    stop = threading.Event()
    while True:
        try:
            message = requests.recv()
        except Exception as error:
            _end(error)
            return
        if message == STOP:
            stop.set()
        else:
            stop = threading.Event()
            use_added_methods(message[2])
            pending.put((message[0], message[1], stop))


@lru_cache(maxsize=1)
def _problem_of(packed_shop: bytes) -> Problem:
    """A packed shop's problem. The last is remembered, since most runs are about the same shop."""
    with types_known():
        shop = msgspec.msgpack.decode(packed_shop, type=Shop)
    return Problem(shop)


def _answer(packed_shop: bytes, request: Request, stop: threading.Event, replies: Connection) -> Reply:
    """Carry out a request. Every error becomes a `Failed`."""
    task = None
    try:
        problem = _problem_of(packed_shop)
        start = None if request.start is None else with_locks_kept(time_sequences(problem, request.start))
        objective, changes = objective_named(request.objective), request.changes
        task = new_task(
            problem, objective, request.settings, start, stop, changes=changes, freeze=request.freeze or None
        )
        done = threading.Event()
        reporter = threading.Thread(target=_report, args=(task, done, replies, request.is_watched))
        reporter.start()
        try:
            method = method_named(request.method)
            if request.against is None:
                answers = [run_method(method, task, request.options, request.levels)]
            else:
                answers = run_pareto_front(method, task, request.options, objective_named(request.against))
        finally:
            done.set()
            reporter.join()
        return Finished(answers, progress_of(task))
    except LekinError as error:
        return Failed(str(error), task.details if task else {})
    except Exception as error:
        where = error_log.record(error_log.details_of(error))
        return Failed(f"{request.method} failed unexpectedly: {type(error).__name__}: {error}; {where}")


def _report(task: Task, done: threading.Event, replies: Connection, is_watched: bool) -> None:
    """Send a run's progress until it is `done`. Large schedules go less often, so that the window keeps up."""
    sent, due = None, 0.0
    with suppress(BrokenPipeError):
        while not done.wait(_UPDATE_SECONDS):
            best = task.best
            if not is_watched or best is sent or task.seconds < due:
                replies.send_bytes(pack(Update(progress_of(task))))
            else:
                replies.send_bytes(pack(Update(progress_of(task), best and task.remainder.whole_of(best))))
                sent, due = best, task.seconds + _EXTRA_SECONDS_PER_OPERATION * len(task.remainder.whole.operations)
