"""The timing rules: when an operation or a batch starts and ends, given what has been placed before it.

This is the reference. The compiled core (`engine/core/kernels/timing.py`) and the CP-SAT model state the same rules,
and the tests hold both to this one.
"""

from fractions import Fraction

from lekin_py.model.problem import NONE, Problem
from lekin_py.model.sequences import Batch
from lekin_py.model.shop.working_time import ALWAYS_OPEN

Slot = tuple[int, int, int]
"""Start, setup and end."""


def lot_time(run: int, share: Fraction) -> int:
    """How long one transfer lot takes of a run, rounded up."""
    return -(-run * share.numerator // share.denominator)


class Timeline:
    """The times of the operations placed so far, in lists by operation. Each is placed after its predecessors.

    Placing an operation delivers its work to its successors, so the lists also record what those are waiting for.
    """

    def __init__(self, problem: Problem) -> None:
        count = len(problem.operations)
        self.problem = problem
        self.start = [0] * count
        self.setup = [0] * count
        self.end = [0] * count
        self.first_lot = [0] * count
        """When its first transfer lot is made; the end, if the job moves whole."""
        self.machine = [NONE] * count
        self.worker = [NONE] * count
        self.first_arrival = list(problem.earliest)
        """When it is released and has a first lot from each predecessor."""
        self.last_arrival = [0] * count
        """When it has all the work from its predecessors."""
        self.supplier = [NONE] * count
        """The predecessor whose work arrives last."""

    def arrival(self, operation: int, machine: int) -> int:
        """When its job lets an operation start on a machine. A batch machine takes only whole jobs."""
        first = self.first_arrival[operation]
        return first if self.problem.capacity[machine] == 1 else max(first, self.last_arrival[operation])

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
            if (arrival := self.arrival(operation, machine)) > earliest:
                earliest = arrival
            if self.last_arrival[operation] > arrival and (share := problem.lot_share[operation]):
                least_end = hours.finish(self.last_arrival[operation], lot_time(run, share))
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

    def place(self, batch: Batch, machine: int, worker: int, slot: Slot) -> None:
        """Give a batch its machine, its worker and its times."""
        problem = self.problem
        start, setup, end = slot
        for operation in batch:
            first_lot, share = end, problem.lot_share[operation]
            if share is not None and problem.capacity[machine] == 1:
                run = problem.run_time(operation, machine, NONE if worker == NONE else problem.crew_of_worker[worker])
                first_lot = problem.working_time[machine].finish(start, setup + lot_time(run, share))
            self.worker[operation] = worker
            self._record(operation, machine, start, setup, first_lot, end)

    def place_plain(self, operation: int, machine: int, earliest: int) -> None:
        """The fast path of `slot` and `place`, for an operation that `Problem.is_plain`."""
        start, setup = self.first_arrival[operation], self.problem.own_setup[operation]
        if earliest > start:
            start = earliest
        end = start + setup + self.problem.run_time(operation, machine)
        self._record(operation, machine, start, setup, end, end)

    def _record(self, operation: int, machine: int, start: int, setup: int, first_lot: int, end: int) -> None:
        self.machine[operation], self.start[operation], self.setup[operation] = machine, start, setup
        self.first_lot[operation], self.end[operation] = first_lot, end
        for later in self.problem.successors[operation]:
            if first_lot > self.first_arrival[later]:
                self.first_arrival[later] = first_lot
            if end > self.last_arrival[later] or self.supplier[later] == NONE:
                self.last_arrival[later], self.supplier[later] = end, operation
