"""A shop as the tabu search's arrays, and its schedules to and from `Sequences`."""

from itertools import chain
from typing import NamedTuple

import numpy as np

from lekin_py.engine.construction.list_scheduling import sequences_in_order
from lekin_py.engine.core.kernels.arrays import Array
from lekin_py.engine.core.kernels.rng import new_rng
from lekin_py.engine.core.shop_tables import encoding_of
from lekin_py.engine.methods.local_search.tabu import tuning
from lekin_py.engine.methods.local_search.tabu.kernels.state import (
    DisjunctiveGraph,
    JobTails,
    Line,
    Memory,
    Option,
    Route,
    Vertex,
    Walk,
)
from lekin_py.engine.methods.local_search.tabu.sum_encoding import job_tails
from lekin_py.engine.run.task import Task
from lekin_py.model.objectives import MAINTENANCE_DELAY, Measure
from lekin_py.model.sequences import Batch, Sequences
from lekin_py.model.timing.timetable import Timetable


class Solution(NamedTuple):
    """A schedule: the operations in a topological order, and the machine of each."""

    cost: float
    """The sum; or the longest path in the graph's own time, with due dates as delivery times."""
    order: Array
    machines: Array


def counts_paths(task: Task) -> bool:
    """Whether the cost would be a graph's longest path, or a short sum of such, with only the `PLAIN_FEATURES`."""
    problem, objective = task.problem, task.objective
    terms = objective.terms(problem) if task.is_plain and objective.measure <= Measure.TARDINESS else []
    if not terms or max(problem.capacity) > 1 or task.best is None:
        return False
    if objective.summed:  # its moves are priced in floats of 32 bits
        is_small = len(terms) <= tuning.MOST_TERMS and len(problem.operations) <= tuning.MOST_OPERATIONS
        return is_small and _all_done(task) * (1 + problem.shortest_run.count(0)) < 2**23
    latest = _all_done(task) + max(abs(due or 0) for due in problem.due)
    return not objective.weighted and latest * len(problem.operations) < 2**50


def has_exact_graph(task: Task) -> bool:
    """Whether the shop has no more than those features. For others the tabu search is a relaxation."""
    return all(task.problem.is_plain) and not (task.locks or MAINTENANCE_DELAY.terms(task.problem))


def suits_tabu_search(task: Task) -> bool:
    """Whether the tabu search is all that a task needs. For a sum it has no moves to other machines."""
    has_choices = task.objective.summed and any(len(machines) > 1 for machines in task.problem.eligible)
    return counts_paths(task) and has_exact_graph(task) and not has_choices


def _all_done(task: Task) -> int:
    """A time by which any schedule has ended, even with each operation on its slowest machine and alone in the shop."""
    problem, modes = task.problem, encoding_of(task, task.best).modes
    longest = np.maximum.reduceat(modes.table["run"], modes.first).sum(dtype=float)
    return int(longest) + sum(problem.own_setup) + max(*problem.earliest, *problem.available)


