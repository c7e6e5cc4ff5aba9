"""A task as the core's tables, and its schedules to and from `Sequences`."""

from itertools import chain

import numpy as np

from lekin_py.engine.core.goal_tables import GoalTables, least_ends
from lekin_py.engine.core.hours_tables import hours_tables
from lekin_py.engine.core.kernels.arrays import Array, Table
from lekin_py.engine.core.kernels.tables import NEVER, Choice, Claim, LockRow, MachineRow, OperationRow, ShopTables
from lekin_py.engine.core.modes import Modes, has_all_modes
from lekin_py.engine.run.task import Task
from lekin_py.model.features import PLAIN_FEATURES, Feature, operations_within
from lekin_py.model.problem import NONE
from lekin_py.model.sequences import Batch, Sequences
from lekin_py.model.timing.timetable import Timetable

ORDINARY_FEATURES = PLAIN_FEATURES | {Feature.CHANGEOVERS, Feature.BATCHES, Feature.CREWS, Feature.TRANSFER_LOTS}
ORDINARY_FEATURES |= {Feature.CALENDARS, Feature.DOWN_TIME, Feature.OVERTIME, Feature.WORKER_HOURS}
ORDINARY_FEATURES |= {Feature.WAITS, Feature.UNLIMITED, Feature.OWN_CHANGEOVERS}
"""What the annealer's fast paths support."""
_SPARE_HORIZON = 3
"""How many times the work of the busiest workcenter and the longest job is allowed for."""


def encoding_of(task: Task, first: Timetable | None) -> "Encoding":
    """The task's tables, which are made only once unless they depend on the schedule `first`."""
    return Encoding(task, first) if task.earliness or not has_all_modes(task.problem) else task.once(Encoding)


