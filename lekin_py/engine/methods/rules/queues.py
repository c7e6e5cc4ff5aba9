"""The operations that wait at a station, kept so that a rule finds its favourite quickly."""

from abc import ABC, abstractmethod
from bisect import bisect_left, insort
from collections.abc import Callable
from heapq import heappop, heappush
from typing import Protocol

import numpy as np

from lekin_py.engine.methods.rules.candidates import Candidate, Candidates, Facts, Floats, Integers
from lekin_py.model.problem import NONE

SteadyIndex = Callable[[Candidate], float]
ChangingIndex = Callable[[Candidates], Floats]
Entry = tuple[int, int, int]
"""When an operation is ready, its ticket (the order of joining), and the operation."""


class Queue(Protocol):
    """The operations that wait at a station.

    `now` is when the machine comes free, and `family` what it is set up for.
    """

    def add(self, entry: Entry) -> None: ...

    def remove(self, entry: Entry) -> None: ...

    def earliest_ready(self, free: int) -> int:
        """When there is work for a machine that is free from `free`. No machine of the station is ever free sooner."""

    def first_end(self, now: int, family: int) -> tuple[int, int]:
        """The start and the work of the operation that could end first; of several, the first to start."""

    def best(self, now: int, family: int, ready_before: int, of_family: int = NONE) -> int:
        """The operation with the lowest index among those ready before a moment, or NONE."""

    def first(self) -> int:
        """The operation that joined first. It is asked for only when none is ready before `now`."""


class HeapQueue:
    """A queue for rules under which ready operations keep their ranking, so that a choice takes logarithmic time.

    Changeovers would upset the ranking, so ready operations are kept in a heap for each family and weight.
    """

    def __init__(self, facts: Facts, index: SteadyIndex, machine: int, has_instant_work: bool) -> None:
        self._facts, self._problem, self._index, self._machine = facts, facts.problem, index, machine
        self._changeovers = facts.problem.changeovers[machine]
        self._by_family = bool(self._changeovers) or facts.problem.capacity[machine] > 1
        # An operation of no length drops those that become ready just as it ends, so they must stay in view.
        self._margin = int(has_instant_work)
        self._coming: list[Entry] = []
        self._ready: dict[int, tuple[float, int, int, int]] = {}
        """By operation, its item in a heap by index. Any other item of it there is out of date."""
        self._by_index: dict[tuple[int, int], list[tuple[float, int, int, int]]] = {}
        self._by_work: dict[int, list[tuple[int, int]]] = {}

    def add(self, entry: Entry) -> None:
        insort(self._coming, entry)

    def remove(self, entry: Entry) -> None:
        if entry[2] in self._ready:
            del self._ready[entry[2]]
        else:
            del self._coming[bisect_left(self._coming, entry)]

    def earliest_ready(self, free: int) -> int:
        coming, problem = self._coming, self._problem
        if coming and coming[0][0] <= free - self._margin:
            count = bisect_left(coming, (free - self._margin + 1,))
            for ready, ticket, operation in coming[:count]:
                run, setup = problem.run_time(operation, self._machine), problem.own_setup[operation]
                family = problem.family[operation] if self._by_family else NONE
                group = family, problem.weight[problem.job_of[operation]] if self._changeovers else 0
                index = self._index(Candidate(self._facts, operation, ready, ready, run, setup))
                self._ready[operation] = index, ticket, operation, ready
                heappush(self._by_index.setdefault(group, []), self._ready[operation])
                heappush(self._by_work.setdefault(family, []), (setup + run, operation))
            del coming[:count]
        return free if self._ready else max(free, coming[0][0])

    def _setup(self, operation: int, family: int) -> int:
        return self._problem.own_setup[operation] + self._changeovers.get((family, self._problem.family[operation]), 0)

    def first_end(self, now: int, family: int) -> tuple[int, int]:
        start, work = now, None
        for own_family, heap in self._by_work.items():
            while heap and heap[0][1] not in self._ready:
                heappop(heap)
            if heap:
                needed = heap[0][0] + self._changeovers.get((family, own_family), 0)
                work = needed if work is None or needed < work else work
        for ready, _, operation in self._coming:
            if work is not None and ready >= start + work:
                break
            needed = self._setup(operation, family) + self._problem.run_time(operation, self._machine)
            if work is None or max(ready, now) + needed < start + work:
                start, work = max(ready, now), needed
        return start, work or 0

    def best(self, now: int, family: int, ready_before: int, of_family: int = NONE) -> int:
        problem, rivals = self._problem, []
        for (own_family, _), heap in self._by_index.items():
            while heap and self._ready.get(heap[0][2]) is not heap[0]:
                heappop(heap)
            if heap and of_family in (NONE, own_family):
                rivals.append((heap[0][3], heap[0][1], heap[0][2]))
        for entry in self._coming:
            if entry[0] >= ready_before:
                break
            if of_family in (NONE, problem.family[entry[2]]):
                rivals.append(entry)
        if len(rivals) < 2:
            return rivals[0][2] if rivals else NONE

        def index(ready: int, operation: int) -> float:
            run, setup = problem.run_time(operation, self._machine), self._setup(operation, family)
            return self._index(Candidate(self._facts, operation, ready, now, run, setup))

        return min((index(ready, operation), ticket, operation) for ready, ticket, operation in rivals)[2]

    def first(self) -> int:
        return min(self._coming, key=lambda entry: entry[1])[2]


