"""Individuals to and from schedules, and the board on which they are decoded around the locks."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from lekin_py.engine.core.kernels.arrays import Array
from lekin_py.engine.core.shop_tables import Encoding
from lekin_py.engine.methods.genetic.kernels.evolution import lay_out
from lekin_py.engine.methods.genetic.kernels.state import FAR, Board, LockedBatch, SlotRow
from lekin_py.engine.run.task import Task
from lekin_py.model.problem import NONE
from lekin_py.model.sequences import Batch, Sequences
from lekin_py.model.timing.locks import with_all_before
from lekin_py.model.timing.timetable import Timetable


class Individual(NamedTuple):
    """An order and a choice for each operation, as `kernels/state.py` explains them, and what they cost."""

    cost: float
    order: Array
    choice: Array


class Genome:
    """Turns individuals into schedules. Locked work has no genes, and is on the board before anything else."""

    def __init__(self, task: Task, first: Timetable) -> None:
        self.problem, encoding = task.problem, Encoding(task, first)
        self.shop, self._count, self._nodes = encoding.shop, encoding.count, encoding.nodes
        self._encoding, self._first_choices = encoding, encoding.choices_of(first)[: self._count]
        self.first_starts = np.array(first.start, float)
        self.first_starts[self._first_choices["operation"]] += np.arange(self._count) / self._count  # to break ties
        self._classify_modes()
        self._lock(task.start or first, task.locks)
        if self.founder.cost == np.inf:
            # Some lock relies on the work before it for a short changeover.
            self._lock(first, with_all_before(first, task.locks))

    def _classify_modes(self) -> None:
        own, mode = self.shop.operation[: self._count], self.shop.mode
        machine, counts = self.shop.machine, own["modes_end"] - own["modes"]
        may_trail = ((machine["capacity"] > 1) | (machine["columns"] > 0))[mode["machine"]]
        self._has_choices = (counts > 1) | may_trail[own["modes"]]
        problem = self.problem
        self._is_plain = problem.is_plain & (own["least_end"] == 0) & (not any(problem.sets_up_ahead))
        self._is_plain[[later for o in np.flatnonzero(problem.wait) for later in problem.successors[o]]] = False

    def _lock(self, source: Timetable, locked: Collection[int]) -> None:
        self._locked = list(locked)
        self._blank, self._locks = _blank_slots(self._encoding, source, locked)
        self._machine_of = self.shop.mode["machine"][self._blank["mode"][: self._count]].copy()
        listed = self._first_choices
        order = listed["operation"][~np.isin(listed["operation"], self._locked)]
        machine = self.shop.machine[self.shop.mode["machine"][listed["mode"]]]
        choice = np.zeros(self._count, np.int32)
        trails = np.where(machine["capacity"] > 1, listed["follows"], machine["columns"] > 0)
        choice[listed["operation"]] = 2 * listed["mode"] + trails
        self.flexible = order[self._has_choices[order]]
        self.founder = Individual(lay_out(self.shop, self.new_board(), order, choice), order, choice)

    def new_board(self) -> Board:
        """A board of its own for one thread."""
        genes, slot = self._count - len(self._locked), self._blank.copy()
        return Board(
            slot=slot,
            end=slot["end"],
            first_lot=slot["first_lot"],
            frontier=np.zeros(self._nodes, np.int64),
            load=np.zeros(len(self.shop.machine), np.int64),
            blank=self._blank,
            lock=self._locks,
            machine_of=self._machine_of.copy(),
            is_plain=self._is_plain,
            by_rank=np.zeros(genes, np.int32),
            scratch=np.zeros(genes, np.int32),
        )

    def sequences_of(self, individual: Individual) -> Sequences:
        board, none = self.new_board(), self._nodes - 1
        lay_out(self.shop, board, individual.order, individual.choice)
        after, worker_after, mate = (board.slot[name].tolist() for name in ("after", "worker_after", "mate"))
        encoding, owner = self._encoding, self.shop.owner.tolist()
        machines: list[list[Batch]] = [[] for _ in self.problem.machines]
        for head, machine in enumerate(encoding.modes.real_machine, self._count):
            machines[machine] += [(leader, *_chain(mate, leader, NONE)) for leader in _chain(after, head, none)]
        heads = range(encoding.first_resource, encoding.first_claim)
        resources = [[owner[node] for node in _chain(worker_after, head, none)] for head in heads]
        held = [*np.flatnonzero(self.shop.operation["least_end"]).tolist(), *self._locked]
        return Sequences(machines, resources, dict(zip(held, board.slot["start"][held].tolist(), strict=True)))


def _chain(following: list[int], node: int, end: int) -> list[int]:
    chain = []
    while (node := following[node]) != end:
        chain.append(node)
    return chain


def _blank_slots(encoding: Encoding, source: Timetable, locked: Collection[int]) -> tuple[Array, Array]:
    """A board's `blank` and `lock`."""
    problem, shop, count, nodes, none = (
        encoding.problem,
        encoding.shop,
        encoding.count,
        encoding.nodes,
        encoding.nodes - 1,
    )
    slot = {name: [0] * nodes for name in SlotRow.dtype.names or ()}
    slot |= {name: [none] * nodes for name in ("before", "after", "worker_before", "worker_after")}
    slot |= {name: [NONE] * nodes for name in ("start", "rank", "worker", "mate", "lock")}
    slot["start"][none] = FAR
    slot["end"][count : encoding.first_resource] = [problem.available[m] for m in encoding.modes.real_machine]
    slot["worker_end"][encoding.first_resource : encoding.first_claim] = problem.resource_available
    last = list(range(nodes))
    locks: list[tuple[int, int, int, int]] = []

    def append(node: int, head: int, before: str, after: str) -> None:
        slot[before][node], slot[after][last[head]], last[head] = last[head], node, node

    def hold(node: int, operation: int, resource: int) -> None:
        slot["worker"][node], slot["worker_end"][node] = resource, source.timeline.free_after(operation, resource)
        slot["start"][node], slot["rank"][node] = source.start[operation], slot["rank"][operation]
        append(node, encoding.first_resource + resource, "worker_before", "worker_after")

    modes = encoding.modes.numbers(source.machine, source.worker)
    for whole in (source.links.batch[leader] for leader in source.leaders) if locked else ():
        rank = max([source.start[whole[0]], *(slot["rank"][earlier] for earlier in source.links.before(whole[0]))])
        for operation in whole:
            slot["rank"][operation] = rank
        if not (batch := tuple(operation for operation in whole if operation in locked)):
            continue
        leader, worker = batch[0], source.worker[batch[0]]
        for operation, mate in zip(batch, (*batch[1:], NONE), strict=True):
            slot["start"][operation], slot["end"][operation] = source.start[operation], source.end[operation]
            slot["first_lot"][operation] = source.timeline.first_lot[operation]
            slot["leader"][operation], slot["mate"][operation] = leader, mate
            slot["mode"][operation] = modes[operation]
            for claim, pool in enumerate(problem.tools[operation], shop.operation[operation].claims):
                hold(claim, operation, next(tool for tool in source.links.held[operation] if tool in pool))
        slot["own_setup"][leader], slot["run"][leader] = _setup_and_run(source, batch)
        slot["members"][leader], slot["lock"][leader] = sum(problem.size[o] for o in batch), len(locks)
        own_setup, run = _setup_and_run(source, whole)
        row = shop.mode[slot["mode"][leader]].machine
        locks.append((leader, row, source.setup[leader] - own_setup, own_setup + run))
        append(leader, count + row, "before", "after")
        if worker != NONE:
            hold(leader, leader, worker)
    blank = SlotRow.zeros(nodes)
    for name, values in slot.items():
        blank[name] = values
    return blank, LockedBatch.table(locks)


def _setup_and_run(source: Timetable, batch: Batch) -> tuple[int, int]:
    problem, machine, worker = source.problem, source.machine[batch[0]], source.worker[batch[0]]
    return max(problem.own_setup[o] for o in batch), max(problem.run_time_with(o, machine, worker) for o in batch)
