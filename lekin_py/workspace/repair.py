"""Repairing the open schedules after an edit of the shop: not at all, by timing them anew, or by a refit."""

from collections.abc import Callable, Iterable
from functools import cached_property

from msgspec.structs import replace as relabel

from lekin_py.engine.construction.right_shift import without_harmful_holds
from lekin_py.engine.replanning.old_plan import old_plan_of
from lekin_py.engine.replanning.refit import refit
from lekin_py.engine.replanning.renumbering import Renames, Renumbering
from lekin_py.model.problem import NONE, Problem
from lekin_py.model.schedule import Expected
from lekin_py.model.sequences import Sequences
from lekin_py.model.timing.timetable import NoOpenTimeError, Timetable, time_sequences
from lekin_py.workspace.state import Plan

# The attributes of a `Problem` whose change is known to need no refit. A change of any other leads to one.
_CHANGE_NO_TIME = {
    *("shop", "machines", "jobs", "operations", "workers", "resources", "family_numbers", "machine_numbers"),
    *("due", "weight", "weight_scale"),
}
_CHANGE_ONLY_TIMES = (
    *("shortest_run", "own_setup", "release", "earliest", "lot_share", "available", "first_family", "changeovers"),
    *("working_time", "same_run_everywhere", "speed", "_work"),
    *("own_release", "wait", "sets_up_ahead", "has_setter", "worker_time", "teams_in", "is_unbroken"),
)


class Repair:
    """Carries plans over one edit, from the `old` problem to the `new` one."""

    def __init__(self, old: Problem, new: Problem, renames: Renames, timetable_of: Callable[[Plan], Timetable]) -> None:
        self._old, self._new = old.assuming(None), new.assuming(None)
        self._renames, self._timetable_of = renames, timetable_of

    def plan(self, plan: Plan) -> Plan | None:
        """The plan for the new shop. It is marked as repaired unless the edit can change none of its times.

        None means that some of its work finds no open time any more.
        """
        sequences = plan.sequences
        if self._keeps_times:
            freed = sequences if self._is_same("due") else self._without_harmful_holds(sequences)
            return Plan(freed, plan.label if freed is sequences else relabel(plan.label, repaired=True))
        if not self._keeps_sequences or self._strands_work(sequences):
            sequences = refit(old_plan_of(self._timetable_of(plan), self._numbers), inserts=True)
            if self._strands_work(sequences):
                return None
        return Plan(self._without_harmful_holds(sequences), relabel(plan.label, repaired=True))

    def _without_harmful_holds(self, sequences: Sequences) -> Sequences:
        return without_harmful_holds(time_sequences(self._new, sequences)) if sequences.held_by_program else sequences

    def _strands_work(self, sequences: Sequences) -> bool:
        try:
            if self._new.may_strand:
                time_sequences(self._new, sequences)
        except NoOpenTimeError:
            return True
        return False

    @cached_property
    def _numbers(self) -> Renumbering:
        return Renumbering(self._old, self._new, self._renames)

    @cached_property
    def _keeps_sequences(self) -> bool:
        # What the class itself has is a cached property, which follows from the rest.
        others = {name for name in vars(self._new) if not hasattr(Problem, name)} - {*_CHANGE_ONLY_TIMES}
        lists = self._numbers.operations, self._numbers.machines, self._numbers.resources
        is_complete = len(self._new.resources) == len(self._old.resources)
        return (
            is_complete
            and all(map(self._is_same, others - _CHANGE_NO_TIME))
            and all(n == list(range(len(n))) for n in lists)
        )

    @cached_property
    def _keeps_times(self) -> bool:
        return self._keeps_sequences and all(map(self._is_same, _CHANGE_ONLY_TIMES))

    def _is_same(self, attribute: str) -> bool:
        """Whether both problems have the same value for it, or values that come to the same."""
        effect = {"speed": _varying_runs, "_work": _varying_runs}.get(attribute)
        is_equal: bool = getattr(self._old, attribute) == getattr(self._new, attribute)
        return is_equal or (effect is not None and effect(self._old) == effect(self._new))


def expected_after(rows: Iterable[Expected], new: Problem, renames: Renames) -> tuple[Expected, ...]:
    """What was due, by the names of the new shop and without the operations that have gone."""

    def renamed(row: Expected) -> Expected:
        crew, dot, number = (row.worker or "").rpartition(".")
        keys = *renames.operation((row.job, row.operation)), *renames.machine((row.workcenter, row.machine))
        return Expected(*keys, row.start, row.end, row.worker and renames.crews.get(crew, crew) + dot + number)

    return tuple(row for row in map(renamed, rows) if (row.job, row.operation) in new.operation_numbers)


def unanswered_after(rows: Iterable[Expected], old: Problem, new: Problem, renames: Renames) -> tuple[Expected, ...]:
    """What is still to be answered after an edit. A new report is an answer, wherever it comes from."""

    def said(problem: Problem, key: tuple[str, str]) -> object:
        number = problem.operation_numbers.get(key)
        report = None if number is None else problem.operations[number].progress
        return report and (report.start, report.end, report.left)

    keyed = ((row, (row.job, row.operation)) for row in rows)
    return expected_after(
        (row for row, key in keyed if said(old, key) == said(new, renames.operation(key))), new, renames
    )


def _varying_runs(problem: Problem) -> list[object]:
    varying = (o for o, same in enumerate(problem.same_run_everywhere) if not same)
    return [problem.run_time(o, m, c) for o in varying for m in problem.eligible[o] for c in problem.crews[o] or [NONE]]
