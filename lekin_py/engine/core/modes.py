"""The ways in which each operation can be run: a machine, a range of workers, and the run time that follows."""

from lekin_py.engine.core.kernels.tables import Mode
from lekin_py.engine.run.task import Task
from lekin_py.model.problem import NONE
from lekin_py.model.timing.timetable import Timetable

# With thousands of machines to choose from, each operation gets a share of them, to keep time and memory in bounds.
_MOST_MODES = 1_000_000


class Modes:
    """The `table` of all modes. An operation's are those from its `first` to its `end`."""

    def __init__(self, task: Task, current: Timetable) -> None:
        problem = task.problem
        self.machine: list[int] = []
        self.run: list[int] = []
        self.workers: list[int] = []
        self.workers_end: list[int] = []
        self.first: list[int] = []
        self.end: list[int] = []
        most = max(_MOST_MODES // len(problem.operations), 4)
        unstaffed = [(NONE, NONE, NONE + 1)]
        for operation, machines in enumerate(problem.eligible):
            staffing = [(c, problem.workers_in[c][0], problem.workers_in[c][-1] + 1) for c in problem.crews[operation]]
            if lock := task.locks.get(operation):
                machines = (lock.machine,)
                staffing = [(problem.crew_of_worker[lock.worker], lock.worker, lock.worker + 1)] if staffing else []
            elif len(machines) > most:
                some = (machines[(operation * most + step) % len(machines)] for step in range(most))
                machines = tuple(dict.fromkeys((current.machine[operation], *some)))
            self.first.append(len(self.machine))
            for machine in machines:
                for crew, workers, workers_end in staffing or unstaffed:
                    self.machine.append(machine)
                    self.run.append(problem.run_time(operation, machine, crew))
                    self.workers.append(workers)
                    self.workers_end.append(workers_end)
            self.end.append(len(self.machine))
        self.table = Mode.table(zip(self.machine, self.run, self.workers, self.workers_end, strict=True))

    def number(self, operation: int, machine: int, worker: int) -> int:
        """The operation's mode with this machine and worker."""
        mode = self.machine.index(machine, self.first[operation], self.end[operation])
        while not self.workers[mode] <= worker < self.workers_end[mode]:
            mode += 1
        return mode
