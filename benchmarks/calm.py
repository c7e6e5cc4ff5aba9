"""Calm replanning beside a free replan: a generated factory, a day after it was planned and with five new orders.

    python benchmarks/calm.py                        150 orders, a plan of 30 s, replans of 10 s, three seeds
    python benchmarks/calm.py --orders 1500 --full   a larger shop, with the features of format version 2

The new orders are like five of the old ones, and are released at once with the same time until they are due.
"""

import argparse
import json
import random
import tempfile
from pathlib import Path
from statistics import mean

import factory
from msgspec.structs import replace

import lekin_py
from lekin_py.engine.methods.local_search.method import PACKAGES
from lekin_py.engine.runtime.compiling.compiler import compile_now, load_kernels

OBJECTIVE, NEW_ORDERS = "weighted-tardiness", 5


def made_shop(seed, orders, is_full):
    made = factory.factory(seed, orders)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "factory.lekin.json")
        path.write_text(json.dumps(factory.in_full(made, seed) if is_full else made), "utf-8")
        return lekin_py.read(path)


def with_new_orders(shop, now, seed):
    models = enumerate(random.Random(seed).sample(list(shop.jobs), NEW_ORDERS), 1)
    new = [replace(job, id=f"New {n}", release=now, due=now + job.due - job.release) for n, job in models]
    return replace(shop, jobs=[*shop.jobs, *new])


def main(asked):
    compile_now(*PACKAGES)
    load_kernels(*PACKAGES)
    shop, now, rows = made_shop(asked.shop, asked.orders, asked.full), factory.DAY, []
    plan = lekin_py.solve(shop, objective=OBJECTIVE, time_limit=asked.plan_seconds, threads=asked.threads)
    still_open = sum(row.start >= now for row in plan.operations)
    print(f"{still_open:,} open operations of the old plan\n")
    print("| Seed | Free: resequenced | Calm: resequenced | Calm ÷ free tardiness | Seconds |\n|---|---|---|---|---|")
    for seed in range(asked.seeds):
        later = with_new_orders(shop, now, seed)
        given = {"start": plan, "at": now, "time_limit": asked.seconds, "threads": asked.threads, "seed": seed}
        free = lekin_py.solve(later, objective=OBJECTIVE, **given)
        calm = lekin_py.solve(later, objective=[OBJECTIVE, "resequenced"], tolerance=asked.tolerance, **given)
        shares = (100 * result.details["resequenced"] / still_open for result in (free, calm))
        rows.append((*shares, calm.value / max(free.value, 1), calm.seconds))
        print_row(seed, *rows[-1])
    print_row("mean", *map(mean, zip(*rows, strict=True)))


def print_row(name, free, calm, ratio, seconds):
    print(f"| {name} | {free:.1f} % | {calm:.1f} % | {ratio:.3f} | {seconds:.1f} |", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--shop", type=int, default=1, help="the seed of the factory")
    parser.add_argument("--orders", type=int, default=150)
    parser.add_argument("--full", action="store_true")
    parser.add_argument("--seeds", type=int, default=3, help="how many sets of new orders are tried")
    parser.add_argument("--tolerance", type=float, default=10)
    parser.add_argument("--plan-seconds", type=float, default=30)
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--threads", type=int)
    main(parser.parse_args())
