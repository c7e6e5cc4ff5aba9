"""Small random shops with every feature of the model, and random orders for them."""

import random

from hypothesis import strategies as st

from lekin_py import Calendar, Crew, Job, Machine, Operation, Shop, TimeScale, Workcenter
from lekin_py.model.sequences import Sequences
from lekin_py.model.shop.parts import WEEKDAYS

FAMILIES = ["A", "B", "oak"]
PLAIN_FEATURES = ("speeds", "graphs", "eligibility", "setups", "instant", "halves")
FEATURES = (*PLAIN_FEATURES, "changeovers", "batches", "calendars", "down", "crews", "lots", "maintenance")


def shops(most_operations=12, **choices):
    return st.integers(0, 2**32).map(lambda seed: random_shop(seed, most_operations, **choices))


def random_shop(seed, most_operations=12, features=FEATURES, maintenance=True):
    """Each shop draws its own share of the features, so that they turn up alone as well as together."""
    rng = random.Random(seed)
    richness = rng.choice([0.2, 0.5, 0.9])
    uses = {name for name in features if rng.random() < richness} - (set() if maintenance else {"maintenance"})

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
    return Shop(centers, jobs, f"random {seed}", scale, calendars, crews)


def _calendar(rng, name):
    def period():
        start = rng.randint(0, 23)
        return f"{start:02}:00", f"{(start + rng.randint(2, 12)) % 24 or 24:02}:00"

    week = {day: [period() for _ in range(rng.randint(1, 3))] for day in WEEKDAYS if day == "wed" or rng.random() < 0.8}
    day = rng.randint(3, 11)
    return Calendar(name, week, [(f"2027-01-{day:02}T06:00", f"2027-01-{day + 1:02}T00:00")][: rng.randint(0, 1)])


def random_sequences(problem, rng, holds=False):
    """Possible orders, drawn without any of the product's methods."""
    machines, workers = [[] for _ in problem.machines], [[] for _ in problem.workers]
    left = set(range(len(problem.operations)))
    while left:
        ready = [o for o in sorted(left) if left.isdisjoint(problem.predecessors[o])]
        first = rng.choice(ready)
        machine = rng.choice(problem.eligible[first])
        mates = [
            o
            for o in ready
            if o != first and machine in problem.eligible[o] and problem.family[o] == problem.family[first]
        ]
        batch = (first, *rng.sample(mates, rng.randint(0, min(len(mates), problem.capacity[machine] - 1))))
        machines[machine].append(batch)
        if problem.crews[first]:
            workers[rng.choice(problem.workers_in[rng.choice(problem.crews[first])])].append(first)
        left -= set(batch)
    held = rng.sample(range(len(problem.operations)), 2) if holds else []
    return Sequences(machines, workers, {o: rng.randint(0, 20) * problem.ticks_per_unit for o in held})
