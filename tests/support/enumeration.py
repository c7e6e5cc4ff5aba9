"""Every possible schedule of a tiny shop, holds aside, timed and priced by the checker's rules alone.

Schedules grow by one batch at a time, so none has a cycle. Partial ones that leave the shop in the same state are kept
once, which also passes over those that only swap like workers or like tools.
"""

from collections import defaultdict
from functools import cached_property
from itertools import combinations, product
from typing import NamedTuple

from lekin_py import JobOrder, MachineOrder, Schedule, Step, ToolOrder, WorkerOrder
from lekin_py.model.objectives import OBJECTIVES, Measure
from lekin_py.model.timing.locks import locks_of
from tests.support.checker import Rules

REGULAR_OBJECTIVES = [name for name, objective in OBJECTIVES.items() if objective.measure is not Measure.EARLINESS]


def all_plans(shop, start=None):
    """A `Plan` for each timing that some sequences have, which keep the locks and the now line of a timetable."""
    assumed = start and start.problem.assumed
    begun = {o: start.problem.past[o][:4] for o in (assumed.facts if assumed else ())}
    enumeration = _Enumeration(shop, (locks_of(start) if start else {}) | begun, assumed.now if assumed else 0)
    plans = {(frozenset(end.slots.items()), end.total_setup): end for end in enumeration.complete()}
    return [Plan(enumeration, end) for end in plans.values()]


def least_cost(plans, objective):
    return min(plan.cost(objective) for plan in plans)


class Plan:
    """A timed schedule. `machine`, `start` and `end` are by operation, in numbers and ticks as in a `Timetable`."""

    def __init__(self, rules, state):
        self.rules, self.slots, self.total_setup, self.steps = rules, state.slots, state.total_setup, state.steps
        slots, places = [self.slots[key] for key in rules.operations], list(rules.machines)
        self.machine = [places.index(slot.place) for slot in slots]
        self.start, self.end = [slot.start for slot in slots], [slot.end for slot in slots]

    @cached_property
    def values(self):
        return self.rules.values(self.slots, self.total_setup)

    @cached_property
    def maintenance_delay(self):
        return self.rules.maintenance_delay(self.slots)

    def cost(self, objective):
        """What a method minimises, in the shop's unit."""
        return round(self.values[objective] + self.maintenance_delay, 6)

    def idle_time(self, workcenter):
        """Of a workcenter's machines, in the shop's unit: each one's last end, less its setups and runs."""
        last, busy = {}, 0
        for keys, _ in self.steps:
            if (slot := self.slots[keys[0]]).place[0] == workcenter:
                last[slot.place] = max(last.get(slot.place, 0), slot.end)
                busy += slot.setup + max(self.rules.run(key, slot.place, slot.worker) for key in keys)
        return (sum(last.values()) - busy) / self.rules.per_unit

    @property
    def schedule(self):
        """Its sequences, without holds and locks."""
        machines, held = defaultdict(list), {kind: defaultdict(list) for kind in ("worker", "tool", "job")}
        for keys, resources in self.steps:
            machines[self.slots[keys[0]].place] += [Step(*key, batched=key != keys[0]) for key in keys]
            for key, (kind, name) in resources:
                held[kind][name].append(key)
        return Schedule(
            [MachineOrder(*place, steps) for place, steps in machines.items()],
            [WorkerOrder(name, keys) for name, keys in held["worker"].items()],
            tools=[ToolOrder(*name, keys) for name, keys in held["tool"].items()],
            jobs=[JobOrder(name, [key[1] for key in keys]) for name, keys in held["job"].items()],
        )


class _State(NamedTuple):
    slots: dict
    machines: dict
    """By place, when it is free and what it is set up for."""
    free: dict
    """By (kind, name) of a resource that has been used, when it is free."""
    total_setup: int
    steps: tuple


