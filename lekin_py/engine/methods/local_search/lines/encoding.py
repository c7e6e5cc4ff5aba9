"""A line as the kernels' arrays, and the tasks that are lines."""

from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

import numpy as np

from lekin_py.engine.core.kernels.arrays import Array
from lekin_py.engine.core.kernels.tables import ALWAYS_OPEN, LATE, TARDINESS
from lekin_py.engine.core.shop_tables import Encoding
from lekin_py.engine.methods.local_search.lines import tuning
from lekin_py.engine.methods.local_search.lines.kernels.state import (
    FLOW,
    HYBRID,
    MACHINE_BITS,
    ONE_STAGE,
    Line,
    Link,
    Option,
    Stage,
    Step,
    Term,
)
from lekin_py.engine.run.task import Task
from lekin_py.model.features import PLAIN_FEATURES, Feature, operations_within
from lekin_py.model.objectives import Measure, Objective
from lekin_py.model.problem import Problem
from lekin_py.model.shop import working_time
from lekin_py.model.timing.timetable import Timetable

LINE_FEATURES = PLAIN_FEATURES - {Feature.ASSEMBLY, Feature.RECIRCULATION, Feature.NEEDS}
LINE_FEATURES |= {Feature.CHANGEOVERS, Feature.OWN_CHANGEOVERS, Feature.SETUPS_AHEAD, Feature.WAITS, Feature.UNLIMITED}
"""What is timed exactly. Hours, batches and transfer lots are averaged, and all else is ignored."""
_UNKNOWN_MEASURES = Measure.EARLINESS, Measure.RESEQUENCED


def suits_lines(task: Task) -> bool:
    """Whether the jobs pass the stages in one order, and the goal has no limits and never gains by a delay."""
    criteria = [criterion for _, criterion in task.goal.parts]
    return (
        not task.limits
        and all(isinstance(each, Objective) and each.measure not in _UNKNOWN_MEASURES for each in criteria)
        and bool(stages_of(task.problem))
    )


def stages_of(problem: Problem) -> list[int]:
    """The workcenters in an order that all routes keep. Empty unless each job is a chain that needs no other job."""
    centers, sorter = problem.workcenter_of, TopologicalSorter[int](dict.fromkeys(problem.workcenter_of, ()))
    for route in problem.routes:
        if problem.predecessors[route[0]] or any(a not in problem.predecessors[b] for a, b in pairwise(route)):
            return []
    arcs = [(earlier, later) for later, before in enumerate(problem.predecessors) for earlier in before]
    if any(problem.job_of[earlier] != problem.job_of[later] for earlier, later in arcs):
        return []
    for earlier, later in sorted({(centers[earlier], centers[later]) for earlier, later in arcs}):
        sorter.add(later, earlier)
    try:
        stages = list(sorter.static_order())
    except CycleError:
        return []
    return stages if len(stages) * len(problem.jobs) <= tuning.MOST_STAGES_PER_VISIT * len(centers) else []


