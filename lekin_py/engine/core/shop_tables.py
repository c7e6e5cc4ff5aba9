"""A task as the annealer's arrays, and its schedules to and from `Sequences`."""

import numpy as np

from lekin_py.engine.core.goal_tables import GoalTables, least_ends, typical_delay
from lekin_py.engine.core.hours_tables import hours_tables
from lekin_py.engine.core.kernels.rng import new_rng
from lekin_py.engine.core.modes import Modes
from lekin_py.engine.methods.annealing.kernels import state
from lekin_py.engine.methods.annealing.kernels.state import SearchState, ShopTables
from lekin_py.engine.methods.tabu.kernels.state import Array
from lekin_py.engine.run.task import Task
from lekin_py.model.problem import NONE
from lekin_py.model.sequences import Batch, Sequences
from lekin_py.model.timing.timetable import Timetable

_RISES_KEPT = 1024


class Encoding:
    def __init__(self, task: Task, first: Timetable) -> None:
        self.task, self.problem = task, task.problem
        problem = task.problem
        self.count = len(problem.operations)
        self.nodes = self.count + len(problem.machines) + len(problem.workers) + 1
        self.modes = Modes(task, first)
        self._arcs: list[int] = []
        operation = self._operations()
        machine = np.zeros(len(problem.machines), state.MACHINE)
        machine["capacity"] = problem.capacity
        changeovers = self._changeovers(operation, machine)
        machine["hours"], hours, periods, index = hours_tables(problem.working_time, 2 * max(first.end))
        goals = GoalTables(task, self._arcs)
        for number, end in least_ends(task, first).items():
            operation["least_end"][number] = end
        locks = np.array([(number, lock.start, lock.end) for number, lock in task.locks.items()], state.LOCK)
        arcs = np.array(self._arcs, np.int64)
        shop = operation, arcs, self._mode_table(), machine, changeovers, hours, periods, index, locks
        self.shop = ShopTables(*shop, goals.goal, goals.term, goals.limit, goals.limit_goal)

    def _operations(self) -> Array:
        problem, table = self.problem, np.zeros(self.nodes, state.OPERATION)
        own = table[: self.count]
        own["job"], own["family"], own["own_setup"] = problem.job_of, problem.family, problem.own_setup
        own["release"] = problem.earliest
        for number, lock in self.task.locks.items():
            own["release"][number] = lock.start
        for number, share in enumerate(problem.lot_share):
            if share is not None:
                own["lot"][number], own["quantity"][number] = share.numerator, share.denominator
        before, after = (np.fromiter(map(len, arcs), np.int64) for arcs in (problem.predecessors, problem.successors))
        own["arcs_end"] = (before + after).cumsum()
        own["after"] = own["arcs_end"] - after
        own["before"] = own["after"] - before
        self._arcs = [
            o for pair in zip(problem.predecessors, problem.successors, strict=True) for arcs in pair for o in arcs
        ]
        own["modes"], own["modes_end"] = self.modes.first, self.modes.end
        return table

    def _mode_table(self) -> Array:
        table = np.zeros(len(self.modes.machine), state.MODE)
        table["machine"], table["run"], table["workers"], table["workers_end"] = (
            self.modes.machine,
            self.modes.run,
            self.modes.workers,
            self.modes.workers_end,
        )
        return table

    def _changeovers(self, operation: Array, machine: Array) -> Array:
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

    def new_state(self, rng: np.random.Generator) -> SearchState:
        problem, nodes, count = self.problem, self.nodes, self.count
        statistics, node, end = np.zeros(1, state.STATISTICS), np.zeros(nodes, state.NODE), np.zeros(nodes, np.int64)
        node["worker_before"] = node["worker_after"] = nodes - 1
        end[count : count + len(problem.machines)] = problem.available
        statistics["stores_starts"] = (
            bool(self.task.locks or len(self.shop.hours) or any(problem.lot_share)) or max(problem.capacity) > 1
        )
        statistics["count"], statistics["weight_scale"], statistics["strictness"] = count, problem.weight_scale, 1
        statistics["typical_delay"] = typical_delay(problem)
        statistics["lock_penalty"] = 1000 * max(self.shop.term["factor"].sum(), problem.weight_scale)
        statistics["best_cost"] = statistics["best_energy"] = np.inf
        return SearchState(
            statistics=statistics,
            node=node,
            step=np.zeros(nodes, state.STEP),
            slope=np.zeros(nodes, state.SLOPE),
            time=np.zeros(nodes, state.TIME),
            start=np.zeros(nodes, np.int64),
            end=end,
            first_lot=np.zeros(nodes, np.int64),
            order=np.zeros(count, np.uint32),
            position=np.full(nodes, -1, np.int64),
            kept_node=node.copy(),
            kept_step=np.zeros(nodes, state.STEP),
            kept_end=end.copy(),
            kept_order=np.zeros(count, np.uint32),
            touched=np.zeros(nodes, np.int64),
            critical=np.zeros(count, state.CRITICAL),
            rises=np.zeros(_RISES_KEPT),
            scratch=np.zeros(nodes + 64, np.int64),
            rng=new_rng(rng),
        )

    def choices_of(self, timetable: Timetable) -> Array:
        machine, worker, batch = timetable.machine, timetable.worker, timetable.links.batch
        return np.array(
            [
                (o, self.modes.number(o, machine[o], worker[o]), worker[o], o != leader)
                for leader in sorted(timetable.leaders, key=timetable.start.__getitem__)
                for o in batch[leader]
            ],
            state.CHOICE,
        )

    def sequences_of(self, choices: Array, starts: Array | None = None) -> Sequences:
        """`starts` gives the holds that an earliness objective needs."""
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
