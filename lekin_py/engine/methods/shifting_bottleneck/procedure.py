"""The main loop: find the bottleneck, sequence it, and solve the earlier ones again."""

import math
from collections import deque
from contextlib import suppress

import numpy as np

from lekin_py.engine.methods.shifting_bottleneck.approximation import Approximation
from lekin_py.engine.methods.shifting_bottleneck.clock import Clock, TimeIsUpError
from lekin_py.engine.methods.shifting_bottleneck.completion import offer_dispatched, offer_graph
from lekin_py.engine.methods.shifting_bottleneck.graph import Sequenced, ShopGraph
from lekin_py.engine.methods.shifting_bottleneck.kernels.linear_order import OPERATION
from lekin_py.engine.methods.shifting_bottleneck.late_jobs import job_to_set_aside, late_jobs
from lekin_py.engine.methods.shifting_bottleneck.sequencer import Sequencer
from lekin_py.engine.methods.shifting_bottleneck.subproblem import MachineBatch, SubproblemSolver, linear_order_of
from lekin_py.engine.methods.shifting_bottleneck.tuning import (
    ASIDE_PER_JOB_TAKEN_BACK,
    DISPATCHES_TO_RESERVE,
    MOST_REOPENED,
)
from lekin_py.engine.run.task import Task
from lekin_py.model.objectives import Measure
from lekin_py.model.shop.working_time import ALWAYS_OPEN
from lekin_py.model.timing.timetable import Timetable


