"""Running the command line, for its time and its peak memory (Linux, macOS)."""

import multiprocessing
import os
import subprocess
import sys
import time
from typing import NamedTuple

import lekin_py


class Measured(NamedTuple):
    seconds: float
    megabytes: float
    output: bytes


def run_command(*arguments):
    began = time.perf_counter()
    child = subprocess.Popen([sys.executable, "-m", "lekin_py", *map(str, arguments)], stdout=subprocess.PIPE)
    output = child.stdout.read()
    _, status, usage = os.wait4(child.pid, 0)
    if status:
        sys.exit(f"failed: {arguments}")
    return Measured(
        time.perf_counter() - began, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10), output
    )


def write_shop(path, make):
    """In a process of its own, since a child's peak memory counts its parent's."""
    writer = multiprocessing.get_context("spawn").Process(target=_write, args=(path, make))
    writer.start()
    writer.join()


def _write(path, make):
    lekin_py.write(path, make())
