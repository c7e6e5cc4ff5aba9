"""LEKIN's dispatching procedure in its plain form, without any data structure, for shops that LEKIN can hold."""

import random
from math import exp
from types import SimpleNamespace

from lekin_py import Job, Machine, Operation, Shop, Workcenter

INDEXES = {
    "edd": lambda x: x.d,
    "ms": lambda x: x.d - x.R,
    "fcfs": lambda x: x.r,
    "lpt": lambda x: -x.R,
    "spt": lambda x: x.P,
    "wspt": lambda x: x.P / x.w,
    "cr": lambda x: (x.d - x.t) / max(x.P, 1e-9),
    "atcs": lambda x: (
        -x.w / max(x.P, 1e-9) * exp(-max(x.d - x.P - max(x.r, x.t), 0) / x.mean_p - (x.s / x.mean_s if x.mean_s else 0))
    ),
    "edd-o": lambda x: x.d - x.R + x.p,
    "spt-o": lambda x: x.p,
    "lpt-o": lambda x: -x.p,
    "atc": lambda x: -x.w / max(x.p, 1e-9) * exp(-max(x.d - x.R - x.t, 0) / x.mean_p),
    "sst": lambda x: x.s,
    "erd": lambda x: x.job.release,
    "sqno": lambda x: x.next_queue,
    "longest-tail": lambda x: x.p - x.R,
}


def lekin_shop(seed):
    rng = random.Random(seed)
    centers = [
        Workcenter(
            f"W{c}",
            [
                Machine(f"M{m}", available=rng.choice([0, 0, 7]), family=rng.choice("AB"))
                for m in range(rng.randint(1, 3))
            ],
            rng.choice([{}, {"A": {"B": rng.randint(1, 6)}, "B": {"A": 2}}]),
        )
        for c in range(rng.randint(1, 4))
    ]
    shortest = rng.choice([0, 1])
    jobs = [
        Job(
            f"J{j}",
            [
                Operation(c.id, rng.randint(shortest, 9), family=rng.choice("AB"))
                for c in rng.sample(centers, len(centers))
            ],
            release=rng.randint(0, 12),
            due=rng.randint(5, 40),
            weight=rng.randint(1, 4),
        )
        for j in range(rng.randint(2, 12))
    ]
    return Shop(centers, jobs)


def textbook_sequences(shop, rule, non_delay):
    machines = [
        SimpleNamespace(center=c, id=m.id, free=m.available, family=m.family)
        for c in shop.workcenters
        for m in c.machines
    ]
    queues, sequences = {center.id: [] for center in shop.workcenters}, {}
    for job in shop.jobs:
        queues[job.operations[0].workcenter].append((job, 0, job.release))

    def urgency(machine):
        queue = queues[machine.center.id]
        return max(machine.free, min(ready for _, _, ready in queue)), -len(queue)

    while any(queues.values()):
        machine = min((machine for machine in machines if queues[machine.center.id]), key=urgency)
        waiting = [_view(shop, machine, queues, *entry) for entry in queues[machine.center.id]]
        limit = urgency(machine)[0] + 1 if non_delay else min(x.end for x in waiting)
        chosen = min([x for x in waiting if x.r < limit] or waiting[:1], key=INDEXES[rule])
        queues[machine.center.id].remove((chosen.job, chosen.step, chosen.r))
        machine.free, machine.family = chosen.end, chosen.job.operations[chosen.step].family
        sequences.setdefault((machine.center.id, machine.id), []).append(chosen.job.id)
        for following in chosen.job.operations[chosen.step + 1 :][:1]:
            queues[following.workcenter].append((chosen.job, chosen.step + 1, chosen.end))
    return sequences


def _view(shop, machine, queues, job, step, ready):
    def changeover(before, after):
        return machine.center.setups.get(before, {}).get(after, 0)

    here = [o for each in shop.jobs for o in each.operations if o.workcenter == machine.center.id]
    rest = job.operations[step:]
    x = SimpleNamespace(job=job, step=step, r=ready, t=machine.free, d=job.due, w=job.weight, p=rest[0].time)
    x.R, x.s = sum(operation.time for operation in rest), changeover(machine.family, rest[0].family)
    x.P, x.end = max(x.r - x.t, 0) + x.s + 0.99 * x.R, max(x.r, x.t) + x.s + x.p
    x.mean_p = sum(operation.time for operation in here) / len(here) or 1e-9
    x.mean_s = sum(changeover(a.family, b.family) for a in here for b in here) / len(here) ** 2
    x.next_queue = len(queues[rest[1].workcenter]) if len(rest) > 1 else 0
    return x