class Procedure:
    """One run of the method, which offers its schedules to the task.

    `first` is a whole schedule, which gives its sequences to the workcenters too large for a subproblem. `recent` and
    `rounds` are the method's options. Unless it is `strict`, it may depart from the solver's sequences in a shop with
    workers, tools or closed hours, of which the graph knows little.
    """

    def __init__(
        self, task: Task, first: Timetable, solver: SubproblemSolver, recent: int, rounds: int, strict: bool = False
    ) -> None:
        self.task, self.first, self.recent, self.rounds = task, first, recent, rounds
        self.clock = Clock(task)
        self.graph = ShopGraph(Approximation(task, first))
        self.sequencer = Sequencer(self.clock, self.graph, solver)
        self.too_large = [center for center in self.graph.operations if self.sequencer.is_too_large(center)]
        self.bottlenecks: list[int] = []
        self.is_complete = False
        """Whether every workcenter has been sequenced once."""
        self.least_cost = math.inf
        """The cost of the best schedule that this method has made itself."""
        self._counts_late_jobs = task.objective.measure is Measure.LATE
        is_rough = bool(task.problem.resources) or any(hours is not ALWAYS_OPEN for hours in task.problem.working_time)
        self._dispatches = is_rough and not strict

    def run(self) -> None:
        """Sequence every workcenter, solve them all again, and then try the final rounds while there is time."""
        if self.too_large and len(self.too_large) == len(self.graph.operations):
            self.is_complete = True
            return
        with suppress(TimeIsUpError):
            self.graph.impose({center: self._sequenced_as_in_first(center) for center in self.too_large})
            if self._counts_late_jobs:
                self.graph.put_aside(late_jobs(self.graph).tolist())
            self._sequence_open()
            self.is_complete = True
            self._offer()
            self._solve_all_again()
            cost = self._offer()
            for _ in range(self.rounds):
                if self.clock.seconds_left <= 0:
                    break
                cost = self._try_anew(cost)

    @property
    def _solvable(self) -> list[int]:
        return [center for center in self.graph.sequenced if center not in self.too_large]

    @property
    def _in_a_hurry(self) -> bool:
        """Whether time is short. Then bottlenecks are chosen by their last estimates, and none is solved again."""
        if self.is_complete:
            return self.clock.seconds_left <= 0
        done = len(self.bottlenecks)
        return self.clock.is_behind((done + 1) / (done + 1 + len(self.graph.open)))

    def _sequenced_as_in_first(self, center: int) -> Sequenced:
        """A workcenter's sequences as they are in the first schedule."""
        self.clock.look()
        first, machines = self.first, self.task.problem.machines_in[center]
        order = linear_order_of(
            [MachineBatch(machine, batch) for machine in machines for batch in first.sequences.machines[machine]]
        )
        duration = np.array([first.end[o] - first.start[o] for o in order[OPERATION].tolist()], float)
        return Sequenced(order, duration).where(np.isin(order[OPERATION], self.graph.operations[center]))

    def _offer(self) -> tuple[float, float]:
        """Offer the graph's schedule. Returns its real cost, and then the graph's, which breaks ties."""
        self.clock.look()
        guides = (self.graph.latest_starts(), self.graph.network.head) if self._dispatches else ()
        timetables = *(offer_dispatched(self.clock, each) for each in guides), offer_graph(self.clock, self.graph)
        return min(map(self._counted, timetables)), self.graph.cost

    def _counted(self, timetable: Timetable | None) -> float:
        """The cost of a schedule that this method has made, which counts towards `least_cost`."""
        cost = math.inf if timetable is None else self.task.goal.cost(timetable)
        self.least_cost = min(self.least_cost, cost)
        return cost

    def _offer_so_far(self) -> None:
        """Offer a schedule while workcenters are open. Dispatching is slow, so that is done once, and timed."""
        if not self._dispatches:
            if not self._in_a_hurry:
                self._offer()
        elif len(self.bottlenecks) == 1:
            began = self.task.seconds
            self._counted(offer_dispatched(self.clock, self.graph.latest_starts()))
            self.clock.reserve(DISPATCHES_TO_RESERVE * (self.task.seconds - began))

    def _solve(self, center: int) -> bool:
        """Solve a workcenter in a share of the time that leaves enough for the others. True if its sequences change."""
        to_come = 2 * len(self.graph.open) or len(self.graph.sequenced)
        return self.sequencer.solve(center, self.clock.deadline(to_come + 1))

    def _sequence_open(self) -> None:
        """Sequence the open workcenters, always the one with the highest estimated cost next."""
        graph, estimates, recent = self.graph, dict[int, float](), deque[int](maxlen=self.recent)
        while candidates := graph.open:
            if len(candidates) > 1 and not (estimates and self._in_a_hurry):
                deadline = self.clock.deadline(len(candidates))
                estimates = {center: self.sequencer.estimate(center, deadline) for center in candidates}
            bottleneck = max(candidates, key=lambda center: estimates.get(center, 0))
            self._solve(bottleneck)
            if not self.is_complete:
                self.bottlenecks.append(bottleneck)
            self._solve_again(*recent)
            recent.append(bottleneck)
            while self._counts_late_jobs and (job := job_to_set_aside(graph)) is not None:
                self.clock.look()
                graph.put_aside([job])
                self._solve_again(*reversed(recent or [bottleneck]))
            if graph.open and not self.is_complete:
                self._offer_so_far()

    def _solve_again(self, *centers: int) -> None:
        for center in centers:
            if center in self.graph.sequenced and not self._in_a_hurry:
                self._solve(center)

    def _solve_all_again(self) -> None:
        """Solve the workcenters again in turn, until none improves."""
        centers, unchanged, turn = self._solvable, 0, 0
        while unchanged < len(centers) and not self._in_a_hurry:
            unchanged = 1 if self._solve(centers[turn % len(centers)]) else unchanged + 1
            turn += 1

    def _try_anew(self, cost: tuple[float, float]) -> tuple[float, float]:
        """Open some workcenters, take back some of the jobs set aside, and go on. Undo it if that is worse."""
        graph, rng = self.graph, self.sequencer.rng
        sequences, aside = dict(graph.sequenced), graph.set_aside
        most = min(len(self._solvable), MOST_REOPENED)
        reopened = rng.permutation(self._solvable)[: rng.integers((most + 1) // 2, most + 1)].tolist()
        graph.reopen(*reopened)
        if aside and not self.too_large:
            graph.keep_aside(rng.permutation(aside)[1 + len(aside) // ASIDE_PER_JOB_TAKEN_BACK :].tolist())
        elif len(reopened) > 1:
            self._solve(reopened[0])  # not the worst, which would often lead back to the same sequences
        self._sequence_open()
        self._solve_all_again()
        if (new_cost := self._offer()) <= cost:
            return new_cost
        graph.reopen(*self._solvable)
        graph.keep_aside(aside)
        graph.impose(sequences)
        return cost
