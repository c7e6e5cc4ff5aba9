"""Running a search on several threads, while the calling thread hands its best schedule to the task."""

import math
import threading
import time
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from typing import Protocol

from lekin_py.engine.methods.search_support.budget import Budget
from lekin_py.engine.run.task import Task
from lekin_py.model.sequences import Sequences

_REPORT_SECONDS = 0.1
_REPORTING_SHARE = 0.03
"""On a large shop, reports are spaced so that timing them takes only this share of the time."""


class ThreadedSearch(Protocol):
    """A search that keeps its best schedule in a form of its own, and hands it over when asked."""

    @property
    def best_cost(self) -> float: ...

    def best_sequences(self) -> Sequences: ...

    def work(self, budget: Budget) -> None:
        """Search until the budget is spent or the task's bound is met. Several threads call it at once."""


def run_search(task: Task, search: ThreadedSearch, threads: int, until: float, steps: int = 0) -> None:
    """Search until the task's clock shows `until`, or for so many `steps`, and offer the task each improvement."""
    abandoned = threading.Event()
    budget = Budget(task, until, steps, abandoned.is_set)
    with ThreadPoolExecutor(threads, "local-search") as pool:
        running = [pool.submit(search.work, budget) for _ in range(threads)]
        try:
            due = 0.0
            while not wait(running, _REPORT_SECONDS, FIRST_COMPLETED).done:
                if time.monotonic() >= due:
                    began = time.monotonic()
                    _report(task, search)
                    due = began + (time.monotonic() - began) / _REPORTING_SHARE
        finally:
            abandoned.set()
    for thread in running:
        thread.result()
    _report(task, search)


def _report(task: Task, search: ThreadedSearch) -> None:
    if search.best_cost < (math.inf if task.best_cost is None else task.best_cost):
        task.offer(search.best_sequences())
