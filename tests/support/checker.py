"""The timing rules written again, tick by tick from the shop's own fields, with none of the product's code.

`Rules` tries one tick after another until every rule holds. `assert_feasible` holds a result to them, and
`enumeration` times all schedules of a tiny shop with them. An operation's *key* is its job's id and its own, and a
machine's *place* is its workcenter's id and its own.
"""

from bisect import bisect_left
from collections import Counter
from datetime import datetime, timedelta
from fractions import Fraction
from functools import cache
from itertools import pairwise
from math import ceil, floor
from typing import NamedTuple

import pytest

DAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
SECONDS = {"second": 1, "minute": 60, "hour": 3600, "day": 86400}


def assert_feasible(shop, result):
    """Every rule holds, nothing could start a tick sooner, and the objective values are right."""
    Checker(shop, result).check()


class Slot(NamedTuple):
    """Where, with whom and when an operation is done, in ticks."""

    place: tuple[str, str]
    worker: str | None
    start: int
    setup: int
    end: int


class Hours:
    """Open ticks, counted one by one. From the tick `settled` on, each `week` is like the last."""

    def __init__(self, is_open, settled, week):
        self.is_open, self.settled, self.week, self.counts = cache(is_open), settled, week, [0]

    def before(self, tick):
        while len(self.counts) <= tick:
            self.counts.append(self.counts[-1] + self.is_open(len(self.counts) - 1))
        return self.counts[tick]

    def end_of(self, start, work):
        """When work that may begin at `start` is done; None if it never is."""
        if not work or start is None:
            return start
        goal = self.before(start) + work
        while self.counts[-1] < goal:
            last = len(self.counts) - 1
            if last >= self.settled + self.week and self.counts[last] == self.counts[last - self.week]:
                return None
            self.before(last + goal - self.counts[-1])
        return bisect_left(self.counts, goal)

    def next_open(self, tick):
        end = self.end_of(tick, 1)
        return end and end - 1


