"""One replanning: the old plan meets an event, a new plan is proposed, and the planner may accept it."""

from collections.abc import Collection
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

from lekin_py.engine.promising.quote import Quote
from lekin_py.engine.replanning.old_plan import old_plan_of
from lekin_py.engine.replanning.refit import refit
from lekin_py.engine.replanning.renumbering import Key, Renumbering
from lekin_py.engine.replanning.starting_plan import StartingPlan, starting_plan
from lekin_py.engine.result import timed_operations
from lekin_py.model.errors import InputError, MethodError, listing
from lekin_py.model.graphs import reachable
from lekin_py.model.objectives import Objective, total_cost
from lekin_py.model.problem import Problem
from lekin_py.model.schedule import Schedule
from lekin_py.model.timing.locks import broken_locks, locks_of
from lekin_py.model.timing.timetable import NoOpenTimeError, Timetable, time_sequences
from lekin_py.workspace.log_book.slots import free_slots, logged
from lekin_py.workspace.replanning.events import Event
from lekin_py.workspace.solver.messages import Request
from lekin_py.workspace.solver.run_settings import RunSettings
from lekin_py.workspace.state import Plan, State
from lekin_py.workspace.workspace import Workspace

_MOST_LOCKS_TRIED_SINGLY = 12


class LocksInTheWay(MethodError):
    """The event makes the locks of the operations in `keys` impossible."""

    def __init__(self, keys: list[Key]) -> None:
        names = listing(("/".join(key) for key in keys), 4)
        super().__init__(f"the lock{'s' * (len(keys) > 1)} of {names} cannot be kept")
        self.keys = keys


class Replan:
    """One replanning of `old`, the current schedule with its now line at the event, without the `released` locks.

    Raises `LocksInTheWay`, or an `InputError` if no open time is left for some work.
    """

    def __init__(self, old: Timetable, event: Event, objective: Objective, released: Collection[Key] = ()) -> None:
        self.old, self.event, self.objective = old, event, objective
        self._old_plan = old_plan_of(old, Renumbering(old.problem, Problem(event.shop)))
        self.problem, self.rows = self._old_plan.problem, timed_operations(old)
        locks = {o for o in self._old_plan.locked if self.problem.operation_keys[o] not in released}
        if (fitted := self._fit(locks)) is None:
            raise LocksInTheWay([self.problem.operation_keys[o] for o in self._locks_in_the_way(locks)])
        self.unchanged, self.changes = fitted
        """`unchanged` is the old plan in the new shop: nothing is sooner than it was, and new work goes last."""

    def _fit(self, locks: Collection[int]) -> StartingPlan | None:
        try:
            return starting_plan(replace(self._old_plan, locked=frozenset(locks)))
        except MethodError:
            return None

    def _locks_in_the_way(self, locks: set[int]) -> list[int]:
        """The locks that the old sequences break, less those that other work can make room for."""
        problem, places = self.problem, self._old_plan.places
        free = starting_plan(replace(self._old_plan, locked=frozenset())).start
        locked = [operation for operation in problem.route_order if operation in locks]
        late = (o for o in locked if free.start[o] != places[o].start or free.end[o] > places[o].end)
        doubtful = dict.fromkeys(filter(reachable(late, problem.successors.__getitem__).__contains__, locked))
        for o in list(doubtful)[:_MOST_LOCKS_TRIED_SINGLY]:
            others = doubtful.keys() - {o}
            if not any(earlier in doubtful for earlier in problem.predecessors[o]) and self._fit(locks - others):
                del doubtful[o]
        return list(doubtful)

    @cached_property
    def _quote(self) -> Quote | None:
        with suppress(InputError):  # `unchanged` may have found open time by moving other work up
            return Quote(self.old, self.event.shop) if self.event.new_job else None
        return None

    @property
    def without_event(self) -> Timetable:
        """The old plan, in the finer ticks that a new order may have brought."""
        return self._quote.plan if self._quote else self.old

    @cached_property
    def fitted_in(self) -> Timetable:
        """The old sequences without a search, so that all that differs from the old plan is due to the event.

        Work moves up if that is better, and a new order goes where it is best: last, as it is promised, or first.
        """
        options, locks = [self.unchanged], locks_of(self.unchanged)
        if self._quote:
            options += filter(None, (self._quote.harmless, self._quote.first))
        else:
            with suppress(NoOpenTimeError):
                options.append(time_sequences(self.problem, refit(self._old_plan, inserts=True)).without_idle_holds())
        locked = self.unchanged.sequences.locked
        return min((t for t in options if t.sequences.locked == locked and not broken_locks(t, locks)), key=self._rank)

    def _rank(self, timetable: Timetable) -> tuple[int, int, int]:
        job = self.problem.job_numbers.get(self.event.new_job or "")
        done = 0 if job is None else timetable.completion[job]
        return total_cost(self.objective, timetable), self.changes.cost(timetable), done

    def request(self, method: str, settings: RunSettings, seconds: float) -> Request:
        """The run that searches for a better plan than `fitted_in`."""
        return Request(
            method,
            self.objective.name,
            settings.lasting(seconds),
            settings.options_of(method),
            self.fitted_in.sequences,
            is_watched=False,
            changes=self.changes,
            levels=settings.levels,
        )

    def accepted(self, workspace: Workspace, plan: Plan, logs_old_plan: bool, note: str = "") -> State:
        """The new shop with `plan` and the repaired log book, to which the old plan is added with its own shop."""
        state = replace(workspace.repaired_for(self.problem), current=plan)
        if not logs_old_plan or not free_slots(state):
            return state
        old = workspace.state.current
        name, method = f"Before {self.event.title}", old.label.method if old else ""
        label = Schedule((), name=name, note=note, method=method, shop=self.old.problem.shop)
        return logged(state, Plan(self.old.sequences, label))