class LineEncoding:
    """Holds a task's `line`. Where machines close, its times are the working time of the busiest hours."""

    def __init__(self, encoding: Encoding, first: Timetable) -> None:
        self._shop, self._problem, self._first = shop, problem, _ = encoding.shop, encoding.problem, first
        self._operation, self._jobs = shop.operation[: encoding.count], len(problem.jobs)
        self.real_machine = np.array(encoding.modes.real_machine)
        """By machine of the line, that of the shop."""
        self.is_exact = (
            all(operations_within(problem.shop, LINE_FEATURES))
            and not encoding.task.locks
            and abs(encoding.task.goal.cost(first)) + max(first.end) * problem.weight_scale < 2**48
        )
        shares = self._choose_hours(encoding)
        option, options_end = self._options(shares)
        step = self._steps(option, options_end, shares[self._hours_number])
        stages, is_there = step.shape[1], step["operation"] >= 0
        available = self._worked(np.maximum(np.take(problem.available, self.real_machine), problem.now))
        first_column = shop.operation["column"][encoding.count + self.real_machine]
        machines = self.real_machine[option["machine"]]
        has_one_order = len(np.unique(machines)) == stages and (is_there[:, :-1] <= is_there[:, 1:]).all()
        kind = ONE_STAGE if stages == 1 else FLOW if has_one_order else HYBRID
        term, summed, settled = self._goal()
        weights = (weight for weight, each in encoding.task.goal.objectives() if each.measure is Measure.SETUP)
        setup_price = float(sum(weights) * problem.weight_scale)
        has_changeovers = bool(shop.changeovers.any())
        stage, free_at_first = self._stages(step, option, available, kind)
        self.line = Line(
            kind=kind,
            stage=stage,
            step=step,
            free_at_first=free_at_first,
            link=self._links(step, option, available, first_column) if kind == FLOW else Link.zeros(0)[:, None],
            option=option,
            machine=shop.machine,
            available=available,
            first_column=first_column,
            changeovers=shop.changeovers,
            has_changeovers=has_changeovers,
            term=term,
            summed=summed,
            settled=settled,
            setup_price=setup_price,
            is_convex=bool(np.isinf(term["cap"]).all()),
            delivery=self._deliveries(term) if summed.tolist() == [False] and not setup_price else np.zeros(0),
            thrift=_thrift(kind, term, summed, setup_price, len(np.unique(machines))),
            order_matters=bool(has_changeovers or summed.any() or np.ptp(step["arrival"]) or (term != term[0]).any()),
            reach=min(tuning.REACH, 2 * self._jobs),
            longest_block=(tuning.CHANGEOVER_BLOCK if has_changeovers else tuning.BLOCK)[kind],
            draws=tuning.DRAWS,
            scans=tuning.CHANGEOVER_SCANS if has_changeovers else tuning.SCANS if len(option) > self._jobs else 1,
        )

    def _choose_hours(self, encoding: Encoding) -> Array:
        """Take the hours with the most work as the clock. Returns, by the number of any hours, their share of time."""
        every, horizon = [*encoding.modes.hours, working_time.ALWAYS_OPEN], max(*self._first.end, 1)
        shares = np.array([max(hours.worked(horizon), 1) / horizon for hours in every])
        numbers = np.where(self._shop.mode["run_hours"] == ALWAYS_OPEN, len(every) - 1, self._shop.mode["run_hours"])
        is_limited = 1 - self._shop.machine["is_unlimited"][self._shop.mode["machine"]]
        loads = np.bincount(numbers, self._shop.mode["run"] * is_limited, len(every)) / shares
        self._hours_number = int(loads.argmax())
        self._hours = every[self._hours_number]
        return shares

    def _worked(self, times: Array) -> Array:
        if self._hours is working_time.ALWAYS_OPEN:
            return np.array(times, np.int64)
        distinct, places = np.unique(times, return_inverse=True)
        return np.array([self._hours.worked(time) if time > 0 else time for time in distinct.tolist()], np.int64)[
            places
        ]

    def _options(self, shares: Array) -> tuple[Array, Array]:
        """The table `option`, with the fastest workers on each machine, and by operation where its rows end."""
        mode, operation = self._shop.mode, self._operation
        owner = np.repeat(np.arange(len(operation)), operation["modes_end"] - operation["modes"])
        batch_share = np.minimum(operation["size"][owner] / self._shop.machine["capacity"][mode["machine"]], 1)
        stretch = batch_share * shares[self._hours_number] / shares[mode["run_hours"]]
        run = np.where(stretch == 1, mode["run"], np.ceil(mode["run"] * stretch).astype(np.int64))
        key = owner * len(self._shop.machine) + mode["machine"]
        rows = np.argsort(key, kind="stable")
        starts = np.flatnonzero(np.diff(key[rows], prepend=-1))
        option = Option.zeros(len(starts))
        option["machine"], option["run"] = mode["machine"][rows[starts]], np.minimum.reduceat(run[rows], starts)
        return option, np.bincount(owner[rows[starts]]).cumsum()

    def _steps(self, option: Array, options_end: Array, open_share: float) -> Array:
        """The table `step`. Transfer lots shorten the waits, to below 0."""
        operation, stages = self._operation, stages_of(self._problem)
        stage_of = np.zeros(max(stages) + 1, np.int64)
        stage_of[stages] = np.arange(len(stages))
        job, stage = operation["job"], stage_of[list(self._problem.workcenter_of)]
        own = Step.zeros(len(operation))
        own["operation"], own["options"][1:], own["options_end"] = np.arange(len(own)), options_end[:-1], options_end
        for field in ("column", "own_setup", "is_ahead"):
            own[field] = operation[field]
        own["arrival"] = self._worked(np.maximum(operation["arrival"], operation["release"]))
        chains = np.lexsort((stage, job))
        earlier, later = (each[job[chains[:-1]] == job[chains[1:]]] for each in (chains[:-1], chains[1:]))
        run = np.minimum.reduceat(option["run"], own["options"])
        overlap = np.where(operation["lot"], run * (1 - operation["lot"] / np.maximum(operation["quantity"], 1)), 0)
        own["wait"][later] = self._shop.wait[earlier] * open_share - np.minimum(overlap[earlier], overlap[later])
        step = np.zeros((self._jobs, len(stages)), Step.dtype)
        step["operation"], step[job, stage] = -1, own
        return step

    def _stages(self, step: Array, option: Array, available: Array, kind: int) -> tuple[Array, Array]:
        """The tables `stage` and `free_at_first`."""
        table, machine = Stage.zeros(step.shape[1]), self._shop.machine
        free_at_first = available << MACHINE_BITS | np.arange(len(machine))
        fits_bits = len(machine) < 2**MACHINE_BITS and max(self._first.end) < 2**40
        for number, visits in enumerate(column[column["operation"] >= 0] for column in step.T):
            counts = (visits["options_end"] - visits["options"]).astype(np.int64)
            firsts = np.repeat(visits["options"].astype(np.int64), counts)
            options = option[firsts + np.arange(len(firsts)) - np.repeat(counts.cumsum() - counts, counts)]
            first, end = options["machine"].min(), options["machine"].max() + 1
            are_equal = (counts == end - first).all() and (options["run"] == option["run"][firsts]).all()
            is_plain = not (machine["columns"][first:end].any() or visits["is_ahead"].any())
            table[number] = first, end, kind == HYBRID and fits_bits and are_equal and is_plain
            if table[number].is_uniform:
                free_at_first[first:end].sort()
        return table, free_at_first

    def _links(self, step: Array, option: Array, available: Array, first_column: Array) -> Array:
        """The table `link`. The mark's steps end when the machines come free."""
        is_there, its = step["operation"] >= 0, option[step["options"]]
        machine = its["machine"][is_there.argmax(axis=0), np.arange(step.shape[1])]
        table, length = self._shop.machine[machine], step["own_setup"] + its["run"]
        is_attached = is_there & ((step["is_ahead"] == 0) | (its["run"] == 0))
        after_arrival = np.where(is_attached, length, its["run"])
        link = np.zeros((self._jobs + 1, step.shape[1]), Link.dtype)
        own, has_table = link[:-1], table["columns"] > 0
        own["from_machine"] = np.where(is_there, np.where(table["is_unlimited"], -np.inf, length), 0)
        own["from_job"] = -np.inf
        own["from_job"][:, 1:] = np.where(is_there[:, :-1], (step["wait"] + after_arrival)[:, 1:], -np.inf)
        soonest = np.maximum(step["arrival"] + after_arrival, available[machine] + length)
        own["from_zero"], own["is_attached"] = np.where(is_there, soonest, -np.inf), is_attached
        link["from_zero"][-1] = available[machine]
        own["column"] = step["column"] * has_table
        # Jobs that skip a stage have begun and mostly come first, so they leave it as it was at first.
        link["row"] = table["changeovers"] + table["columns"] * first_column[machine]
        own["row"] = np.where(is_there, table["changeovers"] + table["columns"] * step["column"], own["row"])
        return link

    def _goal(self) -> tuple[Array, Array, Array]:
        """The tables `term`, `summed` and `settled`."""
        shop, columns, summed, settled = self._shop, [], [], []
        for measure, is_summed, first, end, cost in shop.goal.tolist():
            terms, column = shop.term[first:end], np.zeros(self._jobs, Term.dtype)
            if first < end or cost:
                jobs, reference = self._operation["job"][terms["sink"]], self._worked(terms["reference"])
                least = self._worked(terms["least"])
                column["cap"], column["base"] = np.inf, 0 if is_summed else -np.inf
                knee = np.maximum(least, reference) if measure >= TARDINESS else least
                column["knee"][jobs], column["slope"][jobs] = knee, terms["factor"]
                column["base"][jobs] = terms["factor"] * (knee - reference)
                if measure == LATE:
                    is_lost = least > reference
                    column["base"][jobs], column["cap"][jobs] = terms["factor"] * is_lost, terms["factor"] * ~is_lost
                columns.append(column)
                summed.append(bool(is_summed))
                settled.append(cost)
        if not columns:
            columns, summed, settled = [np.zeros(self._jobs, Term.dtype)], [True], [0.0]
            columns[0]["cap"] = np.inf
        return np.stack(columns, axis=1), np.array(summed), np.array(settled, float)

    def _deliveries(self, term: Array) -> Array:
        """For a maximum whose terms rise equally fast. A job that does not count is a long way ahead of the others."""
        slope, counts = term["slope"][:, 0], term["slope"][:, 0] > 0
        if len(np.unique(slope[counts])) != 1:
            return np.zeros(0)
        delivery = term["base"][counts, 0] / slope[counts] - term["knee"][counts, 0]
        deliveries = np.zeros(self._jobs)
        deliveries[counts] = delivery - delivery.min() + (0 if counts.all() else 2 * max(self._first.end))
        return deliveries

    def sequence_of(self, timetable: Timetable) -> Array:
        """The sequence that comes closest to a schedule."""
        line, operations = self.line, self.line.step["operation"]
        # Jobs that skip a stage go by their next operation.
        starts = np.where(operations >= 0, np.take(timetable.start, operations), max(timetable.end))
        starts = np.minimum.accumulate(starts[:, ::-1], axis=1)[:, ::-1]
        if line.kind == ONE_STAGE:
            only, marks = line.option["machine"][line.step["options"][:, 0]], np.arange(len(line.machine) + 1)
            machine = np.where(line.machine["is_unlimited"][only], only, timetable.machine)
            sequence = np.lexsort(
                (np.r_[timetable.end, 0 * marks], np.r_[starts[:, 0], 0 * marks - 1], np.r_[machine, marks])
            )
        elif line.kind == FLOW:
            sequence = np.r_[self._jobs, np.argsort(starts[:, -1], kind="stable")]
        else:
            sequence = np.argsort(starts.T, kind="stable").ravel()
        return sequence.astype(np.uint32)

    def order_of(self, sequence: Array) -> Array:
        """A sequence's operations, stage after stage."""
        operations = self.line.step["operation"]
        jobs = sequence[sequence < self._jobs].reshape(-1, self._jobs)
        order = operations[jobs, np.arange(operations.shape[1])[:, None]].ravel()
        return order[order >= 0].astype(np.int64)


