"""Write a generated make-to-order factory of any size: factory.py SEED ORDERS [--lines N] [--full] > shop.lekin.json

Orders draw on a catalogue of parts, arrive over as many weeks as keep the busiest workcenters about nine tenths full,
and a quarter of them are waiting at the start. `--lines` multiplies the machines, which shortens the horizon.
`--full` adds the fields of format version 2.
"""

import argparse
import json
import math
import random
import sys

# name, machines for each line, calendar, has changeovers, crew
FLOOR = [
    ("Saw", 2, "two shifts", True, None),
    ("Laser", 2, "three shifts", True, None),
    ("Lathe", 4, "two shifts", True, None),
    ("Mill", 4, "two shifts", True, None),
    ("Five-axis", 1, "three shifts", True, None),
    ("Press brake", 2, "two shifts", True, None),
    ("Drill", 2, "days", False, None),
    ("Welding", 3, "two shifts", False, "welders"),
    ("Oven", 1, None, False, None),
    ("Grinder", 2, "two shifts", False, None),
    ("Paint", 1, "two shifts", True, None),
    ("Assembly", 3, "days", False, "fitters"),
    ("Inspection", 2, "days", False, None),
]
SHIFTS = {
    "days": [["07:00", "12:00"], ["12:30", "15:30"]],
    "two shifts": [["06:00", "22:00"]],
    "three shifts": [["00:00", "24:00"]],
}
MINUTES_A_WEEK = {"days": 2400, "two shifts": 4800, "three shifts": 7200, None: 10080}
FAMILIES = ["steel", "stainless", "aluminium", "brass", "cast iron"]
WEEK, DAY, OVEN_CAPACITY = 10080, 1440, 4


def route(rng: random.Random) -> list[str]:
    cutting = rng.choice(["Saw", "Laser"])
    shaping = (
        ["Lathe", "Mill", "Mill", "Lathe", "Five-axis", "Drill"]
        if cutting == "Saw"
        else ["Press brake", "Welding", "Drill", "Mill"]
    )
    finishing = [
        name
        for name, chance in [("Oven", 0.3), ("Grinder", 0.4), ("Paint", 0.35), ("Assembly", 0.5)]
        if rng.random() < chance
    ]
    return [cutting, *rng.sample(shaping, rng.randint(2, 4)), *finishing, "Inspection"]


def workcenter(rng: random.Random, name: str, count: int, calendar: str | None, changeovers: bool) -> dict:
    machines = [{"id": f"{name} {number}"} for number in range(1, count + 1)]
    for machine in machines:
        machine |= {"calendar": calendar} if calendar else {"capacity": OVEN_CAPACITY}
        if name in ("Lathe", "Mill", "Laser"):
            machine["speed"] = rng.choice([0.8, 1, 1, 1.25])
    center = {"id": name, "machines": machines}
    if changeovers:
        center["setups"] = {a: {b: rng.choice([15, 20, 30, 45, 60]) for b in FAMILIES if b != a} for a in FAMILIES}
    return center


