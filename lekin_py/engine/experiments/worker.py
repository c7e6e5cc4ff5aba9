"""A process that does one run of an experiment after another, and ends when its parent does."""

import multiprocessing
import os
import signal
import threading
import time
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module
from multiprocessing.connection import Connection

from lekin_py.engine.experiments.runs import Assignment, Outcome
from lekin_py.engine.result import objective_values
from lekin_py.engine.run.registry import Method, all_methods, use_added_methods
from lekin_py.engine.runtime.compiling.cache import kernel_packages
from lekin_py.engine.runtime.compiling.compiler import load_kernels
from lekin_py.engine.runtime.memory import collect_garbage_rarely
from lekin_py.engine.runtime.processes.ending import kill_tree
from lekin_py.engine.solve import solve
from lekin_py.model.errors import LekinError
from lekin_py.model.objectives import MAINTENANCE_DELAY
from lekin_py.model.shop.ticks import exact, plain

_LONGEST_REASON = 2000


def serve(connection: Connection, added: Sequence[Method], needs_engine: bool) -> None:
    """Work for the pool: send None when ready, and then an `Outcome` for each `Assignment`."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    collect_garbage_rarely()
    use_added_methods(added)
    all_methods()
    if needs_engine:  # or loading it would count against whichever method runs first
        import_module("lekin_py.engine.methods.cp_sat.search")
        load_kernels(*kernel_packages())
    with suppress(EOFError, OSError):
        connection.send(None)
        while True:
            connection.send(_outcome(connection.recv()))


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        kill_tree(os.getpid())


def _outcome(assignment: Assignment) -> Outcome:
    began, objective = time.monotonic(), assignment.objective
    try:
        settings = vars(assignment.settings)
        result = solve(assignment.shop, assignment.method, objective, options=assignment.options, **settings)
    except Exception as error:
        reason = str(error) if isinstance(error, LekinError) else f"{type(error).__name__}: {error}"
        return Outcome("failed", round(time.monotonic() - began, 3), reason=" ".join(reason.split())[:_LONGEST_REASON])
    value = plain(exact(objective_values(result)[objective]) + exact(result.details.get(MAINTENANCE_DELAY.name, 0)))
    return Outcome(result.status, result.seconds or 0.0, value, result.bound, notes=" ".join(result.notes))
