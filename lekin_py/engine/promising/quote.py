"""The two answers for a new order: when it can be done at nobody's cost, and when if it goes first."""

from contextlib import suppress
from dataclasses import replace
from functools import cached_property

from lekin_py.engine.promising.insertion import Insertion
from lekin_py.engine.promising.slack import Slack
from lekin_py.engine.replanning.old_plan import old_plan_of
from lekin_py.engine.replanning.refit import refit
from lekin_py.engine.replanning.renumbering import Renumbering
from lekin_py.engine.replanning.starting_plan import starting_plan
from lekin_py.engine.run.task import StopSignal
from lekin_py.model.errors import InputError
from lekin_py.model.problem import Problem
from lekin_py.model.shop.revising import changed
from lekin_py.model.shop.shop import Shop
from lekin_py.model.timing.timetable import NoOpenTimeError, Timetable, time_sequences


class Quote:
    """A new order fitted into a plan in two ways. `shop` is the plan's with one more job, its last.

    In both, all other work keeps its machines, workers, tools and sequences, and locks and the past stay as they are.
    Raises `InputError` if there is no open time for the order, and `MethodError` once `stop` is set.
    """

    def __init__(self, plan: Timetable, shop: Shop, stop: StopSignal | None = None) -> None:
        self._stop = stop
        self.plan = plan = _with_decimals_of(shop, plan)
        """The plan without the order, against which its effect is measured."""
        self._problem = problem = Problem(shop).assuming(plan.problem.assumed)
        self._slack = Slack.up_to_due_dates(plan)
        found = Insertion(problem, True, stop).earliest([Slack.none(plan), self._slack])
        self.harmless = self._tidied(found or self._last())
        """The order ends as early as it can without making another late, or later if it is late or has no due date."""

    @cached_property
    def first(self) -> Timetable | None:
        """The order ends as early as it can, whatever becomes of the others. None if that is no sooner."""
        end = self.harmless.completion[-1]
        found = Insertion(self._problem, False, self._stop).earliest([Slack.unlimited(self.plan, end)], end)
        return found and self._tidied(found)

    def _last(self) -> Timetable:
        """The order behind all other work, in case the search has left too little open time for its last steps."""
        plan, problem = self.plan, self._problem
        with suppress(NoOpenTimeError):
            last = time_sequences(problem, refit(old_plan_of(plan, Renumbering(plan.problem, problem), problem)))
            if self._slack.is_kept_by(last):
                return last
        raise InputError(f"there is not enough open time left for {problem.jobs[-1].id} beside the other work")

    def _tidied(self, timetable: Timetable) -> Timetable:
        """Without those holds that only kept work which is locked along with a successor from moving up."""
        own = self.plan.sequences.holds
        if timetable.sequences.holds.keys() <= own.keys():
            return timetable
        holds = {**own, **timetable.without_idle_holds().sequences.holds}
        return timetable.with_sequences(replace(timetable.sequences, holds=holds))

    def paying(self, timetable: Timetable) -> list[int]:
        """The jobs that end later than a harmless insertion may make them, the most delayed first."""
        old, new = self.plan.completion, timetable.completion
        jobs = (job for job, deadline in enumerate(self._slack.deadlines) if new[job] > deadline)
        return sorted(jobs, key=lambda job: old[job] - new[job])


def _with_decimals_of(shop: Shop, plan: Timetable) -> Timetable:
    """The plan with its starts, in the finer ticks that a new order may have brought."""
    old = plan.problem
    if shop.time.decimals == old.shop.time.decimals:
        return plan
    finer = Problem(changed(shop, jobs=shop.jobs[:-1]))
    return starting_plan(old_plan_of(plan, Renumbering(old, finer))).start
