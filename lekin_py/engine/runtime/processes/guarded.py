"""A process of which nothing is left afterwards, even if this one is killed."""

import os
import secrets
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil

from lekin_py.engine.runtime.processes.ending import GUARD, MARK, kill_group, kill_marked, kill_tree
from lekin_py.engine.runtime.processes.guard import DISMISSED
from lekin_py.engine.runtime.processes.python import APART, PACKAGE_FOLDER

Process = subprocess.Popen[bytes]


@contextmanager
def guarded(start: Callable[[dict[str, str]], Process], scratch: Path | None = None) -> Iterator[Process]:
    """Start a process for a `with` block, and afterwards kill it and all that it has started.

    `start` must add the given variables to the process's environment. After a kill, `scratch` is removed too.
    """
    mark, since = secrets.token_hex(8), psutil.Process().create_time()
    script = Path(__file__).with_name("guard.py")
    with subprocess.Popen(
        [sys.executable, "-P", str(script), str(PACKAGE_FOLDER), mark, repr(since), str(scratch or "")],
        env=os.environ | {MARK: GUARD},
        bufsize=0,
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        **APART,
    ) as guard:
        process = None
        try:
            process = start({MARK: mark})
            _tell(guard, str(process.pid))
            yield process
        finally:
            if process is not None:
                if process.poll() is None:
                    kill_tree(process.pid)
                kill_group(process.pid)
                kill_marked(mark, since)
                process.wait()
            _tell(guard, DISMISSED)


def _tell(guard: Process, word: str) -> None:
    assert guard.stdin is not None
    with suppress(OSError):
        guard.stdin.write(f"{word}\n".encode())
