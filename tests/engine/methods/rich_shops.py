"""Seeded shops of a few hundred operations with many features at once, on which a search has real work to do."""

import random

from msgspec.structs import replace

from lekin_py import Calendar, Crew, Job, Machine, Operation, Shop, TimeScale, Workcenter

FAMILIES = ("steel", "brass", "alloy")
WORKDAYS = ("mon", "tue", "wed", "thu", "fri")


def rich_shop(job_count, has_choices=True):
    """Changeovers, shifts, transfer lots and assembly; with choices also parallel machines, an oven and two crews."""
    rng = random.Random(job_count)
    shifts = Calendar("two shifts", {day: [("06:00", "22:00")] for day in WORKDAYS})
    centers = [_workcenter(number, rng, has_choices) for number in range(6)]
    if has_choices:
        centers.append(Workcenter("Oven", [Machine("Oven", capacity=3)]))
    jobs = [_job(number, centers, rng, has_choices, job_count) for number in range(job_count)]
    crews = [Crew("senior", 1), Crew("junior", 2)] if has_choices else []
    return Shop(centers, jobs, "rich", TimeScale("minute", 0, "2027-01-04T06:00"), [shifts], crews)


def _workcenter(number, rng, has_choices):
    speeds = (1, 1.5)[: 1 + (has_choices and number % 2)]
    calendar = "two shifts" if number % 3 else None
    machines = [Machine(f"M{number}.{place}", speed, calendar=calendar) for place, speed in enumerate(speeds)]
    changeovers = {a: {b: rng.randint(10, 40) for b in FAMILIES if b != a} for a in FAMILIES}
    return Workcenter(f"W{number}", machines, changeovers if number < 3 else {})


def _job(number, centers, rng, has_choices, job_count):
    family, is_assembly, operations = rng.choice(FAMILIES), number % 4 == 0, []
    for place, center in enumerate(rng.sample(centers, 5)):
        is_staffed = has_choices and center.id in ("W1", "W3", "W4")
        operations.append(
            Operation(
                center.id,
                rng.randint(2, 12),
                setup=rng.choice([0, 10]),
                family=family,
                after={1: [], 2: ["1", "2"]}.get(place) if is_assembly else None,
                crews={"senior": None, "junior": None} if is_staffed else None,
            )
        )
    release = rng.randint(0, 25 * job_count)
    due, lot = release + rng.randint(500, 1500), 5 if number % 3 == 0 else None
    return Job(f"J{number}", operations, release, due, rng.choice([1, 2, 4]), quantity=10, transfer_lot=lot)


def line_shop(jobs, stages, machines=1, setups=0, unrelated=False, seed=0):
    """All jobs pass the same stages."""
    rng, names = random.Random(seed), [f"J{job}" for job in range(jobs)]

    def operation(stage, name):
        times = {f"M{m}": rng.randint(1, 99) for m in range(machines)} if unrelated else None
        return Operation(f"S{stage}", rng.randint(1, 99), family=name, machines=times)

    def center(stage):
        table = {a: {b: rng.randint(0, setups) for b in names} for a in names} if setups else {}
        return Workcenter(f"S{stage}", [f"M{m}" for m in range(machines)], table)

    horizon = 50 * (jobs // machines + stages)
    routes = ((name, [operation(stage, name) for stage in range(stages)]) for name in names)
    orders = [Job(name, route, due=rng.randint(0, horizon), weight=rng.randint(1, 5)) for name, route in routes]
    return Shop([center(stage) for stage in range(stages)], orders)


def with_crew(shop, size):
    """Every operation needs one of so many equal workers."""
    jobs = [replace(job, operations=[replace(o, crews=["all"]) for o in job.operations]) for job in shop.jobs]
    return replace(shop, jobs=jobs, crews=[Crew("all", size)])
