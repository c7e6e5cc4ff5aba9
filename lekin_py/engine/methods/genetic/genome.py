"""Individuals to and from schedules, and the board on which they are decoded around the locks."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from lekin_py.engine.core.kernels.arrays import Array
from lekin_py.engine.core.shop_tables import Encoding
from lekin_py.engine.methods.genetic.kernels.evolution import lay_out
from lekin_py.engine.methods.genetic.kernels.state import NEVER, Board, LockedBatch, SlotRow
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
        self.first_starts = np.array(first.start)
        self._first_choices = encoding.choices_of(first)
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
        self._is_plain = self.problem.is_plain & (own["least_end"] == 0)

    def _lock(self, source: Timetable, locked: Collection[int]) -> None:
        self._locked = list(locked)
        self._blank, self._locks = _blank_slots(source, locked, self._nodes)
        self._machine_of = np.array(source.machine)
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
        problem, genes, slot = self.problem, self._count - len(self._locked), self._blank.copy()
        return Board(
            slot=slot,
            end=slot["end"],
            first_lot=slot["first_lot"],
            frontier=np.zeros(self._nodes, np.int64),
            load=np.zeros(len(problem.machines), np.int64),
            blank=self._blank,
            lock=self._locks,
            machine_of=self._machine_of.copy(),
            is_plain=self._is_plain,
            by_start=np.zeros(genes, np.int32),
            scratch=np.zeros(genes, np.int32),
        )

    def sequences_of(self, individual: Individual) -> Sequences:
        board, none = self.new_board(), self._nodes - 1
        lay_out(self.shop, board, individual.order, individual.choice)
        after, worker_after, mate = (board.slot[name].tolist() for name in ("after", "worker_after", "mate"))
        first_worker = self._count + len(self.problem.machines)
        machines = [
            [(leader, *_chain(mate, leader, NONE)) for leader in _chain(after, head, none)]
            for head in range(self._count, first_worker)
        ]
        workers = [_chain(worker_after, head, none) for head in range(first_worker, none)]
        held = [*np.flatnonzero(self.shop.operation["least_end"]).tolist(), *self._locked]
        return Sequences(machines, workers, dict(zip(held, board.slot["start"][held].tolist(), strict=True)))


def _chain(following: list[int], node: int, end: int) -> list[int]:
    chain = []
    while (node := following[node]) != end:
        chain.append(node)
    return chain


def _blank_slots(source: Timetable, locked: Collection[int], nodes: int) -> tuple[Array, Array]:
    """A board's `blank` and `lock`."""
    problem, count, none = source.problem, len(source.start), nodes - 1
    first_worker = count + len(problem.machines)
    slot = {name: [0] * nodes for name in SlotRow.dtype.names or ()}
    slot |= {name: [none] * nodes for name in ("before", "after", "worker_before", "worker_after")}
    slot |= {name: [NONE] * nodes for name in ("start", "worker", "mate", "lock")}
    slot["start"][none], slot["end"][count:first_worker] = NEVER, problem.available
    last = list(range(nodes))
    locks: list[tuple[int, int, int, int]] = []

    def append(leader: int, head: int, before: str, after: str) -> None:
        slot[before][leader], slot[after][last[head]], last[head] = last[head], leader, leader

    for whole in (source.links.batch[leader] for leader in source.leaders) if locked else ():
        if not (batch := tuple(operation for operation in whole if operation in locked)):
            continue
        leader, machine, worker = batch[0], source.machine[batch[0]], source.worker[batch[0]]
        for operation, mate in zip(batch, (*batch[1:], NONE), strict=True):
            slot["start"][operation], slot["end"][operation] = source.start[operation], source.end[operation]
            slot["first_lot"][operation] = source.timeline.first_lot[operation]
            slot["leader"][operation], slot["mate"][operation] = leader, mate
        slot["own_setup"][leader], slot["run"][leader] = _setup_and_run(source, batch)
        slot["members"][leader], slot["worker"][leader], slot["lock"][leader] = len(batch), worker, len(locks)
        own_setup, run = _setup_and_run(source, whole)
        locks.append((leader, machine, source.setup[leader] - own_setup, own_setup + run))
        append(leader, count + machine, "before", "after")
        if worker != NONE:
            append(leader, first_worker + worker, "worker_before", "worker_after")
    blank = SlotRow.zeros(nodes)
    for name, values in slot.items():
        blank[name] = values
    return blank, LockedBatch.table(locks)


def _setup_and_run(source: Timetable, batch: Batch) -> tuple[int, int]:
    problem, machine, worker = source.problem, source.machine[batch[0]], source.worker[batch[0]]
    crew = NONE if worker == NONE else problem.crew_of_worker[worker]
    return max(problem.own_setup[o] for o in batch), max(problem.run_time(o, machine, crew) for o in batch)
