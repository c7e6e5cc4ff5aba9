"""Very large shops: a rule, and `auto`'s first schedule, answer to Stop and peak memory (Linux), with kernels loaded.

python benchmarks/scaling.py [FILE...]      by default a factory, and job shops of 32,000 and 100,000 operations
"""

import resource
import sys
import threading
import time

import shops

import lekin_py
from lekin_py.engine.methods.local_search.method import PACKAGES
from lekin_py.engine.runtime.compiling.compiler import compile_now, load_kernels
from lekin_py.engine.runtime.memory import collect_garbage_rarely

STOPS = 1, 2, 3, 5, 8
"""The seconds after which Stop is pressed, in a run each."""


def generated():
    yield shops.factory_shop(4500, 5)
    yield shops.job_shop(1600, 20, due_dates=True)
    yield shops.job_shop(1000, 100)


def rule_seconds(shop, rule):
    """From the call to the schedule."""
    moments, began = [], time.perf_counter()
    lekin_py.solve(shop, rule, progress=lambda now: now.value is None or moments.append(time.perf_counter()))
    return moments[0] - began


def answer_to_stop(shop, seconds):
    stop = threading.Event()
    threading.Timer(seconds, stop.set).start()
    began = time.perf_counter()
    lekin_py.solve(shop, time_limit=60, stop=stop)
    return time.perf_counter() - began - seconds


def main(paths):
    collect_garbage_rarely()  # as the command line does
    compile_now(*PACKAGES)
    load_kernels(*PACKAGES)
    print("| shop | operations | edd | atcs | auto | Stop to result | peak memory |\n|---|---|---|---|---|---|---|")
    for shop in map(lekin_py.read, paths) if paths else generated():
        firsts = " | ".join(f"{rule_seconds(shop, method):.2f} s" for method in ("edd", "atcs", "auto"))
        answers = ", ".join(f"{answer_to_stop(shop, seconds):.2f}" for seconds in STOPS)
        memory = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
        count = sum(len(job.operations) for job in shop.jobs)
        print(f"| {shop.name} | {count:,} | {firsts} | {answers} s | {memory:.0f} MB |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
