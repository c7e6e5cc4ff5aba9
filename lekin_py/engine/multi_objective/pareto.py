"""Trade-offs: schedules on the Pareto front of two objectives, found by minimising one with a limit on the other."""

from itertools import pairwise
from typing import NamedTuple

from lekin_py.engine.multi_objective.lexicographic import cost_step
from lekin_py.engine.multi_objective.stages import Found, Optimizer, run_stage
from lekin_py.engine.run.goals import Limit, goal_of
from lekin_py.engine.run.task import Task
from lekin_py.model.objectives import Objective
from lekin_py.model.timing.timetable import Timetable

MOST_POINTS = 6
"""How many trade-offs the user gets at most."""
_MOST_PROBES = 3 * MOST_POINTS
"""How many limits are tried at most between the two ends of the Pareto front."""
_SHARE_OF_THE_TIE_BREAK = 0.35
"""The share of a probe's time that goes to the other objective, once the leading one is minimised."""


class Point(NamedTuple):
    """A schedule with its costs in the first and the second objective, each with any maintenance delay."""

    first: int
    second: int
    timetable: Timetable


class ParetoFront:
    """The search for trade-offs between the task's objective and another.

    Every schedule that a search passes on its way is a candidate.
    """

    def __init__(self, task: Task, search: Optimizer, other: Objective, first: Timetable | None) -> None:
        self._first = first
        self._task, self._search, self._objectives = task, search, (task.asked, other)
        self._goals = goal_of(task.asked), goal_of(other)
        self._points: list[Point] = []
        """The candidates that no other beats in both costs, by rising first cost."""
        self._searched: set[int] = set()
        """The limits on the second cost that have been tried."""
        self._reached: set[tuple[int, int]] = set()
        """The costs on which probes have ended."""
        self.proven: set[tuple[int, int]] = set()
        """Those of them that are known to lie on the true Pareto front."""

    def explore(self) -> list[Point]:
        """Find the trade-offs: both ends first, and then the middle of the widest gap, again and again."""
        self._probe(0, 1 / MOST_POINTS)
        self._probe(1, 1 / (MOST_POINTS - 1))
        for _ in range(_MOST_PROBES):
            missing = MOST_POINTS - len(self._anchors())
            if missing <= 0 or self._task.is_over() or (most := self._next_limit()) is None:
                break
            self._probe(0, 1 / missing, most)
            self._searched.add(most)
        anchors = self._anchors()
        return self._spread(self._by_plain_values(anchors if len(anchors) >= MOST_POINTS else self._points))

    def _anchors(self) -> list[Point]:
        """The points that a search has ended on, or that beat one. Those that were only passed may be poor."""
        return [
            p for p in self._points if any(p.first <= first and p.second <= second for first, second in self._reached)
        ]

    def _enter(self, timetable: Timetable) -> None:
        """Keep a schedule unless a known one is as good in both costs, and drop those that it beats."""
        new = Point(self._goals[0].cost(timetable), self._goals[1].cost(timetable), timetable)
        if not any(point.first <= new.first and point.second <= new.second for point in self._points):
            kept = [point for point in self._points if point.first < new.first or point.second < new.second]
            self._points = sorted([*kept, new], key=lambda point: point.first)
            self._task.adopt(timetable)

    def _probe(self, lead: int, share: float, most: int | None = None) -> None:
        """Minimise objective `lead` (0 or 1) and then the other, with the second cost no higher than `most`."""
        limits = [] if most is None else [Limit(self._goals[1], most)]
        admitted = (point for point in self._points if most is None or point.second <= most)
        nearest = min(admitted, key=lambda point: point.second if lead else point.first, default=None)
        main = share * (1 - _SHARE_OF_THE_TIE_BREAK)
        found = self._stage(lead, main, nearest.timetable if nearest else self._first, limits)
        tied = self._stage(1 - lead, (share - main) / (1 - main), found.best, [Limit(self._goals[lead], found.cost)])
        costs = self._goals[0].cost(tied.best), self._goals[1].cost(tied.best)
        self._reached.add(costs)
        if found.proven and tied.proven:
            self.proven.add(costs)

    def _stage(self, which: int, share: float, start: Timetable | None, limits: list[Limit]) -> Found:
        title = f"Trade-offs found: {min(len(self._points), MOST_POINTS)}"
        objective = self._objectives[which]
        found = run_stage(
            self._task, self._search, title, objective, share, start=start, limits=limits, on_best=self._enter
        )
        self._enter(found.best)
        return found

    def _next_limit(self) -> int | None:
        """The limit on the second cost that halves the widest gap, or None if there is no gap left.

        Where the lower half of a gap is empty, the limit goes just below its upper end, which settles it.
        """
        step, points = cost_step(self._task.problem, self._objectives[1]), self._anchors()
        width, height = points[-1].first - points[0].first, points[0].second - points[-1].second
        gaps = []
        for high, low in pairwise(points):
            floor = max([low.second, *(most for most in self._searched if most < high.second)])
            if (room := (high.second - floor) // step) > 1:
                size = (low.first - high.first) / width + (high.second - floor) / height
                gaps.append((size, floor + room // 2 * step if floor == low.second else high.second - step))
        return max(gaps)[1] if gaps else None

    def _by_plain_values(self, points: list[Point]) -> list[Point]:
        """The points that no other beats in the objectives alone, without the delay of maintenance jobs."""
        values = sorted((*(o.cost(p.timetable) for o in self._objectives), place) for place, p in enumerate(points))
        kept: list[tuple[int, ...]] = []
        for value in values:
            if not kept or value[1] < kept[-1][1]:
                kept.append(value)
        return [points[place] for *_, place in kept]

    @staticmethod
    def _spread(points: list[Point]) -> list[Point]:
        """Thin the points out to `MOST_POINTS`: the two ends stay, and the most crowded one goes each time."""
        width, height = abs(points[-1].first - points[0].first) or 1, abs(points[0].second - points[-1].second) or 1

        def room(place: int) -> float:
            before, after = points[place - 1], points[place + 1]
            return abs(after.first - before.first) / width + abs(before.second - after.second) / height

        while len(points) > MOST_POINTS:
            del points[min(range(1, len(points) - 1), key=room)]
        return points
