"""The main loop: find the bottleneck, sequence it, and solve the earlier ones again."""

from collections import deque
from contextlib import suppress

import numpy as np

from lekin_py.engine.bottleneck.approximation import Approximation
from lekin_py.engine.bottleneck.completion import offer_graph
from lekin_py.engine.bottleneck.graph import Graph, Sequenced
from lekin_py.engine.bottleneck.kernels.tables import NOISE
from lekin_py.engine.bottleneck.late_jobs import job_to_set_aside, late_jobs
from lekin_py.engine.bottleneck.sequencer import Sequencer, TimeIsUpError
from lekin_py.engine.bottleneck.subproblem import Step, SubproblemSolver, plan_of
from lekin_py.engine.task import Task
from lekin_py.model.objectives import Measure, total_cost
from lekin_py.model.timing import Timetable

_HURRY_AFTER = 0.6
"""Of the time. From then on, open workcenters are sequenced by their last estimates, and none is solved again."""
_MOST_REOPENED = 4


class Procedure:
    """`first` is a whole schedule, which gives its orders to the workcenters too large for a subproblem."""

    def __init__(self, task: Task, first: Timetable, solver: SubproblemSolver, recent: int, rounds: int) -> None:
        self.task, self.first, self.recent, self.rounds = task, first, recent, rounds
        self.graph = Graph(Approximation(task, max(first.end)))
        self.sequencer = Sequencer(task, self.graph, solver)
        self.too_large = [center for center in self.graph.operations if self.sequencer.is_too_large(center)]
        self.bottlenecks: list[int] = []
        self.is_complete = False
        self.has_best = False
        """Whether a schedule of this method's is as good as any that the task has."""
        self._hurry_at = task.seconds + _HURRY_AFTER * task.seconds_left

    def run(self) -> None:
        with suppress(TimeIsUpError):
            self.graph.fix({center: self._order_in_first(center) for center in self.too_large})
            if self.task.objective.measure is Measure.LATE:
                self.graph.put_aside(late_jobs(self.graph).tolist())
            self._sequence_open(is_first_pass=True)
            self.is_complete = True
            self._offer()
            self._solve_all_again()
            self._offer()
            for _ in range(self.rounds):
                self._reopen_some()

    @property
    def _solvable(self) -> list[int]:
        return [center for center in self.graph.sequenced if center not in self.too_large]

    @property
    def _in_a_hurry(self) -> bool:
        return not self.is_complete and self.task.seconds > self._hurry_at

    def _order_in_first(self, center: int) -> Sequenced:
        self.sequencer.look_at_clock()
        first = self.first
        machines = self.task.problem.machines_in[center]
        plan = plan_of([Step(machine, batch) for machine in machines for batch in first.orders.machines[machine]])
        duration = np.array([first.end[operation] - first.start[operation] for operation in plan[0].tolist()], float)
        return Sequenced(plan, duration).where(np.isin(plan[0], self.graph.operations[center]))

    def _offer(self) -> None:
        self.sequencer.look_at_clock()
        if timetable := offer_graph(self.task, self.graph):
            self.has_best |= total_cost(self.task.objective, timetable) == self.task.best_cost

    def _solve(self, center: int) -> bool:
        """No subproblem may take so long that those still to come go without."""
        to_come = len(self.graph.open) * (1 if self._in_a_hurry else 1 + self.recent) or len(self.graph.sequenced)
        return self.sequencer.solve(center, self.task.seconds_left / (to_come + 1))

    def _sequence_open(self, is_first_pass: bool) -> None:
        graph, estimates = self.graph, dict[int, float]()
        recent = deque[int](maxlen=self.recent)
        while candidates := graph.open:
            if len(candidates) > 1 and not (estimates and self._in_a_hurry):
                estimates = {center: self.sequencer.estimate(center) for center in candidates}
            bottleneck = max(candidates, key=lambda center: estimates.get(center, 0))
            self._solve(bottleneck)
            for center in recent:
                if center in graph.sequenced and not self._in_a_hurry:
                    self._solve(center)
            recent.append(bottleneck)
            if is_first_pass:
                self.bottlenecks.append(bottleneck)
                self._set_aside_late_jobs(bottleneck)
                if graph.open and not self._in_a_hurry:
                    self._offer()

    def _set_aside_late_jobs(self, bottleneck: int) -> None:
        while self.task.objective.measure is Measure.LATE and (job := job_to_set_aside(self.graph)) is not None:
            self.sequencer.look_at_clock()
            self.graph.put_aside([job])
            if bottleneck in self.graph.sequenced and not self._in_a_hurry:
                self._solve(bottleneck)

    def _solve_all_again(self) -> None:
        """In turn, until none improves."""
        centers, unchanged, turn = self._solvable, 0, 0
        while unchanged < len(centers):
            unchanged = 1 if self._solve(centers[turn % len(centers)]) else unchanged + 1
            turn += 1

    def _reopen_some(self) -> None:
        """Take a few workcenters out and bring them back as bottlenecks; undo it if the shop is then worse off."""
        graph, centers = self.graph, self._solvable
        if len(centers) < 2:
            return
        before, cost = dict(graph.sequenced), graph.cost
        graph.reopen(*self.sequencer.random.permutation(centers)[:_MOST_REOPENED].tolist())
        self._sequence_open(is_first_pass=False)
        self._solve_all_again()
        self._offer()
        if graph.cost > cost + NOISE:
            graph.fix(before)
