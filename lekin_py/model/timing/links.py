"""Who follows whom under a set of sequences, after checking that they cover the shop and respect its limits."""

from collections.abc import Iterator

from lekin_py.model.errors import ScheduleError, listing
from lekin_py.model.graphs import TopologicalWalk
from lekin_py.model.problem import NONE, Problem
from lekin_py.model.sequences import Batch, Sequences


class Links:
    """Each operation's batch, machine and worker, and its neighbours there, as lists by operation with `NONE` for none.

    A batch is known by its first operation, its *leader*; machine links join leaders. Raises `ScheduleError` if the
    sequences leave an operation out, have it twice, or give it a machine, batch or worker that it cannot have.
    """

    def __init__(self, problem: Problem, sequences: Sequences) -> None:
        count = len(problem.operations)
        self.problem = problem
        self.batch: list[Batch] = [()] * count
        self.machine = [NONE] * count
        self.machine_before = [NONE] * count
        self.machine_after = [NONE] * count
        self.worker = [NONE] * count
        self.worker_before = [NONE] * count
        self.worker_after = [NONE] * count
        self._link_machines(sequences)
        self._link_workers(sequences)

    def _fault(self, operation: int, complaint: str) -> ScheduleError:
        return ScheduleError(f"{self.problem.operation_label(operation)} {complaint}")

    def _link_machines(self, sequences: Sequences) -> None:
        """Fill in the batches and the machines' links, checking that each operation is there once and may be."""
        problem, machine_of, batch_of = self.problem, self.machine, self.batch
        for machine, batches in enumerate(sequences.machines):
            previous, everywhere = NONE, problem.machines_in[problem.workcenter_of_machine[machine]]
            for batch in batches:
                for operation in batch:
                    if machine_of[operation] != NONE:
                        raise self._fault(operation, "is scheduled twice")
                    if (eligible := problem.eligible[operation]) is not everywhere and machine not in eligible:
                        allowed = listing(problem.machine_labels[other] for other in eligible)
                        raise self._fault(
                            operation, f"cannot run on {problem.machine_labels[machine]}, only on {allowed}"
                        )
                    machine_of[operation], batch_of[operation] = machine, batch
                if len(batch) > 1:
                    self._check_batch(batch, machine)
                if previous != NONE:
                    self.machine_before[batch[0]], self.machine_after[previous] = previous, batch[0]
                previous = batch[0]
        if NONE in machine_of:
            missing = (problem.operation_label(number) for number, machine in enumerate(machine_of) if machine == NONE)
            raise ScheduleError(f"the schedule leaves out {listing(missing)}")

    def _check_batch(self, batch: Batch, machine: int) -> None:
        problem = self.problem
        if len(batch) > (capacity := problem.capacity[machine]):
            name = problem.machine_labels[machine]
            raise self._fault(batch[-1], f"is in a batch of {len(batch)}, but {name} takes {capacity} at a time")
        for operation in batch:
            if problem.family[operation] != problem.family[batch[0]]:
                own, other = (problem.operations[member].family for member in (operation, batch[0]))
                raise self._fault(operation, f"is of family {own!r} and cannot join a batch of family {other!r}")

    def _link_workers(self, sequences: Sequences) -> None:
        """Fill in the workers' links, checking that each operation has the one worker that it needs."""
        problem = self.problem
        for worker, operations in enumerate(sequences.workers):
            previous = NONE
            for operation in operations:
                if self.worker[operation] != NONE:
                    raise self._fault(operation, "is given a worker twice")
                if problem.crew_of_worker[worker] not in (crews := problem.crews[operation]):
                    needs = " or ".join(repr(problem.shop.crews[crew].id) for crew in crews)
                    needs = f"a worker of crew {needs}" if crews else "no worker"
                    raise self._fault(operation, f"cannot be run by {problem.workers[worker]}; it needs {needs}")
                self.worker[operation], self.worker_before[operation] = worker, previous
                if previous != NONE:
                    self.worker_after[previous] = operation
                previous = operation
        for operation, crews in enumerate(problem.crews if problem.workers else ()):
            if crews and self.worker[operation] == NONE:
                raise self._fault(operation, "needs a worker and has none")

    def walk(self) -> TopologicalWalk:
        """A walk over the leaders, in which each comes after all that its batch waits for."""
        later = [
            in_job if on_machine == NONE else (on_machine, *in_job)
            for on_machine, in_job in zip(self.machine_after, self.problem.successors, strict=True)
        ]
        for operation, following in enumerate(self.worker_after if self.problem.workers else ()):
            if following != NONE:
                later[operation] += (following,)
        mates = {mate for operation, batch in enumerate(self.batch) if batch[0] == operation for mate in batch[1:]}
        if mates:
            later = [tuple(self.batch[o][0] for member in batch for o in later[member]) for batch in self.batch]
        return TopologicalWalk(later, done=mates)

    def before(self, leader: int) -> Iterator[int]:
        """The leaders of all that a batch waits for."""
        for operation in self.batch[leader]:
            for earlier in self.problem.predecessors[operation]:
                yield self.batch[earlier][0]
        for earlier in (self.machine_before[leader], self.worker_before[leader]):
            if earlier != NONE:
                yield earlier
