"""The compiled dispatcher's tables, and its schedules as `Sequences`. Importing this loads numba."""

from collections.abc import Callable
from itertools import accumulate, chain

import numpy as np

from lekin_py.engine.construction.builder import Builder
from lekin_py.engine.core.kernels.arrays import Array, Table
from lekin_py.engine.core.shop_tables import Encoding
from lekin_py.engine.methods.rules import tuning
from lekin_py.engine.methods.rules.candidates import Facts
from lekin_py.engine.methods.rules.dispatcher import Changing, Steady
from lekin_py.engine.methods.rules.indexes import RULES
from lekin_py.engine.methods.rules.kernels import dispatching, state
from lekin_py.engine.methods.rules.kernels.state import AGENDA, KINDS, Board, Entry, Holder, Placed, StationRow, Work
from lekin_py.engine.methods.rules.readiness import Readiness
from lekin_py.engine.methods.rules.stations import interchangeable_machines
from lekin_py.engine.run.options import options_of
from lekin_py.engine.run.task import Task
from lekin_py.model.problem import NONE
from lekin_py.model.sequences import Batch, Sequences

_RENEWED = Board._fields.index("first_lot") + 1
"""So many of a board's tables are changed by a run."""
_LAST = 2**30
"""Locked work has turns from here on, unless it joins its sequences sooner."""


def sequences_by(task: Task, rule: Steady | Changing, non_delay: bool) -> Sequences | None:
    """A built-in rule's schedule. None if the task is over first, or some work finds no open time."""
    dispatcher = task.once(CompiledDispatcher)
    board, number = dispatcher.new_board(), [each.index for each in RULES.values()].index(rule.index)
    first, second, *_ = *(rule.options.get(o.parameter, o.default) for o in options_of(rule.index)), 0, 0
    board.ranking[0] = number, first, second, isinstance(rule, Steady), non_delay, 0
    return dispatcher.sequences_of(board.placed) if dispatcher.run(board, task.is_over) else None