class Rules:
    def __init__(self, shop):
        self.shop, self.per_unit = shop, 10**shop.time.decimals
        self.centers = {center.id: center for center in shop.workcenters}
        self.machines = {(center.id, m.id): m for center in shop.workcenters for m in center.machines}
        self.crew_of = {f"{crew.id}.{number + 1}": crew for crew in shop.crews for number in range(crew.size)}
        self.jobs = {job.id: job for job in shop.jobs}
        self.operations = {(job.id, o.id): o for job in shop.jobs for o in job.operations}
        for name in ("ticks", "on_calendar", "hours", "run", "waits_for", "setup", "slot"):
            setattr(self, name, cache(getattr(self, name)))
        self.reported_at = self.ticks(shop.now)
        begun = {key: o.progress for key, o in self.operations.items() if o.progress and o.progress.machine}
        self.reported = {key: self.reported_slot(key, report) for key, report in begun.items()}
        self.running = [key for key, report in begun.items() if report.end is None]

    def reported_slot(self, key, report):
        place, start = (self.operations[key].workcenter, report.machine), self.ticks(report.start)
        if report.end is not None:
            return Slot(place, report.worker, start, 0, self.ticks(report.end))
        left = self.run(key, place, report.worker)
        end = self.hours_for(key, place, report.worker)[1].end_of(self.reported_at, left)
        return Slot(place, report.worker, start, 0, end or self.reported_at + left)

    def outset(self, place):
        """When a machine is free for the work that is not reported, and what it is then set up for."""
        machine, slots = self.machines[place], self.reported
        here = [key for key, slot in slots.items() if slot.place == place and not self.centers[place[0]].unlimited]
        if not here:
            return max(self.ticks(machine.available), self.reported_at), machine.family
        last = max(reversed(here), key=lambda key: (slots[key].end, slots[key].start))
        return max(self.ticks(machine.available), self.reported_at, slots[last].end), self.operations[last].family

    def held_by_running_work(self):
        """By (kind, name) of a resource, until when. Running work has the first ones of several like tools."""
        held, taken = {}, Counter()
        for key in self.running:
            slot = self.reported[key]
            if slot.worker and not self.has_setter(key):
                held["worker", slot.worker] = slot.end
            if self.jobs[key[0]].any_order:
                held["job", key[0]] = max(held.get(("job", key[0]), 0), slot.end)
            for tool in self.operations[key].tools:
                taken[tool] += 1
                held["tool", (tool, taken[tool])] = slot.end
        return held

    def ticks(self, number):
        return int(Fraction(str(number)) * self.per_unit)

    def moment(self, tick):
        seconds = tick * SECONDS[self.shop.time.unit] / self.per_unit
        return datetime.fromisoformat(self.shop.time.origin) + timedelta(seconds=seconds)

    def on_calendar(self, name, tick):
        calendar, moment = next(each for each in self.shop.calendars if each.id == name), self.moment(tick)
        for periods, verdict in ((calendar.open, True), (calendar.closed, False)):
            if any(datetime.fromisoformat(a) <= moment < datetime.fromisoformat(b) for a, b in periods):
                return verdict
        clock = moment.isoformat()[11:16]
        today, yesterday = (calendar.week.get(DAYS[moment.weekday() - back], ()) for back in (0, 1))
        return any(a <= clock and (clock < b or b <= a) for a, b in today) or any(clock < b <= a for a, b in yesterday)

    def hours(self, place, worker=None):
        """The ticks in which a machine is open and a worker is there. Either may be None."""
        machine, crew = self.machines.get(place), self.crew_of.get(worker)
        absences = [*(machine.down if machine else ()), *(crew.away.get(worker, ()) if crew else ())]
        absences = [(self.ticks(start), self.ticks(end)) for start, end in absences]
        calendars = [c for c in self.shop.calendars if any(each and each.calendar == c.id for each in (machine, crew))]
        ends, week = [end for _, end in absences], 1
        if calendars:
            zero, tick = self.moment(0), self.moment(1) - self.moment(0)
            dates = [datetime.fromisoformat(end) for c in calendars for _, end in (*c.closed, *c.open)]
            ends, week = ends + [ceil((date - zero) / tick) for date in dates], timedelta(weeks=1) // tick

        def is_open(tick):
            return all(self.on_calendar(c.id, tick) for c in calendars) and not any(a <= tick < b for a, b in absences)

        return Hours(is_open, max([0, *ends]), week)

    def hours_for(self, key, place, worker):
        """Those of an operation's setup, and those of its run."""
        return self.hours(place, worker), self.hours(place, None if self.has_setter(key) else worker)

    def has_setter(self, key):
        return self.operations[key].attended == "setup"

    def run(self, key, place, worker):
        operation, crew = self.operations[key], worker and self.crew_of[worker].id
        if operation.progress and operation.progress.left:
            return self.ticks(operation.progress.left)
        times = (operation.crews or {}).get(crew), (operation.machines or {}).get(place[1]), operation.time, 0
        piece = Fraction(str(next(time for time in times if time is not None)))
        run = piece * self.jobs[key[0]].quantity * self.per_unit / Fraction(str(self.machines[place].speed))
        return (floor(run) if run % 1 < run / 10**14 else ceil(run)) + self.ticks(operation.fixed_time)

    def setup(self, keys, place, family):
        own = self.machines[place].setups
        changeovers = self.centers[place[0]].setups if own is None else own
        changeover = changeovers.get(family, {}).get(self.operations[keys[0]].family, 0)
        return self.ticks(changeover) + max(self.ticks(self.operations[key].setup) for key in keys)

    def waits_for(self, key):
        """The operations that come first: in its own job, all of the jobs that it needs, and what any of
        those should have waited for if it is reported."""
        job, operation = self.jobs[key[0]], self.operations[key]
        ids = [each.id for each in job.operations]
        listed_before = [] if job.any_order else ids[: ids.index(key[1])][-1:]
        own = [(job.id, name) for name in (listed_before if operation.after is None else operation.after)]
        direct = own + [(other, each.id) for other in operation.needs for each in self.jobs[other].operations]
        return direct + [passed for other in direct if other in self.reported for passed in self.waits_for(other)]

    def fits(self, keys, place):
        """Whether these operations may be on a machine together."""
        members, machine = [self.operations[key] for key in keys], self.machines[place]
        loose = [job for job, _ in keys if self.jobs[job].any_order]
        return (
            all(m.workcenter == place[0] and (m.machines is None or machine.id in m.machines) for m in members)
            and len({member.family for member in members}) == 1
            and sum(member.size if machine.capacity > 1 else 1 for member in members) <= machine.capacity
            and len(set(loose)) == len(loose)
        )

    def share(self, key, place):
        """How much of its job an operation takes and gives at a time."""
        job = self.jobs[key[0]]
        if self.operations[key].fixed_time or self.machines[place].capacity > 1:
            return 1
        return min(1, Fraction(job.transfer_lot or job.quantity, job.quantity))

    def arrivals(self, key, place, slots):
        """When an operation has the work to begin with, and when the last of any transfer lots comes, or else None."""
        first, lasts = max(self.ticks(self.jobs[key[0]].release), self.ticks(self.operations[key].release or 0)), []
        for earlier in self.waits_for(key):
            slot, wait = slots[earlier], self.operations[earlier].wait
            wait, made = self.ticks(self.centers[slot.place[0]].wait if wait is None else wait), slot.end
            share = max(self.share(key, place), self.share(earlier, slot.place)) if earlier[0] == key[0] else 1
            if share < 1 and earlier in self.running:
                made = -wait
                lasts.append(slot.end + wait)
            elif share < 1 and earlier not in self.reported:
                setting, running = self.hours_for(earlier, slot.place, slot.worker)
                begins = max(setting.end_of(slot.start, slot.setup), self.arrivals(earlier, slot.place, slots)[0])
                made = running.end_of(begins, ceil(share * self.run(earlier, slot.place, slot.worker)))
                lasts.append(slot.end + wait)
            first = max(first, made + wait)
        return first, max(lasts, default=None)

    def is_set_up_ahead(self, key, place, worker):
        return self.centers[place[0]].setup_ahead and self.run(key, place, worker) > 0

    def slot(self, keys, place, worker, family, earliest, arrivals, has_started=False):
        """The first slot from `earliest` on that breaks no rule, given each member's `arrivals`; None if there is none.

        Work that has started stays at `earliest`. It may pause, and waits on its machine for what is late.
        """
        setting, running = self.hours_for(keys[0], place, worker)
        setup, run = self.setup(keys, place, family), max(self.run(key, place, worker) for key in keys)
        is_unbroken = any(self.operations[key].unbroken for key in keys) and not has_started
        start_from, run_from, last_lot = earliest, 0, None
        for key, (first, last) in zip(keys, arrivals, strict=True):
            if self.is_set_up_ahead(key, place, worker):
                run_from = max(run_from, first)
            else:
                start_from = max(start_from, first)
            last_lot = last if last is not None else last_lot
        lot = ceil(self.share(keys[0], place) * run)
        hopeless = max(setting.settled, start_from, run_from, last_lot or 0) + 2 * setting.week
        for start in range(start_from, hopeless):
            if setup + run and not setting.is_open(start):
                continue
            if (end := running.end_of(set_up := setting.end_of(start, setup), run)) is None:
                return None
            if (
                (not run_from or running.next_open(set_up) >= run_from)
                and (last_lot is None or (end >= last_lot and running.before(end) - running.before(last_lot) >= lot))
                and (not is_unbroken or end - start == setup + run)
            ):
                if has_started and setup + run:
                    return Slot(place, worker, setting.next_open(earliest), setup, end)
                return Slot(place, worker, start, setup, end)
        return None

    def worker_free(self, key, slot):
        return self.hours(slot.place, slot.worker).end_of(slot.start, slot.setup) if self.has_setter(key) else slot.end

    def completions(self, slots):
        """By job, in the shop's unit."""
        return {job.id: max(slots[job.id, o.id].end for o in job.operations) / self.per_unit for job in self.shop.jobs}

    def maintenance_delay(self, slots):
        ends = self.completions(slots)
        return sum(job.weight * max(0, ends[job.id] - job.due) for job in self.shop.jobs if job.maintenance)

    def values(self, slots, total_setup):
        ends, jobs = self.completions(slots), [job for job in self.shop.jobs if not job.maintenance]
        lateness = [(job.weight, round(ends[job.id] - job.due, 6)) for job in jobs if job.due is not None]
        tardy = [(weight, late) for weight, late in lateness if late > 0]
        early = [-late for _, late in lateness if late < 0]
        return {
            "makespan": max([ends[job.id] for job in jobs], default=0),
            "max-lateness": max([late for _, late in lateness], default=0),
            "max-weighted-lateness": max([weight * late for weight, late in lateness], default=0),
            "max-tardiness": max([late for _, late in tardy], default=0),
            "max-earliness": max(early, default=0),
            "late-jobs": len(tardy),
            "weighted-late-jobs": sum(weight for weight, _ in tardy),
            "total-completion": sum(ends[job.id] for job in jobs),
            "weighted-completion": sum(job.weight * ends[job.id] for job in jobs),
            "weighted-flow": sum(job.weight * (ends[job.id] - job.release) for job in jobs),
            "total-tardiness": sum(late for _, late in tardy),
            "weighted-tardiness": sum(weight * late for weight, late in tardy),
            "total-earliness": sum(early),
            "total-setup": total_setup / self.per_unit,
        }


