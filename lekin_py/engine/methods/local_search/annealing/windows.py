"""Time windows of a large schedule, each as a small shop of its own.

What comes before a window shows as releases and as the state of the machines. What comes after it shows as *outlets*,
which put a price on keeping that work waiting. That is an estimate, so a changed window is timed within the whole.
"""

from typing import cast

import numpy as np

from lekin_py.engine.core.kernels.arrays import Array, Table
from lekin_py.engine.core.kernels.tables import (
    EARLINESS,
    LATE,
    NEVER,
    TARDINESS,
    Choice,
    Criterion,
    OperationRow,
    TermRow,
)
from lekin_py.engine.methods.local_search.annealing import tuning
from lekin_py.engine.methods.local_search.annealing.kernels import loop
from lekin_py.engine.methods.local_search.annealing.kernels.prices import Delay, Wait, list_waits
from lekin_py.engine.methods.local_search.annealing.kernels.state import Outlet, Scope, new_state


def _spread(first: Array, end: Array) -> tuple[Array, Array]:
    """All numbers in some ranges, and for each the range that it is in."""
    owner = np.repeat(np.arange(len(first)), end - first)
    return np.arange(len(owner)) + (end - (end - first).cumsum())[owner], owner


class WholeSchedule:
    """A schedule with its times and the prices of delays, in `choices` that are sorted by time."""

    def __init__(self, scope: Scope, choices: Array, rng: np.random.Generator) -> None:
        self.scope, self.state, shop = scope, new_state(scope, rng), scope.shop
        self.softness = tuning.SOFTNESS * shop.typical_delay
        self.usual_price = float(np.mean(shop.term["factor"] if len(shop.term) else shop.weight_scale))
        """About what it costs to delay one job by a tick."""
        self.usual_price /= shop.typical_delay if shop.goal[0].measure == LATE else 1
        self.cost_of_a_delay = self.usual_price * shop.typical_delay
        further, terms = _spread(shop.term["sinks"], shop.term["sinks_end"])
        self.sinks = np.concatenate([shop.term["sink"], shop.arcs[further]])
        self.term_of_sink = np.concatenate([np.arange(len(shop.term)), terms])
        self._room = Wait.zeros(len(scope.free) + scope.operations + len(shop.arcs))
        self.try_out(choices)
        self.adopt(choices, [])

    def try_out(self, choices: Array) -> float:
        """Time another schedule, and give its energy. Then `adopt` it, or go on with this one."""
        loop.load(self.scope.shop, self.state, choices)
        return float(self.state.statistics[0].energy)

    def adopt(self, choices: Array, cuts: list[int]) -> None:
        """Take on the schedule that has been tried last. In sorting it, nothing crosses the positions `cuts`."""
        shop, state, count = self.scope.shop, self.state, self.scope.operations
        self.cost, self.energy = float(state.statistics[0].cost), float(state.statistics[0].energy)
        self.end, self.first_lot = state.end.copy(), state.first_lot.copy()
        self.setup_end = state.start + state.timing["setup"]
        self.values = self._values()
        delays = self._delays()
        self.waits = self._room[: list_waits(shop, state, delays, self.softness, self._room)]
        operations = choices["operation"][:count]
        leaders = state.node["leader"][operations]
        stretch = np.searchsorted(sorted(cuts), np.arange(count), "right")
        self.choices = choices.copy()
        self.choices["follows"][:count] = leaders != operations
        self.choices[:count] = self.choices[np.lexsort((state.position[leaders], delays["moment"][leaders], stretch))]
        self.position = np.full(len(self.end), -1)
        """By node, where its operation is in `choices`."""
        self.position[self.choices["operation"][:count]] = np.arange(count)
        self.position = self.position[shop.owner]
        critical = state.slope["flow"][self.choices["operation"][:count]] > 0
        self.last_critical = int(np.flatnonzero(critical)[-1]) if critical.any() else count - 1
        """The position after which nothing bears on the cost."""

    def _values(self) -> Array:
        """By term, how long after its reference the job is complete."""
        term = self.scope.shop.term
        completion = term["least"].copy()
        np.maximum.at(completion, self.term_of_sink, self.end[self.sinks])
        return completion - term["reference"]

    def _delays(self) -> Table[Delay]:
        """By node, what the goal and the locks make of a later end."""
        shop, delays = self.scope.shop, Delay.zeros(len(self.end))
        prices, leeways = np.zeros(len(shop.term)), np.zeros(len(shop.term))
        for measure, summed, first, end, _ in shop.goal.tolist():
            late, factor = self.values[first:end], np.maximum(shop.term["factor"][first:end], 1e-9)
            free = (factor * late).max(initial=-np.inf) / factor - late if not summed else np.maximum(-late, 0)
            free *= measure >= TARDINESS or not summed
            price = factor * np.exp(-free / self.softness)
            if measure == EARLINESS:
                price, free = 0, NEVER
            elif measure == LATE:
                price, free = price * (late <= 0) / self.softness, np.where(late > 0, NEVER, free)
            elif not summed:
                price /= max((price / factor).sum(), 1)
            prices[first:end], leeways[first:end] = price, np.minimum(free, NEVER)
        slack = (self.values + shop.term["reference"])[self.term_of_sink] - self.end[self.sinks]
        price, leeway = np.zeros(len(delays)), np.full(len(delays), NEVER)
        np.add.at(price, self.sinks, prices[self.term_of_sink] * np.exp(-slack / self.softness))
        allowed = leeways[self.term_of_sink] + slack + tuning.LEEWAY * shop.typical_delay
        np.minimum.at(leeway, self.sinks, allowed.astype(np.int64))
        locked = shop.lock["operation"]
        leeway[locked] = np.clip(shop.lock["end"] - self.end[locked], 0, leeway[locked])
        delays["price"], delays["leeway"] = price, leeway
        return delays


