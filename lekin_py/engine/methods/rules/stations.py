"""Stations: machines with the same operations, times, changeovers and hours, which can share one queue."""

import math
from collections.abc import Sequence

from lekin_py.engine.methods.rules.queues import Queue
from lekin_py.model.problem import Problem


def interchangeable_machines(problem: Problem) -> list[list[int]]:
    """The groups of machines that can share a queue, in the order of their first members."""
    options: list[list[tuple[int, int]]] = [[] for _ in problem.machines]
    for number, (machines, center) in enumerate(zip(problem.eligible, problem.workcenter_of, strict=True)):
        if machines is not problem.machines_in[center]:
            for machine in machines:
                options[machine].append((number, problem.run_time(number, machine)))
    groups: dict[object, list[int]] = {}
    for machine, center in enumerate(problem.workcenter_of_machine):
        traits = problem.speed[machine], problem.capacity[machine], problem.working_time[machine]
        groups.setdefault((center, *traits, problem.changeovers[machine], *options[machine]), []).append(machine)
    return list(groups.values())


class Station:
    """Interchangeable machines with their queue.

    When each machine comes free is kept in a tournament tree: a parent holds the sooner of its children.
    """

    def __init__(self, machines: Sequence[int], free: Sequence[int], queue: Queue) -> None:
        self.machines, self.queue = machines, queue
        self.waiting = 0
        self.version = 0
        """Counts the station's changes, so that the dispatcher can tell an outdated entry on its agenda."""
        self._leaves = 1 << (len(machines) - 1).bit_length()
        self._leaf_of = {machine: self._leaves + place for place, machine in enumerate(machines)}
        self._tree: list[float] = [math.inf] * (2 * self._leaves)
        self.first_free = 0
        for machine in machines:
            self.set_free(machine, free[machine])

    def set_free(self, machine: int, time: int) -> None:
        tree, node = self._tree, self._leaf_of[machine]
        tree[node] = time
        while node := node // 2:
            tree[node] = min(tree[2 * node], tree[2 * node + 1])
        self.first_free = int(tree[1])

    def machine_free_by(self, time: int) -> int:
        """The first machine listed that is free by `time`, which is no sooner than `first_free`."""
        node = 1
        while node < self._leaves:
            node = 2 * node + (self._tree[2 * node] > time)
        return self.machines[node - self._leaves]
