"""Seeded random shops of each class, drawn much as the literature draws its benchmarks.

    python benchmarks/shops.py FOLDER [--seed K]    writes those of `CLASSES` as files, with a reference.tsv

Each generator takes the shop's sizes and a `seed`. The same arguments always give the same shop.
"""

import argparse
import csv
import json
import random
import tempfile
from functools import partial
from pathlib import Path

import factory

import lekin_py
from lekin_py import Calendar, Crew, Job, Machine, Operation, Shop, TimeScale, Workcenter

IDLE = "idle"
"""The family that machines are set up for at first, so that the first job has a changeover too."""


def numbered(prefix, count):
    return [f"{prefix}{number}" for number in range(1, count + 1)]


def lone_machines(names):
    return [Workcenter(name, [name]) for name in names]


def changeovers(rng, families, shortest, longest):
    """A time from each family, and from `IDLE`, to each other one."""
    return {a: {b: rng.randint(shortest, longest) for b in families if b != a} for a in [IDLE, *families]}


def due_date(rng, horizon, tardiness, spread):
    """Potts and Van Wassenhove's: about (1 − tardiness) × horizon, in a range that is spread × horizon wide."""
    return max(0, round(horizon * (1 - tardiness + rng.uniform(-spread / 2, spread / 2))))


def single_machine(jobs, longest_setup=150, tardiness=0.4, spread=0.3, seed=0):
    """Times from 50 to 150, weights from 0 to 10, and changeovers from job to job up to `longest_setup`."""
    rng, names = random.Random(seed), numbered("J", jobs)
    times = [rng.randint(50, 150) for _ in names]
    horizon = sum(times) + jobs * longest_setup / 8  # a good sequence has setups far shorter than the mean
    orders = [
        Job(
            name,
            [Operation("M", time, family=name if longest_setup else None)],
            due=due_date(rng, horizon, tardiness, spread),
            weight=rng.randint(0, 10),
        )
        for name, time in zip(names, times, strict=True)
    ]
    center = Workcenter("M", ["M"])
    if longest_setup:
        center = Workcenter("M", [Machine("M", family=IDLE)], changeovers(rng, names, 0, longest_setup))
    return Shop([center], orders, f"single-{jobs}-{longest_setup}-{round(100 * tardiness)}-{seed}")


def parallel_machines(jobs, machines, longest_setup=0, times=(1, 100), seed=0):
    """Unrelated machines: a job has a time of its own on each, and each has changeovers of its own."""
    rng, names, ids = random.Random(seed), numbered("J", jobs), numbered("M", machines)
    bank = [Machine(each, setups=changeovers(rng, names, 1, longest_setup) if longest_setup else None) for each in ids]
    orders = []
    for name in names:
        own_times = {each: rng.randint(*times) for each in ids}
        orders.append(Job(name, [Operation("M", machines=own_times, family=name if longest_setup else None)]))
    kind = "parallel-setups" if longest_setup else "parallel"
    return Shop([Workcenter("M", bank)], orders, f"{kind}-{jobs}x{machines}-{seed}")


def flow_shop(jobs, stages, machines=1, longest_setup=0, tardiness=None, seed=0):
    """One route for all, with times from 1 to 99. Several equal `machines` at each stage make a hybrid flow shop.

    Changeovers are from job to job, and are done ahead. With a `tardiness` from 0 to 1, jobs have due dates.
    """
    rng, names, ids = random.Random(seed), numbered("J", jobs), numbered("S", stages)
    centers = []
    for stage in ids:
        setups = changeovers(rng, names, 1, longest_setup) if longest_setup else None
        bank = [Machine(each, family=IDLE if setups else None) for each in numbered(f"{stage}.", machines)]
        centers.append(Workcenter(stage, bank, setups, setup_ahead=bool(setups)))
    horizon = (50 + longest_setup / 3) * jobs / machines + 50 * stages
    orders = [
        Job(
            name,
            [Operation(stage, rng.randint(1, 99), family=name if longest_setup else None) for stage in ids],
            due=None if tardiness is None else due_date(rng, horizon, tardiness, 0.2),
        )
        for name in names
    ]
    kind = ("hybrid" if machines > 1 else "flow") + "-setups" * bool(longest_setup) + "-due" * (tardiness is not None)
    return Shop(centers, orders, f"{kind}-{jobs}x{stages}-{seed}")


