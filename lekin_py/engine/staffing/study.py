"""The runs of a staffing what-if, for whoever carries them out: this process or the window's child."""

import time
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Literal

from lekin_py.engine.run.settings import Settings
from lekin_py.engine.runner import Answer
from lekin_py.engine.staffing.carrying import carried_over
from lekin_py.engine.staffing.varied_shops import with_crew_size, with_one_more_machine, with_one_more_shift
from lekin_py.model.analysis.utilization import CrewLoad, Load
from lekin_py.model.errors import InputError
from lekin_py.model.objectives import RESEQUENCED, Objective, total_cost
from lekin_py.model.problem import Problem
from lekin_py.model.shop.parts import Number
from lekin_py.model.shop.revising import named, names_of
from lekin_py.model.shop.shop import Shop
from lekin_py.model.timing.timetable import Timetable

USUAL_BUSIEST = 3
Kind = Literal["worker", "machine", "shift"]
_LEAST_SECONDS, _FIRST_SHARE, _SECOND_RUNS = 0.02, 0.3, 3
_LEAST_NOISE_PERCENT = 1
"""A short search may stall, and show no noise at all."""
_SECONDS_PER_OPERATION = 0.002
"""A run that is shorter than this hardly gets beyond its first schedule."""
_STOPPED = "stopped before its turn"


@dataclass(eq=False)
class Variant:
    """The shop with `change` more workers in the crew `name`, or machines or shifts at the workcenter `name`."""

    kind: Kind = "worker"
    name: str = ""
    change: int = 0
    shop: Shop | None = None
    best: Timetable | None = None
    cost: int = 0
    bound: int | None = None
    """Its optimum, once a run has proven that."""
    reason: str = ""
    is_checked: bool = False
    """The shop as it is has been searched from this variant's schedule."""

    @property
    def title(self) -> str:
        if not self.change:
            return "the shop as it is"
        place = "in" if self.kind == "worker" else "at"
        return f"one {'more' if self.change > 0 else 'fewer'} {self.kind} {place} {self.name}"

    @property
    def heading(self) -> str:
        return self.title[0].upper() + self.title[1:]

    @property
    def scenario_name(self) -> str:
        """What a log book calls it, where the shop will not stay as it is."""
        return self.heading if self.change else "Baseline"


@dataclass(frozen=True)
class VariantRun:
    """One run for the caller to carry out: the variant's problem, the schedule to start from, and its time."""

    variant: Variant
    problem: Problem
    start: Timetable | None
    settings: Settings
    checks: Variant | None = None


