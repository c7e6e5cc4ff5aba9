"""The timing rules: when an operation or a batch starts and ends, given what has been placed before it.

This is the reference. The compiled core (`engine/core/kernels/timing.py`) and the CP-SAT model state the same rules,
and the tests hold both to this one.
"""

from lekin_py.model.problem import NONE, Problem
from lekin_py.model.sequences import Batch
from lekin_py.model.shop_index import lot_time as lot_time

Slot = tuple[int, int, int]
"""Start, setup and end."""


class Timeline:
    """The times of the operations placed so far, in lists by operation. Each is placed after its predecessors.

    Placing an operation delivers its work to its successors, so the lists also record what those are waiting for.
    The problem's past is in place from the beginning.
    """

    def __init__(self, problem: Problem) -> None:
        count = len(problem.operations)
        self.problem = problem
        self.start = [0] * count
        self.setup = [0] * count
        self.end = [0] * count
        self.worker_end = [0] * count
        """When its worker is free again: the end, or for a setter that of the setup."""
        self.first_lot = [0] * count
        """When its first transfer lot is made; the end, if the job moves whole."""
        self.machine = [NONE] * count
        self.worker = [NONE] * count
        self.first_arrival = [time if time > problem.now else problem.now for time in problem.own_release]
        """When it is released and has a first lot from each predecessor; or all, where it takes no lots from that."""
        self.last_arrival = [0] * count
        """When it has all the work from its predecessors, their waits included."""
        self.supplier = [NONE] * count
        """The predecessor whose work arrives last."""
        for operation, arrival in problem.carryover.last_lot.items():
            self.last_arrival[operation] = arrival
        for operation, fact in problem.past.items():
            self.worker[operation], self.worker_end[operation] = fact.worker, fact.worker_end
            # What the floor reports as running has delivered its first lot, whatever the wait.
            delivered = fact.is_reported and fact.first_lot < fact.end
            first_lot = fact.first_lot - problem.wait[operation] * delivered
            self._record(operation, fact.machine, fact.start, fact.setup, first_lot, fact.end)
            self.first_lot[operation] = fact.first_lot

    def arrival(self, operation: int, machine: int) -> int:
        """When an operation has enough of its work to run on a machine. A batch machine takes only whole jobs."""
        first = self.first_arrival[operation]
        return first if self.problem.capacity[machine] == 1 else max(first, self.last_arrival[operation])

    def free_after(self, operation: int, resource: int) -> int:
        """When an operation lets go of a resource that it holds."""
        return self.worker_end[operation] if resource == self.worker[operation] else self.end[operation]

    def slot(self, batch: Batch, machine: int, worker: int, earliest: int, family: int, begun: bool = False) -> Slot:
        """The earliest slot for a batch whose machine and resources are free at `earliest`, after work of `family`.

        Work that has `begun` cannot start later to run without gaps, so it pauses, or waits on the machine.
        A batch that finds no open time ends after `NEVER`.
        """
        problem = self.problem
        hours = problem.work_hours(batch[0], machine, worker)
        setup = run = run_from = least_end = 0
        is_unbroken = False
        for operation in batch:
            own_run, arrival = problem.run_time_with(operation, machine, worker), self.arrival(operation, machine)
            if own_run > run:
                run = own_run
            if problem.own_setup[operation] > setup:
                setup = problem.own_setup[operation]
            is_unbroken |= problem.is_unbroken[operation]
            if own_run and problem.sets_up_ahead[operation]:
                earliest, run_from = max(earliest, problem.earliest[operation]), max(run_from, arrival)
            elif arrival > earliest:
                earliest = arrival
            if self.last_arrival[operation] > arrival and (share := problem.lot_share[operation]) is not None:
                least_end = hours.run.finish(self.last_arrival[operation], lot_time(run, share))
        if changeovers := problem.changeovers[machine]:
            setup += changeovers.get((family, problem.family[batch[0]]), 0)
        start = max(earliest, run_from - setup, least_end - setup - run) if run_from or least_end else earliest
        if hours.setup.in_one_shift(earliest, start + setup + run):  # then no closed time is in its way
            return earliest if begun and setup + run else start, setup, start + setup + run
        start = hours.first_start(earliest, setup, run, run_from, least_end)
        if is_unbroken and not begun:
            start = hours.first_unbroken(start, setup, run)
        end = hours.end(start, setup, run)
        return hours.setup.next_open(earliest) if begun and setup + run else start, setup, end

    def place(self, batch: Batch, machine: int, worker: int, slot: Slot) -> None:
        """Give a batch its machine, its worker and its times."""
        problem = self.problem
        start, setup, end = slot
        for operation in batch:
            first_lot = worker_end = end
            share = problem.lot_share[operation] if problem.capacity[machine] == 1 else None
            if share is not None or problem.has_setter[operation]:
                hours = problem.work_hours(operation, machine, worker)
                setup_end = hours.setup.finish(start, setup)
                worker_end = setup_end if problem.has_setter[operation] else end
                if share is not None:
                    lot = lot_time(problem.run_time_with(operation, machine, worker), share)
                    first_lot = hours.run.finish(max(setup_end, self.first_arrival[operation]), lot)
            self.worker[operation], self.worker_end[operation] = worker, worker_end
            self._record(operation, machine, start, setup, first_lot, end)

    def place_plain(self, operation: int, machine: int, earliest: int) -> None:
        """The fast path of `slot` and `place`, for an operation that `Problem.is_plain`."""
        start, setup = self.first_arrival[operation], self.problem.own_setup[operation]
        if earliest > start:
            start = earliest
        end = start + setup + self.problem.run_time(operation, machine)
        self._record(operation, machine, start, setup, end, end)

    def deliver_again(self, operation: int, outset: "Timeline") -> None:
        """Work out an arrival anew, as a predecessor now ends sooner. `outset` is a timeline with only the past."""
        self.first_arrival[operation] = outset.first_arrival[operation]
        self.last_arrival[operation] = outset.last_arrival[operation]
        for o in self.problem.predecessors[operation]:
            if o not in self.problem.past and self.machine[o] != NONE:
                self._record(o, self.machine[o], self.start[o], self.setup[o], self.first_lot[o], self.end[o])

    def _record(self, operation: int, machine: int, start: int, setup: int, first_lot: int, end: int) -> None:
        """Note an operation's times, and deliver its work to its successors."""
        problem = self.problem
        self.machine[operation], self.start[operation], self.setup[operation] = machine, start, setup
        self.first_lot[operation], self.end[operation] = first_lot, end
        wait = problem.wait[operation]
        last = end + wait
        for later in problem.successors[operation]:
            in_lots = first_lot < end and problem.passes_lots(operation, later)
            if (first := first_lot + wait if in_lots else last) > self.first_arrival[later]:
                self.first_arrival[later] = first
            if last > self.last_arrival[later] or (self.supplier[later] == NONE and not self.last_arrival[later]):
                self.last_arrival[later], self.supplier[later] = last, operation
