"""Every optimizer and some rules at the stated size, 32,000 operations on up to 32,000 machines, as whole commands.

python benchmarks/limits.py [METHOD…] [--seconds 5]
"""

import argparse
import json
import random
import tempfile
from functools import partial
from pathlib import Path

from measuring import run_command, write_shop

from lekin_py import Job, Machine, Operation, Shop, Workcenter

SIZE = 32_000
METHODS = ("edd", "atcs", "auto", "cp-sat", "shifting-bottleneck", "genetic", "toc")


def shop_of(workcenters, machines_each, route_length, speeds=(1,)):
    rng = random.Random(0)
    centers = [
        Workcenter(f"W{c}", [Machine(f"M{m}", speed=rng.choice(speeds)) for m in range(machines_each)])
        for c in range(workcenters)
    ]
    routes = (rng.sample(centers, route_length) for _ in range(SIZE // route_length))
    jobs = [
        Job(
            f"J{j}",
            [Operation(center.id, rng.randint(1, 99)) for center in route],
            due=rng.randint(1, 60 * route_length),
        )
        for j, route in enumerate(routes)
    ]
    return Shop(centers, jobs)


SHAPES = {
    "20 machines": partial(shop_of, 20, 1, 20),
    "32,000 workcenters": partial(shop_of, SIZE, 1, 20),
    "32,000 in one workcenter": partial(shop_of, 1, SIZE, 1),
    "20 × 1,600 of five speeds": partial(shop_of, 20, SIZE // 20, 20, (1, 1.25, 1.5, 2, 3)),
}


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("methods", nargs="*", default=METHODS)
    parser.add_argument("--seconds", type=float, default=5)
    given = parser.parse_args()
    run_command("warm-up")
    print(f"| Method | {' | '.join(SHAPES)} |\n|---|{'---|' * len(SHAPES)}")
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, f"{place}.lekin.json") for place in range(len(SHAPES))]
        for path, make in zip(paths, SHAPES.values(), strict=True):
            write_shop(path, make)
        for method in given.methods:
            runs = [
                run_command("solve", path, "--method", method, "--time-limit", given.seconds, "--json")
                for path in paths
            ]
            cells = (f"{json.loads(run.output)['seconds']:.1f} s, {run.megabytes:.0f} MB" for run in runs)
            print(f"| `{method}` | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