class CompiledDispatcher:
    """Holds a task's `blank` board. Each thread runs the dispatcher on a board of its own."""

    def __init__(self, task: Task) -> None:
        self.encoding = encoding = task.once(Encoding)
        self._problem = problem = task.problem
        builder, facts = Builder(problem, task.start, task.locks), Facts(problem, task.seed)
        groups = interchangeable_machines(problem)
        machine, resource = Holder.zeros(len(problem.machines)), Holder.zeros(len(problem.resources))
        members = np.fromiter(chain(*groups), np.int64)
        machine["station"][members] = np.repeat(np.arange(len(groups)), list(map(len, groups)))
        machine["free"], machine["last"] = problem.available, encoding.count + np.arange(len(machine))
        resource["free"] = problem.resource_available
        entry = self._entries(machine["station"], [group[0] for group in groups])
        heap = state.Heap.zeros(KINDS * len(groups))
        room = np.repeat(np.bincount(entry["station"], minlength=len(groups)), KINDS)
        room[AGENDA::KINDS], room[AGENDA] = 0, len(groups)
        heap["first"] = room.cumsum() - room
        placed, counters = Placed.zeros(encoding.nodes), state.Counters.zeros(1)
        placed["resource"] = placed["mate"] = NONE
        counters["set_backs_left"] = tuning.SET_BACKS_PER_STEP
        self.blank = Board(
            counters=counters,
            work=self._work(builder, facts, entry),
            station=self._stations(groups, facts),
            machine=machine,
            resource=resource,
            placed=placed,
            heap=heap,
            waiting_at=np.zeros(len(problem.machines_in) + 1, np.int64),
            end=np.zeros(encoding.nodes, np.int64),
            first_lot=np.zeros(encoding.nodes, np.int64),
            ranking=state.Ranking.zeros(1),
            entry=entry,
            item=state.Item.zeros(room.sum() + 1),
            place=np.full(KINDS * max(len(entry), len(groups)), -1, np.int32),
            touched=np.zeros(len(groups), np.int64),
            skipped=np.zeros(tuning.MOST_SKIPPED_FOR_A_BATCH, np.int64),
            members=members,
            real_machine=np.array(encoding.modes.real_machine, np.int64),
            locked=np.zeros(0, np.int64),
        )
        if task.start is not None and task.locks:
            self.blank = self.blank._replace(locked=self._place_locked(builder))

    def _entries(self, station_of: Array, first_machines: list[int]) -> Table[Entry]:
        """One for each operation and station, by operation."""
        problem, modes = self._problem, self.encoding.modes
        machines = np.take(modes.real_machine, modes.table["machine"])
        is_new = np.diff(modes.operation * len(station_of) + machines, prepend=-1) != 0
        rows = np.flatnonzero(is_new & np.isin(machines, first_machines))
        entry = Entry.zeros(len(rows))
        entry["operation"], entry["station"] = modes.operation[rows], station_of[machines[rows]]
        entry["run"] = modes.table["run"][rows]
        varies = (modes.table["workers"][rows] != NONE) & ~np.take(problem.same_run_everywhere, entry["operation"])
        by_crew = zip(entry["operation"][varies].tolist(), machines[rows[varies]].tolist(), strict=True)
        entry["run"][varies] = [problem.run_time(*place) for place in by_crew]
        return entry

    def _work(self, builder: Builder, facts: Facts, entry: Table[Entry]) -> Table[Work]:
        problem, count, readiness = self._problem, self.encoding.count, Readiness(builder)
        work, jobs = Work.zeros(count), np.array(problem.job_of)
        for operations in (problem.operations_of[n] for n, job in enumerate(problem.jobs) if job.any_order):
            facts.set_work_left([operation for operation in operations if operation not in builder.locked])
            work["job"][operations], work["job_end"][operations] = operations.start, operations.stop
        work["due"], work["weight"], work["work_after"], work["next_workcenter"] = facts.columns.T
        work["release"], work["lottery"] = np.take(problem.release, jobs), facts.lottery
        work["successors"], work["machines"] = facts.successor_count, list(map(len, problem.eligible))
        work["workcenter"] = problem.workcenter_of
        work["shortest_run"], work["least_work_after"] = problem.shortest_run, problem.work_after
        work["entries"], work["entries_end"] = (
            np.searchsorted(entry["operation"], np.arange(count), side) for side in ("left", "right")
        )
        work["lead"][list(readiness.lead)], work["is_uncertain"][list(readiness.uncertain)] = (
            list(readiness.lead.values()),
            1,
        )
        own = self.encoding.shop.operation[:count]
        work["missing"] = own["after"] - own["before"]
        np.subtract.at(work["missing"], [later for o in builder.locked for later in problem.successors[o]], 1)
        work["missing"][list(builder.locked)] = -1
        return work

    def _stations(self, groups: list[list[int]], facts: Facts) -> Table[StationRow]:
        problem, station, firsts = self._problem, StationRow.zeros(len(groups)), [group[0] for group in groups]
        station["machines_end"] = list(accumulate(map(len, groups)))
        station["machines"][1:] = station["machines_end"][:-1]
        station["hours"] = np.take(self.encoding.modes.machine_hours, firsts)
        station["is_unlimited"] = np.take(problem.is_unlimited, firsts)
        station["first_free"] = [min(problem.available[machine] for machine in group) for group in groups]
        centers = np.take(problem.workcenter_of_machine, firsts)
        station["mean_run"], station["mean_changeover"] = np.array(facts.means)[centers].T
        station["longest_changeover"] = [max(problem.changeovers[first].values(), default=0) for first in firsts]
        station["horizon"] = -1
        return station

    def _place_locked(self, builder: Builder) -> Array:
        """Give the locked work its times on the blank board. The answer is the table `locked`."""
        board, timeline, operations, locked = self.blank, builder.timeline, self.encoding.shop.operation, list[int]()
        for machine, batches in builder.locked_on.items():
            board.machine[machine].locked, board.machine[machine].locked_end = len(locked), len(locked) + len(batches)
            for batch in batches:
                locked.append(batch[0])
                for place, (operation, mate) in enumerate(zip(batch, (*batch[1:], NONE), strict=True)):
                    start, mode = timeline.start[operation], operations[operation].modes
                    board.placed[operation] = mode, NONE, mate, 1, _LAST + len(locked), 0, place, start, 0
        for resource, holders in builder.locked_for.items():
            row = board.resource[resource]
            row.locked, row.locked_end = len(locked), len(locked) + len(holders)
            for operation in holders:
                pools = enumerate(self._problem.tools[operation], operations[operation].claims)
                locked.append(next((claim for claim, pool in pools if resource in pool), operation))
                node = board.placed[locked[-1]]
                node.resource, node.resource_turn = resource, _LAST + len(locked)
                node.start, node.lets_go = timeline.start[operation], timeline.free_after(operation, resource)
        board.end[: len(timeline.end)], board.first_lot[: len(timeline.end)] = timeline.end, timeline.first_lot
        return np.array(locked, np.int64)

    def new_board(self) -> Board:
        """A copy of the blank board."""
        return Board._make(_plain(table).copy().view(np.asarray(table).dtype) for table in self.blank)

    def clear(self, board: Board) -> None:
        """Make a board blank again, but for its rule."""
        if board.counters[0].queued:
            board.place.fill(-1)
        board.place[AGENDA::KINDS] = -1
        for table, blank in zip(board[:_RENEWED], self.blank, strict=False):
            np.copyto(_plain(table), _plain(blank))

    def run(self, board: Board, gives_up: Callable[[], bool]) -> bool:
        """Schedule all the work on a blank board. False if it `gives_up`, or some work finds no open time."""
        while not gives_up():
            if not dispatching.advance(self.encoding.shop, board, tuning.COMPILED_STEPS_BETWEEN_LOOKS):
                return not board.counters[0].is_stranded
        return False

    def sequences_of(self, placed: Table[Placed]) -> Sequences:
        """The schedule in a finished board's table `placed`."""
        encoding, own = self.encoding, placed[: self.encoding.count]
        machines: list[list[Batch]] = [[] for _ in self._problem.machines]
        order = np.lexsort((own["place_in_batch"], own["machine_turn"]))
        on_machine = self.blank.real_machine[encoding.shop.mode["machine"][own["mode"][order]]]
        for operation, machine, place in zip(
            order.tolist(), on_machine.tolist(), own["place_in_batch"][order].tolist(), strict=True
        ):
            if place:
                machines[machine][-1] += (operation,)
            else:
                machines[machine].append((operation,))
        resources: list[list[int]] = [[] for _ in self._problem.resources]
        nodes = np.flatnonzero(placed["resource"] != NONE)
        nodes = nodes[np.argsort(placed["resource_turn"][nodes])]
        for operation, resource in zip(
            encoding.shop.owner[nodes].tolist(), placed["resource"][nodes].tolist(), strict=True
        ):
            resources[resource].append(operation)
        return Sequences(machines, resources, assumed=self._problem.assumed)


def _plain(table: Array) -> Array:
    """A table as its bytes, which numpy copies many times faster than records."""
    return table.view(np.uint8)