def factory(seed: int, orders: int, lines: int = 1) -> dict:
    rng = random.Random(seed)
    centers = {
        name: workcenter(rng, name, count * lines, calendar, changes) for name, count, calendar, changes, _ in FLOOR
    }
    crews = {"welders": 2 * lines + lines // 2, "fitters": 3 * lines}
    parts = [
        (rng.choice(FAMILIES), [(name, rng.lognormvariate(0, 0.5)) for name in route(rng)])
        for _ in range(max(orders // 4, 10))
    ]
    book = [(rng.choice(parts), rng.choice([5, 10, 10, 20, 25, 40, 50, 100])) for _ in range(orders)]
    weeks = orders / (90 * lines)

    pace = {}
    for name, _, calendar, changes, crew in FLOOR:
        work = sum(size * quantity for (_, steps), quantity in book for where, size in steps if where == name)
        units = crews[crew] if crew else sum(machine.get("speed", 1) for machine in centers[name]["machines"])
        load = 1.2 if name == "Oven" else rng.uniform(0.5, 0.78) if changes else rng.uniform(0.6, 0.88)
        pace[name] = load * units * MINUTES_A_WEEK[calendar] * weeks / max(work, 1)

    jobs, crew_of = [], {name: crew for name, *_, crew in FLOOR}
    for number, ((family, steps), quantity) in enumerate(book, 1):
        operations = []
        for name, size in steps:
            operation = {"workcenter": name, "time": max(round(size * pace[name], 2), 0.01), "family": family}
            if name in ("Lathe", "Mill", "Five-axis", "Press brake"):
                operation["setup"] = rng.choice([5, 10, 15])
            if name in ("Lathe", "Mill") and rng.random() < 0.4:
                able = rng.sample(centers[name]["machines"], 2 * lines)
                operation["machines"] = {machine["id"]: None for machine in able}
            if crew_of[name]:
                operation["crews"] = {crew_of[name]: None}
            operations.append(operation)
        release = 0 if rng.random() < 0.25 else int(rng.uniform(0, 0.9 * weeks * WEEK) // DAY) * DAY
        work = quantity * sum(operation["time"] for operation in operations)
        allowance = rng.uniform(1.5, 3) * work + rng.uniform(0, 2 * DAY if release else 0.3 * weeks * WEEK)
        due = release + math.ceil(allowance / DAY) * DAY
        job = {
            "id": f"WO-{1000 + number}",
            "release": release,
            "due": due,
            "weight": rng.choice([1, 1, 1, 2, 2, 4]),
            "quantity": quantity,
        }
        jobs.append(job | ({"transfer_lot": quantity // 4} if quantity >= 40 else {}) | {"operations": operations})

    weekdays = ["mon", "tue", "wed", "thu", "fri"]
    return {
        "format": "lekin-py",
        "version": 1,
        "name": f"Factory {seed}",
        "time": {"unit": "minute", "origin": "2027-03-01T00:00"},
        "calendars": [{"id": name, "week": dict.fromkeys(weekdays, hours)} for name, hours in SHIFTS.items()],
        "crews": [{"id": name, "size": size} for name, size in crews.items()],
        "workcenters": list(centers.values()),
        "jobs": jobs,
    }


def in_full(shop: dict, seed: int) -> dict:
    """Add moves, outside plating, setters, fixtures, material dates and sub-assemblies."""
    rng, centers = random.Random(-seed), {center["id"]: center for center in shop["workcenters"]}
    lines = len(centers["Oven"]["machines"])
    shop |= {"version": 2, "tools": [{"id": f"Fixture {number}", "count": lines} for number in range(1, 5)]}
    shop["crews"].append({"id": "setters", "size": 2 * lines, "calendar": "two shifts"})
    shop["calendars"][1]["open"] = [["2027-03-06T06:00", "2027-03-06T14:00"]]
    shop["workcenters"].append(
        {"id": "Plating", "unlimited": True, "wait": 240, "machines": [{"id": "Plater", "calendar": "three shifts"}]}
    )
    for name, center in centers.items():
        center |= {"wait": 120 if name == "Oven" else 30} | ({"setup_ahead": True} if name in ("Lathe", "Mill") else {})
    for number, job in enumerate(shop["jobs"]):
        job["customer"], steps = f"Customer {rng.randint(1, 12)}", job["operations"]
        for step in steps:
            if step["workcenter"] in ("Lathe", "Mill", "Five-axis"):
                step |= {"crews": {"setters": None}, "attended": "setup"}
            if step["workcenter"] == "Mill" and rng.random() < 0.5:
                step["tools"] = [rng.choice(shop["tools"])["id"]]
            if step["workcenter"] == "Oven":
                step |= {"time": 0, "fixed_time": rng.choice([120, 180, 240]), "size": 1 + (job["quantity"] >= 40)}
            if step["workcenter"] == "Paint" and step["time"] * job["quantity"] < 600:
                step["unbroken"] = True
            if step["workcenter"] == "Assembly" and rng.random() < 0.3:
                sooner = [
                    other["id"] for other in shop["jobs"][:number] if job["due"] - 5 * DAY < other["due"] < job["due"]
                ]
                step |= (
                    {"needs": rng.sample(sooner, min(len(sooner), 2))}
                    if sooner
                    else {"release": job["release"] + 2 * DAY}
                )
        if rng.random() < 0.15:
            steps.insert(-1, {"workcenter": "Plating", "fixed_time": 2 * DAY})
            job["due"] += 3 * DAY
    return shop


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("seed", type=int)
    parser.add_argument("orders", type=int)
    parser.add_argument("--lines", type=int, default=1)
    parser.add_argument("--full", action="store_true")
    asked = parser.parse_args()
    made = factory(asked.seed, asked.orders, asked.lines)
    json.dump(in_full(made, asked.seed) if asked.full else made, sys.stdout)