def _thrift(kind: int, term: Array, summed: Array, setup_price: float, machines: int) -> float:
    """The line's `thrift`."""
    if kind != ONE_STAGE:
        slope = max(term["slope"].mean(), setup_price / tuning.MOST_HYBRID_THRIFT, 1e-9)
        return float(tuning.HYBRID_THRIFT + setup_price / slope)
    # In a blend a tick of work must not count for more than it adds to the maximum.
    is_blend = len(summed) > 1 or setup_price > 0
    share = min(len(term) / machines / tuning.JOBS_FOR_FULL_THRIFT, 1) / (machines if is_blend else 1)
    return float(share * term["slope"][:, ~summed].max(axis=0).sum())


def mirror_of(line: Line) -> Line | None:
    """A hybrid shop with time running backwards, where that is about the same problem."""
    step = line.step
    is_there, has_choice = step["operation"] >= 0, (step["options_end"] - step["options"] > 1).any(axis=0)
    if line.kind != HYBRID or not len(line.delivery) or line.has_changeovers:
        return None
    if (has_choice & (line.stage["is_uniform"] == 0)).any():
        return None
    mirrored, wait = step.copy(), np.zeros(len(step), np.int64)
    for stage in reversed(range(step.shape[1])):
        mirrored["wait"][:, stage], wait = wait, np.where(is_there[:, stage], step["wait"][:, stage], wait)
    mirrored["arrival"] = line.delivery[:, None]
    return line._replace(
        stage=line.stage[::-1].copy(),
        step=mirrored[:, ::-1].copy(),
        available=0 * line.available,
        free_at_first=np.arange(len(line.machine)),
        delivery=step["arrival"][np.arange(len(step)), is_there.argmax(axis=1)].astype(float),
    )
