"""A task as the core's tables, and its schedules to and from `Sequences`."""

from itertools import chain

import numpy as np

from lekin_py.engine.core.goal_tables import GoalTables, least_ends
from lekin_py.engine.core.hours_tables import hours_tables
from lekin_py.engine.core.kernels.arrays import Array, Table
from lekin_py.engine.core.kernels.tables import Choice, LockRow, MachineRow, OperationRow, ShopTables
from lekin_py.engine.core.modes import Modes
from lekin_py.engine.run.task import Task
from lekin_py.model.features import PLAIN_FEATURES, Feature, operations_within
from lekin_py.model.problem import NONE
from lekin_py.model.sequences import Batch, Sequences
from lekin_py.model.timing.timetable import Timetable

ORDINARY_FEATURES = PLAIN_FEATURES | {Feature.CHANGEOVERS, Feature.BATCHES, Feature.CREWS, Feature.TRANSFER_LOTS}
ORDINARY_FEATURES |= {Feature.CALENDARS, Feature.DOWN_TIME}
"""What the annealer's fast paths support."""


class Encoding:
    """Holds a task's `shop` tables. `first` is a schedule at hand, which tells how far ahead they must reach."""

    def __init__(self, task: Task, first: Timetable) -> None:
        self.task, self.problem = task, task.problem
        problem = task.problem
        self.count = len(problem.operations)
        self.nodes = self.count + len(problem.machines) + len(problem.workers) + 1
        self.modes = Modes(task, first)
        arcs = [o for pair in zip(problem.predecessors, problem.successors, strict=True) for o in chain(*pair)]
        operation, machine = self._operations(first), MachineRow.zeros(len(problem.machines))
        machine["capacity"] = problem.capacity
        changeovers = self._changeovers(operation, machine)
        machine["hours"], *hours = hours_tables(problem.working_time, 2 * max(first.end))
        goals = GoalTables(task, arcs)
        locks = LockRow.table((number, lock.start, lock.end) for number, lock in task.locks.items())
        shop = operation, np.array(arcs, np.int64), self.modes.table, machine, changeovers, *hours, locks
        self.shop = ShopTables._make((*shop, *goals.tables, problem.weight_scale, goals.typical_delay))

    def _operations(self, first: Timetable) -> Table[OperationRow]:
        problem, table = self.problem, OperationRow.zeros(self.nodes)
        own = table[: self.count]
        own["job"], own["family"], own["own_setup"] = problem.job_of, problem.family, problem.own_setup
        own["release"], own["modes"], own["modes_end"] = problem.earliest, self.modes.first, self.modes.end
        for number, lock in self.task.locks.items():
            own["release"][number] = lock.start
        for number, end in least_ends(self.task, first).items():
            own["least_end"][number] = end
        for number, share in enumerate(problem.lot_share):
            if share is not None:
                own["lot"][number], own["quantity"][number] = share.numerator, share.denominator
        before, after = (np.fromiter(map(len, arcs), np.int64) for arcs in (problem.predecessors, problem.successors))
        own["arcs_end"] = (before + after).cumsum()
        own["after"] = own["arcs_end"] - after
        own["before"] = own["after"] - before
        own["is_ordinary"] = (
            operations_within(problem.shop, ORDINARY_FEATURES) & (before <= 2) & (own["least_end"] == 0)
        )
        return table

    def _changeovers(self, operation: Table[OperationRow], machine: Table[MachineRow]) -> Array:
        """A square table for each workcenter that has changeovers. Column 0 is for the families it leaves out."""
        problem, tables, size = self.problem, [np.zeros(1, np.int64)], 1
        columns: list[dict[int, int]] = []
        for machines in problem.machines_in:
            times = problem.changeovers[machines[0]]
            columns.append({f: n for n, f in enumerate(dict.fromkeys(f for pair in times for f in pair), 1)})
            if times:
                table = np.zeros((len(columns[-1]) + 1,) * 2, np.int64)
                for (before, after), time in times.items():
                    table[columns[-1][before], columns[-1][after]] = time
                machine["changeovers"][list(machines)], machine["columns"][list(machines)] = size, len(table)
                tables.append(table.ravel())
                size += table.size
        centers, families = problem.workcenter_of + problem.workcenter_of_machine, problem.family + problem.first_family
        operation["column"][: len(centers)] = [columns[c].get(f, 0) for c, f in zip(centers, families, strict=True)]
        return np.concatenate(tables)

    def choices_of(self, timetable: Timetable) -> Array:
        """A schedule as a table of `Choice`, in the order of its starts."""
        machine, worker, batch = timetable.machine, timetable.worker, timetable.links.batch
        return Choice.table(
            (o, self.modes.number(o, machine[o], worker[o]), worker[o], o != leader)
            for leader in sorted(timetable.leaders, key=timetable.start.__getitem__)
            for o in batch[leader]
        )

    def sequences_of(self, choices: Array, starts: Array | None = None) -> Sequences:
        """The schedule in a table of `Choice`. `starts` gives the holds that an earliness objective needs."""
        machines: list[list[Batch]] = [[] for _ in self.problem.machines]
        workers: list[list[int]] = [[] for _ in self.problem.workers]
        machine_of = self.modes.machine
        for operation, mode, worker, follows in choices.tolist():
            if follows:
                machines[machine_of[mode]][-1] += (operation,)
            else:
                machines[machine_of[mode]].append((operation,))
            if worker != NONE:
                workers[worker].append(operation)
        held = np.flatnonzero(self.shop.operation["least_end"]).tolist()
        return Sequences(machines, workers, {} if starts is None else {o: int(starts[o]) for o in held})
