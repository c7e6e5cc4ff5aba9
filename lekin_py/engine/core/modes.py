"""The ways in which each operation can be run: a machine, a team of workers, and the run time and hours that follow."""

from lekin_py.engine.core.kernels import tables
from lekin_py.engine.run.task import Task
from lekin_py.model.problem import NONE
from lekin_py.model.shop.working_time import ALWAYS_OPEN, WorkingTime
from lekin_py.model.timing.timetable import Timetable

# With thousands of machines to choose from, each operation gets a share of them, to keep time and memory in bounds.
_MOST_MODES, _FEWEST_MACHINES = 1_000_000, 4
_NOBODY = [range(NONE, NONE + 1)]


class Modes:
    """The `table` of all modes. An operation's are those from its `first` to its `end`."""

    def __init__(self, task: Task, current: Timetable) -> None:
        problem, calm = task.problem, task.calm_start or current
        self.first: list[int] = []
        self.real_machine = list(range(len(problem.machines)))
        """For each machine of the tables, the shop's machine that it stands for."""
        self.hours: dict[WorkingTime, int] = {}
        """The numbers of all hours that can close."""
        self._rows: list[tuple[int, int, int, int, int, int]] = []
        most = max(_MOST_MODES // len(problem.operations), _FEWEST_MACHINES)
        machine_hours = [(self._number_of(hours),) * 2 for hours in problem.working_time]
        for operation, machines in enumerate(problem.eligible):
            if lock := task.locks.get(operation):
                machines = (lock.machine,)
            elif len(machines) > most:
                some = (machines[(operation * most + step) % len(machines)] for step in range(most))
                machines = tuple(dict.fromkeys((current.machine[operation], calm.machine[operation], *some)))
            self.first.append(len(self._rows))
            for machine in machines:
                row, teams = machine, problem.teams_for(operation, machine) if problem.crews[operation] else _NOBODY
                if problem.is_unlimited[machine]:
                    row = len(self.real_machine)
                    self.real_machine.append(machine)
                for team in [range(lock.worker, lock.worker + 1)] if lock else teams:
                    setting, running = machine_hours[machine]
                    if (worker := team.start) != NONE:
                        setting, running = map(self._number_of, problem.work_hours(operation, machine, worker))
                    run = problem.run_time_with(operation, machine, worker)
                    self._rows.append((row, run, worker, team.stop, setting, running))
        self.end = [*self.first[1:], len(self._rows)]
        self.table = tables.Mode.table(self._rows)
        self.machine = [self.real_machine[row[0]] for row in self._rows]
        """By mode, the shop's machine."""

    def _number_of(self, hours: WorkingTime) -> int:
        return tables.ALWAYS_OPEN if hours is ALWAYS_OPEN else self.hours.setdefault(hours, len(self.hours))

    def number(self, operation: int, machine: int, worker: int) -> int:
        """The operation's mode with this machine of the shop and this worker."""
        mode = self.machine.index(machine, self.first[operation], self.end[operation])
        while not self._rows[mode][2] <= worker < self._rows[mode][3]:
            mode += 1
        return mode
