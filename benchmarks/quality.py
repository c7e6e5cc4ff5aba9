"""How good the schedules are, class by class: a table of mean gaps, and a plot of gap against time.

    python benchmarks/quality.py FOLDER --classes flow,hybrid --seeds 1,2
    python benchmarks/quality.py --classes single         generated shops, other ones for each seed

FOLDER holds a reference.tsv with the columns `class`, `file`, `objective` and `reference`; without one, all its files
are run. A file named factory-SEED-ORDERS-LINES is generated. Where there is no reference, the gap is to the best value
that any run into the same --output has found for that shop.

PyJobShop runs beside `auto` if it is installed, on the shops that it can state exactly (see peer.py).
"""

import argparse
import csv
import hashlib
import json
import math
import multiprocessing
import re
from collections import defaultdict
from collections.abc import Callable
from dataclasses import asdict, dataclass
from functools import partial
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from statistics import mean
from typing import NamedTuple

import msgspec
import shops

import lekin_py
from lekin_py.engine.run.settings import available_cores
from lekin_py.engine.runtime.compiling.cache import kernel_packages
from lekin_py.engine.runtime.compiling.compiler import compile_now, load_kernels
from lekin_py.model.objectives import default_objective

PEER = "pyjobshop"


class Case(NamedTuple):
    """A shop to run. It is made only when its turn comes."""

    title: str
    name: str
    objective: str | None
    reference: float | None
    make: Callable[[], lekin_py.Shop]


@dataclass
class Run:
    title: str
    """The shop's class."""
    shop: str
    method: str
    seed: int
    history: list[tuple[float, float]]
    """Seconds and value, at each improvement."""
    key: str
    """What the shop's best value is remembered by."""
    reference: float | None

    def value(self, moment=math.inf):
        return min((value for seconds, value in self.history if seconds <= moment), default=math.inf)

    def gap(self, moment=math.inf):
        """In percent of the reference, or of 1 if that is less."""
        return 100 * (self.value(moment) - self.reference) / max(abs(self.reference), 1)


def cases_in(folder):
    table = folder / "reference.tsv"
    if table.exists():
        rows = list(csv.DictReader(table.read_text("utf-8-sig").splitlines(), delimiter="\t"))
    else:
        rows = [{"file": path.name} for path in sorted(folder.iterdir()) if path.is_file()]
    for row in rows:
        make = partial(lekin_py.read, folder / row["file"])
        if sizes := re.fullmatch(r"factory-(\d+)-(\d+)-(\d+)", row["file"]):
            seed, orders, lines = map(int, sizes.groups())
            make = partial(shops.factory_shop, orders, lines, seed)
        reference = float(row["reference"]) if row.get("reference") else None
        yield Case(row.get("class") or "all", row["file"], row.get("objective") or None, reference, make)


def generated_cases(seed):
    for title, listed in shops.CLASSES.items():
        for number, (objective, generator) in enumerate(listed):
            yield Case(title, f"{title} {number + 1}", objective, None, partial(generator, seed=100 * seed + number))


def run_ours(shop, objective, method, seed, given):
    history = []

    def hear(progress):
        if progress.value is not None and (not history or progress.value < history[-1][1]):
            history.append((progress.seconds, progress.value))

    try:
        lekin_py.solve(
            shop, method, objective, time_limit=given.seconds, threads=given.threads, seed=seed, progress=hear
        )
    except lekin_py.MethodError as error:
        print(f"  {method}: {error}")
        return None
    return history


def run_peer(shop, objective, seed, given):
    """CP-SAT may do better with eight workers than with one for each core, so the better of both counts.

    Each run has a process of its own, which is ended if the model is still being built long after the limit.
    """
    import peer

    if obstacle := peer.obstacle(shop, objective):
        print(f"  {PEER} cannot take {obstacle}")
        return None
    histories = [[]]
    for workers in sorted({given.threads, max(given.threads, 8) if given.threads > 1 else 1}):
        with multiprocessing.get_context("spawn").Pool(1) as pool:
            running = pool.apply_async(peer.run, (shop, objective, given.seconds, workers, seed))
            try:
                histories.append(running.get(2 * given.seconds + 15))
            except multiprocessing.TimeoutError:
                break
    return min(histories, key=lambda history: history[-1][1] if history else math.inf)


def run_case(case, seed, given):
    shop = case.make()
    objective = case.objective or default_objective(shop).name
    key = f"{objective} {hashlib.sha256(msgspec.msgpack.encode(shop)).hexdigest()[:16]}"
    name = case.name if given.folder else shop.name
    print(f"{case.title}: {name}, {objective}, seed {seed}", flush=True)
    for method in given.methods:
        history = (
            run_peer(shop, objective, seed, given) if method == PEER else run_ours(shop, objective, method, seed, given)
        )
        if history is not None:
            run = Run(case.title, name, method, seed, history, key, case.reference)
            found = f"{run.value():.10g} after {history[-1][0]:.1f} s" if history else "no schedule"
            print(
                f"  {method} {found}" + (f", {run.gap():+.2f} %" if history and case.reference is not None else ""),
                flush=True,
            )
            yield run


