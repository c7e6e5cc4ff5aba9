"""The `auto` method, behind the Optimize button."""

import math
import sys
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module

from lekin_py.engine.methods.first_solution import find_first_solution
from lekin_py.engine.methods.local_search.method import PACKAGES, new_portfolio
from lekin_py.engine.methods.rules.portfolio import offer_rules
from lekin_py.engine.run.registry import method
from lekin_py.engine.run.task import Task
from lekin_py.engine.runtime.compiling.compiler import are_ready, load_kernels
from lekin_py.model.errors import MethodError
from lekin_py.model.objectives import Measure
from lekin_py.model.timing.timetable import Timetable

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
_PAIRS_LIKE_AN_OPERATION = 10
"""For CP-SAT, so many pairs of operations with a changeover between them make a shop as much larger as one does."""
_SHARE_BEFORE_CP_SAT = 0.15
"""The share of the time left for which local search runs before CP-SAT's turn."""
_ENDLESS_LIKE = 100
"""A run without a time limit gives these shares of so many seconds."""
_FEW_LATE = 0.4
"""The share of the jobs up to which few are late."""
_SECONDS_PER_OPERATION_OF_A_TINY_SHOP = 0.002
"""On a tiny shop, local search runs no longer than this before CP-SAT's turn."""
_PATIENCE, _LONG_PATIENCE = 0.1, 0.35
"""CP-SAT's turn ends when it has found no better schedule or close bound for this share of the time limit."""
_SHARE_FOR_RULES_WHILE_COMPILING = 0.2
"""The share of the time left in which further rules are tried while local search is not compiled yet."""


@method("auto", takes_limits=True, counts_resequenced=True)
def auto(task: Task) -> None:
    """A rule at once, then local search on all cores, with CP-SAT for proofs on small shops."""
    find_first_solution(task, search_follows=_is_compiled())
    if task.is_over() or not _bridge_compiling(task) or task.best is None:
        return
    portfolio, size = new_portfolio(task), _size(task)
    if _suits_cp_sat(task):
        seconds = _SHARE_BEFORE_CP_SAT * min(task.seconds_left, _planned_seconds(task))
        portfolio.run(min(seconds, _SECONDS_PER_OPERATION_OF_A_TINY_SHOP * size) if size <= _TINY else seconds)
        _prove(task, _Patience(task).is_spent)
    portfolio.run()


def _is_compiled() -> bool:
    with suppress(MethodError):  # `_bridge_compiling` reports it
        return are_ready(*PACKAGES)
    return False


def _planned_seconds(task: Task) -> float:
    return task.time_limit if task.time_limit < math.inf else _ENDLESS_LIKE


def _size(task: Task) -> float:
    """How large a shop is for CP-SAT, in operations."""
    problem = task.problem
    places = zip(problem.workcenter_of, problem.eligible, strict=True)
    with_changeovers = Counter(center for center, machines in places if problem.changeovers[machines[0]])
    return len(problem.operations) + sum(count**2 for count in with_changeovers.values()) / _PAIRS_LIKE_AN_OPERATION


def load_for_stages(task: Task) -> None:
    """Load CP-SAT and the kernels ahead of a run in stages, so that its short first stage does not pay for that."""
    if task.seconds_left > _SECONDS_WORTH_LOADING_CP_SAT:
        if _suits_cp_sat(task):
            import_module("lekin_py.engine.methods.cp_sat.search")
        if _is_compiled():
            load_kernels(*PACKAGES)


def _suits_cp_sat(task: Task) -> bool:
    """Whether the shop is small enough, and the time long enough, for CP-SAT to get a turn."""
    most = _MEDIUM if task.threads * task.time_limit >= _AMPLE_THREAD_SECONDS else _SMALL
    can_load = "ortools.sat.python.cp_model" in sys.modules or task.seconds_left > _SECONDS_WORTH_LOADING_CP_SAT
    return _size(task) <= most and can_load


class _Patience:
    """Tells when CP-SAT has gone too long without a better schedule.

    It waits longer on tiny shops, and where few jobs are late: there a proof or a better schedule is likely.
    """

    def __init__(self, task: Task) -> None:
        self._task, self._size = task, _size(task)
        self._seen: object = None
        self._since = self._share = 0.0

    def is_spent(self) -> bool:
        task = self._task
        if task.best is not None and (news := (task.best, self._close_bound())) != self._seen:
            self._seen, self._since = news, task.seconds
            is_promising = self._size <= _TINY or (self._size <= _SMALL and _few_are_late(task, task.best))
            self._share = _LONG_PATIENCE if is_promising else _PATIENCE
        return task.seconds - self._since > self._share * _planned_seconds(task)

    def _close_bound(self) -> int | None:
        """The bound, if it is on a due date's measure and at least half of the best cost."""
        task = self._task
        is_close = task.objective.measure >= Measure.TARDINESS and 2 * (task.bound or 0) >= (task.best_cost or 0)
        return task.bound if is_close else None


def _few_are_late(task: Task, timetable: Timetable) -> bool:
    terms = task.objective.terms(task.problem) if task.objective.measure >= Measure.TARDINESS else []
    return sum(timetable.completion[term.job] > term.reference for term in terms) <= _FEW_LATE * len(terms) > 0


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
