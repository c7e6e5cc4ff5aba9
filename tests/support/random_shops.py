"""Small random shops with every feature of the model, and random orders for them."""

import random
from collections.abc import Mapping
from contextlib import suppress
from datetime import datetime, timedelta

from hypothesis import strategies as st
from msgspec.structs import replace

from lekin_py import Calendar, Crew, InputError, Job, Machine, Operation, Report, Shop, TimeScale, Tool, Workcenter
from lekin_py.model.problem import Problem
from lekin_py.model.sequences import Sequences
from lekin_py.model.shop.parts import WEEKDAYS
from lekin_py.model.timing.by_name import schedule_of
from lekin_py.model.timing.timetable import NoOpenTimeError, time_sequences

FAMILIES = ["A", "B", "oak"]
PLAIN_FEATURES = ("speeds", "graphs", "eligibility", "setups", "instant", "halves", "fixed", "releases", "needs")
REAL_FEATURES = (
    *("waits", "unlimited", "fixed", "releases", "needs", "tools", "hours", "away", "setters", "ahead", "unbroken"),
    *("overtime", "ending", "own changeovers", "sizes", "any order"),
)
FEATURES = (
    *PLAIN_FEATURES,
    *("changeovers", "batches", "calendars", "down", "crews", "lots", "maintenance"),
    *(name for name in REAL_FEATURES if name not in PLAIN_FEATURES),
)
BUILDS_ON = {
    "hours": ("crews", "calendars"),
    "away": ("crews",),
    "setters": ("crews", "setups"),
    "ahead": ("setups",),
    "unbroken": ("down",),
    "overtime": ("calendars",),
    "ending": ("calendars",),
    "sizes": ("batches",),
}
"""What else a shop must have for a feature to matter."""


def shops(most_operations=12, **choices):
    return st.integers(0, 2**32).map(lambda seed: random_shop(seed, most_operations, **choices))


