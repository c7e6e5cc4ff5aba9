"""The `auto` method, behind the Optimize button."""

import sys
from collections.abc import Callable
from contextlib import suppress
from functools import partial

from lekin_py.engine.compiled.compiler import is_ready
from lekin_py.engine.local_search.method import PACKAGE
from lekin_py.engine.opening import open_with_rules
from lekin_py.engine.registry import method
from lekin_py.engine.rules.portfolio import offer_rules
from lekin_py.engine.task import Task
from lekin_py.model.errors import MethodError

_COLD = (
    "The search engine is still being compiled, so only rules and CP-SAT have run and a better schedule is likely. "
    "This happens once; 'lekin-py warm-up' finishes it."
)
# For shops of up to so many operations, CP-SAT gets this share of the time on half of the threads.
_PROOF_SHARES = ((60, 0.6), (120, 0.2))
_SECONDS_TO_LOAD_CP_SAT = 1
_AMPLE_SHARE, _AMPLE_OPERATIONS, _AMPLE_THREAD_SECONDS = 0.15, 1000, 60
_FIRST_SEARCH_SECONDS_PER_OPERATION = 0.002


@method("auto")
def auto(task: Task) -> None:
    """The best rule at once, then local search on all cores, with CP-SAT for proofs on small shops."""
    open_with_rules(task)
    if task.is_over() or not _bridge_compiling(task) or task.best is None:
        return
    from lekin_py.engine.local_search.team import new_search, run_search  # numba is slow to import

    if task.is_over():
        return
    search, prover = new_search(task, task.best), None
    if share := _proof_share(task):
        # A good schedule first: it is all that CP-SAT needs for some proofs, and may meet the bound by itself.
        seconds = min(_FIRST_SEARCH_SECONDS_PER_OPERATION * len(task.problem.operations), task.seconds_left / 10)
        run_search(task, search, task.threads, task.seconds + seconds)
        search = new_search(task, task.best)
        prover = partial(_prove, task, share * task.seconds_left, max(task.threads // 2, 1))
    if not task.is_over():
        run_search(task, search, task.threads, task.seconds + task.seconds_left, side_job=prover)


def _proof_share(task: Task) -> float:
    count = len(task.problem.operations)
    ample = count <= _AMPLE_OPERATIONS and task.threads * task.time_limit >= _AMPLE_THREAD_SECONDS
    share = next((share for most, share in _PROOF_SHARES if count <= most), _AMPLE_SHARE if ample else 0)
    is_loaded = "ortools.sat.python.cp_model" in sys.modules
    return share if is_loaded or share * task.seconds_left > _SECONDS_TO_LOAD_CP_SAT else 0


def _prove(task: Task, seconds: float, threads: int, interrupted: Callable[[], bool] = lambda: False) -> None:
    from lekin_py.engine.cp_sat.search import search  # OR-Tools is slow to import

    with suppress(MethodError):  # numbers that CP-SAT cannot hold cost only the proof
        if task.best is not None:
            search(task, task.best, min(seconds, task.seconds_left), threads, interrupted)


def _bridge_compiling(task: Task) -> bool:
    """Make do with rules and CP-SAT until the engine is compiled. False if that does not happen in this run."""
    failure = ""

    def compiled() -> bool:
        nonlocal failure
        try:
            return not failure and is_ready(PACKAGE)
        except MethodError as error:
            failure = f"Only rules and CP-SAT have run, as {error}"
            return False

    if compiled():
        return True
    task.note(_COLD)
    offer_rules(task, until=task.seconds + task.seconds_left / 5)
    if not task.is_over():
        _prove(task, task.seconds_left, task.threads, compiled)
    while not (task.is_over() or failure or compiled()):
        task.wait()
    ready = not task.is_over() and compiled()
    if ready or failure or task.proven:
        task.withdraw_note(_COLD)
    if failure and not task.proven:
        task.note(failure)
    return ready
