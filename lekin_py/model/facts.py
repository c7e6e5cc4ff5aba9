"""The work that has begun, in numbers: what the floor has reported, and what is assumed to have gone as planned."""

from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

from lekin_py.model.shop.hours import WorkHours
from lekin_py.model.shop.parts import has_begun
from lekin_py.model.shop.reports import ReportedMachines
from lekin_py.model.shop.working_time import ALWAYS_OPEN, NEVER
from lekin_py.model.shop_index import NONE, ShopIndex, lot_time


class Fact(NamedTuple):
    """An operation that has begun. No schedule has a say in it, and it is not held to the shop's rules."""

    machine: int
    worker: int
    start: int
    end: int
    batch: tuple[int, ...]
    """The operations that run together, itself included."""
    setup: int = 0
    """A report has none."""
    left: int = 0
    since: int = 0
    """Running work goes on at `since` for `left` of working time, and its `end` follows from that."""
    tools: tuple[int, ...] = ()
    """The resources that it holds besides its worker."""
    is_reported: bool = False
    first_lot: int = 0
    worker_end: int = 0
    """When its first transfer lot is made, and when its worker is free again. `timed_facts` fills both in."""


class Assumed(NamedTuple):
    """A schedule's now line: all that it starts before `now`, and that is not reported, has gone as planned."""

    now: int
    facts: Mapping[int, Fact]
    """By operation, in the order in which they began."""


def reported_facts(index: ShopIndex) -> dict[int, Fact]:
    """By operation, what the shop's reports say. Running work takes the first free ones of its tools."""
    if not (
        begun := [(number, o, o.progress) for number, o in enumerate(index.operations) if o.progress and has_begun(o)]
    ):
        return {}
    finder, now = ReportedMachines(index.shop.workcenters), index.ticks(index.shop.now)
    workers, taken = {name: number for number, name in enumerate(index.workers)}, defaultdict[range, int](int)
    facts: dict[int, Fact] = {}
    batches: dict[object, list[int]] = defaultdict(list)
    for number, operation, report in begun:
        assert report is not None
        machine, worker = finder.number_of(operation), workers.get(report.worker or "", NONE)
        end = now if report.end is None else index.ticks(report.end)
        start = end if report.start is None else index.ticks(report.start)
        left, tools = 0, []
        if report.state == "running":
            left = index.run_time_with(number, machine, worker)
            for pool in index.tools[number]:
                tools.append(pool[taken[pool] % len(pool)])
                taken[pool] += 1
        facts[number] = Fact(machine, worker, start, end, (number,), 0, left, now, tuple(tools), is_reported=True)
        if index.capacity[machine] > 1:
            batches[machine, start, end, left].append(number)
    for batch in map(tuple, batches.values()):
        facts |= {member: facts[member]._replace(batch=batch) for member in batch}
    return facts


def timed_facts(index: ShopIndex, facts: Mapping[int, Fact]) -> dict[int, Fact]:
    """The facts with the times that follow from the shop's hours, in the order of their ends, or else as given."""
    timed: dict[int, Fact] = {}
    for operation in filter(facts.__contains__, index.route_order if facts else ()):
        fact = facts[operation]
        timed[operation] = (_timed_report if fact.is_reported else _timed_as_planned)(index, operation, fact, timed)
    turns = {operation: turn for turn, operation in enumerate(facts)}
    return {o: timed[o] for o in sorted(facts, key=lambda o: (timed[o].end, timed[o].start, turns[timed[o].batch[0]]))}


def _moves_in_lots(index: ShopIndex, operation: int, fact: Fact) -> bool:
    return index.lot_share[operation] is not None and index.capacity[fact.machine] == 1


def _hours(index: ShopIndex, operation: int, fact: Fact) -> WorkHours:
    """The hours of begun work. Where they have no time left for it, it is evidently being done all the same."""
    hours = index.work_hours(operation, fact.machine, fact.worker)
    if fact.is_reported and index.operations[operation].attended == "setup":
        hours = WorkHours(index.working_time[fact.machine], index.working_time[fact.machine])
    return WorkHours(ALWAYS_OPEN, ALWAYS_OPEN) if hours.run.finish(fact.since, fact.left) > NEVER else hours


def _timed_report(index: ShopIndex, operation: int, fact: Fact, _: Mapping[int, Fact]) -> Fact:
    """Reported work waits for nothing. While it runs, it has been set up and has delivered its first lot."""
    if not fact.left:
        return fact._replace(first_lot=fact.end, worker_end=fact.end)
    end = _hours(index, operation, fact).run.finish(fact.since, fact.left)
    return fact._replace(
        end=end,
        first_lot=fact.since if _moves_in_lots(index, operation, fact) else end,
        worker_end=fact.since if index.operations[operation].attended == "setup" else end,
    )


def _timed_as_planned(index: ShopIndex, operation: int, fact: Fact, before: Mapping[int, Fact]) -> Fact:
    """Work that goes as planned still has its setup and its lots, and waits on its machine if those are delayed."""
    hours, end = _hours(index, operation, fact), fact.end
    share = index.lot_share[operation] if _moves_in_lots(index, operation, fact) else None
    if not (fact.left or share or index.has_setter[operation]):
        return fact._replace(first_lot=end, worker_end=end)
    run, setup_end = (
        index.run_time_with(operation, fact.machine, fact.worker),
        hours.setup.finish(fact.start, fact.setup),
    )
    lot = run if share is None else lot_time(run, share)
    first_arrival = last_arrival = index.own_release[operation]
    for earlier in filter(before.__contains__, index.route_before[operation]):
        in_lots = share is not None and index.passes_lots(earlier, operation)
        given, wait = before[earlier], index.wait[earlier]
        first_arrival = max(first_arrival, (given.first_lot if in_lots else given.end) + wait)
        last_arrival = max(last_arrival, given.end + wait)
    if fact.left:
        setup_done = hours.setup.worked(fact.since) - hours.setup.worked(fact.start)
        setup_left = min(max(fact.setup - setup_done, 0), fact.left)
        setup_end, run_left = (
            hours.setup.finish(fact.since, setup_left) if setup_left else setup_end,
            fact.left - setup_left,
        )
        begins = max(fact.since, setup_end, first_arrival if index.sets_up_ahead[operation] else 0)
        end = hours.run.finish(begins, run_left)
        if share is not None and last_arrival > first_arrival:
            end = max(end, hours.run.finish(last_arrival, min(lot, run_left)))
        end = end if end < NEVER else fact.since + fact.left
    first_lot = end if share is None else min(hours.run.finish(max(setup_end, first_arrival), lot), end)
    return fact._replace(
        end=end, first_lot=first_lot, worker_end=min(setup_end, end) if index.has_setter[operation] else end
    )
