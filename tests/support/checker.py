"""The timing rules written again, tick by tick from the shop's own fields, with none of the product's code."""

from collections import defaultdict
from datetime import datetime, timedelta
from fractions import Fraction
from functools import cache
from itertools import count, pairwise
from math import ceil

import pytest

DAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
SECONDS = {"second": 1, "minute": 60, "hour": 3600, "day": 86400}


def assert_feasible(shop, result):
    """Every rule holds, nothing could start a tick sooner, and the objective values are right."""
    Checker(shop, result).check()


class Checker:
    def __init__(self, shop, result):
        self.shop, self.result = shop, result
        self.per_unit = 10**shop.time.decimals
        self.centers = {center.id: center for center in shop.workcenters}
        self.machines = {(center.id, m.id): m for center in shop.workcenters for m in center.machines}
        self.jobs = {job.id: job for job in shop.jobs}
        self.operations = {(job.id, o.id): o for job in shop.jobs for o in job.operations}
        self.rows = {(row.job, row.operation): row for row in result.operations}
        self.is_open = cache(self.is_open)

    def ticks(self, number):
        return int(Fraction(str(number)) * self.per_unit)

    def is_open(self, place, tick):
        machine = self.machines[place]
        if any(self.ticks(start) <= tick < self.ticks(end) for start, end in machine.down):
            return False
        if machine.calendar is None:
            return True
        calendar = next(calendar for calendar in self.shop.calendars if calendar.id == machine.calendar)
        seconds = tick * SECONDS[self.shop.time.unit] / self.per_unit
        moment = datetime.fromisoformat(self.shop.time.origin) + timedelta(seconds=seconds)
        if any(datetime.fromisoformat(a) <= moment < datetime.fromisoformat(b) for a, b in calendar.closed):
            return False
        clock = f"{moment:%H:%M}"
        today, yesterday = (calendar.week.get(DAYS[moment.weekday() - back], ()) for back in (0, 1))
        return any(a <= clock and (clock < b or b <= a) for a, b in today) or any(clock < b <= a for a, b in yesterday)

    def open_ticks(self, place, start, end):
        return sum(self.is_open(place, tick) for tick in range(start, end))

    def end_of(self, place, start, work):
        for tick in count(start):
            if not work:
                return tick
            work -= self.is_open(place, tick)
        raise AssertionError

    def place(self, key):
        return self.rows[key].workcenter, self.rows[key].machine

    def run(self, key):
        operation, row = self.operations[key], self.rows[key]
        crew = row.worker and row.worker.rpartition(".")[0]
        times = (operation.crews or {}).get(crew), (operation.machines or {}).get(row.machine), operation.time
        piece = Fraction(str(next(time for time in times if time is not None)))
        return ceil(
            piece * self.jobs[key[0]].quantity * self.per_unit / Fraction(str(self.machines[self.place(key)].speed))
        )

    def predecessors(self, key):
        ids = [operation.id for operation in self.jobs[key[0]].operations]
        after = self.operations[key].after
        return [(key[0], name) for name in (ids[: ids.index(key[1])][-1:] if after is None else after)]

    def route_allows(self, key, start, end):
        job = self.jobs[key[0]]
        share = Fraction(job.transfer_lot or job.quantity, job.quantity)
        for earlier in self.predecessors(key):
            began, setup, ended = (
                self.ticks(getattr(self.rows[earlier], field)) for field in ("start", "setup", "end")
            )
            if share >= 1 or any(self.machines[self.place(each)].capacity > 1 for each in (key, earlier)):
                if start < ended:
                    return False
            elif (
                start < began
                or end < ended
                or self.open_ticks(self.place(earlier), began, start) < setup + ceil(share * self.run(earlier))
                or self.open_ticks(self.place(key), ended, end) < ceil(share * self.run(key))
            ):
                return False
        return start >= self.ticks(job.release)

    def check(self):
        assert len(self.rows) == len(self.result.operations)
        assert self.rows.keys() == self.operations.keys()
        self.worker_free = self.check_workers()
        total_setup = sum(self.check_machine(order) for order in self.result.schedule.machines)
        assert dict(self.result.values) == pytest.approx(self.values(total_setup))

    def check_workers(self):
        names = {f"{crew.id}.{number + 1}": crew.id for crew in self.shop.crews for number in range(crew.size)}
        listed = {key: order.worker for order in self.result.schedule.workers for key in order.operations}
        for key, row in self.rows.items():
            crews = self.operations[key].crews
            assert row.worker == listed.get(key)
            assert names[row.worker] in crews if crews else row.worker is None
        sequences = self.result.schedule.workers
        return {
            later: self.ticks(self.rows[earlier].end)
            for order in sequences
            for earlier, later in pairwise(order.operations)
        }

    def check_machine(self, order):
        place = order.workcenter, order.machine
        machine, batches = self.machines[place], []
        for step in order.steps:
            batches += [] if step.batched else [[]]
            batches[-1].append(step)
        free, family, total_setup = self.ticks(machine.available), machine.family, 0
        for batch in batches:
            keys = [(step.job, step.operation) for step in batch]
            members = [self.operations[key] for key in keys]
            assert len(batch) <= machine.capacity
            assert {member.family for member in members} == {members[0].family}
            assert all(m.workcenter == place[0] and (m.machines is None or machine.id in m.machines) for m in members)
            setup = self.ticks(self.centers[place[0]].setups.get(family, {}).get(members[0].family, 0))
            setup += max(self.ticks(member.setup) for member in members)
            work = setup + max(map(self.run, keys))
            earliest = max(free, self.worker_free.get(keys[0], 0), *(self.ticks(step.hold or 0) for step in batch))
            now = self.ticks(self.result.schedule.now or 0)
            has_started = all(step.locked for step in batch) and earliest < now
            start = next(
                tick
                for tick in count(earliest if has_started else max(earliest, now))
                if (not work or self.is_open(place, tick))
                and all(self.route_allows(key, tick, self.end_of(place, tick, work)) for key in keys)
            )
            free, family = self.end_of(place, start, work), members[0].family
            if has_started and work:  # it waits for its lots on the machine
                assert self.is_open(place, earliest) and all(self.route_allows(key, earliest, free) for key in keys)
                start = earliest
            for row in map(self.rows.get, keys):
                assert (row.workcenter, row.machine) == place
                assert [self.ticks(time) for time in (row.start, row.setup, row.end)] == [start, setup, free], row
            total_setup += setup
        return total_setup

    def values(self, total_setup):
        ends = defaultdict(int)
        for row in self.rows.values():
            ends[row.job] = max(ends[row.job], row.end)
        jobs = [job for job in self.shop.jobs if not job.maintenance]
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
