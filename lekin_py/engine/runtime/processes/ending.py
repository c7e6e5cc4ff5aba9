"""Ending a process together with all that it has started."""

import os
import signal
import sys
from contextlib import suppress

import psutil

MARK = "LEKIN_PY_RUN"
"""An environment variable by which a program's descendants are known, even after they have left its tree."""
GUARD = "guard"
"""The mark of a process that clears up after its parent, and then ends by itself."""
_MOST_SWEEPS = 20


def kill_tree(process_id: int) -> None:
    """Kill a process and its descendants, except for guards, which still have to clear up."""
    with suppress(psutil.Error):
        root = psutil.Process(process_id)
        for process in [*root.children(recursive=True), root]:
            if not _has_mark(process.pid, GUARD):
                _kill(process.pid)


def kill_group(leader_id: int) -> None:
    """Kill the process group of one that was started in a session of its own. Windows has no such groups."""
    if sys.platform != "win32":
        with suppress(OSError):
            os.killpg(leader_id, signal.SIGKILL)


def kill_marked(mark: str, since: float) -> None:
    """Kill every process that carries this mark. `since` is the `create_time` of the process that made the mark."""
    killed: set[int] = set()
    for _ in range(_MOST_SWEEPS):  # a process may start another just before it is killed
        if not (found := {each for each in psutil.pids() if each not in killed and _has_mark(each, mark, since)}):
            return
        for process_id in found:
            _kill(process_id)
        killed |= found


def _has_mark(process_id: int, mark: str, since: float = 0) -> bool:
    with suppress(psutil.Error, OSError):
        process = psutil.Process(process_id)
        return process.create_time() >= since and process.environ().get(MARK) == mark
    return False


def _kill(process_id: int) -> None:
    with suppress(psutil.Error):
        psutil.Process(process_id).kill()