READY, RUN, _OWN_SETUP, _FAMILY, _TICKET, OPERATION = range(4, 10)
"""The rows of a `ScanQueue`'s table, after the four of `Facts.columns`. Each waiting operation is a column."""


class ScanQueue(ABC):
    """A queue for rules whose ranking changes with time: all of it is ranked at each choice."""

    def __init__(self, facts: Facts, machine: int) -> None:
        self._facts, self._problem, self._machine = facts, facts.problem, machine
        self._columns = np.empty((OPERATION + 1, 4))
        self._places: dict[int, int] = {}
        self._changeovers_from: dict[int, Floats] = {}

    def add(self, entry: Entry) -> None:
        ready, ticket, operation = entry
        problem, place = self._problem, len(self._places)
        if place == self._columns.shape[1]:
            self._columns = np.hstack([self._columns, self._columns])
        run, setup = problem.run_time(operation, self._machine), problem.own_setup[operation]
        self._columns[:READY, place] = self._facts.columns[operation]
        self._columns[READY:, place] = ready, run, setup, problem.family[operation], ticket, operation
        self._places[operation] = place

    def remove(self, entry: Entry) -> None:
        place = self._places.pop(entry[2])
        if place != (last := len(self._places)):
            self._columns[:, place] = self._columns[:, last]
            self._places[int(self._columns[OPERATION, place])] = place

    def earliest_ready(self, free: int) -> int:
        ready = self._columns[READY, : len(self._places)]
        return max(free, int(ready[ready.argmin()]))

    def _setups(self, columns: Floats, family: int) -> Floats:
        setups: Floats = columns[_OWN_SETUP]
        if not (table := self._problem.changeovers[self._machine]):
            return setups
        if family not in self._changeovers_from:
            families = range(len(self._problem.family_numbers))
            self._changeovers_from[family] = np.array([table.get((family, other), 0) for other in families], float)
        changeovers: Floats = self._changeovers_from[family][columns[_FAMILY].astype(np.int64)]
        return setups + changeovers

    def first_end(self, now: int, family: int) -> tuple[int, int]:
        columns = self._columns[:, : len(self._places)]
        starts, work = np.maximum(columns[READY], now), self._setups(columns, family) + columns[RUN]
        ends = starts + work
        first = np.where(ends == ends.min(), starts, np.inf).argmin()
        return int(starts[first]), int(work[first])

    def best(self, now: int, family: int, ready_before: int, of_family: int = NONE) -> int:
        columns = self._columns[:, : len(self._places)]
        allowed = columns[READY] < ready_before
        if of_family != NONE:
            allowed &= columns[_FAMILY] == of_family
        places = allowed.nonzero()[0]
        if len(places) > 1:
            places = self.lowest(columns, places, now, self._setups(columns, family))
        return int(columns[OPERATION, places[columns[_TICKET, places].argmin()]]) if len(places) else NONE

    def first(self) -> int:
        return int(self._columns[OPERATION, self._columns[_TICKET, : len(self._places)].argmin()])

    @abstractmethod
    def lowest(self, columns: Floats, places: Integers, now: int, setups: Floats) -> Integers:
        """Those of the places in the queue that share the lowest index."""


class ArrayQueue(ScanQueue):
    """A `ScanQueue` that ranks with array arithmetic."""

    def __init__(self, facts: Facts, index: ChangingIndex, machine: int) -> None:
        super().__init__(facts, machine)
        self._index = index

    def lowest(self, columns: Floats, places: Integers, now: int, setups: Floats) -> Integers:
        workcenter = self._problem.workcenter_of_machine[self._machine]
        indexes = self._index(Candidates(self._facts, workcenter, now, columns, setups))[places]
        lowest: Integers = places[indexes == indexes[indexes.argmin()]]
        return lowest