class Study:
    """Hands out runs one after another, and passes what each finds on to the other variants.

    The shop as it is runs first, and again last, so that a gain is not just due to the variants' extra search.

    With `busiest`, it also tries a machine and a shift more at so many workcenters, and ranks all additions. The best
    few get a second run. Each that seems to gain is then checked by a search from its schedule, without the addition.
    """

    def __init__(
        self,
        problem: Problem,
        objective: Objective,
        settings: Settings,
        start: Timetable | None,
        busiest: int | None = None,
        tries_fewer: bool = True,
    ) -> None:
        if busiest is None and not problem.shop.crews:
            raise InputError("the shop has no crews")
        if objective is RESEQUENCED:
            raise InputError("resequenced measures a replanning, and cannot judge a what-if")
        if busiest is not None and busiest < 0:
            raise InputError(f"the number of busiest workcenters must be 0 or more, not {busiest}")
        self.problem, self.objective, self._settings, self._start = problem, objective, settings, start
        self.base, self._busiest = Variant(), busiest
        changes = (-1, 1) if tries_fewer else (1,)
        self.variants = [Variant("worker", crew.id, change) for crew in problem.shop.crews for change in changes]
        self._luck = 0
        """The most that the shop as it is has gained at once after its first run: what mere search can bring."""
        self._waiting = [self.base, *self.variants, self.base]
        self._unchecked: list[Variant] = []
        self._answered, self._second_runs = 0, 0 if busiest is None else _SECOND_RUNS
        self._handed_out = time.monotonic()
        self._deadline = self._handed_out + settings.time_limit

    def next_run(self) -> VariantRun | None:
        """The next run, or None at the end. `take` or `fail` must answer it before another is asked for."""
        while self._waiting:
            if len(self._waiting) == 1 and self._second_runs:
                leading = [each for each in self.ranking() if each.best is not None and not self.is_proven(each)]
                self._waiting[:0], self._second_runs = leading[: self._second_runs], 0
            if len(self._waiting) == 1 and (doubtful := self._doubtful()):
                self._unchecked.remove(checked := doubtful[0])
                return self._run(self.base, self._carried_back(checked), checked)
            variant = self._waiting.pop(0)
            try:
                start = self._start_of(variant)
            except InputError as error:
                variant.reason = str(error)
                continue
            if start is not None:
                self._offer(variant, start)
            if not self.is_proven(variant):
                return self._run(variant, start)
        return None

    def _run(self, variant: Variant, start: Timetable | None, checks: Variant | None = None) -> VariantRun:
        self._handed_out, seed = time.monotonic(), self._settings.seed
        turns: float = 1 + sum(not self.is_proven(each) for each in self._waiting) + len(self._doubtful())
        if self._busiest is not None:  # of those that are still to run, about half will need a check
            turns += self._second_runs + sum(each.best is None or each is variant for each in self._unchecked) / 2
            turns, seed = (turns if self._answered else 1 / _FIRST_SHARE), seed + self._answered
        seconds = max((self._deadline - self._handed_out) / turns, _LEAST_SECONDS)
        settings = replace(self._settings, time_limit=seconds, seed=seed)
        return VariantRun(variant, start.problem if start else self.problem, start, settings, checks)

    def _doubtful(self) -> list[Variant]:
        """The additions that seem to gain and are not checked yet, the best first."""
        gaining = (each for each in self._unchecked if self._saving(each) > self._noise)
        return [] if self.is_proven(self.base) else sorted(gaining, key=lambda each: each.cost)

    def _carried_back(self, variant: Variant) -> Timetable | None:
        assert variant.best is not None and self.base.best is not None
        with suppress(InputError):
            return carried_over(variant.best, self.base.best.problem)
        return self.base.best

    def _start_of(self, variant: Variant) -> Timetable | None:
        """The variant's best schedule, or at first that of the shop as it is, carried over."""
        if variant is self.base or self.base.best is None:
            return self.base.best or self._start
        if variant.best is not None:
            return variant.best
        if variant.shop is None:
            size = named(self.problem.shop.crews, variant.name, "crew").size + variant.change
            variant.shop = with_crew_size(self.problem.shop, variant.name, size)
        return self._carried_to(variant, self.base.best, Problem(variant.shop))

    def _carried_to(self, variant: Variant, source: Timetable, problem: Problem) -> Timetable:
        """A schedule carried over. A short search hardly fills a new machine, so a ranking also deals work to it."""
        found = [carried_over(source, problem)]
        if self._busiest is not None and variant.change > 0 and variant.kind != "shift":
            with suppress(InputError):
                found.append(carried_over(source, problem, spreads=True))
        return min(found, key=lambda timetable: total_cost(self.objective, timetable))

    def take(self, run: VariantRun, answer: Answer, seconds: float) -> None:
        """Record a run's answer. `seconds` is the run's own clock, which leaves out a wait for the compiler."""
        self._deadline += max(time.monotonic() - self._handed_out - seconds, 0)
        if answer.proven and answer.objectives == (self.objective.name,):  # `toc` proves goals of its own
            run.variant.bound = total_cost(self.objective, answer.timetable)
        self._offer(run.variant, answer.timetable)
        if run.checks is not None and self._waiting:  # a check that was stopped shows nothing
            run.checks.is_checked = True
        if not self._answered and self._busiest is not None:
            self._add_workcenters(self._busiest)
        self._answered += 1

    def _add_workcenters(self, count: int) -> None:
        assert self.base.best is not None
        problem, shop, load, added = self.problem, self.problem.shop, Load(self.base.best), []
        at_work = {
            problem.workcenter_of[o] for o in range(len(problem.operations)) if o not in self.base.best.problem.past
        }
        limited = (center for center in sorted(at_work) if not shop.workcenters[center].unlimited)
        for center in sorted(limited, key=lambda center: -load.utilisation(problem.machines_in[center]))[:count]:
            name, like = shop.workcenters[center].id, max(problem.machines_in[center], key=load.busy.__getitem__)
            added.append(Variant("machine", name, 1, with_one_more_machine(shop, name, problem.machines[like].id)))
            if (longer := with_one_more_shift(shop, name)) is not shop:
                added.append(Variant("shift", name, 1, longer))
        self.variants += added
        self._unchecked = [variant for variant in self.variants if variant.change > 0]
        if self._waiting:
            self._waiting[:0] = added
        else:
            for variant in added:
                variant.reason = _STOPPED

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
            if variant is not self.base and variant.best is None:
                variant.reason = _STOPPED
        self._waiting.clear()

    def _offer(self, variant: Variant, timetable: Timetable) -> None:
        """Keep a schedule if it is the variant's best, and try it on the variants that have a worse one."""
        cost = total_cost(self.objective, timetable)
        if variant.best is not None and cost >= variant.cost:
            return
        if variant is self.base and self._answered:
            self._luck = max(self._luck, variant.cost - cost)
        variant.best, variant.cost = timetable, cost
        for other in self.variants if variant is self.base else [self.base]:
            if other.best is not None and variant.cost < other.cost:
                with suppress(InputError):
                    self._offer(other, self._carried_to(other, variant.best, other.best.problem))

    def is_proven(self, variant: Variant) -> bool:
        """Whether the variant's best is optimal. A proof for more workers or machines holds for fewer as good."""
        larger = [each for each in self.variants if each.change > 0 and each.kind != "shift" and variant.change <= 0]
        witnesses = [variant, *larger, *([self.base] if variant.change < 0 else [])]
        return variant.best is not None and any(each.bound == variant.cost for each in witnesses)

    def value(self, variant: Variant) -> Number | None:
        """The objective's value for the variant's best schedule, if it has one."""
        return None if variant.best is None else self.objective.value_of(self.problem, variant.cost)

    def in_crew(self, name: str, change: int) -> Variant:
        """The variant with so many workers more in a crew."""
        found = (each for each in self.variants if (each.kind, each.name, each.change) == ("worker", name, change))
        return next(found, self.base)

    @property
    def _noise(self) -> int:
        return 0 if self.is_proven(self.base) else max(self._luck, abs(self.base.cost) * _LEAST_NOISE_PERCENT // 100)

    def _saving(self, variant: Variant) -> int:
        return 0 if variant.best is None else self.base.cost - variant.cost

    def gain(self, variant: Variant) -> Number | None:
        """How much less the objective is than in the shop as it is, if the variant has a schedule."""
        return None if variant.best is None else self.objective.value_of(self.problem, self._saving(variant))

    @property
    def noise_value(self) -> Number:
        """The gain up to which search alone may be the cause."""
        return self.objective.value_of(self.problem, self._noise)

    def utilisations(self) -> dict[Variant, float]:
        """How busy each variant's crew or workcenter is in the shop as it is."""
        if self.base.best is None:
            return {}
        problem, machines, workers = self.problem, Load(self.base.best), CrewLoad(self.base.best)
        crews = dict(zip(names_of(problem.shop.crews), map(workers.utilisation, problem.workers_in), strict=True))
        centers = dict(
            zip(names_of(problem.shop.workcenters), map(machines.utilisation, problem.machines_in), strict=True)
        )
        return {each: (crews if each.kind == "worker" else centers)[each.name] for each in self.variants}

    def is_clear(self, variant: Variant) -> bool:
        """Whether a variant gains more than a longer or luckier search of the shop as it is would."""
        if self.is_proven(self.base):
            return self._saving(variant) > 0
        return variant.is_checked and self._saving(variant) > self._noise

    def ranking(self) -> list[Variant]:
        """The additions: the clear gains first and the greatest first, and last those without a schedule."""
        additions = (variant for variant in self.variants if variant.change > 0)
        return sorted(additions, key=lambda each: (not self.is_clear(each), each.best is None, each.cost))


def advised_seconds(problem: Problem, busiest: int) -> int:
    """The least time limit, in whole tens, in which each run of a study can search a shop of this size."""
    shop, operations = problem.shop, len(problem.operations) - len(problem.past)
    additions = min(busiest, len(shop.workcenters)) * (2 if shop.calendars else 1) + len(shop.crews)
    runs = 1.5 * additions + len(shop.crews) + _SECOND_RUNS + 1  # half of them are checked
    return max(round(runs * operations * _SECONDS_PER_OPERATION / (1 - _FIRST_SHARE) / 10), 1) * 10


def gain_text(gain: Number | None, noise: Number, is_clear: bool) -> str:
    """What to make of an addition's gain."""
    if gain is None or is_clear:
        return "helps" if is_clear else "no figure"
    return "no gain found" if gain <= 0 else "may be search noise" if gain <= noise else "not checked"
