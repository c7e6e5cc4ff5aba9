"""`auto` on very large shops: time to the first schedule, total time, answer to Stop, and peak memory (Linux).

python benchmarks/scaling.py [FILE...]      by default random job shops of 10,000 and 100,000 operations
"""

import resource
import sys
import threading
import time

import shops

import lekin_py
from lekin_py.engine.runtime.memory import collect_garbage_rarely


def main(paths):
    collect_garbage_rarely()  # as the command line does
    print(
        "| shop | operations | first schedule | whole solve | Stop to result | peak memory |\n|---|---|---|---|---|---|"
    )
    for shop in map(lekin_py.read, paths) if paths else (shops.job_shop(jobs, 100) for jobs in (100, 1000)):
        moments = []
        result = lekin_py.solve(shop, progress=lambda now, moments=moments: moments.append(now.seconds))
        stop = threading.Event()
        threading.Timer(6, stop.set).start()
        began = time.perf_counter()
        lekin_py.solve(shop, time_limit=60, stop=stop)
        answer = f"{time.perf_counter() - began - 6:.2f} s" if stop.is_set() else "done before"
        memory = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
        times = f"{moments[0]:.2f} s | {result.seconds:.1f} s | {answer}"
        print(f"| {shop.name} | {len(result.operations):,} | {times} | {memory:.0f} MB |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
