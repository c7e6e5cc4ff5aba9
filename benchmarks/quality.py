"""`auto` beside our `cp-sat` and PyJobShop, on the same cores and in the same time, with a plot of gap against time.

    python benchmarks/quality.py FOLDER     its shops; a reference.tsv there gives `class` and `reference` by `file`
    python benchmarks/quality.py            fresh random job shops of 300 to 600 operations

Without a reference, the gap is to the best value of the run.
"""

import argparse
import csv
import json
import math
from collections import defaultdict
from importlib.util import find_spec
from pathlib import Path
from statistics import mean

import shops

import lekin_py
from lekin_py.engine.methods.local_search import method
from lekin_py.engine.run.settings import available_cores
from lekin_py.engine.runtime.compiling.compiler import compile_now
from lekin_py.model.objectives import default_objective


def shops_in(folder):
    table = folder / "reference.tsv"
    rows = {row["file"]: row for row in csv.DictReader(table.open(), delimiter="\t")} if table.exists() else {}
    for path in [folder / name for name in rows] or sorted(folder.iterdir()):
        row = rows.get(path.name, {})
        yield row.get("class", "all"), path.name, lekin_py.read(path), float(row["reference"]) if row else None


def random_shops(seed):
    for due_dates in (False, True):
        for number, (jobs, machines) in enumerate([(20, 15), (20, 20), (30, 15), (30, 20)]):
            shop = shops.job_shop(jobs, machines, 10 * seed + number, due_dates)
            yield default_objective(shop).name, shop.name, shop, None


def run_ours(shop, name, seconds):
    history = []
    lekin_py.solve(shop, name, time_limit=seconds, progress=lambda now: history.append((now.seconds, now.value)))
    return [(moment, value) for moment, value in history if value is not None]


def run_peer(shop, seconds):
    """CP-SAT may do better with eight workers than with one for each core, so the better of both counts."""
    import peer

    if not peer.takes(shop):
        return None
    workers = sorted({available_cores(), max(available_cores(), 8)})
    runs = [peer.run(shop, default_objective(shop).name, seconds, count) for count in workers]
    return min(runs, key=value_at)


def value_at(history, moment=math.inf):
    return min((value for seconds, value in history if seconds <= moment), default=math.inf)


def gap(record, name, moment=math.inf):
    return 100 * (value_at(record["runs"][name], moment) / max(record["reference"], 1e-9) - 1)


def print_summary(classes, names):
    print(f"\n| class | shops | {' | '.join(names)} | auto ÷ pyjobshop |\n|---|---|{'---|' * len(names)}---|")
    for title, records in classes.items():
        gaps = ([gap(record, name) for record in records if record["runs"].get(name) is not None] for name in names)
        cells = ["–" if not each else "no schedule" if math.inf in each else f"{mean(each):+.2f} %" for each in gaps]
        both = [record["runs"] for record in records if record["runs"].get("pyjobshop") and "auto" in record["runs"]]
        ratios = [value_at(runs["auto"]) / max(value_at(runs["pyjobshop"]), 1e-9) for runs in both]
        print(f"| {title} | {len(records)} | {' | '.join(cells)} | {f'{mean(ratios):.3f}' if ratios else '–'} |")


def plot(classes, names, seconds, path):
    from matplotlib.figure import Figure

    figure = Figure(figsize=(3.6 * len(classes), 3.4), layout="constrained")
    moments = [seconds * step / 100 for step in range(1, 106)]
    for axes, (title, records) in zip(figure.subplots(1, len(classes), squeeze=False)[0], classes.items(), strict=True):
        for name, style in zip(names, ("-", "--", ":"), strict=False):
            if ran := [record for record in records if record["runs"].get(name) is not None]:
                axes.plot(moments, [mean(gap(r, name, moment) for r in ran) for moment in moments], style, label=name)
        axes.set(title=title, xlabel="seconds", ylabel="mean gap, %")
        axes.legend(frameon=False)
    figure.savefig(path, dpi=110)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", nargs="?", type=Path)
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--seed", type=int, default=1, help="of the random shops")
    parser.add_argument("--methods", default="auto,cp-sat" + (",pyjobshop" if find_spec("pyjobshop") else ""))
    parser.add_argument("--output", type=Path, default=Path(__file__).parent / "results")
    given = parser.parse_args()
    names, classes = given.methods.split(","), defaultdict(list)
    compile_now(*method.PACKAGES)
    for title, name, shop, reference in shops_in(given.folder) if given.folder else random_shops(given.seed):
        runs = {
            m: run_peer(shop, given.seconds) if m == "pyjobshop" else run_ours(shop, m, given.seconds) for m in names
        }
        values = {m: value_at(history) for m, history in runs.items() if history is not None}
        classes[title].append({"shop": name, "runs": runs, "reference": reference or min(values.values())})
        print(name, *(f"{m} {value:.10g}" for m, value in values.items()), sep="  ", flush=True)
    print_summary(classes, names)
    given.output.mkdir(exist_ok=True)
    (given.output / "quality.json").write_text(json.dumps(classes))
    if find_spec("matplotlib"):
        plot(classes, names, given.seconds, given.output / "quality.png")


if __name__ == "__main__":
    main()