class Encoding:
    """Holds a task's `shop` tables.

    `first` is a schedule at hand. Only with one is work held back for earliness, and are very many modes sampled.
    """

    def __init__(self, task: Task, first: Timetable | None = None) -> None:
        self.task, self.problem = task, task.problem
        problem = task.problem
        self.count = len(problem.operations)
        self.modes = Modes(task, first)
        real = self.modes.real_machine
        self._claims = [(operation, pool) for operation, pools in enumerate(problem.tools) for pool in pools]
        self.first_resource = self.count + len(real)
        self.first_claim = self.first_resource + len(problem.resources)
        self.nodes = self.first_claim + len(self._claims) + 1
        arcs = [o for pair in zip(problem.predecessors, problem.successors, strict=True) for o in chain(*pair)]
        operation, machine = self._operations(first), MachineRow.zeros(len(real))
        machine["capacity"], machine["is_unlimited"] = (
            np.take(problem.capacity, real),
            np.take(problem.is_unlimited, real),
        )
        wait, owner, claim = np.zeros(self.nodes, np.int64), np.arange(self.nodes), Claim.zeros(self.nodes)
        wait[: self.count], owner[self.first_claim : -1] = problem.wait, [o for o, _ in self._claims]
        claim[self.first_claim : -1] = Claim.table((pool.start, pool.stop) for _, pool in self._claims)
        changeovers, hours = self._changeovers(operation, machine), hours_tables(self.modes.hours, self._horizon())
        goals = GoalTables(task, arcs)
        locks = [(number, lock.start, lock.end) for number, lock in task.locks.items()]
        locks += [(number, NEVER, NEVER) for number in sorted(problem.may_strand)]
        shop = operation, wait, owner, claim, np.array(arcs, np.int64), self.modes.table, machine, changeovers, *hours
        self.shop = ShopTables._make(
            (
                *shop,
                LockRow.table(locks),
                *goals.tables,
                any(problem.has_setter),
                problem.weight_scale,
                goals.typical_delay,
            )
        )

    def _horizon(self) -> int:
        """A time by which sensible schedules have ended. Beyond it, kernels are slower but still right."""
        problem, work = self.problem, np.add(self.problem.shortest_run, self.problem.own_setup, dtype=float)
        loads = np.bincount(problem.workcenter_of, work, len(problem.machines_in)) / list(map(len, problem.machines_in))
        longest = np.bincount(problem.job_of, work + problem.wait).max()
        open_shares = [hours.work_per_period / hours.period for hours in self.modes.hours if hours.work_per_period]
        return min(
            max(problem.earliest) + int(_SPARE_HORIZON * (loads.max() + longest) / min(open_shares, default=1)), NEVER
        )

    def _operations(self, first: Timetable | None) -> Table[OperationRow]:
        problem, table = self.problem, OperationRow.zeros(self.nodes)
        own = table[: self.count]
        own["job"], own["family"], own["own_setup"] = problem.job_of, problem.family, problem.own_setup
        own["release"], own["modes"], own["modes_end"] = problem.earliest, self.modes.first, self.modes.end
        own["arrival"], own["size"], own["is_ahead"] = problem.own_release, problem.size, problem.sets_up_ahead
        own["is_unbroken"], own["has_setter"] = problem.is_unbroken, problem.has_setter
        claims = np.fromiter(map(len, problem.tools), np.int64)
        own["claims_end"] = self.first_claim + claims.cumsum()
        own["claims"] = own["claims_end"] - claims
        for number, lock in self.task.locks.items():
            own["release"][number] = lock.start
        for number, end in least_ends(self.task, first).items() if first else ():
            own["least_end"][number] = end
        for number, arrival in problem.carryover.last_lot.items():
            own["last_lot"][number] = arrival
        for number, share in enumerate(problem.lot_share):
            if share is not None:
                own["lot"][number], own["quantity"][number] = share.numerator, share.denominator
        before, after = (np.fromiter(map(len, arcs), np.int64) for arcs in (problem.predecessors, problem.successors))
        own["arcs_end"] = (before + after).cumsum()
        own["after"] = own["arcs_end"] - after
        own["before"] = own["after"] - before
        own["is_ordinary"] = (
            operations_within(problem.shop, ORDINARY_FEATURES)
            & (before <= 2)
            & (own["least_end"] + own["last_lot"] == 0)
        )
        for number in np.flatnonzero(own["lot"]).tolist():
            kinds = {(problem.job_of[o], problem.lot_share[o] is None) for o in (number, *problem.predecessors[number])}
            own["is_ordinary"][number] &= len(kinds) == 1
        return table

    def _changeovers(self, operation: Table[OperationRow], machine: Table[MachineRow]) -> Array:
        """A square table for each set of changeovers. Column 0 is for the families that its workcenter leaves out."""
        problem, tables, size = self.problem, [np.zeros(1, np.int64)], 1
        columns: list[dict[int, int]] = []
        for machines in problem.machines_in:
            users: dict[int, list[int]] = {}
            for number in (number for number in machines if problem.changeovers[number]):
                users.setdefault(id(problem.changeovers[number]), []).append(number)
            named = (family for first, *_ in users.values() for pair in problem.changeovers[first] for family in pair)
            columns.append({family: column for column, family in enumerate(dict.fromkeys(named), 1)})
            for numbers in users.values():
                table = np.zeros((len(columns[-1]) + 1,) * 2, np.int64)
                for (before, after), time in problem.changeovers[numbers[0]].items():
                    table[columns[-1][before], columns[-1][after]] = time
                machine["changeovers"][numbers], machine["columns"][numbers] = size, len(table)
                tables.append(table.ravel())
                size += table.size
        centers, families = problem.workcenter_of + problem.workcenter_of_machine, problem.family + problem.first_family
        operation["column"][: len(centers)] = [columns[c].get(f, 0) for c, f in zip(centers, families, strict=True)]
        return np.concatenate(tables)

    def choices_of(self, timetable: Timetable) -> Array:
        """A schedule as a table of `Choice`, in the order of its starts."""
        links, choices = timetable.links, Choice.zeros(self.count + len(self._claims))
        order = np.array([o for leader in timetable.by_start for o in links.batch[leader]], np.int64)
        own, claims = choices[: self.count], choices[self.count :]
        own["operation"], own["worker"] = order, np.take(timetable.worker, order)
        own["mode"] = self.modes.numbers(timetable.machine, timetable.worker)[order]
        own["follows"] = np.take([batch[0] for batch in links.batch], order) != order
        claims["operation"] = np.arange(self.first_claim, self.nodes - 1)
        claims["worker"] = [next(held for held in links.held[o] if held in pool) for o, pool in self._claims]
        return choices

    def sequences_of(self, choices: Array, starts: Array | None = None) -> Sequences:
        """The schedule in a table of `Choice`. `starts` gives the holds that an earliness objective needs."""
        machines: list[list[Batch]] = [[] for _ in self.problem.machines]
        resources: list[list[int]] = [[] for _ in self.problem.resources]
        tools: dict[int, list[int]] = {}
        for (operation, _), tool in zip(self._claims, choices["worker"][self.count :].tolist(), strict=True):
            tools.setdefault(operation, []).append(tool)
        machine_of = self.modes.machine
        for operation, mode, worker, follows in choices[: self.count].tolist():
            if follows:
                machines[machine_of[mode]][-1] += (operation,)
            else:
                machines[machine_of[mode]].append((operation,))
            if worker != NONE:
                resources[worker].append(operation)
            for tool in tools.get(operation, ()):
                resources[tool].append(operation)
        held = np.flatnonzero(self.shop.operation["least_end"]).tolist()
        return Sequences(machines, resources, {} if starts is None else {o: int(starts[o]) for o in held})
