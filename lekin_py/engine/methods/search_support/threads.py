"""Running a search on several threads, while the calling thread hands its best schedule to the task."""

import math
import threading
import time
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from typing import Protocol

from lekin_py.engine.methods.search_support.budget import Budget
from lekin_py.engine.run.task import Task
from lekin_py.model.errors import ScheduleError
from lekin_py.model.sequences import Sequences

_REPORT_SECONDS = 0.1
_REPORTING_SHARE = 0.05
"""On a large shop, reports are spaced so that timing them takes only this share of the time."""
_MOST_SECONDS_AFTER_STOP = 0.3
"""Where timing a schedule takes longer, Stop ends the run with the last one that was reported."""


class ThreadedSearch(Protocol):
    """A search that keeps its best schedule in a form of its own, and hands it over when asked."""

    @property
    def is_exact(self) -> bool:
        """Whether `best_cost` is the true cost. If not, it is that of a relaxation, which ignores some features."""

    @property
    def best_cost(self) -> float: ...

    def best_sequences(self) -> Sequences: ...

    def work(self, budget: Budget) -> None:
        """Search until the budget is spent or the task's bound is met. Several threads call it at once."""


def run_search(task: Task, search: ThreadedSearch, threads: int, until: float, steps: int = 0) -> float:
    """Search until the task's clock shows `until`, or for so many `steps`, and offer the task each improvement.

    The answer is the true cost of the search's best schedule.
    """
    abandoned, reporter = threading.Event(), _Reporter(task, search)
    budget = Budget(task, until, steps, abandoned.is_set)
    with ThreadPoolExecutor(threads, "local-search") as pool:
        running = [pool.submit(search.work, budget) for _ in range(threads)]
        try:
            due = time.monotonic() + task.timing_seconds / _REPORTING_SHARE
            while not wait(running, _REPORT_SECONDS, FIRST_COMPLETED).done:
                # What a relaxation offers on the way would depend on the clock, and a run by steps must not.
                if time.monotonic() >= due and (search.is_exact or not steps):
                    began = time.monotonic()
                    reporter.report()
                    due = began + (time.monotonic() - began) / _REPORTING_SHARE
        finally:
            abandoned.set()
    for thread in running:
        thread.result()
    if not task.stopped or task.best is None or task.timing_seconds <= _MOST_SECONDS_AFTER_STOP:
        reporter.report()
    return reporter.true_cost


class _Reporter:
    """Offers a search's best schedule whenever it may be the task's best."""

    def __init__(self, task: Task, search: ThreadedSearch) -> None:
        self._task, self._search = task, search
        self._told = self.true_cost = math.inf

    def report(self) -> None:
        task, search, cost = self._task, self._search, self._search.best_cost
        if cost >= self._told:
            return
        self._told = cost
        if search.is_exact:
            self.true_cost = cost
            if task.best_cost is None or cost < task.best_cost:
                task.offer(search.best_sequences())
            return
        try:
            timetable = task.offer(search.best_sequences())
        except ScheduleError:
            # Locked work that is set up ahead starts before what it waits for, so work in a gap can close a cycle.
            if not task.locks:
                raise
            return
        self.true_cost = min(self.true_cost, task.goal.cost(timetable) if timetable else math.inf)
