"""Trying all methods, one after another, to fill the log book with the best of their schedules."""

from dataclasses import dataclass, replace

from lekin_py.engine.run.registry import ready_methods
from lekin_py.model.objectives import Objective
from lekin_py.model.schedule import Schedule
from lekin_py.model.shop.parts import Number
from lekin_py.model.text.formatting import number_text
from lekin_py.model.timing.timetable import Timetable
from lekin_py.workspace.log_book.comparison import outcome_of, outcome_of_timetable
from lekin_py.workspace.log_book.slots import free_slots, logged
from lekin_py.workspace.solver.messages import Failed, Finished, Request
from lekin_py.workspace.solver.run_settings import RunSettings
from lekin_py.workspace.state import LOG_SLOTS, Plan, State, Verdict
from lekin_py.workspace.workspace import Workspace

_LEAST_SECONDS = 1


@dataclass(frozen=True)
class _Find:
    """A schedule that one of the methods has found, with its value."""

    value: Number
    plan: Plan
    timetable: Timetable


def plan_found(request: Request, reply: Finished) -> Plan:
    """A finished run's schedule, with its method, time and verdict."""
    answer = reply.answer
    label = Schedule((), method=request.method, seconds=round(reply.progress.seconds, 3))
    verdict = Verdict(answer.objectives, answer.proven, answer.bound, answer.details, bool(request.freeze))
    return Plan(answer.timetable.sequences, label, verdict)


class Trial:
    """One run of every method. The rules go first, as they are quick; the optimizers share the time limit."""

    def __init__(self, state: State, objective: Objective, settings: RunSettings) -> None:
        self.objective = objective
        methods = sorted(ready_methods(), key=lambda method: method.searches)
        share = max(settings.time_limit / sum(method.searches for method in methods), _LEAST_SECONDS)
        # From the current schedule the optimizers would not show what each can do, so only its locks bring it in.
        current = state.current and state.current.sequences
        start = current if current and (current.locked or current.assumed) else None
        self._waiting: list[Request] = []
        for method in methods:
            lasting = settings.lasting(share if method.searches else settings.time_limit)
            options = settings.options_of(method.name)
            self._waiting.append(Request(method.name, objective.name, lasting, options, start, is_watched=False))
        self.total = len(methods)
        self.values: dict[str, Number] = {}
        self.failures: dict[str, str] = {}
        self._finds: list[_Find] = []

    @property
    def tried(self) -> int:
        return len(self.values) + len(self.failures)

    def next_request(self) -> Request | None:
        return self._waiting.pop(0) if self._waiting else None

    def stop(self) -> None:
        self._waiting.clear()

    def take(self, request: Request, reply: Finished | Failed) -> None:
        """Record a run's reply. Schedules with the same completions and total setup count as one."""
        if isinstance(reply, Failed):
            self.failures[request.method] = reply.message
            return
        outcome = outcome_of_timetable(reply.timetable)
        value = self.values[request.method] = outcome.value(self.objective)
        if all(outcome != outcome_of_timetable(find.timetable) for find in self._finds):
            self._finds.append(_Find(value, plan_found(request, reply), reply.timetable))
            self._finds.sort(key=lambda find: (find.value, max(find.timetable.completion, default=0)))
            del self._finds[LOG_SLOTS:]

    @property
    def timetables(self) -> list[Timetable]:
        return [find.timetable for find in self._finds]

    def entered(self, workspace: Workspace) -> State:
        """The state with its free slots filled, and with the best schedule as the current one if it has none."""
        state = workspace.state
        known = [outcome_of(workspace, plan) for plan in state.log if not workspace.changes_of(plan)]
        new = [find for find in self._finds if outcome_of_timetable(find.timetable) not in known]
        for find in new[: free_slots(state)]:
            state = logged(state, find.plan)
        return replace(state, current=self._finds[0].plan) if state.current is None and self._finds else state

    def details(self) -> dict[str, object]:
        """The methods by value, and those that failed, for the report."""
        ranked = sorted(self.values.items(), key=lambda entry: entry[1])
        ranking = [f"{method}: {number_text(value)}" for method, value in ranked]
        return {"methods, the best first": ranking, "without a schedule": dict(self.failures)}