class GraphEncoding:
    """A shop as a disjunctive graph, with its `PLAIN_FEATURES` only.

    Where some operations have no length, time is stretched, so that a length of 1 changes nothing.
    """

    def __init__(self, task: Task, first: Timetable) -> None:
        self._task, self.problem, problem = task, task.problem, task.problem
        self.count = count = len(problem.operations)
        modes = encoding_of(task, first).modes
        self._real_machine = np.array(modes.real_machine)
        places = modes.operation * len(self._real_machine) + modes.table["machine"]
        rows = np.flatnonzero(np.diff(places, prepend=-1))  # one for each operation and machine
        owners = modes.operation[rows]
        firsts, ends = (np.searchsorted(owners, np.arange(count), side) for side in ("left", "right"))
        lengths = modes.table["run"][rows] + np.take(problem.own_setup, owners)
        self._stretch = 1 + int((np.minimum.reduceat(lengths, firsts) == 0).sum())
        self.is_flexible = len(lengths) > count
        self._mode = Option.zeros(len(lengths))
        self._mode["machine"], self._mode["length"] = (
            modes.table["machine"][rows],
            np.maximum(lengths * self._stretch, 1),
        )
        self._modes, self.is_sum = modes, task.objective.summed
        self._tables = encoding_of(task, first)

        # A job that does not count is due so late that it is never the latest.
        terms, least = task.objective.terms(problem), problem.carryover.least_completion
        references = np.full(len(problem.jobs), max(term.reference for term in terms) + _all_done(task))
        references[[term.job for term in terms]] = [term.reference for term in terms]
        self._latest_reference = int(references.max())
        floors = 0 if task.objective.measure is Measure.TARDINESS else None, task.objective.settled_cost(problem)
        self._floors = [floor for floor in floors if floor is not None]
        self._floors += [term.factor * (least[term.job] - term.reference) for term in terms if term.job in least]
        self._node, self._route = Vertex.zeros(count + 1), Route.zeros(count + 1)
        self._route["modes"][:count], self._route["modes_end"][:count] = firsts, ends
        self._route["release"][:count] = np.array(problem.earliest) * self._stretch
        self._arcs = self._link_routes()
        self._sinks = np.fromiter(chain(*problem.sinks), np.int64)
        delivery = (self._latest_reference - references)[list(problem.job_of)] * self._stretch
        self._node["delivery"][self._sinks] = delivery[self._sinks]

        room = np.bincount(self._mode["machine"], minlength=len(self._real_machine)) + 2
        self._machine = Line.zeros(len(room))
        self._machine["available"] = np.take(problem.available, self._real_machine) * self._stretch
        self._machine["first"] = room.cumsum() - room + 1
        self._slots = int(room.sum())

    def _link_routes(self) -> Array:
        problem, count, node, route = self.problem, self.count, self._node[:-1], self._route[:-1]
        node["job_before"] = [before[0] if before else count for before in problem.predecessors]
        node["job_after"] = [after[0] if after else count for after in problem.successors]
        arcs: list[int] = []
        for number, (before, after) in enumerate(zip(problem.predecessors, problem.successors, strict=True)):
            if len(before) > 1 or len(after) > 1:
                node["branches"][number], route["arcs_before"][number] = 1, len(arcs)
                arcs += before[1:]
                route["arcs_after"][number] = len(arcs)
                arcs += after[1:]
                route["arcs_end"][number] = len(arcs)
        return np.array(arcs, np.int64)

    def new_graph(self) -> DisjunctiveGraph:
        count = self.count
        return DisjunctiveGraph(
            node=self._node.copy(),
            route=self._route,
            arcs=self._arcs,
            mode=self._mode,
            machine=self._machine.copy(),
            sequence=np.full(self._slots, count, np.uint32),
            slot=np.zeros(count + 1, np.int64),
            order=np.zeros(count, np.uint32),
            position=np.full(count + 1, -1, np.int64),
            end=np.zeros(count + 1, np.int64),
            tail=np.zeros(count + 1, np.int64),
            sinks=self._sinks,
            scratch=np.zeros(count + 1, np.uint32),
        )

    def new_memory(self, rng: np.random.Generator) -> Memory:
        order, machines = np.zeros(self.count, np.uint32), np.zeros(self.count, np.int64)
        return Memory(Walk.zeros(1), np.zeros(tuning.TABU_ENTRIES, np.int64), new_rng(rng), order, machines)

    def new_tails(self) -> JobTails:
        return job_tails(self._tables, self._stretch)

    def cost_of(self, own_cost: float) -> float:
        """The task's cost of a solution."""
        if self.is_sum:
            return own_cost + float(self._tables.shop.goal["settled"].sum())
        late = int(own_cost) // self._stretch - self._latest_reference
        return max([late * self.problem.weight_scale, *self._floors])

    def own_cost_at(self, cost: int) -> float:
        """The most that a solution may cost, for the task's cost to be no more than this."""
        if self.is_sum:
            return cost - self.cost_of(0)
        return (cost // self.problem.weight_scale + self._latest_reference + 1) * self._stretch - 1

    def arrays_of(self, timetable: Timetable) -> tuple[Array, Array]:
        machines = self._modes.table["machine"][self._modes.numbers(timetable.machine, timetable.worker)]
        return np.array(
            [o for leader in timetable.by_start for o in timetable.links.batch[leader]], np.uint32
        ), machines

    def sequences_of(self, solution: Solution) -> Sequences:
        """The schedule. Workers and tools take their work in the solution's order."""
        order, on_machine = solution.order.tolist(), self._real_machine[solution.machines[solution.order]].tolist()
        if self.problem.resources or self._task.locks:
            return sequences_in_order(self.problem, self._task.start, order, dict(zip(order, on_machine, strict=True)))
        machines: list[list[Batch]] = [[] for _ in self.problem.machines]
        for operation, machine in zip(order, on_machine, strict=True):
            machines[machine].append((operation,))
        return Sequences(machines, [[] for _ in self.problem.resources])
