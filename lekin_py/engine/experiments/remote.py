"""The process that does one run on a cluster's machine. It reads a parcel and writes the outcome, both pickled.

The run is an experiment of its own there, so one that crashes or hangs is treated as at home and harms no Dask worker.
The end of its input stops it.
"""

import os
import pickle
import sys
import tempfile
import threading
from pathlib import Path

from lekin_py.engine.experiments.parcel import unpacked
from lekin_py.engine.experiments.pool import run_here
from lekin_py.engine.run.registry import use_added_methods


def main() -> None:
    assignment, code = pickle.load(sys.stdin.buffer)
    stop = threading.Event()
    threading.Thread(target=_stop_at_end_of_input, args=(stop,), daemon=True).start()
    with os.fdopen(os.dup(1), "wb") as reply, tempfile.TemporaryDirectory(prefix="lekin-py-") as folder:
        os.dup2(2, 1)  # what a method prints is no part of the reply
        assignment, methods = unpacked(assignment, code, Path(folder))
        use_added_methods(methods)
        run_here([assignment], 1, stop, lambda _, outcome: pickle.dump(outcome, reply), lambda message: None)


def _stop_at_end_of_input(stop: threading.Event) -> None:
    os.read(0, 1)
    stop.set()


if __name__ == "__main__":
    main()
