"""Weighted tardiness and time of `shifting-bottleneck` against the best of LEKIN's eight rules.

    python benchmarks/shifting_bottleneck.py [SHOP_FILE ...]

Seconds are those of `solve`, with the kernels compiled and loaded.
"""

import random
import sys
from pathlib import Path
from statistics import mean

from lekin_py import Job, Machine, Operation, Shop, Workcenter, read, solve

RULES = ("edd", "ms", "fcfs", "lpt", "spt", "wspt", "cr", "atcs")
OBJECTIVE = "weighted-tardiness"
GENERATED = 20


def assembly_shop(seed, mixed, jobs=10, operations=15):
    """Ten workcenters; a mixed shop has three with a second machine at twice the speed, and a batch machine for three.

    Each job is a random tree of operations of 5 to 15, due 1 to 2 times its longest path after its release.
    """
    rng = random.Random(seed)
    centers = []
    for number in range(10):
        machines = [Machine("1", capacity=3 if mixed and number == 3 else 1)]
        centers.append(Workcenter(f"W{number}", machines + [Machine("2", speed=2)] * (mixed and number < 3)))
    sequences = []
    for number in range(jobs):
        route, ends, loose = [], [], []
        for position in range(operations):
            draw = rng.random()
            taken = len(loose) if position == operations - 1 else 0 if draw < 0.35 else 1 if draw < 0.87 else 3
            before = [loose.pop() for _ in range(min(taken, len(loose)))]
            route.append(Operation(rng.choice(centers).id, rng.randint(5, 15), after=[str(b + 1) for b in before]))
            ends.append(route[-1].time + max((ends[b] for b in before), default=0))
            loose.append(position)
        release = rng.randint(0, 8 * jobs)
        due = release + round(ends[-1] * rng.uniform(1, 2))
        sequences.append(Job(f"J{number + 1}", route, release=release, due=due, weight=rng.randint(1, 5)))
    return Shop(centers, sequences)


def compare(title, shops):
    print(f"\n| {title} | best rule | shifting bottleneck | less by | seconds |\n|---|---|---|---|---|")
    gains, seconds = [], []
    for name, shop in shops.items():
        best, rule = min((solve(shop, rule, OBJECTIVE).values[OBJECTIVE], rule) for rule in RULES)
        result = solve(shop, "shifting-bottleneck", OBJECTIVE, threads=1)
        gains.append(1 - result.values[OBJECTIVE] / best if best else 0)
        seconds.append(result.seconds)
        print(f"| {name} | {best} (`{rule}`) | {result.values[OBJECTIVE]} | {gains[-1]:.1%} | {seconds[-1]:.2f} |")
    print(f"| mean | | | {mean(gains):.1%} | {mean(seconds):.2f}, at most {max(seconds):.2f} |", flush=True)


def main(paths):
    solve(assembly_shop(0, mixed=True, jobs=2), "shifting-bottleneck")
    for kind in ("assembly", "mixed"):
        compare(f"{kind} 10 × 15", {f"seed {seed}": assembly_shop(seed, kind == "mixed") for seed in range(GENERATED)})
    if paths:
        compare("file", {Path(path).name: read(path) for path in paths})


if __name__ == "__main__":
    main(sys.argv[1:])
