"""The ways in which each operation can be run: a machine, a team of workers, and the run time and hours that follow."""

from typing import NamedTuple

import numpy as np

from lekin_py.engine.core.kernels import tables
from lekin_py.engine.core.kernels.arrays import Array
from lekin_py.engine.run.task import Task
from lekin_py.model.problem import NONE, Problem
from lekin_py.model.shop.working_time import ALWAYS_OPEN, WorkingTime
from lekin_py.model.timing.timetable import Timetable

# With thousands of machines to choose from, each operation gets a share of them, to keep time and memory in bounds.
_MOST_MODES, _FEWEST_MACHINES = 1_000_000, 4
_NOBODY = range(NONE, NONE + 1)


def has_all_modes(problem: Problem) -> bool:
    """Whether the tables have room for every machine of every operation."""
    return sum(map(len, problem.eligible)) <= max(_MOST_MODES, _FEWEST_MACHINES * len(problem.operations))


class _Options(NamedTuple):
    """The modes of an operation without their run times. Many operations share them."""

    first: int
    """Where they begin among the rows of all options."""
    ways: list[tuple[int, int]]
    """The machine and the first worker of each."""
    samples: list[tuple[int, int]]
    sample_of: list[int]
    """One way for each speed and crew, and which of those stands for each way."""


class Modes:
    """The `table` of all modes. An operation's are those from its `first` to its `end`, by machine.

    Unless the problem `has_all_modes`, they are a sample that includes the machines of the schedule `current`.
    """

    def __init__(self, task: Task, current: Timetable | None) -> None:
        self._task, self._problem = task, task.problem
        problem = task.problem
        self.hours: dict[WorkingTime, int] = {}
        """The numbers of all hours that can close."""
        self.machine_hours = list(map(self._number_of, problem.working_time))
        """By machine of the shop, the number of its hours."""
        self._rows: list[tuple[int, int, int, int, int, int]] = []
        self._known: dict[object, _Options] = {}
        machines = problem.eligible if has_all_modes(problem) or current is None else self._sampled(current)
        options = list(map(self._options_of, range(len(machines)), machines))
        counts = np.array([len(each.ways) for each in options], np.int64)
        ends = counts.cumsum()
        self.first: list[int] = (ends - counts).tolist()
        self.end: list[int] = ends.tolist()
        self.operation: Array = np.repeat(np.arange(len(counts)), counts)
        """By mode, whose it is."""
        offsets = np.array([each.first for each in options], np.int64) - ends + counts
        self.table = tables.Mode.table(self._rows)[offsets[self.operation] + np.arange(len(self.operation))]
        self.table["run"] = self._run_times(options)
        self.machine: list[int] = self.table["machine"].tolist()
        """By mode, the shop's machine."""
        unlimited = np.flatnonzero(np.take(problem.is_unlimited, self.table["machine"]))
        self.real_machine: list[int] = [*range(len(problem.machines)), *self.table["machine"][unlimited].tolist()]
        """For each machine of the tables, the shop's machine that it stands for."""
        self.table["machine"][unlimited] = len(problem.machines) + np.arange(len(unlimited))

    def _sampled(self, current: Timetable) -> list[tuple[int, ...]]:
        """By operation, its share of its machines."""
        problem, calm = self._problem, self._task.calm_start or current
        most, sampled = max(_MOST_MODES // len(problem.operations), _FEWEST_MACHINES), list(problem.eligible)
        for operation, machines in enumerate(problem.eligible):
            if len(machines) > most:
                some = (machines[(operation * most + step) % len(machines)] for step in range(most))
                sampled[operation] = tuple(sorted({current.machine[operation], calm.machine[operation], *some}))
        return sampled

    def _options_of(self, operation: int, machines: tuple[int, ...]) -> _Options:
        problem = self._problem
        if lock := self._task.locks.get(operation):
            return self._new_options(operation, [(lock.machine, range(lock.worker, lock.worker + 1))])
        key: object = machines
        if problem.crews[operation]:
            teams = [(machine, team) for machine in machines for team in problem.teams_for(operation, machine)]
            key = problem.has_setter[operation], *teams
        if (options := self._known.get(key)) is None:
            ways = teams if problem.crews[operation] else [(machine, _NOBODY) for machine in machines]
            options = self._known[key] = self._new_options(operation, ways)
        return options

    def _new_options(self, operation: int, teams: list[tuple[int, range]]) -> _Options:
        problem, first = self._problem, len(self._rows)
        kinds: dict[object, int] = {}
        ways, samples, sample_of = (
            [(machine, team.start) for machine, team in teams],
            list[tuple[int, int]](),
            list[int](),
        )
        for machine, team in teams:
            setting = running = self.machine_hours[machine]
            if (worker := team.start) != NONE:
                setting, running = map(self._number_of, problem.work_hours(operation, machine, worker))
            self._rows.append((machine, 0, worker, team.stop, setting, running))
            sample_of.append(kinds.setdefault((problem.speed[machine].as_integer_ratio(), worker), len(kinds)))
            if len(samples) < len(kinds):
                samples.append((machine, worker))
        return _Options(first, ways, samples, sample_of)

    def _run_times(self, options: list[_Options]) -> Array:
        problem, varying = self._problem, list[int]()
        for operation in np.flatnonzero(np.logical_not(problem.same_run_everywhere)).tolist():
            own, own_times = options[operation], (problem.operations[operation].machines or {}).values()
            if any(time is not None for time in own_times):
                varying += [problem.run_time_with(operation, *way) for way in own.ways]
            else:
                runs = [problem.run_time_with(operation, *way) for way in own.samples]
                varying += map(runs.__getitem__, own.sample_of)
        times = np.array(problem.shortest_run, np.int64)[self.operation]
        times[~np.array(problem.same_run_everywhere, bool)[self.operation]] = varying
        return times

    def _number_of(self, hours: WorkingTime) -> int:
        return tables.ALWAYS_OPEN if hours is ALWAYS_OPEN else self.hours.setdefault(hours, len(self.hours))

    def numbers(self, machines: Array, workers: Array) -> Array:
        """By operation, its mode with one of these machines of the shop and one of these workers."""
        table, machine, worker = self.table, np.take(machines, self.operation), np.take(workers, self.operation)
        is_there = np.take(self.real_machine, table["machine"]) == machine
        return np.flatnonzero(is_there & (table["workers"] <= worker) & (worker < table["workers_end"]))
