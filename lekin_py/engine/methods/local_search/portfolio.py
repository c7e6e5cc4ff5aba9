"""Sharing a run's time among the searches, by what pays.

1. The search over priorities goes first, and stops when it no longer gains. On a line it gets little time.
2. The searches that suit the shop race from its schedule, and those that stay close race again for longer.
3. The winner gets most of the rest. If it cannot move every single operation, one that can then polishes its schedule.
   That keeps the remaining time if it gains, and otherwise gives it back.
"""

import math
from collections.abc import Callable
from functools import cache, partial
from typing import NamedTuple

from lekin_py.engine.core.shop_tables import encoding_of
from lekin_py.engine.methods.local_search.annealing.annealer import Annealer
from lekin_py.engine.methods.local_search.annealing.window_search import WindowSearch, suits_windows
from lekin_py.engine.methods.local_search.lines.encoding import suits_lines
from lekin_py.engine.methods.local_search.lines.search import LineSearch
from lekin_py.engine.methods.local_search.pools.search import PoolSearch, suits_pools
from lekin_py.engine.methods.local_search.priorities import PrioritySearch, suits_priorities
from lekin_py.engine.methods.local_search.tabu.encoding import counts_paths, suits_tabu_search
from lekin_py.engine.methods.local_search.tabu.search import TabuSearch
from lekin_py.engine.methods.search_support.threads import ThreadedSearch, run_search
from lekin_py.engine.run.task import Task
from lekin_py.engine.runtime.compiling.compiler import load_kernels
from lekin_py.model.timing.timetable import Timetable

_MOST_FOR_PRIORITIES = 0.15
_FIRST_RACE, _SECOND_RACE = 0.015, 0.04
"""Shares of the whole time: the most for step 1, and what each search gets in each race."""
_SHORTEST_RACE = 4
"""A race lasts at least as long as it takes to time so many schedules."""
_LONGER_FOR_A_NEW_RACE = 3
"""A round that is so many times longer than the last does not trust its race."""
_CLOSE = 0.75
"""A search races again if it has gained this share of what the leader has."""
_FOR_THE_WINNER, _FOR_A_RELAXATION = 0.75, 0.4
"""The winner's share of the rest before its schedule is polished: if its costs are true, and if they are not."""
_TRIAL_OF_POLISHING = 0.2
"""Polishing must have gained within this share of what is then left."""
_FIRST_ENDLESS_ROUND, _LONGEST_ROUND = 10, 320
"""A run without a time limit goes in rounds, each twice as long as the last. In seconds."""

_Maker = Callable[[Timetable], ThreadedSearch]


class _Entrant(NamedTuple):
    """A search as a function of the schedule that it begins from."""

    package: str
    """That of its kernels."""
    make: _Maker
    moves_operations: bool
    """Whether it can reach any schedule, so that there is nothing to polish after it."""


def operation_search(task: Task, first: Timetable, polishes: bool = False) -> ThreadedSearch:
    """The search that moves single operations, and suits the task and its size."""
    if suits_tabu_search(task):
        return TabuSearch(task, first, polishes)
    return WindowSearch(task, first) if suits_windows(task, polishes) else Annealer(task, first, polishes)


