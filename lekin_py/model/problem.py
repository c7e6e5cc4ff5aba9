"""A shop as the algorithms see it: its parts in numbers, what has happened so far, and what that leaves to plan."""

from collections.abc import Mapping
from typing import NamedTuple

from frozendict import frozendict

from lekin_py.model.facts import Assumed, Fact, reported_facts, timed_facts
from lekin_py.model.graphs import reversed_arcs
from lekin_py.model.shop.parts import NOTHING, State
from lekin_py.model.shop.shop import Shop
from lekin_py.model.shop_index import NONE as NONE
from lekin_py.model.shop_index import Resource as Resource
from lekin_py.model.shop_index import ShopIndex


class Carryover(NamedTuple):
    """What work that has been left out of a shop still means for the rest, where the shop itself cannot say it."""

    weight_scale: int = 1
    costs: Mapping[str, int] = NOTHING
    """By objective, the cost of the jobs and setups that are left out, if it counts any."""
    resource_available: Mapping[tuple[str, str, int], int] = NOTHING
    """By a resource's kind, owner and number, until when it is held."""
    last_lot: Mapping[int, int] = NOTHING
    """By operation, when its last transfer lot arrives."""
    least_completion: Mapping[int, int] = NOTHING
    """By job, when work ends that none of its remaining operations waits for."""


NO_CARRYOVER = Carryover()


class Problem(ShopIndex):
    """A shop in numbers, as it stands at `now`. Times are in ticks.

    The operations in `past` have begun. They are in no sequence, and the others are *open*. Methods never see them, as
    they are given a `Remainder`.
    """

    def __init__(self, shop: Shop, carryover: Carryover = NO_CARRYOVER) -> None:
        super().__init__(shop, carryover.weight_scale)
        self.carryover = carryover
        self._reported = frozendict(reported_facts(self))
        self._index_past(None)

    def assuming(self, assumed: Assumed | None) -> "Problem":
        """The same shop with another now line, or with nothing but its reports."""
        if assumed == self.assumed:
            return self
        other = object.__new__(Problem)
        vars(other).update(vars(self), _is_sealed=False)
        other._index_past(assumed)
        return other

    def _index_past(self, assumed: Assumed | None) -> None:
        self.assumed = assumed
        self.now: int = assumed.now if assumed else self.ticks(self.shop.now)
        """No open operation starts sooner."""
        facts = {**self._reported, **assumed.facts} if assumed else self._reported
        self.past: Mapping[int, Fact] = frozendict(timed_facts(self, facts))
        """By operation, in the order of their ends."""
        starts = zip(self.own_release, self.sets_up_ahead, strict=True)
        self.earliest = tuple([self.now if ahead or time < self.now else time for time, ahead in starts])
        """By operation, it cannot start sooner: now, and its release unless it is set up ahead."""
        self.predecessors = self._awaited() if self.past else self.route_before
        """By operation, those that it waits for. One that has begun waits for none."""
        self.successors = reversed_arcs(self.predecessors)
        self._index_outset()
        self._seal()

    def _awaited(self) -> tuple[tuple[int, ...], ...]:
        """An operation that has begun passes on what it should have waited for, as far as that is still to arrive."""
        past, awaited = self.past, list(self.route_before)
        passed_on: dict[int, list[int]] = {}
        for operation in self.route_order:
            inherited = [o for earlier in awaited[operation] if earlier in past for o in passed_on[earlier]]
            if inherited:
                awaited[operation] = tuple(dict.fromkeys((*awaited[operation], *inherited)))
            if operation in past:
                pending = (o for o in awaited[operation] if o not in past or past[o].end + self.wait[o] > self.now)
                passed_on[operation], awaited[operation] = list(pending), ()
        return tuple(awaited)

    def _index_outset(self) -> None:
        """The state in which open work finds the machines and resources."""
        available = [self.ticks(machine.available) for machine in self.machines]
        family = [NONE if m.family is None else self.family_numbers[m.family] for m in self.machines]
        held = [self.carryover.resource_available.get(resource[:3], 0) for resource in self.resources]
        for operation, fact in self.past.items():
            if not self.is_unlimited[fact.machine]:
                available[fact.machine] = max(available[fact.machine], fact.end)
                family[fact.machine] = self.family[operation]
            if fact.end > self.now:
                for resource in fact.tools:
                    held[resource] = max(held[resource], fact.end)
                if fact.worker != NONE:
                    held[fact.worker] = max(held[fact.worker], fact.worker_end)
        self.available, self.first_family = tuple(available), tuple(family)
        """By machine, when it is free for open work, and the family that it is then set up for."""
        self.resource_available = tuple(held)
        """By resource, when running work lets go of it."""

    @property
    def has_now(self) -> bool:
        """Whether time has begun to pass, so that there is a now line."""
        return bool(self.now or self.past or self.assumed)

    def state(self, operation: int) -> State:
        """Whether an operation is open, running or finished at now."""
        if (fact := self.past.get(operation)) is None:
            return "open"
        return "running" if fact.end > self.now else "finished"

    def idle_from(self, machine: int) -> int:
        """From when a machine's idle time counts: time 0, or once there is a past, when that lets go of it."""
        return max(self.available[machine], self.now) if self.now else 0