class _Enumeration(Rules):
    def __init__(self, shop, locks, now):
        super().__init__(shop)
        keys, places, workers = list(self.operations), list(self.machines), [*self.crew_of, None]
        self.now = now
        self.locks = {keys[o]: (places[m], workers[w], start, end) for o, (m, w, start, end) in locks.items()}
        self.tools = {tool.id: [("tool", (tool.id, n + 1)) for n in range(tool.count)] for tool in shop.tools}
        self.pool = {single: tool for tool, singles in self.tools.items() for single in singles}
        named = {worker for _, worker, _, _ in self.locks.values()}
        for name, crew in self.crew_of.items():
            self.pool["worker", name] = crew.id, name if name in named or name in crew.away else None

    def complete(self):
        machines = {place: self.outset(place) for place in self.machines}
        by_size = [{} for _ in range(len(self.operations) + 1)]
        by_size[len(self.reported)][None] = _State(self.reported, machines, self.held_by_running_work(), 0, ())
        for states in by_size[:-1]:
            for state in states.values():
                for new in self.successors(state):
                    by_size[len(new.slots)].setdefault(self.essence(new), new)
        return by_size[-1].values()

    def essence(self, state):
        """All that matters for what can follow."""
        free = sorted((str(self.pool.get(resource, resource)), time) for resource, time in state.free.items())
        slots = (
            (key, *slot._replace(worker=self.pool.get(("worker", slot.worker)))) for key, slot in state.slots.items()
        )
        return frozenset(slots), tuple(state.machines.values()), tuple(free), state.total_setup

    def successors(self, state):
        done = state.slots.keys()
        ready = [key for key in self.operations if key not in done and all(k in done for k in self.waits_for(key))]
        for place, machine in self.machines.items():
            here = [key for key in ready if self.operations[key].workcenter == place[0]]
            for size in range(1, min(machine.capacity, len(here)) + 1):
                for keys in combinations(here, size):
                    if self.fits(keys, place):
                        arrivals = tuple(self.arrivals(key, place, state.slots) for key in keys)
                        for resources in product(*self.choices(state, keys)):
                            yield from self.placed(state, keys, place, resources, arrivals)

    def choices(self, state, keys):
        """For each resource that a batch needs, the (key, resource) pairs that make a difference."""
        for key in keys:
            operation = self.operations[key]
            staff = [("worker", name) for name, crew in self.crew_of.items() if crew.id in (operation.crews or ())]
            own_job = [("job", key[0])] * self.jobs[key[0]].any_order
            for singles in filter(None, (staff, *map(self.tools.get, operation.tools), own_job)):
                unlike = {(self.pool.get(single), state.free.get(single, 0)): single for single in reversed(singles)}
                yield [(key, single) for single in unlike.values()]

    def placed(self, state, keys, place, resources, arrivals):
        """The state after one more batch, unless that runs out of open time or breaks a lock."""
        worker = next((name for _, (kind, name) in resources if kind == "worker"), None)
        locks = [self.locks[key] for key in keys if key in self.locks]
        hold = max((start for _, _, start, _ in locks), default=0)
        has_started = len(locks) == len(keys) and hold < self.now
        free, family = state.machines[place]
        earliest = max(free, hold, 0 if has_started else self.now, *(state.free.get(each, 0) for _, each in resources))
        slot = self.slot(keys, place, worker, family, earliest, arrivals, has_started)
        if slot is None or any(
            lock[:3] != slot[:3] or slot.end > lock[3] or (slot.end < lock[3] and has_started) for lock in locks
        ):
            return
        left = {} if self.centers[place[0]].unlimited else {place: (slot.end, self.operations[keys[0]].family)}
        freed = {each: self.worker_free(key, slot) if each[0] == "worker" else slot.end for key, each in resources}
        yield _State(
            state.slots | dict.fromkeys(keys, slot),
            state.machines | left,
            state.free | freed,
            state.total_setup + slot.setup,
            (*state.steps, (keys, resources)),
        )
