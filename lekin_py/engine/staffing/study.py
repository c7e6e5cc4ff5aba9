"""The runs of a staffing what-if, for whoever carries them out: this process or the window's child."""

import time
from contextlib import suppress
from dataclasses import dataclass, replace

from lekin_py.engine.run.settings import Settings
from lekin_py.engine.runner import Answer
from lekin_py.engine.staffing.crew_sizes import carried_over, with_crew_size
from lekin_py.model.errors import InputError
from lekin_py.model.objectives import Objective, total_cost, value_of_cost
from lekin_py.model.problem import Problem
from lekin_py.model.shop.parts import Number
from lekin_py.model.timing.timetable import Timetable

_LEAST_SECONDS = 0.02
_STOPPED = "stopped before its turn"


@dataclass(eq=False)
class Variant:
    """The shop with `change` workers more in one crew."""

    crew: str = ""
    change: int = 0
    best: Timetable | None = None
    cost: int = 0
    bound: int | None = None
    """Its optimum, once a run has proven that."""
    reason: str = ""


@dataclass(frozen=True)
class VariantRun:
    """One run for the caller to carry out: the variant's problem, the schedule to start from, and its time."""

    variant: Variant
    problem: Problem
    start: Timetable | None
    settings: Settings


class Study:
    """Hands out runs one after another, and passes what each finds on to the other variants.

    The shop as it is runs first, and again last, so that a gain is not just due to the variants' extra search.
    """

    def __init__(self, problem: Problem, objective: Objective, settings: Settings, start: Timetable | None) -> None:
        if not problem.shop.crews:
            raise InputError("the shop has no crews")
        self.problem, self.objective, self._settings, self._start = problem, objective, settings, start
        self.base = Variant()
        self.variants = {(c.id, change): Variant(c.id, change) for c in problem.shop.crews for change in (-1, 1)}
        self._waiting = [self.base, *self.variants.values(), self.base]
        self._handed_out = time.monotonic()
        self._deadline = self._handed_out + settings.time_limit

    def next_run(self) -> VariantRun | None:
        """The next run, or None at the end. `take` or `fail` must answer it before another is asked for."""
        while self._waiting:
            variant = self._waiting.pop(0)
            try:
                start = self._start_of(variant)
            except InputError as error:
                variant.reason = str(error)
                continue
            if start is not None:
                self._offer(variant, start)
            if not self.is_proven(variant):
                self._handed_out = time.monotonic()
                turns = 1 + sum(not self.is_proven(each) for each in self._waiting)
                seconds = max((self._deadline - self._handed_out) / turns, _LEAST_SECONDS)
                problem = start.problem if start else self.problem
                return VariantRun(variant, problem, start, replace(self._settings, time_limit=seconds))
        return None

    def _start_of(self, variant: Variant) -> Timetable | None:
        """The best schedule for the shop as it is, carried over to the variant."""
        if variant is self.base or self.base.best is None:
            return self.base.best or self._start
        size = next(crew.size for crew in self.problem.shop.crews if crew.id == variant.crew) + variant.change
        return carried_over(self.base.best, Problem(with_crew_size(self.problem.shop, variant.crew, size)))

    def take(self, run: VariantRun, answer: Answer, seconds: float) -> None:
        """Record a run's answer. `seconds` is the run's own clock, which leaves out a wait for the compiler."""
        self._deadline += max(time.monotonic() - self._handed_out - seconds, 0)
        if answer.proven and answer.objectives == (self.objective.name,):  # `toc` proves goals of its own
            run.variant.bound = total_cost(self.objective, answer.timetable)
        self._offer(run.variant, answer.timetable)

    def fail(self, run: VariantRun, message: str) -> None:
        """Record that a run has failed. That ends the study if it was for the shop as it is."""
        run.variant.reason = message
        if run.variant is self.base:
            self.stop()
        else:
            run.variant.best = None

    def stop(self) -> None:
        """Give up the runs that are still waiting."""
        for variant in self._waiting:
            if variant is not self.base:
                variant.reason = _STOPPED
        self._waiting.clear()

    def _offer(self, variant: Variant, timetable: Timetable) -> None:
        """Keep a schedule if it is the variant's best, and try it on the variants that have a worse one."""
        cost = total_cost(self.objective, timetable)
        if variant.best is not None and cost >= variant.cost:
            return
        variant.best, variant.cost = timetable, cost
        for other in self.variants.values() if variant is self.base else [self.base]:
            if other.best is not None and variant.cost < other.cost:
                with suppress(InputError):
                    self._offer(other, carried_over(variant.best, other.best.problem))

    def is_proven(self, variant: Variant) -> bool:
        """Whether the variant's best is optimal. A proof for more workers also holds for fewer that do as well."""
        larger = [each for each in self.variants.values() if each.change > 0] if variant.change <= 0 else []
        witnesses = [variant, *larger, *([self.base] if variant.change < 0 else [])]
        return variant.best is not None and any(each.bound == variant.cost for each in witnesses)

    def value(self, variant: Variant) -> Number | None:
        """The objective's value for the variant's best schedule, if it has one."""
        return None if variant.best is None else value_of_cost(self.problem, variant.cost)
