"""The CP-SAT model's variables for each operation. Every variable is hinted from a schedule at hand."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any

from ortools.sat.python import cp_model

from lekin_py.engine.methods.cp_sat.windows import time_windows
from lekin_py.engine.run.task import Task
from lekin_py.model.problem import NONE
from lekin_py.model.shop.working_time import ALWAYS_OPEN
from lekin_py.model.timing.timetable import Timetable

Expression = Any
"""A whole number, a variable or a linear expression."""
Truth = Any
"""True, False, or a literal."""


class OutOfTime(Exception):
    """The model is too large to be built and solved in the time left."""


@dataclass
class OperationVariables:
    """The variables of one operation. Each is a plain number or truth value where there is no choice."""

    start: Expression
    end: Expression
    length: Expression
    """From start to end, closed time included."""
    work: Expression
    """Setup and run, of the whole batch where there is one."""
    run: Expression
    setup: Expression
    """0 for an operation that joins another's batch, so that a batch counts once."""
    on: dict[int, Truth]
    """By machine, whether it runs there."""
    leads_on: dict[int, Truth]
    """By machine: it is there, and takes a place of its own in the sequence."""
    staffed_by: dict[int, Truth]
    """By crew, whether its worker is of that crew."""
    may_be_instant: bool
    """Whether it can take no time at all."""
    rank: Expression = 0
    """Orders the operations of no length that fall on one instant."""
    changeover: Expression = 0
    joins: dict[int, Truth] = field(default_factory=dict)
    """By operation, whether it joins the batch which that one leads."""
    worker: dict[int, Truth] = field(default_factory=dict)
    """By worker, whether that one runs it; only for crews whose workers are told apart."""


class Variables:
    """The model, with `of[operation]` for each operation's variables and the means to add more.

    `hint` is a whole schedule. Every variable is told its value there, so that the solver starts from it.
    """

    def __init__(self, task: Task, hint: Timetable, out_of_time: Callable[[], bool]) -> None:
        self.task, self.problem, self.hint = task, task.problem, hint
        self.model = cp_model.CpModel()
        self._out_of_time = out_of_time
        self.windows = time_windows(task, hint)
        self.operations_on: list[list[int]] = [[] for _ in task.problem.machines]
        self._place_in_hint = {leader: place for place, leader in enumerate(hint.leaders)}
        self.of = [self._operation(operation) for operation in self.in_time(range(len(task.problem.operations)))]

    def in_time(self, items: Iterable[int]) -> Iterable[int]:
        """The items, for a loop that must not outlast the clock."""
        for item in items:
            self.keep_time()
            yield item

    def keep_time(self) -> None:
        """Raise `OutOfTime` if the time for building is over."""
        if self._out_of_time():
            raise OutOfTime

    def integer(self, least: int, most: int, hinted: int) -> Expression:
        """A new variable from `least` to `most`, or just the number if they are equal."""
        if least == most:
            return least
        variable = self.model.new_int_var(least, most, "")
        self.model.add_hint(variable, min(max(hinted, least), most))
        return variable

    def boolean(self, hinted: bool) -> Truth:
        variable = self.model.new_bool_var("")
        self.model.add_hint(variable, hinted)
        return variable

    def one_of(self, choices: Iterable[int], hinted: int) -> dict[int, Truth]:
        """A truth for each choice, of which exactly one holds."""
        choices = list(choices)
        if len(choices) < 2:
            return dict.fromkeys(choices, True)
        literals = {choice: self.boolean(choice == hinted) for choice in choices}
        self.model.add_exactly_one(literals.values())
        return literals

    def require(self, constraint: Any, *conditions: Truth) -> None:
        """Add a linear constraint that holds if all the conditions do."""
        if constraint is not True and not any(condition is False for condition in conditions):
            added = self.model.add(constraint)
            if literals := [condition for condition in conditions if condition is not True]:
                added.only_enforce_if(literals)

    def hinted_leader(self, operation: int) -> int:
        """The leader of an operation's batch in the hint. In the model that is the member with the lowest number."""
        return min(self.hint.links.batch[operation])

    def hinted_crew(self, operation: int) -> int:
        worker = self.hint.worker[operation]
        return NONE if worker == NONE else self.problem.crew_of_worker[worker]

    def hinted_run(self, operation: int) -> int:
        return self.problem.run_time(operation, self.hint.machine[operation], self.hinted_crew(operation))

    def _operation(self, operation: int) -> OperationVariables:
        """Make one operation's variables, with the constraints among them."""
        problem, hint = self.problem, self.hint
        lock = self.task.locks.get(operation)
        machines = [lock.machine] if lock else problem.eligible[operation]
        crews = [self.hinted_crew(operation)] if lock and lock.worker != NONE else problem.crews[operation]
        on, staffed_by = self.one_of(machines, hint.machine[operation]), self.one_of(crews, self.hinted_crew(operation))
        for machine in machines:
            self.operations_on[machine].append(operation)
        run, longest_run = self._run(operation, on, staffed_by)

        earliest, latest = self.windows[operation]
        own_setup = problem.own_setup[operation]
        least = own_setup + problem.shortest_run[operation]
        batched = any(problem.capacity[machine] > 1 for machine in machines)
        hours = problem.working_time[hint.machine[operation]]
        hinted_work = hours.worked(hint.end[operation]) - hours.worked(hint.start[operation])
        changeover = max(problem.changeovers[machines[0]].values(), default=0)
        if batched:
            leads = self.hinted_leader(operation) == operation
            setup = self.integer(0, latest - earliest, hint.setup[operation] * leads)
            work = self.integer(least, latest - earliest, hinted_work)
        else:
            setup = self.integer(own_setup, own_setup + changeover, hint.setup[operation])
            work = self.integer(least, own_setup + changeover + longest_run, hinted_work)
            self.require(work == setup + run)
        length = work
        if any(problem.working_time[machine] is not ALWAYS_OPEN for machine in machines):
            length = self.integer(least, latest - earliest, hint.end[operation] - hint.start[operation])
            self.require(length >= work)
        start = self.integer(earliest, earliest if lock else latest - least, hint.start[operation])
        if isinstance(length, int):
            end = start + length
        else:
            end = self.integer(earliest + least, latest, hint.end[operation])
            self.require(end == start + length)
        if lock and lock.start < (self.task.now or 0):
            self.require(end == lock.end)
        variables = OperationVariables(start, end, length, work, run, setup, on, dict(on), staffed_by, least == 0)
        if variables.may_be_instant:
            variables.rank = self.integer(
                0, len(problem.operations), self._place_in_hint[hint.links.batch[operation][0]]
            )
        return variables

    def _run(self, operation: int, on: dict[int, Truth], staffed_by: dict[int, Truth]) -> tuple[Expression, int]:
        """An operation's run time, which depends on its machine and crew, and the most that it can be."""
        runs = {(m, crew): self.problem.run_time(operation, m, crew) for m in on for crew in staffed_by or [NONE]}
        run = self.integer(min(runs.values()), max(runs.values()), self.hinted_run(operation))
        if isinstance(run, int):
            return run, run
        if len(staffed_by) < 2:
            self.require(run == sum(time * on[machine] for (machine, _), time in runs.items()))
        else:
            for machine, there in on.items():
                self.require(run == sum(runs[machine, crew] * staffed for crew, staffed in staffed_by.items()), there)
        return run, max(runs.values())


def negated(truth: Truth) -> Truth:
    return not truth if isinstance(truth, bool) else ~truth
