"""A simulated floor and its ERP. It works by a plan, though not quite, and uses none of the product's timing."""

import csv
import random
from dataclasses import dataclass, field
from datetime import datetime, timedelta

MONDAY, DAY = datetime(2027, 3, 1), 1440
OPENS, CLOSES = 6 * 60, 14 * 60
MACHINES = {"Saw": ["Saw"], "Mill": ["Mill 1", "Mill 2"], "Paint": ["Paint"]}
ROUTES = [("Saw", "Mill", "Paint"), ("Saw", "Mill", "Mill"), ("Mill", "Paint")]
HEADINGS = ["Order", "Qty", "Due", "Operation", "Workcenter", "Time per piece (min)", "Setup (min)"]
HEADINGS += ["Status", "Qty done", "Actual start", "Actual end", "Actual machine"]


def date(minute):
    return "" if minute is None else f"{MONDAY + timedelta(minutes=minute):%Y-%m-%d %H:%M}"


@dataclass
class Work:
    """One operation as it really goes."""

    name: str
    workcenter: str
    time: int
    needed: int
    done: int = 0
    machine: str = ""
    start: int | None = None
    end: int | None = None


@dataclass
class Order:
    quantity: int
    due: int
    route: list[Work] = field(default_factory=list)
    is_listed: bool = True


class Floor:
    def __init__(self, seed):
        self.rng, self.orders, self.running, self.swaps = random.Random(seed), {}, {}, 0

    def take_order(self, now):
        rng = self.rng
        order = self.orders[f"WO-{len(self.orders) + 1}"] = Order(rng.randint(5, 30), now + rng.randint(1, 5) * DAY)
        for step, center in enumerate(rng.choice(ROUTES), 1):
            time = rng.randint(2, 9)
            order.route.append(
                Work(f"{step}0", center, time, round((10 + time * order.quantity) * rng.uniform(0.9, 1.5)))
            )

    def work_a_day(self, midnight, rows, down):
        """Each machine takes the next of its list that is there, and now and then the one after that."""
        for minute in range(midnight + OPENS, midnight + CLOSES):
            for machine in (name for names in MACHINES.values() for name in names):
                if down.get(machine, (0, 0))[0] <= minute < down.get(machine, (0, 0))[1]:
                    continue
                if machine not in self.running and (ready := self._ready(machine, rows, minute)):
                    swaps = len(ready) > 1 and self.rng.random() < 0.25
                    self.running[machine] = work = ready[swaps]
                    work.machine, work.start, self.swaps = machine, minute, self.swaps + swaps
                if work := self.running.get(machine):
                    work.done += 1
                    if work.done == work.needed:
                        self.running.pop(machine).end = minute + 1

    def _ready(self, machine, rows, minute):
        listed = ((self.orders[row.job].route, int(row.operation[0]) - 1) for row in rows if row.machine == machine)
        return [
            route[step]
            for route, step in listed
            if route[step].start is None and all(w.end is not None and w.end <= minute for w in route[:step])
        ]

    def export(self, path):
        """Write the open orders. A finished one is listed one last time."""
        with path.open("w", newline="", encoding="utf-8") as file:
            writer = csv.writer(file)
            writer.writerow(HEADINGS)
            for name, order in ((name, order) for name, order in self.orders.items() if order.is_listed):
                for w in order.route:
                    status = "Open" if w.start is None else "Running" if w.end is None else "Finished"
                    progress = status, order.quantity * w.done // w.needed, date(w.start), date(w.end), w.machine
                    writer.writerow(
                        [name, order.quantity, date(order.due), w.name, w.workcenter, w.time, 10, *progress]
                    )
                order.is_listed = order.route[-1].end is None