def flow_line(jobs, stages, seed=0):
    """A flow shop as factories have it: two shifts on weekdays, changeovers among six families, and a crew that
    is too small to run all machines at once. Times are minutes."""
    rng, families, ids = random.Random(seed), numbered("F", 6), numbered("S", stages)
    centers = [
        Workcenter(stage, [Machine(stage, family=IDLE, calendar="shifts")], changeovers(rng, families, 5, 40))
        for stage in ids
    ]
    horizon = 1.8 * 65 * (jobs + stages)  # the line is open for little more than half of the time
    orders = []
    for name in numbered("J", jobs):
        family = rng.choice(families)
        route = [Operation(stage, rng.randint(1, 99), family=family, crews=["operators"]) for stage in ids]
        orders.append(Job(name, route, due=due_date(rng, horizon, 0.4, 0.6), weight=rng.choice([1, 1, 2, 4])))
    return Shop(
        centers,
        orders,
        f"line-{jobs}x{stages}-{seed}",
        time=TimeScale("minute", origin="2027-03-01T06:00"),
        calendars=[Calendar("shifts", {day: [("06:00", "22:00")] for day in ("mon", "tue", "wed", "thu", "fri")})],
        crews=[Crew("operators", max(1, round(0.7 * stages)))],
    )


def job_shop(jobs, machines, seed=0, due_dates=False, workers=0):
    """Random routes, times from 1 to 99. Due dates are 1.3 × a job's work; 20, 60 and 20 % weigh 4, 2 and 1.

    With `workers`, every operation needs one of so many equal workers.
    """
    rng, names, crews = random.Random(seed), numbered("M", machines), ["operators"] if workers else None
    orders = []
    for number in range(jobs):
        route = [Operation(name, rng.randint(1, 99), crews=crews) for name in rng.sample(names, machines)]
        weight = 4 if number < 0.2 * jobs else 2 if number < 0.8 * jobs else 1
        dates = {"due": int(1.3 * sum(step.time for step in route)), "weight": weight} if due_dates else {}
        orders.append(Job(f"J{number + 1}", route, **dates))
    name = "workers-" * bool(workers) + "due-" * due_dates + f"{jobs}x{machines}-{seed}"
    return Shop(lone_machines(names), orders, name, crews=[Crew("operators", workers)] if workers else [])


def flexible_job_shop(jobs, machines, steps, seed=0):
    """Each operation can go to one, two or three of all machines, with a time from 5 to 20 on each."""
    rng, ids = random.Random(seed), numbered("M", machines)

    def operation():
        return Operation("M", machines={each: rng.randint(5, 20) for each in rng.sample(ids, rng.randint(1, 3))})

    orders = [Job(name, [operation() for _ in range(steps)]) for name in numbered("J", jobs)]
    return Shop([Workcenter("M", ids)], orders, f"flexible-{jobs}x{machines}-{seed}")


def open_shop(jobs, machines, seed=0):
    """Each job visits each machine, in any order, with times from 1 to 99."""
    rng, ids = random.Random(seed), numbered("M", machines)
    orders = [
        Job(name, [Operation(each, rng.randint(1, 99)) for each in ids], any_order=True) for name in numbered("J", jobs)
    ]
    return Shop(lone_machines(ids), orders, f"open-{jobs}x{machines}-{seed}")


