"""The timing rules: when a batch starts and ends, given what has been placed before it."""

from fractions import Fraction

from lekin_py.model.orders import Batch
from lekin_py.model.problem import NONE, Problem
from lekin_py.model.working_time import ALWAYS_OPEN

Slot = tuple[int, int, int]
"""Start, setup and end."""


def lot_time(run: int, share: Fraction) -> int:
    """How long one transfer lot takes of a run, rounded up."""
    return -(-run * share.numerator // share.denominator)


class Timeline:
    """The times of the operations placed so far. An operation is placed after its predecessors."""

    def __init__(self, problem: Problem) -> None:
        count = len(problem.operations)
        self.problem = problem
        self.start = [0] * count
        self.setup = [0] * count
        self.end = [0] * count
        self.first_lot = [0] * count
        """When the next operation can have the first transfer lot; the end, if the job moves whole."""
        self.machine = [NONE] * count
        self.worker = [NONE] * count

    def slot(self, batch: Batch, machine: int, worker: int, earliest: int, family: int, begun: bool = False) -> Slot:
        """The earliest slot for a batch from `earliest` on, on a machine that is set up for `family`.

        Work that has `begun` cannot start later to run without gaps, so it waits for its lots on the machine.
        """
        problem = self.problem
        crew = NONE if worker == NONE else problem.crew_of_worker[worker]
        hours = problem.working_time[machine]
        setup = run = least_end = 0
        for operation in batch:
            if (own_run := problem.run_time(operation, machine, crew)) > run:
                run = own_run
            if problem.own_setup[operation] > setup:
                setup = problem.own_setup[operation]
            if (release := problem.earliest[operation]) > earliest:
                earliest = release
            share = problem.lot_share[operation]
            for before in problem.predecessors[operation]:
                if share is None or problem.capacity[machine] > 1:
                    if self.end[before] > earliest:
                        earliest = self.end[before]
                else:
                    earliest = max(earliest, self.first_lot[before])
                    least_end = max(least_end, hours.finish(self.end[before], lot_time(run, share)))
        if changeovers := problem.changeovers[machine]:
            setup += changeovers.get((family, problem.family[batch[0]]), 0)
        work = setup + run
        if hours is ALWAYS_OPEN or not work:
            if least_end - work > earliest:
                return earliest if begun and work else least_end - work, setup, least_end
            return earliest, setup, earliest + work
        start = first = hours.next_open(earliest)
        if least_end:
            start = max(start, hours.start_to_end_after(least_end, work))
        return first if begun else start, setup, hours.finish(start, work)

    def place_simple(self, operation: int, machine: int, start: int) -> None:
        """`slot` and `place` in one, for an operation that `Problem.is_simple`."""
        problem, end = self.problem, self.end
        if not (before := problem.predecessors[operation]):
            start = max(start, problem.earliest[operation])
        for earlier in before:
            if end[earlier] > start:
                start = end[earlier]
        self.start[operation], self.machine[operation] = start, machine
        end[operation] = self.first_lot[operation] = start + problem.shortest_run[operation]

    def place(self, batch: Batch, machine: int, worker: int, slot: Slot) -> None:
        problem = self.problem
        start, setup, end = slot
        for operation in batch:
            self.start[operation] = start
            self.setup[operation] = setup
            self.end[operation] = self.first_lot[operation] = end
            self.machine[operation] = machine
            self.worker[operation] = worker
            share = problem.lot_share[operation]
            if share is not None and problem.capacity[machine] == 1:
                run = problem.run_time(operation, machine, NONE if worker == NONE else problem.crew_of_worker[worker])
                self.first_lot[operation] = problem.working_time[machine].finish(start, setup + lot_time(run, share))
