"""Annealing a large schedule in time windows, a different one on each thread."""

import threading

import numpy as np

from lekin_py.engine.core.kernels.arrays import Array
from lekin_py.engine.core.shop_tables import encoding_of
from lekin_py.engine.methods.local_search.annealing import tuning
from lekin_py.engine.methods.local_search.annealing.kernels.state import whole_scope
from lekin_py.engine.methods.local_search.annealing.walker import Incumbent, Walker, sequences_of, temperature_at
from lekin_py.engine.methods.local_search.annealing.windows import WholeSchedule, Window
from lekin_py.engine.methods.search_support.budget import Budget
from lekin_py.engine.run.task import Task
from lekin_py.model.sequences import Sequences
from lekin_py.model.timing.timetable import Timetable


def suits_windows(task: Task, polishes: bool) -> bool:
    """Whether the shop is large, and its goal is one that windows can price."""
    fewest = (
        tuning.FEWEST_OPERATIONS_TO_POLISH_IN_WINDOWS
        if polishes
        else tuning.FEWEST_OPERATIONS_FOR_WINDOWS[task.threads > 1]
    )
    return len(task.problem.operations) >= fewest and task.counts_jobs_alone


class WindowSearch:
    """One long cooling of the whole schedule, made of short visits to windows.

    A visit is undone if the whole schedule turns out much worse than the window has reckoned.
    """

    is_exact = True

    def __init__(self, task: Task, first: Timetable) -> None:
        self.task, self.encoding = task, encoding_of(task, first)
        self._rng, self._guard = np.random.default_rng(task.seed), threading.Lock()
        self._scope = whole_scope(self.encoding)
        self._whole = WholeSchedule(self._scope, self.encoding.choices_of(first), self._rng)
        self._incumbent = Incumbent(self._whole.choices)
        self._incumbent.enter(self._whole.cost, self._whole.choices)
        self._busy: list[Window] = []
        self._visits = np.zeros(self.encoding.count)
        """By position, how often it has been in a window."""
        working = len(np.unique(first.machine))
        size = min(max(tuning.WINDOW, tuning.WINDOW_BY_MACHINE * working), tuning.LARGEST_WINDOW)
        self._size = max(min(size, self.encoding.count / task.threads), tuning.SMALLEST_WINDOW)

    @property
    def best_cost(self) -> float:
        return self._incumbent.cost

    def best_sequences(self) -> Sequences:
        return sequences_of(self.encoding, self._scope, self._incumbent.choices)

    def work(self, budget: Budget) -> None:
        with self._guard:
            rng = self._rng.spawn(1)[0]
        walker, count = None, self.encoding.count
        while not budget.is_spent() and self.best_cost > budget.target:
            with self._guard:
                window = self._next_window(rng)
            if window is None:
                self.task.wait()
                continue
            walker = Walker(self.task, window.scope, Incumbent(window.choices), budget, rng, walker)
            walker.start_from(window.choices)
            heat = tuning.HEAT_OF_WINDOWS * min(budget.expected_steps() / count / tuning.MOVES_FOR_FULL_HEAT, 1) ** 0.5
            temperature = temperature_at(heat * self._whole.cost_of_a_delay, min(budget.progress, 1))
            before = walker.statistics.energy
            length = max(tuning.VISIT * window.scope.operations, tuning.VISIT_BY_THREAD * self.task.threads * count)
            choices = walker.stay_at(temperature, length)
            with self._guard:
                self._busy.remove(window)
                reckoned = max(walker.statistics.energy - before, 0)
                self._merge(window, choices, reckoned + tuning.ERROR_OF_A_VISIT * temperature)

    def _next_window(self, rng: np.random.Generator) -> Window | None:
        """A window that no other thread is in, where the search has seldom been and something costs."""
        count, follows = self.encoding.count, self._whole.choices["follows"]
        size, matters = int(self._size * rng.uniform(0.7, 1.3)), self._whole.last_critical + 1
        odds = np.zeros(count)
        odds[:matters] = (1 + self._visits[:matters] - self._visits[:matters].min()) ** -2
        for other in self._busy:
            odds[other.first : other.end] = 0
        if not odds.any():
            return None
        middle = int(np.searchsorted(odds.cumsum(), rng.random() * odds.sum(), "right"))
        least = max((other.end for other in self._busy if other.end <= middle), default=0)
        most = min((other.first for other in self._busy if other.first > middle), default=count)
        first = max(min(middle - size // 2, most - size), least)
        end = min(first + size, most)
        while follows[first]:
            first -= 1
        while end < count and follows[end]:
            end += 1
        self._visits[first:end] += 1
        self._busy.append(Window(self._whole, first, end))
        return self._busy[-1]

    def _merge(self, window: Window, choices: Array, tolerated: float) -> None:
        """Put a window's choices into the whole schedule, unless that raises its energy by more than is tolerated."""
        whole, choices = self._whole, window.within_whole(choices)
        if whole.try_out(choices) <= whole.energy + tolerated:
            whole.adopt(choices, [edge for other in self._busy for edge in (other.first, other.end)])
            self._incumbent.enter(whole.cost, whole.choices)
