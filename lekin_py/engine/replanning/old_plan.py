"""An old plan: what an earlier schedule says about each operation of the shop as it is now."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from lekin_py.engine.replanning.renumbering import Renumbering
from lekin_py.model.facts import Assumed
from lekin_py.model.problem import NONE, Problem
from lekin_py.model.sequences import Batch
from lekin_py.model.timing.now_line import is_tenable
from lekin_py.model.timing.timetable import Timetable


class OldPlace(NamedTuple):
    """Where and when an operation was planned. A machine or worker that can no longer run it is NONE."""

    machine: int
    worker: int
    start: int
    end: int
    turn: int
    """Its rank among all operations, by start."""
    batch: Batch
    """The operations that ran together, itself included."""
    resources: tuple[int, ...] = ()
    """All that it held, as far as that is known."""


@dataclass(frozen=True)
class OldPlan:
    """An earlier schedule in the numbers and ticks of `problem`. New operations have none of the `places`.

    `holds` and `locked` are those that the refitted `Sequences` shall have.
    """

    problem: Problem
    places: Mapping[int, OldPlace]
    holds: Mapping[int, int] = field(default_factory=dict)
    locked: frozenset[int] = frozenset()
    own_holds: Mapping[int, int] = field(default_factory=dict)
    """The holds that the planner had set. Any other of the `holds` is the program's."""

    def can_stay(self, operation: int) -> bool:
        """Whether an old operation still has its machine, and its worker if it needs one."""
        place, needs_worker = self.places[operation], bool(self.problem.crews[operation])
        return place.machine != NONE and (place.worker != NONE or not needs_worker)


def still_allowed(problem: Problem, operation: int, machine: int, worker: int) -> tuple[int, int]:
    """The machine and the worker, with NONE for one that cannot run the operation."""
    machine = machine if machine in problem.eligible[operation] else NONE
    return machine, worker if worker != NONE and problem.can_staff(operation, machine, worker) else NONE


def old_plan_of(old: Timetable, numbers: Renumbering | None = None, problem: Problem | None = None) -> OldPlan:
    """A timetable as an old plan: for the changed shop that `numbers` lead to, or else for its own.

    It keeps its now line and what it has assumed, unless `problem` gives that shop with another. Locks and holds that
    lie before now have lapsed.
    """
    numbers = numbers or Renumbering(old.problem, old.problem)
    problem = problem or numbers.new.assuming(_assumed_in(old.problem, numbers))
    new, ticks, places = numbers.operations, numbers.ticks, dict[int, OldPlace]()
    past, assumed = old.problem.past, old.problem.assumed.facts if old.problem.assumed else {}
    reported = sorted((o for o, fact in past.items() if fact.is_reported), key=old.start.__getitem__)
    begun = (operation for operation in (*reported, *assumed) if operation == past[operation].batch[0])
    for leader in (*begun, *old.by_start):
        batch = tuple([new[o] for o in old.links.batch[leader] if new[o] != NONE])
        machine, start, end = numbers.machines[old.machine[leader]], ticks(old.start[leader]), ticks(old.end[leader])
        worker = NONE if old.worker[leader] == NONE else numbers.resources[old.worker[leader]]
        for was in (member for member in old.links.batch[leader] if new[member] != NONE):
            held = tuple([numbers.resources[resource] for resource in old.links.held[was]])
            places[new[was]] = OldPlace(
                *still_allowed(problem, new[was], machine, worker), start, end, len(places), batch, held
            )
    holds = {new[o]: ticks(hold) for o, hold in old.sequences.holds.items() if new[o] != NONE}
    own = {new[o]: holds[new[o]] for o in old.sequences.without_program_holds().holds if new[o] != NONE}
    plan = with_current_locks(problem, places, holds, {new[o] for o in old.sequences.locked} - {NONE})
    return replace(plan, own_holds=own)


def with_current_locks(
    problem: Problem, places: Mapping[int, OldPlace], holds: Mapping[int, int], locked: Collection[int]
) -> OldPlan:
    """An old plan without the holds and locks of work that has begun, or that should have by now."""
    lapsed = {*problem.past, *(operation for operation, hold in holds.items() if hold < problem.now)}
    return OldPlan(problem, places, {o: t for o, t in holds.items() if o not in lapsed}, frozenset(locked) - lapsed)


def _assumed_in(old: Problem, numbers: Renumbering) -> Assumed | None:
    """A problem's now line in the changed shop, less the work that is reported there or has lost its machine."""
    if old.assumed is None:
        return None
    new, ticks, resources = numbers.operations, numbers.ticks, numbers.resources
    reported = numbers.new.assuming(None).past
    kept = {
        o: fact
        for o, fact in old.past.items()
        if not fact.is_reported and new[o] != NONE and new[o] not in reported and numbers.machines[fact.machine] != NONE
    }
    # Rounding to fewer decimals must not put a start of the past at now.
    now = max([ticks(old.now), *(ticks(fact.start) + 1 for fact in kept.values())])
    facts = {
        new[o]: fact._replace(
            machine=numbers.machines[fact.machine],
            worker=NONE if fact.worker == NONE else resources[fact.worker],
            batch=tuple(new[mate] for mate in fact.batch if mate in kept),
            tools=_tools_in(numbers.new, new[o], [resources[tool] for tool in fact.tools]),
            since=now,
            start=ticks(fact.start),
            end=ticks(fact.end),
            setup=ticks(fact.setup),
            left=ticks(fact.left),
        )
        for o, fact in kept.items()
    }
    return Assumed(now, facts) if is_tenable(numbers.new, now, (fact.start for fact in facts.values())) else None


def _tools_in(problem: Problem, operation: int, held: Collection[int]) -> tuple[int, ...]:
    """One of each tool that an operation needs: the one that it held, if that is still there."""
    return tuple(next((tool for tool in held if tool in pool), pool.start) for pool in problem.tools[operation])
