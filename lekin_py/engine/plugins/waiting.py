"""What a plug-in rule sees, and the queue that asks it."""

from collections.abc import Callable
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np

from lekin_py.engine.methods.rules.candidates import Facts, Floats, Integers
from lekin_py.engine.methods.rules.queues import OPERATION, READY, RUN, Queue, ScanQueue
from lekin_py.model.errors import ScheduleError
from lekin_py.model.shop.parts import Job, Operation
from lekin_py.model.shop.shop import Shop


@dataclass(frozen=True, slots=True, kw_only=True)
class Waiting:
    """An operation in the queue of a machine that has come free, as a rule sees it. Times are in the shop's unit.

    Attributes:
        shop: The whole shop.
        job: The operation's job.
        operation: The operation itself.
        now: When the machine is free.
        ready: When it can start: its work has arrived, or will during a setup done ahead, and its tools are free.
        run: Its run time on this machine.
        setup: Its setup on this machine, with the changeover that it would need now.
        remaining: The longest chain of run times and waits from its start to its job's end; in a job that may go in
            any order, all the work that is left.
        operations_left: The number of operations that come after it in its job, plus itself.
        due: The job's due date. Without one, when the jobs that need it must have it; else infinite.
        weight: The job's weight.
        queue_length: The number of operations in this queue.
        wait: The time from its end until its work reaches what follows.
    """

    shop: Shop
    job: Job
    operation: Operation
    now: float
    ready: float
    run: float
    setup: float
    remaining: float
    operations_left: int
    due: float
    weight: float
    queue_length: int
    wait: float = 0


@dataclass(frozen=True)
class PluginRule:
    """A plug-in's function as a rule for the dispatcher."""

    index: Callable[[Waiting], Any]

    def queue(self, facts: Facts, machine: int, has_instant_work: bool) -> Queue:
        return _AskingQueue(facts, machine, self.index)


class _AskingQueue(ScanQueue):
    def __init__(self, facts: Facts, machine: int, index: Callable[[Waiting], Any]) -> None:
        super().__init__(facts, machine)
        self._index = index

    def lowest(self, columns: Floats, places: Integers, now: int, setups: Floats) -> Integers:
        facts, problem, unit = self._facts, self._facts.problem, self._facts.problem.ticks_per_unit
        keys = []
        for number, ready, run, setup in np.vstack([columns[[OPERATION, READY, RUN]], setups])[:, places].T.tolist():
            operation = int(number)
            job = problem.job_of[operation]
            waiting = Waiting(
                shop=problem.shop,
                job=problem.jobs[job],
                operation=problem.operations[operation],
                now=now / unit,
                ready=ready / unit,
                run=run / unit,
                setup=setup / unit,
                remaining=(run + facts.work_after[operation]) / unit,
                operations_left=facts.successor_count[operation] + 1,
                due=facts.due[job] / unit,
                weight=facts.weight[job],
                queue_length=columns.shape[1],
                wait=problem.wait[operation] / unit,
            )
            index = self._index(waiting)
            keys.append(index if isinstance(index, tuple) else (index,))
            if not all(isinstance(part, Real | np.bool_) and part == part for part in keys[-1]):
                label = problem.operation_label(operation)
                raise ScheduleError(
                    f"the index of {label} is {index!r:.60}, and must be a number or a tuple of numbers"
                )
        least = min(keys)
        return places[[key == least for key in keys]]