def batch_fab(jobs, workcenters, seed=0):
    """The diffusion area of a wafer fab. Lots arrive over time and take one to seven steps, on furnaces that run
    up to four lots of one recipe and on benches that run one. A recipe is qualified on some of the machines."""
    rng, centers, steps = random.Random(seed), [], []
    for number, name in enumerate(numbered("W", workcenters)):
        is_furnace, ids = number % 2 == 0, numbered(f"{name}.", rng.randint(3, 8))
        recipes = numbered(f"{name} recipe ", 10)
        bank = [Machine(each, capacity=rng.randint(2, 4) if is_furnace else 1) for each in ids]
        centers.append(Workcenter(name, bank, changeovers(rng, recipes, 1, 10)))
        for recipe in recipes:
            time = rng.randint(20, 90) if is_furnace else rng.randint(5, 20)
            qualified = rng.sample(ids, rng.randint(2, len(ids)))
            steps.append(Operation(name, family=recipe, machines={m: time + rng.randint(0, 5) for m in qualified}))
    routes = [rng.choices(steps, k=rng.randint(1, 7)) for _ in range(max(jobs // 6, 1))]
    orders = []
    for name in numbered("J", jobs):
        route, release = rng.choice(routes), rng.randint(0, 6 * jobs // workcenters)
        work = sum(min(step.machines.values()) for step in route)
        due = release + round(rng.uniform(1, 2) * work)
        orders.append(Job(name, route, release, due, weight=rng.randint(1, 10)))
    return Shop(centers, orders, f"fab-{jobs}x{workcenters}-{seed}")


def factory_shop(orders, lines=1, seed=0):
    """The make-to-order factory of `factory.py`."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "factory.lekin.json"
        path.write_text(json.dumps(factory.factory(seed, orders, lines) | {"name": f"factory-{seed}-{orders}-{lines}"}))
        return lekin_py.read(path)


CLASSES = {
    "single": [
        ("weighted-tardiness", partial(single_machine, 60, 50, 0.25)),
        ("weighted-tardiness", partial(single_machine, 60, 150, 0.25)),
        ("weighted-tardiness", partial(single_machine, 60, 150, 0.6)),
        ("weighted-tardiness", partial(single_machine, 100, 0, 0.4)),
    ],
    "parallel": [
        ("makespan", partial(parallel_machines, 100, 10)),
        ("makespan", partial(parallel_machines, 200, 30, times=(10, 100))),
        ("makespan", partial(parallel_machines, 500, 20, times=(100, 200))),
    ],
    "setups": [
        ("makespan", partial(parallel_machines, 50, 10, 124)),
        ("makespan", partial(parallel_machines, 100, 20, 49)),
        ("makespan", partial(flow_shop, 20, 20, longest_setup=124)),
        ("makespan", partial(flow_shop, 50, 5, longest_setup=124)),
    ],
    "flow": [
        ("makespan", partial(flow_shop, 50, 20)),
        ("makespan", partial(flow_shop, 200, 20)),
        ("total-completion", partial(flow_shop, 100, 10)),
        ("total-tardiness", partial(flow_shop, 50, 10, tardiness=0.4)),
        ("total-tardiness", partial(flow_shop, 150, 30, tardiness=0.2)),
    ],
    "hybrid": [
        ("makespan", partial(flow_shop, 50, 5, 3)),
        ("makespan", partial(flow_shop, 100, 10, 5)),
        ("makespan", partial(flow_shop, 200, 10, 3)),
    ],
    "line": [("makespan", partial(flow_line, 50, 10)), ("weighted-tardiness", partial(flow_line, 100, 5))],
    "jobshop": [("makespan", partial(job_shop, *size)) for size in [(20, 15), (20, 20), (30, 15), (30, 20)]],
    "flexible": [("makespan", partial(flexible_job_shop, *size)) for size in [(20, 15, 12), (30, 10, 10)]],
    "tardiness": [
        ("weighted-tardiness", partial(job_shop, *size, due_dates=True))
        for size in [(15, 10), (15, 15), (20, 10), (30, 10), (30, 20)]
    ],
    "workers": [
        ("makespan", partial(job_shop, jobs, machines, workers=workers))
        for jobs, machines, workers in [(15, 10, 7), (15, 15, 9), (20, 20, 10)]
    ],
    "open": [("makespan", partial(open_shop, size, size)) for size in (10, 15, 20)],
    "fab": [("weighted-completion", partial(batch_fab, 120, 6)), ("weighted-tardiness", partial(batch_fab, 240, 8))],
    "factory": [
        ("weighted-tardiness", partial(factory_shop, *size)) for size in [(150, 1), (500, 1), (1500, 3), (4500, 5)]
    ],
}
"""For each class, its shops: the objective, and a generator that still takes the `seed`."""


def generated(classes=CLASSES, seed=1):
    """The class, the objective and the shop, for each shop of these classes."""
    for title in classes:
        for number, (objective, generator) in enumerate(CLASSES[title]):
            yield title, objective, generator(seed=100 * seed + number)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seed", type=int, default=1)
    given = parser.parse_args()
    given.folder.mkdir(parents=True, exist_ok=True)
    with (given.folder / "reference.tsv").open("x", newline="") as file:
        table = csv.writer(file, delimiter="\t", lineterminator="\n")
        table.writerow(["class", "file", "objective", "operations", "reference"])
        for title, objective, shop in generated(seed=given.seed):
            name = f"{shop.name}.lekin.json"
            lekin_py.write(given.folder / name, shop)
            table.writerow([title, name, objective, sum(len(job.operations) for job in shop.jobs), ""])


if __name__ == "__main__":
    main()