class Window:
    """The operations between two positions of a whole schedule: their `scope`, and their `choices` in its numbers."""

    def __init__(self, whole: WholeSchedule, first: int, end: int) -> None:
        self._whole, self.first, self.end = whole, first, end
        shop, count, rows = whole.scope.shop, whole.scope.operations, whole.choices
        operations = np.sort(rows["operation"][first:end]).astype(np.int64)
        own = shop.operation[operations]
        claims, first_claim = _spread(own["claims"], own["claims_end"])[0], len(shop.owner) - 1 - (len(rows) - count)
        self._nodes = nodes = np.concatenate([operations, np.arange(count, first_claim), claims, [len(shop.owner) - 1]])
        """By node of the window, that of the whole."""
        self._number = number = np.full(len(shop.owner), -1)
        number[nodes] = np.arange(len(nodes))
        self._rows = np.concatenate([np.arange(first, end), count + claims - first_claim])
        self.choices = rows[self._rows]
        self.choices["operation"] = number[self.choices["operation"]]
        table, free = shop.operation[nodes], whole.scope.free[nodes]
        own = table[: len(operations)]
        claim_counts = own["claims_end"] - own["claims"]
        own["claims_end"] = len(nodes) - 1 - len(claims) + claim_counts.cumsum()
        own["claims"] = own["claims_end"] - claim_counts
        arcs = self._routes(own)
        self._begin_rings(table, free)
        goal, term, sinks = self._goal(len(arcs))
        lock = shop.lock[number[shop.lock["operation"]] >= 0]
        lock["operation"] = number[lock["operation"]]
        part = shop._replace(
            operation=table,
            wait=shop.wait[nodes],
            owner=number[shop.owner[nodes]],
            claim=shop.claim[nodes],
            arcs=np.concatenate([arcs, sinks]),
            lock=lock,
            goal=goal,
            term=term,
        )
        self.scope = whole.scope._replace(shop=part, operations=len(operations), free=free, outlet=self._outlets())

    def _routes(self, own: Table[OperationRow]) -> Array:
        """The arcs within the window. Work that comes from before it becomes an arrival."""
        whole, shop = self._whole, self._whole.scope.shop
        arcs, owner = _spread(own["before"], own["arcs_end"])
        others, is_before = shop.arcs[arcs], arcs < own["after"][owner]
        is_inside = self._number[others] >= 0
        earlier, later = others[is_before & ~is_inside], owner[is_before & ~is_inside]
        giving = shop.operation[earlier]
        in_lots = (own["lot"][later] > 0) & (giving["lot"] > 0) & (giving["job"] == own["job"][later])
        last = whole.end[earlier] + shop.wait[earlier]
        arrival, last_lot = own["arrival"].copy(), own["last_lot"].copy()
        np.maximum.at(arrival, later, np.where(in_lots, whole.first_lot[earlier] + shop.wait[earlier], last))
        np.maximum.at(last_lot, later, last)
        own["arrival"], own["last_lot"] = arrival, last_lot * (last_lot > arrival)
        own["release"] = np.maximum(own["release"], arrival * (1 - own["is_ahead"]))
        own["is_ordinary"] &= own["last_lot"] == 0
        own["arcs_end"] = np.bincount(owner[is_inside], minlength=len(own)).cumsum()
        own["after"] = own["arcs_end"] - np.bincount(owner[is_inside & ~is_before], minlength=len(own))
        own["before"] = own["after"] - np.bincount(owner[is_inside & is_before], minlength=len(own))
        return self._number[others[is_inside]]

    def _crossing(self, position: int) -> Table[Wait]:
        """The waits of work from a position on for work before it, or for a ring's beginning."""
        waits, positions = self._whole.waits, self._whole.position
        crosses = (positions[waits["later"]] >= position) & (positions[waits["earlier"]] < position)
        return cast(Table[Wait], waits[np.flatnonzero(crosses)])

    def _lets_go(self, nodes: Array, rings: Array) -> Array:
        """When these nodes let go of their rings, or finish their work."""
        whole, shop = self._whole, self._whole.scope.shop
        is_setter = (rings >= whole.scope.operations + len(shop.machine)) & (shop.operation["has_setter"][nodes] > 0)
        return np.where(is_setter, whole.setup_end[nodes], whole.end[shop.owner[nodes]])

    def _begin_rings(self, table: Table[OperationRow], free: Array) -> None:
        """Give the machines and resources the state in which the work before the window leaves them."""
        whole, shop, count = self._whole, self._whole.scope.shop, self._whole.scope.operations
        before, claims = whole.choices[: self.first], whole.choices[count:]
        claims = claims[whole.position[claims["operation"]] < self.first]
        claims = claims[np.argsort(whole.position[claims["operation"]], kind="stable")]
        last = np.full(len(shop.owner), -1)
        last[count + shop.mode["machine"][before["mode"]]] = before["operation"]
        for held in (before[before["worker"] >= 0], claims):
            last[count + len(shop.machine) + held["worker"]] = held["operation"]
        rings = np.flatnonzero(last >= 0)
        free[self._number[rings]] = self._lets_go(last[rings], rings)
        table["column"][self._number[rings]] = shop.operation["column"][last[rings]]

    def _goal(self, first_arc: int) -> tuple[Table[Criterion], Table[TermRow], Array]:
        """The goal with the terms of the jobs that have a sink in the window, and their further sinks."""
        whole, shop, sinks = self._whole, self._whole.scope.shop, self._number[self._whole.sinks]
        term, goal, least = shop.term.copy(), shop.goal.copy(), shop.term["least"].copy()
        np.maximum.at(least, whole.term_of_sink[sinks < 0], whole.end[whole.sinks[sinks < 0]])
        by_term = np.flatnonzero(sinks >= 0)[np.argsort(whole.term_of_sink[sinks >= 0], kind="stable")]
        kept, firsts, counts = np.unique(whole.term_of_sink[by_term], return_index=True, return_counts=True)
        term["least"], outside = least, np.where(term["factor"] > 0, term["factor"] * whole.values, 0.0)
        outside[kept] = -np.inf
        for row in goal:
            if not row.summed and row.measure != EARLINESS:
                row.settled = outside[row.terms : row.terms_end].max(initial=row.settled)
        term = term[kept]
        term["sink"], term["sinks"] = sinks[by_term[firsts]], first_arc + firsts + 1
        term["sinks_end"] = first_arc + firsts + counts
        goal["terms"], goal["terms_end"] = (
            np.searchsorted(kept, goal["terms"]),
            np.searchsorted(kept, goal["terms_end"]),
        )
        return goal, term, sinks[by_term]

    def _outlets(self) -> Table[Outlet]:
        """An outlet for each wait of later work. A price below the usual one counts as so much more slack."""
        whole, shop, waits = self._whole, self._whole.scope.shop, self._crossing(self.end)
        waits = waits[(waits["ring"] >= 0) | (self._number[waits["earlier"]] >= 0)]
        earlier, ring, outlet = waits["earlier"], waits["ring"], Outlet.zeros(len(waits))
        outlet["node"] = self._number[np.where(ring >= 0, ring, earlier)]
        outlet["column"] = shop.operation["column"][waits["later"]]
        number = ring - whole.scope.operations
        machine = shop.machine[np.clip(number, 0, len(shop.machine) - 1)]
        has_changeover = (number >= 0) & (number < len(shop.machine)) & (machine["columns"] > 0)
        cell = machine["changeovers"] + shop.operation["column"][earlier] * machine["columns"] + outlet["column"]
        own = np.maximum(waits["price"] ** (1 - tuning.CAUTION) * waits["exposure"] ** tuning.CAUTION, 1e-300)
        price = np.maximum(own, whole.usual_price)
        reach = 8 * whole.softness
        spare = np.log(price / own)
        slack = waits["slack"] + np.minimum(whole.softness * spare, waits["leeway"] + reach)
        lets_go = self._lets_go(earlier, ring) + shop.changeovers[cell * has_changeover]
        outlet["free_until"], outlet["stiffness"] = lets_go + slack - reach, price / (8 * reach**7)
        outlet["wall"] = lets_go + waits["slack"] + waits["leeway"] - outlet["free_until"]
        outlet["beyond_wall"] = tuning.PRICE_BEYOND_THE_LEEWAY * whole.usual_price
        return outlet

    def within_whole(self, choices: Table[Choice]) -> Array:
        """The whole schedule as it is now, with these choices for the window."""
        whole, own = self._whole.choices.copy(), choices.copy()
        own["operation"] = self._nodes[own["operation"]]
        whole[self._rows] = own
        return whole
