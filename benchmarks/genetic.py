"""`genetic` on Brandimarte's mk01 to mk10, beside the published makespans and beside `auto` in the same time.

    python benchmarks/genetic.py FOLDER     which holds mk01.fjs to mk10.fjs

With several seeds, a cell has the best makespan and then the mean.
"""

import argparse
from pathlib import Path
from statistics import mean

import lekin_py
from lekin_py.engine.runtime.compiling.cache import kernel_packages
from lekin_py.engine.runtime.compiling.compiler import compile_now

# The best makespans of Saouabi, Nouri and Belkahla Driss (2023).
PUBLISHED = {f"mk{n:02}": value for n, value in enumerate([40, 27, 204, 62, 173, 64, 142, 523, 310, 220], 1)}
METHODS = ("genetic", "auto")


def makespans(shop, method, given):
    runs = (
        lekin_py.solve(shop, method, "makespan", time_limit=given.seconds, threads=given.threads, seed=seed)
        for seed in range(given.seeds)
    )
    return [run.values["makespan"] for run in runs]


def cell(values):
    return f"{min(values)} ({mean(values):.1f})" if len(values) > 1 else str(values[0])


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seconds", type=float, default=30)
    parser.add_argument("--threads", type=int, help="all cores by default")
    parser.add_argument("--seeds", type=int, default=1, help="runs of each method on each shop")
    given = parser.parse_args()
    paths = {name: given.folder / f"{name}.fjs" for name in PUBLISHED}
    if missing := [path.name for path in paths.values() if not path.exists()]:
        parser.error(f"{given.folder} lacks {', '.join(missing)}")
    compile_now(*kernel_packages())
    print(f"| shop | published | {' | '.join(METHODS)} |\n|---|---|{'---|' * len(METHODS)}")
    gaps = {method: [] for method in METHODS}
    for name, published in PUBLISHED.items():
        shop = lekin_py.read(paths[name])
        found = {method: makespans(shop, method, given) for method in METHODS}
        for method, values in found.items():
            gaps[method].append(100 * (mean(values) / published - 1))
        print(f"| {name} | {published} | {' | '.join(map(cell, found.values()))} |", flush=True)
    print(f"| mean gap | | {' | '.join(f'{mean(each):+.1f} %' for each in gaps.values())} |")


if __name__ == "__main__":
    main()
