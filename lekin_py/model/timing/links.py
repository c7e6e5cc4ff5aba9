"""Who follows whom under a set of sequences, after checking that they cover the shop and respect its limits."""

from collections.abc import Container, Iterator

from lekin_py.model.errors import ScheduleError, listing
from lekin_py.model.graphs import TopologicalWalk
from lekin_py.model.problem import NONE, Problem, Resource
from lekin_py.model.sequences import Batch, Sequences


class Links:
    """Each operation's batch, machine and resources, and its neighbours there or `NONE`, as lists by operation.

    A batch is known by its first operation, its *leader*; machine links join leaders. Raises `ScheduleError` if the
    sequences leave an operation out, have it twice, or give it a machine, batch or resource that it cannot have.
    The `unlisted` tools have no sequences yet, and are not missed. Work that has begun has no neighbours.
    """

    def __init__(self, problem: Problem, sequences: Sequences, unlisted: Container[int] = ()) -> None:
        count = len(problem.operations)
        self.problem = problem
        self.batch: list[Batch] = [()] * count
        self.machine = [NONE] * count
        self.machine_before = [NONE] * count
        self.machine_after = [NONE] * count
        self.worker = [NONE] * count
        self.held: list[tuple[int, ...]] = [()] * count
        """The resources that it holds, its worker first."""
        self.held_before: list[tuple[int, ...]] = [()] * count
        self.held_after: list[tuple[int, ...]] = [()] * count
        """For each of those, the operation that holds it before, and the one after."""
        for operation, fact in problem.past.items():
            self.batch[operation], self.machine[operation], self.worker[operation] = (
                fact.batch,
                fact.machine,
                fact.worker,
            )
            self.held[operation] = fact.tools if fact.worker == NONE else (fact.worker, *fact.tools)
            self.held_before[operation] = self.held_after[operation] = (NONE,) * len(self.held[operation])
        self._link_machines(sequences)
        self._link_resources(sequences, unlisted)

    def _fault(self, operation: int, complaint: str) -> ScheduleError:
        return ScheduleError(f"{self.problem.operation_label(operation)} {complaint}")

    def _link_machines(self, sequences: Sequences) -> None:
        """Fill in the batches and the machines' links, checking that each operation is there once and may be."""
        problem, machine_of, batch_of = self.problem, self.machine, self.batch
        eligible, before, after = problem.eligible, self.machine_before, self.machine_after
        for machine, batches in enumerate(sequences.machines):
            previous, everywhere = NONE, problem.machines_in[problem.workcenter_of_machine[machine]]
            is_linked = not problem.is_unlimited[machine]
            for batch in batches:
                for operation in batch:
                    if machine_of[operation] != NONE:
                        raise self._fault(operation, "is scheduled twice")
                    if eligible[operation] is not everywhere and machine not in eligible[operation]:
                        raise self._wrong_machine(operation, machine)
                    machine_of[operation], batch_of[operation] = machine, batch
                if len(batch) > 1:
                    self._check_batch(batch, machine)
                if previous != NONE and is_linked:
                    before[batch[0]], after[previous] = previous, batch[0]
                previous = batch[0]
        if NONE in machine_of:
            missing = (problem.operation_label(number) for number, machine in enumerate(machine_of) if machine == NONE)
            raise ScheduleError(f"the schedule leaves out {listing(missing)}")

    def _wrong_machine(self, operation: int, machine: int) -> ScheduleError:
        labels, cause = self.problem.machine_labels, self.problem.why_unfit(operation, machine)
        allowed = listing(labels[other] for other in self.problem.eligible[operation])
        return self._fault(operation, f"cannot run on {labels[machine]}, only on {allowed}{cause and '; '}{cause}")

    def _check_batch(self, batch: Batch, machine: int) -> None:
        problem = self.problem
        name, capacity = problem.machine_labels[machine], problem.capacity[machine]
        if problem.is_unlimited[machine]:
            raise self._fault(batch[-1], f"is in a batch, but {name} runs each operation by its own times")
        if (size := sum(problem.size[o] if capacity > 1 else 1 for o in batch)) > capacity:
            raise self._fault(batch[-1], f"is in a batch of {size}, but {name} takes {capacity} at a time")
        jobs = [problem.job_of[operation] for operation in batch if problem.tools[operation]]
        if twin := next((o for o in batch[1:] if jobs.count(problem.job_of[o]) > 1), None):
            raise self._fault(twin, "is in one batch with another operation of its job, and those may not overlap")
        for operation in batch:
            if problem.family[operation] != problem.family[batch[0]]:
                own, other = (problem.operations[member].family for member in (operation, batch[0]))
                raise self._fault(operation, f"is of family {own!r} and cannot join a batch of family {other!r}")

    def _link_resources(self, sequences: Sequences, unlisted: Container[int]) -> None:
        """Fill in the resources' links, checking that each operation holds just what it needs."""
        problem = self.problem
        for resource, operations in enumerate(sequences.resources):
            for before, operation, after in zip((NONE, *operations), operations, (*operations[1:], NONE), strict=False):
                if resource < len(problem.workers):
                    self._give_worker(operation, resource)
                elif not any(resource in pool for pool in problem.tools[operation]):
                    raise self._fault(operation, f"has no need of {problem.resources[resource].label}")
                self.held[operation] += (resource,)
                self.held_before[operation] += (before,)
                self.held_after[operation] += (after,)
        needs = enumerate(zip(problem.crews, problem.tools, strict=True) if problem.resources else ())
        for operation in [o for o, (crews, tools) in needs if (crews or tools) and o not in problem.past]:
            held = self.held[operation]
            if problem.crews[operation] and self.worker[operation] == NONE:
                raise self._fault(operation, "needs a worker and has none")
            for pool in problem.tools[operation]:
                if (count := sum(resource in pool for resource in held)) != 1 and pool.start not in unlisted:
                    raise self._fault(operation, _not_held_once(problem.resources[pool.start], count))

    def _give_worker(self, operation: int, worker: int) -> None:
        problem, machine = self.problem, self.machine[operation]
        if self.worker[operation] != NONE:
            raise self._fault(operation, "is given a worker twice")
        if not problem.can_staff(operation, machine, worker):
            crews = problem.operations[operation].crews or ()
            cause = f"it needs a worker of crew {' or '.join(map(repr, crews))}" if crews else "it needs no worker"
            if problem.shop.crews[problem.crew_of_worker[worker]].id in crews:
                cause = f"their hours and those of {problem.machine_labels[machine]} do not hold it"
            raise self._fault(operation, f"cannot be run by {problem.workers[worker]}; {cause}")
        self.worker[operation] = worker

    def walk(self) -> TopologicalWalk:
        """A walk over the open leaders, in which each comes after all that its batch waits for."""
        later = [
            in_job if on_machine == NONE else (on_machine, *in_job)
            for on_machine, in_job in zip(self.machine_after, self.problem.successors, strict=True)
        ]
        for operation, following in enumerate(self.held_after if self.problem.resources else ()):
            if following:
                later[operation] += tuple(o for o in following if o != NONE) if NONE in following else following
        mates = {operation for operation, batch in enumerate(self.batch) if batch[0] != operation}
        if mates:
            for batch in {self.batch[mate] for mate in mates}:
                later[batch[0]] = tuple(o for member in batch for o in later[member])
            later = [each if mates.isdisjoint(each) else tuple(self.batch[o][0] for o in each) for each in later]
        return TopologicalWalk(later, done=mates.union(self.problem.past))

    def before(self, leader: int) -> Iterator[int]:
        """The leaders of all open work that a batch waits for."""
        for operation in self.batch[leader]:
            for earlier in (
                *self.problem.predecessors[operation],
                self.machine_before[operation],
                *self.held_before[operation],
            ):
                if earlier != NONE and earlier not in self.problem.past:
                    yield self.batch[earlier][0]


def _not_held_once(resource: Resource, count: int) -> str:
    if count:
        return f"is in the sequences of {resource.kind} {resource.owner!r} {count} times, not once"
    if resource.kind == "job":
        return f"may go in any order, but is not in the sequence of job {resource.owner!r}"
    return f"needs the tool {resource.owner!r}, but is in none of its sequences"