class Checker(Rules):
    def __init__(self, shop, result):
        super().__init__(shop)
        self.result, self.schedule = result, result.schedule
        self.slots = {
            (r.job, r.operation): Slot((r.workcenter, r.machine), r.worker, *map(self.ticks, (r.start, r.setup, r.end)))
            for r in result.operations
        }
        self.resources_free = dict.fromkeys(self.slots, 0)
        self.unchecked = set(self.slots) - self.reported.keys()
        self.held = self.held_by_running_work()

    def check(self):
        assert len(self.slots) == len(self.result.operations)
        assert self.slots.keys() == self.operations.keys()
        assert {key: self.slots[key] for key in self.reported} == self.reported
        self.check_workers()
        self.check_tools()
        self.check_jobs_in_any_order()
        total_setup = sum(map(self.check_machine, self.schedule.machines))
        assert not self.unchecked
        assert dict(self.result.values) == pytest.approx(self.values(self.slots, total_setup))

    def take_turns(self, resource, keys, free_after=lambda key, slot: slot.end):
        for key in keys:
            self.resources_free[key] = max(self.resources_free[key], self.held.get(resource, 0))
        for earlier, later in pairwise(keys):
            self.resources_free[later] = max(self.resources_free[later], free_after(earlier, self.slots[earlier]))

    def check_workers(self):
        planned = {key: slot for key, slot in self.slots.items() if key not in self.reported}
        listed = [(key, order.worker) for order in self.schedule.workers for key in order.operations]
        assert sorted(listed) == sorted((key, slot.worker) for key, slot in planned.items() if slot.worker)
        for key, slot in planned.items():
            crews = self.operations[key].crews
            assert self.crew_of[slot.worker].id in crews if crews else slot.worker is None
        for order in self.schedule.workers:
            self.take_turns(("worker", order.worker), order.operations, self.worker_free)

    def check_tools(self):
        listed = [(key, order.tool) for order in self.schedule.tools for key in order.operations]
        assert sorted(listed) == sorted((key, tool) for key in self.unchecked for tool in self.operations[key].tools)
        singles = [(tool.id, number + 1) for tool in self.shop.tools for number in range(tool.count)]
        for order in self.schedule.tools:
            singles.remove((order.tool, order.number))
            self.take_turns(("tool", (order.tool, order.number)), order.operations)

    def check_jobs_in_any_order(self):
        listed = [(order.job, name) for order in self.schedule.jobs for name in order.operations]
        assert sorted(listed) == sorted(key for key in self.unchecked if self.jobs[key[0]].any_order)
        for order in self.schedule.jobs:
            self.take_turns(("job", order.job), [(order.job, name) for name in order.operations])

    def check_machine(self, order):
        place = order.workcenter, order.machine
        batches, now = [], self.ticks(self.schedule.now or 0)
        for step in order.steps:
            batches += [] if step.batched else [[]]
            batches[-1].append(step)
        (free, family), total_setup = self.outset(place), 0
        for batch in batches:
            keys = tuple((step.job, step.operation) for step in batch)
            assert self.fits(keys, place)
            hold = max(self.ticks(step.hold or 0) for step in batch)
            has_started = all(step.locked for step in batch) and hold < now
            earliest = max(free, hold, 0 if has_started else now, *map(self.resources_free.get, keys))
            arrivals = tuple(self.arrivals(key, place, self.slots) for key in keys)
            slot = self.slot(keys, place, self.slots[keys[0]].worker, family, earliest, arrivals, has_started)
            for key in keys:
                assert self.slots[key] == slot, (key, self.slots[key], slot)
                self.unchecked.remove(key)
            if not self.centers[place[0]].unlimited:
                free, family = slot.end, self.operations[keys[0]].family
            total_setup += slot.setup
        return total_setup
