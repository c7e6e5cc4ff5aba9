"""What every run is told besides its method and objective: its time, its threads and its seed."""

import math
import os
from dataclasses import dataclass

from lekin_py.model.errors import InputError

DEFAULT_METHOD = "auto"
DEFAULT_TIME_LIMIT = 10
MOST_THREADS = 256


@dataclass(frozen=True)
class Settings:
    """The seconds that a run may take, the threads that it may use, and the seed of its random numbers."""

    time_limit: float = DEFAULT_TIME_LIMIT
    threads: int = 1
    seed: int = 0


def available_cores() -> int:
    """The number of cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def settings_of(time_limit: float, threads: int | None, seed: int, may_be_endless: bool = False) -> Settings:
    """Check what a user has asked for, and make settings of it. No `threads` means all cores.

    If the run `may_be_endless`, an infinite time limit lets it go on until it is stopped.
    """
    if not 0 < time_limit < math.inf and not (may_be_endless and time_limit == math.inf):
        raise InputError(f"the time limit must be a number of seconds above 0, not {time_limit}")
    if threads is not None and not 1 <= threads <= MOST_THREADS:
        raise InputError(f"the number of threads must be from 1 to {MOST_THREADS}, not {threads}")
    return Settings(time_limit, threads or available_cores(), seed % 2**31)
