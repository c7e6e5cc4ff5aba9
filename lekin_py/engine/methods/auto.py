"""The `auto` method, behind the Optimize button."""

import sys
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module

from lekin_py.engine.methods.first_solution import find_first_solution
from lekin_py.engine.methods.local_search.method import PACKAGES, new_search
from lekin_py.engine.methods.rules.portfolio import offer_rules
from lekin_py.engine.methods.search_support.threads import run_search
from lekin_py.engine.run.registry import method
from lekin_py.engine.run.task import Task
from lekin_py.engine.runtime.compiling.compiler import are_ready, load_kernels
from lekin_py.model.errors import MethodError
from lekin_py.model.objectives import Measure

_COLD = (
    "The search engine is still being compiled, so only rules and CP-SAT have run and a better schedule is likely. "
    "This happens once; 'lekin-py warm-up' finishes it."
)
_TINY, _SMALL, _MEDIUM = 60, 120, 1000
"""Sizes of shops, in operations. CP-SAT gets a turn on small ones, and on medium ones where there is ample time."""
_AMPLE_THREAD_SECONDS = 60
"""Time is ample once the time limit, multiplied by the threads, is this much."""
_SECONDS_WORTH_LOADING_CP_SAT = 1.8
"""With less time left, OR-Tools is not imported: that would take about a third of it."""
_SHARE_BEFORE_CP_SAT = 0.35
"""The share of the time left for which local search runs before CP-SAT's turn."""
_SECONDS_PER_OPERATION_OF_A_TINY_SHOP = 0.002
"""On a tiny shop, local search runs no longer than this before CP-SAT's turn."""
_PATIENCE, _LONG_PATIENCE = 0.1, 0.35
"""CP-SAT's turn ends when it has found nothing better for this share of the time limit."""
_SHARE_FOR_RULES_WHILE_COMPILING = 0.2
"""The share of the time left in which further rules are tried while local search is not compiled yet."""


@method("auto", takes_limits=True, counts_resequenced=True)
def auto(task: Task) -> None:
    """The best rule at once, then local search on all cores, with CP-SAT for proofs on small shops."""
    find_first_solution(task)
    if task.is_over() or not _bridge_compiling(task) or task.best is None:
        return
    search, count = new_search(task, task.best), len(task.problem.operations)
    if _suits_cp_sat(task) and not task.is_over():
        seconds = _SHARE_BEFORE_CP_SAT * task.seconds_left
        seconds = min(seconds, _SECONDS_PER_OPERATION_OF_A_TINY_SHOP * count) if count <= _TINY else seconds
        run_search(task, search, task.threads, task.seconds + seconds)
        found = task.best
        _prove(task, _Patience(task).is_spent)
        if task.best is not found or count <= _TINY:
            search = new_search(task, task.best)
    if not task.is_over():
        run_search(task, search, task.threads, task.seconds + task.seconds_left)


def load_for_stages(task: Task) -> None:
    """Load CP-SAT and the kernels ahead of a run in stages, so that its short first stage does not pay for that."""
    if task.seconds_left > _SECONDS_WORTH_LOADING_CP_SAT:
        if _suits_cp_sat(task):
            import_module("lekin_py.engine.methods.cp_sat.search")
        with suppress(MethodError):  # `auto` itself reports it
            if are_ready(*PACKAGES):
                load_kernels(*PACKAGES)


def _suits_cp_sat(task: Task) -> bool:
    """Whether the shop is small enough, and the time long enough, for CP-SAT to get a turn."""
    most = _MEDIUM if task.threads * task.time_limit >= _AMPLE_THREAD_SECONDS else _SMALL
    can_load = "ortools.sat.python.cp_model" in sys.modules or task.seconds_left > _SECONDS_WORTH_LOADING_CP_SAT
    return len(task.problem.operations) <= most and can_load


class _Patience:
    """Tells when CP-SAT has gone too long without a better schedule.

    It waits longer on tiny shops, and where a sum has a close bound: there a proof or a better schedule is likely.
    """

    def __init__(self, task: Task) -> None:
        self._task = task
        self._seen: object = None
        self._since = 0.0

    def is_spent(self) -> bool:
        task, count = self._task, len(self._task.problem.operations)
        if task.best is not self._seen:
            self._seen, self._since = task.best, task.seconds
        close = task.objective.measure >= Measure.TARDINESS and 2 * (task.bound or 0) >= (task.best_cost or 0)
        share = _LONG_PATIENCE if count <= _TINY or (close and count <= _SMALL) else _PATIENCE
        return task.seconds - self._since > share * task.time_limit


def _prove(task: Task, interrupted: Callable[[], bool]) -> None:
    """Give CP-SAT a turn from the best schedule, until it has a proof or is `interrupted`."""
    if task.best is not None and not task.is_over():
        from lekin_py.engine.methods.cp_sat.search import search  # OR-Tools is slow to import

        with suppress(MethodError):  # numbers that CP-SAT cannot hold cost only the proof
            search(task, task.best, interrupted)


def _bridge_compiling(task: Task) -> bool:
    """Make do with rules and CP-SAT until the engine is compiled. False if that does not happen in this run."""
    failure = ""

    def compiled() -> bool:
        nonlocal failure
        try:
            return not failure and are_ready(*PACKAGES)
        except MethodError as error:
            failure = f"Only rules and CP-SAT have run, as {error}"
            return False

    if compiled():
        return True
    task.note(_COLD)
    offer_rules(task, until=task.seconds + _SHARE_FOR_RULES_WHILE_COMPILING * task.seconds_left)
    _prove(task, compiled)
    while not (task.is_over() or failure or compiled()):
        task.wait()
    ready = not task.is_over() and compiled()
    if ready or failure or task.proven:
        task.withdraw_note(_COLD)
    if failure and not task.proven:
        task.note(failure)
    return ready
