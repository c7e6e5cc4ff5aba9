"""Time and memory of the whole command `lekin-py solve FILE --method RULE --json` on large job shops."""

import sys
import tempfile
from functools import partial
from pathlib import Path

import shops
from measuring import run_command, write_shop

JOBS, MACHINES = (1_600, 16_000), 20


def main(rules):
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, f"{jobs}.lekin.json") for jobs in JOBS]
        for jobs, path in zip(JOBS, paths, strict=True):
            write_shop(path, partial(shops.job_shop, jobs, MACHINES, due_dates=True))
        print("| rule |", *(f"{jobs * MACHINES:,} operations |" for jobs in JOBS), "ratio |\n|---|---|---|---|")
        for rule in rules:
            limit = 10 if rule == "auto" else 3600
            small, large = (
                run_command("solve", path, "--method", rule, "--time-limit", limit, "--json") for path in paths
            )
            cells = (f"{run.seconds:.1f} s, {run.megabytes:.0f} MB" for run in (small, large))
            print(f"| `{rule}` | {' | '.join(cells)} | {large.seconds / small.seconds:.1f} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:] or ["edd", "spt", "wspt", "longest-tail", "cr", "atcs", "auto"])