def random_shop(seed, most_operations=12, features=FEATURES, maintenance=True):
    """Each shop draws its own share of the features. Every fourth has just one or two, so that they turn up alone."""
    rng = random.Random(seed)
    richness = rng.choice([0.2, 0.5, 0.9])
    uses = {name for name in features if rng.random() < richness}
    if seed % 4 == 3 and features:
        few = rng.choices(features, k=rng.randint(1, 2))
        uses = {each for name in few for each in (name, *BUILDS_ON.get(name, ())) if each in features}
    uses -= set() if maintenance else {"maintenance"}

    def sometimes(feature):
        return feature in uses and rng.random() < 0.6

    def time(most):
        return rng.randint(0, 2 * most) / 2 if sometimes("halves") else rng.randint(0, most)

    calendars = [_calendar(rng, name) for name in ("early", "late") if "calendars" in uses]
    crews = [Crew("senior", 1), Crew("junior", rng.randint(1, 2))] if "crews" in uses else []
    centers = []
    for c in range(rng.randint(1, 3)):
        machines = [
            Machine(
                f"M{m}",
                speed=rng.choice([0.5, 1.5, 2]) if sometimes("speeds") else 1,
                available=time(6) * (rng.random() < 0.3),
                family=rng.choice([None, *FAMILIES]),
                capacity=rng.randint(2, 3) if sometimes("batches") else 1,
                calendar=rng.choice(calendars).id if sometimes("calendars") else None,
                down=[(start, start + time(5)) for start in (time(10), time(25))] if sometimes("down") else (),
            )
            for m in range(rng.choice([1, 1, 2]))
        ]
        setups = {a: {b: time(4) for b in FAMILIES if a != b or rng.random() < 0.1} for a in FAMILIES}
        centers.append(Workcenter(f"W{c}", machines, setups if sometimes("changeovers") else {}))

    def operation(position, order):
        center = rng.choice(centers)
        fields = {"time": 0 if sometimes("instant") else 1 + time(4) + 0.13 * sometimes("halves")}
        machines = center.machines
        if sometimes("eligibility"):
            machines = rng.sample(machines, rng.randint(1, len(machines)))
            fields["machines"] = {machine.id: rng.choice([None, 1 + time(4)]) for machine in machines}
        if sometimes("crews") and all(machine.capacity == 1 for machine in machines):
            own = not any(fields.get("machines", {}).values())
            chosen = rng.sample(crews, rng.randint(1, 2))
            fields["crews"] = {crew.id: rng.choice([None, 1 + time(4)]) if own else None for crew in chosen}
        if order:
            fields["after"] = [str(other + 1) for other in order[: order.index(position)] if rng.random() < 0.6]
        setup = time(2) if sometimes("setups") else 0
        return Operation(center.id, setup=setup, family=rng.choice(FAMILIES[: rng.randint(1, 3)]), **fields)

    jobs, left = [], rng.randint(max(2, most_operations // 2), most_operations)
    while left:
        length = rng.randint(1, min(left, max(3, most_operations // 4)))
        left -= length
        order = rng.sample(range(length), length) if sometimes("graphs") else None
        serviced = sometimes("maintenance") and rng.random() < 0.4
        quantity = rng.randint(2, 4) if sometimes("lots") else 1
        jobs.append(
            Job(
                f"J{len(jobs)}",
                [operation(position, order) for position in range(length)],
                release=time(6) * (rng.random() < 0.5),
                due=time(25) if serviced or rng.random() < 0.8 else None,
                weight=rng.choice([1, 1, 2, 3, 0, 0.5]),
                quantity=quantity,
                transfer_lot=rng.randint(1, quantity),
                maintenance=serviced,
            )
        )
    scale = TimeScale("hour", int("halves" in uses), f"2027-01-{rng.randint(4, 10):02}T{rng.randint(0, 23):02}:00")
    shop = Shop(centers, jobs, f"random {seed}", scale, calendars, crews)
    return _made_real(shop, uses, rng) if uses.intersection(REAL_FEATURES) else shop


def _made_real(shop, uses, rng):
    """The shop with the features of real shops. A draw that is refused, or that no schedule is found for, is redone."""
    for _ in range(50):
        with suppress(InputError):
            real = _with_real_features(shop, uses, rng)
            random_sequences(Problem(real), random.Random(0), attempts=3)
            return real
    return shop


def _with_real_features(shop, uses, rng):
    def sometimes(feature, chance=0.5):
        return feature in uses and rng.random() < chance

    def time(most):
        return rng.randint(0, most * (1 + shop.time.decimals)) / (1 + shop.time.decimals)

    def dates(first, last, longest):
        start = datetime.fromisoformat(shop.time.origin) + timedelta(hours=rng.randint(first, last))
        return start.isoformat(), (start + timedelta(hours=rng.randint(1, longest))).isoformat()

    def calendar(old):
        if sometimes("ending", 0.2):
            return Calendar(old.id, open=[dates(-2, 9, 12), dates(9, 40, 40), dates(40, 90, 300)])
        return replace(old, open=[dates(-2, 12, 6), dates(12, 60, 30)]) if sometimes("overtime") else old

    def crew(old):
        away = {f"{old.id}.{rng.randint(1, old.size)}": [(start := time(12), start + time(8))]}
        hours = rng.choice(calendars).id if calendars and sometimes("hours") else None
        return replace(old, calendar=hours, away=away if sometimes("away") else {})

    def machine(old):
        own = {a: {b: time(4) for b in FAMILIES if rng.random() < 0.5} for a in FAMILIES}
        return replace(old, setups=own) if sometimes("own changeovers") else old

    def center(old):
        new = replace(old, wait=time(3) * sometimes("waits"), setup_ahead=sometimes("ahead"))
        if len(old.machines) == 1 and old.machines[0].capacity == 1 and sometimes("unlimited"):
            return replace(new, unlimited=True, setups={})
        return replace(new, machines=list(map(machine, old.machines)))

    def operation(old, earlier_jobs):
        machines = next(each.machines for each in shop.workcenters if each.id == old.workcenter)
        capacity = max(each.capacity for each in machines if old.machines is None or each.id in old.machines)
        is_fixed = sometimes("fixed", 0.3)
        return replace(
            old,
            time=None if is_fixed and rng.random() < 0.5 else old.time,
            fixed_time=1 + time(3) if is_fixed else 0,
            wait=time(4) if sometimes("waits", 0.3) else None,
            release=time(12) if sometimes("releases", 0.3) else None,
            needs=[job.id for job in earlier_jobs if sometimes("needs", 0.6 / len(earlier_jobs))],
            tools=[tool.id for tool in tools if capacity == 1 and rng.random() < 0.4],
            attended="setup" if sometimes("setters", 0.6) else "throughout",
            unbroken=sometimes("unbroken", 0.3),
            size=rng.randint(1, 3) if sometimes("sizes") else 1,
        )

    def job(old):
        operations = [operation(each, ranked[: ranked.index(old)]) for each in old.operations]
        if sometimes("any order"):
            return replace(old, operations=operations, any_order=True, transfer_lot=None)
        return replace(old, operations=operations)

    calendars, ranked = list(map(calendar, shop.calendars)), rng.sample(shop.jobs, len(shop.jobs))
    tools = [Tool("jig"), Tool("crane", 2)] if "tools" in uses else []
    centers, jobs, crews = (
        list(map(*each)) for each in ((center, shop.workcenters), (job, shop.jobs), (crew, shop.crews))
    )
    return Shop(centers, jobs, shop.name, shop.time, calendars, crews, tools=tools)


def shops_under_way(most_operations=12, **choices):
    return st.integers(0, 2**32).map(lambda seed: under_way(random_shop(seed, most_operations, **choices), seed))


def under_way(shop, seed):
    """The shop with a now and with reports, which mind neither routes, hours, eligibility nor each other."""
    rng = random.Random(seed)
    machines = {center.id: [machine.id for machine in center.machines] for center in shop.workcenters}
    workers = [None, *(f"{crew.id}.{crew.size}" for crew in shop.crews)]

    def reported(operation, now, share):
        start, left = rng.randint(0, now), rng.randint(1, 9)
        machine, worker = rng.choice(machines[operation.workcenter]), rng.choice(workers) if operation.crews else None
        running = Report(machine, start, worker=worker, left=left)
        kinds = [Report(machine, start, rng.randint(start, now), worker), running, running, Report(left=left)]
        return replace(operation, progress=rng.choice(kinds)) if rng.random() < share else operation

    for attempt in range(40):
        with suppress(InputError):
            now, share = rng.randint(1, 14), rng.choice([0.2, 0.4, 0.7]) * 0.95**attempt
            jobs = [replace(job, operations=[reported(o, now, share) for o in job.operations]) for job in shop.jobs]
            random_sequences(Problem(new := replace(shop, jobs=jobs, now=now)), random.Random(0), attempts=3)
            return new
    return shop


def _calendar(rng, name):
    def period():
        start = rng.randint(0, 23)
        return f"{start:02}:00", f"{(start + rng.randint(2, 12)) % 24 or 24:02}:00"

    week = {day: [period() for _ in range(rng.randint(1, 3))] for day in WEEKDAYS if day == "wed" or rng.random() < 0.8}
    day = rng.randint(3, 11)
    return Calendar(name, week, [(f"2027-01-{day:02}T06:00", f"2027-01-{day + 1:02}T00:00")][: rng.randint(0, 1)])


def random_sequences(problem, rng, holds=False, attempts=2000):
    """Possible sequences, drawn without any of the product's methods. Those that run out of open time are redone."""
    for attempts_left in reversed(range(attempts)):
        sequences = _drawn_sequences(problem, rng, holds and attempts_left > attempts / 2)
        try:
            return time_sequences(problem, sequences).sequences if problem.may_strand else sequences
        except NoOpenTimeError:
            if not attempts_left:
                raise
    raise AssertionError


def by_name(problem, sequences):
    return schedule_of(time_sequences(problem, sequences))


def _drawn_sequences(problem, rng, holds):
    machines, resources = [[] for _ in problem.machines], [[] for _ in problem.resources]
    left = set(range(len(problem.operations))).difference(problem.past)
    held = sorted(left)
    while left:
        ready = [o for o in sorted(left) if left.isdisjoint(problem.predecessors[o])]
        first = rng.choice(ready)
        machine = rng.choice(problem.eligible[first])
        mates = [
            o
            for o in ready
            if o != first and machine in problem.eligible[o] and problem.batch_takes(machine, [first], o)
        ]
        batch = [first]
        for mate in rng.sample(mates, rng.randint(0, min(len(mates), problem.capacity[machine] - 1))):
            batch += [mate] * problem.batch_takes(machine, batch, mate)
        machines[machine].append(tuple(batch))
        if problem.crews[first]:
            resources[rng.choice(rng.choice(problem.teams_for(first, machine)))].append(first)
        for member in batch:
            for pool in problem.tools[member]:
                resources[rng.choice(pool)].append(member)
        left -= set(batch)
    held = rng.sample(held, min(len(held), 2)) if holds else []
    return Sequences(machines, resources, {o: rng.randint(0, 20) * problem.ticks_per_unit for o in held})


def stretched(shop, stretch):
    """The shop with `stretch(time)` for each of its times. Calendars stay as they are."""

    def changed(value):
        if isinstance(value, Mapping):
            return {key: changed(each) for key, each in value.items()}
        if isinstance(value, tuple):
            return sorted(map(changed, value))
        return value and stretch(value)

    def part(old, *names, **inner):
        return replace(old, **{name: changed(getattr(old, name)) for name in names}, **inner)

    def center(old):
        return part(old, "setups", "wait", machines=[part(m, "available", "down", "setups") for m in old.machines])

    def job(old):
        times = "time", "setup", "machines", "crews", "fixed_time", "wait", "release"
        return part(old, "release", "due", operations=[part(operation, *times) for operation in old.operations])

    crews = [part(crew, "away") for crew in shop.crews]
    return replace(shop, workcenters=list(map(center, shop.workcenters)), jobs=list(map(job, shop.jobs)), crews=crews)
