"""A plain shop as the tabu search's arrays, and its schedules to and from `Sequences`."""

from itertools import chain
from typing import NamedTuple

import numpy as np

from lekin_py.engine.core.kernels.arrays import Array
from lekin_py.engine.core.kernels.rng import new_rng
from lekin_py.engine.core.modes import Modes
from lekin_py.engine.methods.local_search.tabu import tuning
from lekin_py.engine.methods.local_search.tabu.kernels.state import (
    DisjunctiveGraph,
    Line,
    Memory,
    Option,
    Route,
    Vertex,
    Walk,
)
from lekin_py.engine.run.task import Task
from lekin_py.model.objectives import Measure
from lekin_py.model.sequences import Batch, Sequences
from lekin_py.model.timing.timetable import Timetable


class Solution(NamedTuple):
    """A schedule: the operations in a topological order, and the machine of each."""

    makespan: int
    """In the graph's own time, with due dates as delivery times."""
    order: Array
    machines: Array


def suits_tabu_search(task: Task) -> bool:
    """Whether the cost is the longest path of a graph whose operations have a fixed length on each machine."""
    problem, objective = task.problem, task.objective
    return (
        task.is_plain
        and not (objective.summed or objective.weighted or objective.measure is Measure.EARLINESS)
        and len(objective.terms(problem)) == len(problem.jobs)
        and not (task.locks or problem.carryover.least_completion)
        and all(problem.is_plain)
        and task.best is not None
        and (max(task.best.end) + max(abs(due or 0) for due in problem.due)) * len(problem.operations) < 2**52
    )


class GraphEncoding:
    """A plain shop as a disjunctive graph.

    Where some operations have no length, time is stretched, so that a length of 1 changes nothing.
    """

    def __init__(self, task: Task, first: Timetable) -> None:
        self.problem = problem = task.problem
        self.count = count = len(problem.operations)
        modes = Modes(task, first)
        mode_counts = np.subtract(modes.end, modes.first)
        lengths = modes.table["run"] + np.repeat(problem.own_setup, mode_counts)
        self._stretch = 1 + int((np.minimum.reduceat(lengths, modes.first) == 0).sum())
        floors = 0 if task.objective.measure is Measure.TARDINESS else None, task.objective.settled_cost(problem)
        self._floors = [floor for floor in floors if floor is not None]
        self.is_flexible = len(lengths) > count
        self._mode = Option.zeros(len(lengths))
        self._mode["machine"], self._mode["length"] = modes.machine, np.maximum(lengths * self._stretch, 1)

        references = np.array([term.reference for term in task.objective.terms(problem)])
        self._latest_reference = int(references.max())
        self._node, self._route = Vertex.zeros(count + 1), Route.zeros(count + 1)
        self._route["modes"][:count], self._route["modes_end"][:count] = modes.first, modes.end
        self._route["release"][:count] = np.array(problem.earliest) * self._stretch
        self._arcs = self._link_routes()
        self._sinks = np.fromiter(chain(*problem.sinks), np.int64)
        delivery = (self._latest_reference - references)[list(problem.job_of)] * self._stretch
        self._node["delivery"][self._sinks] = delivery[self._sinks]

        room = np.bincount(self._mode["machine"], minlength=len(problem.machines)) + 2
        self._machine = Line.zeros(len(room))
        self._machine["available"] = np.array(problem.available) * self._stretch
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

    def cost_of(self, makespan: int) -> int:
        late = makespan // self._stretch - self._latest_reference
        return max([late * self.problem.weight_scale, *self._floors])

    def makespan_at(self, cost: int) -> int:
        """The longest makespan that costs no more."""
        return (cost // self.problem.weight_scale + self._latest_reference + 1) * self._stretch - 1

    def arrays_of(self, timetable: Timetable) -> tuple[Array, Array]:
        order, machines = np.array(timetable.leaders, np.uint32), np.array(timetable.machine, np.int64)
        return order[np.argsort(np.array(timetable.start)[order], kind="stable")], machines

    def sequences_of(self, solution: Solution) -> Sequences:
        machines: list[list[Batch]] = [[] for _ in self.problem.machines]
        for operation, machine in zip(solution.order.tolist(), solution.machines[solution.order].tolist(), strict=True):
            machines[machine].append((operation,))
        return Sequences(machines, [[] for _ in self.problem.resources])
