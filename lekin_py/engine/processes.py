"""Ending a process together with all that it has started."""

import os
import secrets
import signal
import sys
from collections.abc import Callable
from contextlib import suppress

import psutil

MARK = "LEKIN_PY_RUN"
"""An environment variable by which a program's descendants are known, even after they have left its tree."""
_MOST_SWEEPS = 20


def new_mark() -> str:
    return f"{os.getpid()}-{secrets.token_hex(8)}"


def kill_tree(process_id: int) -> None:
    with suppress(psutil.Error):
        root = psutil.Process(process_id)
        descendants = root.children(recursive=True)
        for process in descendants:
            _kill(process)
        owners = {str(process.pid) for process in (root, *descendants)}
        _sweep(lambda mark: mark.partition("-")[0] in owners, root.create_time())
        _kill(root)  # last, as it may be this process


def kill_group(leader_id: int) -> None:
    """The process group of one that was started in a session of its own. Windows has none."""
    if sys.platform != "win32":
        with suppress(OSError):
            os.killpg(leader_id, signal.SIGKILL)


def kill_marked(mark: str, since: float) -> None:
    """`since` is the `create_time` of the process that made the mark."""
    _sweep(lambda found: found == mark, since)


def _sweep(is_ours: Callable[[str], bool], since: float) -> None:
    """Again and again, as a process may start another just before it is killed."""
    killed: set[int] = set()
    for _ in range(_MOST_SWEEPS):
        found = [process for pid in set(psutil.pids()) - killed if (process := _if_marked(pid, is_ours, since))]
        if not found:
            return
        for process in found:
            _kill(process)
            killed.add(process.pid)


def _if_marked(process_id: int, is_ours: Callable[[str], bool], since: float) -> psutil.Process | None:
    with suppress(psutil.Error, OSError):
        process = psutil.Process(process_id)
        if process.create_time() >= since and is_ours(process.environ().get(MARK, "")):
            return process
    return None


def _kill(process: psutil.Process) -> None:
    with suppress(psutil.Error):
        process.kill()
