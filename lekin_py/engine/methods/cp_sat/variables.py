"""The CP-SAT model's variables for each operation. Every variable is hinted from a schedule at hand."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from itertools import combinations
from typing import Any, NamedTuple, TypeVar

from ortools.sat.python import cp_model

from lekin_py.engine.methods.cp_sat.cycles import can_hide_a_cycle
from lekin_py.engine.methods.cp_sat.grain import grain_of
from lekin_py.engine.methods.cp_sat.horizon import horizon_of, longest_changeover
from lekin_py.engine.methods.cp_sat.windows import time_windows
from lekin_py.engine.run.goals import time_worked
from lekin_py.engine.run.task import Task
from lekin_py.model.problem import NONE
from lekin_py.model.shop.hours import WorkHours
from lekin_py.model.shop.working_time import ALWAYS_OPEN
from lekin_py.model.timing.timetable import Timetable

Expression = Any
"""A whole number, a variable or a linear expression."""
Truth = Any
"""True, False, or a literal."""
Choice = TypeVar("Choice")


class OutOfTime(Exception):
    """The model is too large to be built and solved in the time left."""


class TooLarge(Exception):
    """The model's numbers do not fit the solver's integers."""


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
    staffed_by: dict[range, Truth]
    """By team, whether its worker is of that team."""
    hours: dict[tuple[int, range | None], WorkHours]
    """Its hours, for each machine and team that can run it together."""
    may_be_instant: bool
    """Whether it can take no time at all."""
    intake: Expression
    """By when its work has arrived: the start, or if it is set up ahead the beginning of its run."""
    attended: Expression
    worker_end: Expression
    """For how long, and until when, it holds its worker."""
    batch_setup: Expression
    """The setup before its run. Where it is set up ahead, that counts for one that joins a batch, too."""
    rank: Expression | None = None
    """Its place among the operations whose times alone do not put them in order."""
    changeover: Expression = 0
    joins: dict[int, Truth] = field(default_factory=dict)
    """By operation, whether it joins the batch which that one leads."""
    worker: dict[int, Truth] = field(default_factory=dict)
    """By worker, whether that one runs it; only for teams whose workers are told apart."""
    tools: dict[int, Truth] = field(default_factory=dict)
    """By resource, whether it holds that single tool; only for tools that are told apart."""


class Claim(NamedTuple):
    """The time for which an operation holds a machine or a resource, if it is `present` there."""

    operation: int
    length: Expression
    end: Expression
    present: Truth


class Variables:
    """The model, with `of[operation]` for each operation's variables and the means to add more.

    `hint` is a whole schedule. Every variable is told its value there, so that the solver starts from it.
    Expressions of time are in ticks, but the variables in them count whole grains: make them with `time`.
    """

    def __init__(self, task: Task, hint: Timetable, out_of_time: Callable[[], bool]) -> None:
        self.task, self.problem, self.hint = task, task.problem, hint
        self.model = cp_model.CpModel()
        self._out_of_time = out_of_time
        self.grain = grain_of(task, hint, self.keep_time)
        windows = time_windows(task, hint, horizon_of(task, self.keep_time))
        self.windows = [(earliest, latest - latest % self.grain) for earliest, latest in windows]
        self.operations_on: list[list[int]] = [[] for _ in task.problem.machines]
        self.ranks_all = can_hide_a_cycle(task)
        """Whether every operation has a rank; otherwise only those that can take no time have one."""
        self._goes_first: dict[tuple[int, int], Truth] = {}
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

    def time(self, least: int, most: int, hinted: int) -> Expression:
        """A new instant or length of time from `least` to `most` ticks, which is a whole number of grains."""
        grains = self.integer(-(-least // self.grain), most // self.grain, hinted // self.grain)
        return grains if self.grain == 1 else self.grain * grains

    def in_grains(self, time: Expression) -> Expression:
        """A time in ticks, divided by the grain."""
        if self.grain == 1:
            return time
        if isinstance(time, int):
            return time // self.grain
        flat = cp_model.FlatIntExpr(time)
        factors = [factor // self.grain for factor in flat.coeffs]
        return cp_model.LinearExpr.weighted_sum(flat.vars, factors) + flat.offset // self.grain

    def boolean(self, hinted: bool) -> Truth:
        variable = self.model.new_bool_var("")
        self.model.add_hint(variable, hinted)
        return variable

    def is_positive(self, amount: Expression, least: int, hinted: int) -> Truth:
        """Whether an amount of at least `least` is above 0."""
        if least or isinstance(amount, int):
            return bool(least or amount)
        positive = self.boolean(hinted > 0)
        self.require(amount >= 1, positive)
        self.require(amount == 0, ~positive)
        return positive

    def one_of(self, choices: Iterable[Choice], hinted: Choice | None) -> dict[Choice, Truth]:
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

    def interval(self, claim: Claim) -> Any:
        start, length, end = map(self.in_grains, (self.of[claim.operation].start, claim.length, claim.end))
        return self.model.new_optional_interval_var(start, length, end, claim.present, "")

    def fixed_interval(self, start: Expression, length: int, present: Truth = True) -> Any:
        return self.model.new_optional_fixed_size_interval_var(self.in_grains(start), length // self.grain, present, "")

    def claim(self, operation: int, present: Truth = True) -> Claim:
        """A claim from an operation's start to its end."""
        return Claim(operation, self.of[operation].length, self.of[operation].end, present)

    def rank_before(self, earlier: int, later: int, *conditions: Truth) -> None:
        """Rank one operation before another if the conditions hold, and if both have a rank."""
        if (first := self.of[earlier].rank) is not None and (second := self.of[later].rank) is not None:
            self.require(first < second, *conditions)

    def rank_by_time(self, claims: list[Claim]) -> None:
        """If all operations have ranks, let those follow the order of these claims on one machine or resource."""
        for one, other in combinations(claims if self.ranks_all else (), 2):
            self.keep_time()
            if (pair := (one.operation, other.operation)) not in self._goes_first:
                self._goes_first[pair] = self.boolean(self._hinted_rank(pair[0]) < self._hinted_rank(pair[1]))
            for earlier, later, holds in ((one, other, self._goes_first[pair]), (other, one, ~self._goes_first[pair])):
                self.require(earlier.end <= self.of[later.operation].start, holds, one.present, other.present)
                self.rank_before(earlier.operation, later.operation, holds, one.present, other.present)

    def _hinted_rank(self, operation: int) -> int:
        return self._place_in_hint[self.hint.links.batch[operation][0]]

    def hinted_leader(self, operation: int) -> int:
        """The leader of an operation's batch in the hint. In the model that is the member with the lowest number."""
        return min(self.hint.links.batch[operation])

    def hinted_team(self, operation: int) -> range | None:
        if (worker := self.hint.worker[operation]) == NONE:
            return None
        return next(team for team in self.problem.teams_in[self.problem.crew_of_worker[worker]] if worker in team)

    def hinted_run(self, operation: int) -> int:
        return self.problem.run_time_with(operation, self.hint.machine[operation], self.hint.worker[operation])

    def _options(self, operation: int) -> dict[tuple[int, range | None], WorkHours]:
        """The pairs of machine and team that can run an operation, with their hours."""
        problem = self.problem
        if lock := self.task.locks.get(operation):
            return {(lock.machine, self.hinted_team(operation)): problem.work_hours(operation, *lock[:2])}
        return {
            (machine, team): problem.work_hours(operation, machine, team.start if team else NONE)
            for machine in problem.eligible[operation]
            for team in problem.teams_for(operation, machine) or (None,)
        }

    def _operation(self, operation: int) -> OperationVariables:
        """Make one operation's variables, with the constraints among them."""
        problem, hint = self.problem, self.hint
        lock, hours = self.task.locks.get(operation), self._options(operation)
        machines = list(dict.fromkeys(machine for machine, _ in hours))
        on = self.one_of(machines, hint.machine[operation])
        staffed_by = self.one_of(dict.fromkeys(team for _, team in hours if team), self.hinted_team(operation))
        for machine in machines:
            self.operations_on[machine].append(operation)
            for team in (team for team in staffed_by if (machine, team) not in hours):
                self.require(staffed_by[team] == 0, on[machine])
        run, longest_run = self._run(operation, on, staffed_by)

        earliest, latest = self.windows[operation]
        own_setup = problem.own_setup[operation]
        least = own_setup + problem.shortest_run[operation]
        batched = any(problem.capacity[machine] > 1 for machine in machines)
        hinted_work = time_worked(hint, operation)
        changeover = longest_changeover(problem, machines)
        if batched:
            leads = self.hinted_leader(operation) == operation
            setup = self.time(0, latest - earliest, hint.setup[operation] * leads)
            work = self.time(least, latest - earliest, hinted_work)
        else:
            setup = self.time(own_setup, own_setup + changeover, hint.setup[operation])
            work = self.time(least, own_setup + changeover + longest_run, hinted_work)
            self.require(work == setup + run)
        length, may_pause = work, any(each.setup != ALWAYS_OPEN for each in hours.values())
        if may_pause and not problem.is_unbroken[operation]:
            length = self.time(least, latest - earliest, hint.end[operation] - hint.start[operation])
            self.require(length >= work)
        start = self.time(earliest, earliest if lock else latest - least, hint.start[operation])
        if isinstance(length, int):
            end = start + length
        else:
            end = self.time(earliest + least, latest, hint.end[operation])
            self.require(end == start + length)
        own = OperationVariables(
            start, end, length, work, run, setup, on, dict(on), staffed_by, hours, least == 0, start, length, end, setup
        )
        if own.may_be_instant or self.ranks_all:
            own.rank = self.integer(0, len(problem.operations), self._hinted_rank(operation))
        if problem.has_setter[operation]:
            self._free_the_setter(operation, own, may_pause and not problem.is_unbroken[operation])
        if problem.sets_up_ahead[operation]:
            own.intake = self.time(max(earliest, problem.own_release[operation]), latest, self.hinted_intake(operation))
            if batched:
                own.batch_setup = self.time(0, latest - earliest, hint.setup[operation])
        return own

    def hinted_intake(self, operation: int) -> int:
        return max(self.hint.start[operation], self.hint.timeline.arrival(operation, self.hint.machine[operation]))

    def _free_the_setter(self, operation: int, own: OperationVariables, may_pause: bool) -> None:
        """Let an operation hold its worker for the setup only. Where that may pause, `calendars` says until when."""
        (earliest, latest), hinted = self.windows[operation], self.hint.timeline.worker_end[operation]
        own.attended = own.setup
        if may_pause and not (isinstance(own.setup, int) and own.setup == 0):
            own.attended = self.time(0, latest - earliest, hinted - self.hint.start[operation])
            self.require(own.attended >= own.setup)
            self.require(own.attended + own.run <= own.length)
        if isinstance(own.attended, int):
            own.worker_end = own.start + own.attended
        else:
            own.worker_end = self.time(earliest, latest, hinted)
            self.require(own.worker_end == own.start + own.attended)

    def _run(self, operation: int, on: dict[int, Truth], staffed_by: dict[range, Truth]) -> tuple[Expression, int]:
        """An operation's run time, which depends on its machine and team, and the most that it can be."""
        workers = [team.start for team in staffed_by] or [NONE]
        runs = {(m, worker): self.problem.run_time_with(operation, m, worker) for m in on for worker in workers}
        run = self.time(min(runs.values()), max(runs.values()), self.hinted_run(operation))
        if isinstance(run, int):
            return run, run
        if len(staffed_by) < 2:
            self.require(run == sum(time * on[machine] for (machine, _), time in runs.items()))
        else:
            for machine, there in on.items():
                self.require(run == sum(runs[machine, team.start] * by for team, by in staffed_by.items()), there)
        return run, max(runs.values())


def negated(truth: Truth) -> Truth:
    return not truth if isinstance(truth, bool) else ~truth