class Portfolio:
    """All searches for a task that has a schedule. With `steps`, it counts those instead of seconds."""

    def __init__(self, task: Task, steps: int = 0) -> None:
        self._task, self._steps = task, steps
        self._total = self._end = self._spent_steps = 0.0
        """The length of the present round, when it ends, and the steps that it has given out."""
        self._outset: tuple[Timetable | None, int] | None = None
        """The schedule from which the searches race, and its cost."""
        self._winner: _Entrant | None = None
        self._is_faithful = True
        """Whether the winner's own costs have been the true ones."""

    def run(self, seconds: float = math.inf) -> None:
        """Search for so long, or until the task is over. A further call goes on from there."""
        length = _FIRST_ENDLESS_ROUND
        while not self._steps and min(seconds, self._task.seconds_left) == math.inf and not self._task.is_over():
            self._round(length)
            self._task.seed += 1
            length = min(2 * length, _LONGEST_ROUND)
        self._round(self._steps or min(seconds, self._task.seconds_left))

    def _round(self, length: float) -> None:
        task, previous, self._total = self._task, self._total, length
        self._end = length if self._steps else task.seconds + length
        self._spent_steps = 0.0
        if self._outset is None:
            if task.counts_jobs_alone and suits_priorities(task) and not task.is_over():
                share = _SECOND_RACE if task.once(suits_lines) else _MOST_FOR_PRIORITIES
                self._spend(lambda _: PrioritySearch(task), share * length)
            self._outset = task.best, task.best_cost or 0
        if self._winner is None or length > _LONGER_FOR_A_NEW_RACE * previous:
            self._winner = self._race(*self._outset)
        if not (self._winner.moves_operations and self._is_faithful):
            self._spend(self._winner.make, self._rest * (_FOR_THE_WINNER if self._is_faithful else _FOR_A_RELAXATION))
            before, polish = task.best_cost, partial(operation_search, task, polishes=self._is_faithful)
            self._spend(polish, _TRIAL_OF_POLISHING * self._rest)
            if task.best_cost != before:
                self._spend(polish, self._rest)
        self._spend(self._winner.make, self._rest)

    @property
    def _rest(self) -> float:
        """What is left of the round."""
        return self._end - (self._spent_steps if self._steps else self._task.seconds)

    def _spend(self, make: _Maker, length: float, first: Timetable | None = None) -> tuple[float, bool]:
        """Run a search from `first` or the best schedule. Gives its true cost, and whether that is what it reckoned."""
        task, length = self._task, min(length, self._rest)
        if task.is_over() or task.best is None or length <= 0:
            return math.inf, True
        until, search = task.seconds + length, make(first or task.best)
        self._spent_steps += length
        cost = run_search(task, search, task.threads, until, math.ceil(length) if self._steps else 0)
        return cost, cost == search.best_cost

    def _entrants(self) -> list[_Entrant]:
        task, entrants = self._task, list[_Entrant]()
        if task.counts_jobs_alone and not (task.earliness or task.is_over()):
            if task.once(suits_lines):  # it keeps what it has found from one run to the next
                lines = cache(lambda first=task.best: LineSearch(encoding_of(task, first), first))
                entrants.append(_Entrant("lines", lambda _: lines(), moves_operations=False))
            if suits_pools(task):
                entrants.append(_Entrant("pools", lambda first: PoolSearch(task, first), moves_operations=False))
            if counts_paths(task) and not suits_tabu_search(task):
                entrants.append(
                    _Entrant("tabu", lambda first: TabuSearch(task, first), moves_operations=not task.objective.summed)
                )
        package = "tabu" if suits_tabu_search(task) else "annealing"
        return [*entrants, _Entrant(package, partial(operation_search, task), moves_operations=True)]

    def _race(self, first: Timetable | None, first_cost: int) -> _Entrant:
        """The search that does best from the same schedule in the same time; in a tie, the one listed first."""
        task, entrants = self._task, self._entrants()
        if len(entrants) > 1:  # a search that loaded its kernels in its turn would lose
            load_kernels(*(entrant.package for entrant in entrants))
        for share in (_FIRST_RACE, _SECOND_RACE):
            if len(entrants) > 1:
                length = max(share * self._total, 0 if self._steps else _SHORTEST_RACE * task.timing_seconds)
                results = [(*self._spend(entrant.make, length, first), entrant) for entrant in entrants]
                results.sort(key=lambda result: result[0])
                lead, self._is_faithful, _ = results[0]
                close = max(lead, first_cost - _CLOSE * (first_cost - lead))
                entrants = [entrant for cost, _, entrant in results if cost <= close]
        return entrants[0]
