"""Time and memory of the whole command `lekin-py solve FILE --method RULE --json` on large job shops (Linux, macOS)."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

JOBS, MACHINES = (1_600, 16_000), 20


def measure(*arguments):
    """Seconds, and peak memory in MB."""
    began = time.perf_counter()
    child = subprocess.Popen([sys.executable, "-m", "lekin_py", *map(str, arguments)], stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    if status:
        sys.exit(f"failed: {arguments}")
    return time.perf_counter() - began, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def main(rules):
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, f"{jobs}.lekin.json") for jobs in JOBS]
        for jobs, path in zip(JOBS, paths, strict=True):
            # In a process of its own, since a child's peak memory counts its parent's.
            shop = f"shops.job_shop({jobs}, {MACHINES}, due_dates=True)"
            code = f"import sys, lekin_py, shops; lekin_py.write(sys.argv[1], {shop})"
            subprocess.run([sys.executable, "-c", code, path], cwd=Path(__file__).parent, check=True)
        print("| rule |", *(f"{jobs * MACHINES:,} operations |" for jobs in JOBS), "ratio |\n|---|---|---|---|")
        for rule in rules:
            small, large = (measure("solve", path, "--method", rule, "--time-limit", 3600, "--json") for path in paths)
            cells = (f"{seconds:.1f} s, {memory:.0f} MB" for seconds, memory in (small, large))
            print(f"| `{rule}` | {' | '.join(cells)} | {large[0] / small[0]:.1f} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:] or ["edd", "spt", "wspt", "longest-tail", "cr", "atcs"])