def fill_in_references(runs, path):
    """Give the runs without a reference the best value ever found, which the file at `path` remembers."""
    best = json.loads(path.read_text()) if path.exists() else {}
    for run in filter(lambda run: run.history, runs):
        best[run.key] = min(run.value(), best.get(run.key, math.inf))
    for run in runs:
        run.reference = best.get(run.key, 0) if run.reference is None else run.reference
    path.write_text(json.dumps(best, indent=1))


def grouped(runs, field):
    groups = defaultdict(list)
    for run in runs:
        groups[getattr(run, field)].append(run)
    return groups


def mean_gap_text(runs, count):
    """The mean gap of those with a schedule, and how many those are if not all `count`."""
    gaps = [run.gap() for run in runs if run.history]
    if not gaps:
        return "no schedule" if runs else "–"
    return f"{mean(gaps):+.2f} %" + (f" ({len(gaps)} of {count})" if len(gaps) < count else "")


def table_of(runs, methods, seeds):
    """A row for each class: the first method by seed and at its worst, and each method over all seeds."""
    first = methods[0]
    by_seed = [f"{first}, seed {seed}" for seed in seeds] if len(seeds) > 1 else []
    rows = [["Class", "Shops", *methods, *by_seed, f"{first}, worst"]]
    rows.append(["---"] * len(rows[0]))
    for title, in_class in grouped(runs, "title").items():
        count, by_method = len({(run.key, run.seed) for run in in_class}), grouped(in_class, "method")
        own = by_method[first]
        cells = [mean_gap_text(by_method[method], count) for method in methods]
        cells += [mean_gap_text(grouped(own, "seed")[seed], count // len(seeds)) for seed in seeds if by_seed]
        worst = f"{max(run.gap() for run in own):+.2f} %" if own else "–"
        rows.append([title, str(count // len(seeds)), *cells, worst])
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


def plot(runs, methods, seconds, path):
    """A chart for each class. A method's line begins once it has a schedule for all shops that it gets one for."""
    from matplotlib.figure import Figure
    from matplotlib.ticker import FormatStrFormatter

    classes = grouped(runs, "title")
    columns = min(len(classes), 4)
    rows = math.ceil(len(classes) / columns)
    figure = Figure(figsize=(3.8 * columns, 3.1 * rows), layout="constrained")
    moments = [seconds * step / 200 for step in range(1, 211)]
    for place, (title, in_class) in enumerate(classes.items(), 1):
        axes, count = figure.add_subplot(rows, columns, place), len({(run.key, run.seed) for run in in_class})
        for number, method in enumerate(methods):
            if found := [run for run in in_class if run.method == method and run.history]:
                gaps = [mean(run.gap(moment) for run in found) for moment in moments]
                name = method + (f" ({len(found)} of {count})" if len(found) < count else "")
                style = {"color": f"C{number}", "linestyle": ("-", "--", ":", "-.")[number % 4]}
                axes.plot(moments, gaps, drawstyle="steps-post", label=name, **style)
        axes.axhline(0, color="grey", linewidth=0.6)
        axes.set_yscale("symlog", linthresh=1, subs=[2, 5])
        axes.yaxis.set_major_formatter(FormatStrFormatter("%g"))
        axes.yaxis.set_minor_formatter(FormatStrFormatter("%g"))
        axes.set(title=title, xlabel="seconds", ylabel="mean gap, %", xlim=(0, moments[-1]))
        axes.legend(frameon=False)
    figure.savefig(path, dpi=110)


def arguments():
    def listed(text):
        return [part.strip() for part in text.split(",")]

    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", nargs="?", type=Path)
    parser.add_argument("--classes", type=listed, help="by default all")
    parser.add_argument("--match", default="", help="only shops with this in their file's name, or such as 'flow 2'")
    parser.add_argument("--seeds", type=lambda text: list(map(int, listed(text))), default=[1], help="such as 1,2")
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--threads", type=int, default=available_cores())
    parser.add_argument("--methods", type=listed, default=["auto", *[PEER] * bool(find_spec(PEER))])
    parser.add_argument("--output", type=Path, default=Path(__file__).parent / "results")
    return parser, parser.parse_args()


def main():
    parser, given = arguments()
    cases = [
        (case, seed)
        for seed in given.seeds
        for case in (cases_in(given.folder) if given.folder else generated_cases(seed))
    ]
    titles = list(dict.fromkeys(case.title for case, _ in cases))
    if unknown := [title for title in given.classes or () if title not in titles]:
        parser.error(f"there is no class {unknown[0]}, only {', '.join(titles)}")
    cases = [
        (case, seed) for case, seed in cases if case.title in (given.classes or titles) and given.match in case.name
    ]
    if not cases:
        parser.error("no shop matches")
    given.output.mkdir(parents=True, exist_ok=True)
    compile_now(*kernel_packages())
    load_kernels(*kernel_packages())
    import_module("lekin_py.engine.methods.cp_sat.search")
    runs = [run for case, seed in cases for run in run_case(case, seed, given)]
    fill_in_references(runs, given.output / "best.json")
    (given.output / "quality.json").write_text(json.dumps(list(map(asdict, runs))))
    (given.output / "quality.md").write_text(table := table_of(runs, given.methods, given.seeds) + "\n", "utf-8")
    print(f"\n{table}")
    if runs and find_spec("matplotlib"):
        plot(runs, given.methods, given.seconds, given.output / "quality.png")
    print(f"The table, the runs and the plot (if matplotlib is installed) are in {given.output}.")


if __name__ == "__main__":
    main()
