"""Running a program in its folder, until it ends or must."""

import os
import subprocess
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path

from lekin_py.engine.programs.command import Invocation
from lekin_py.engine.runtime.processes.guarded import Process, guarded
from lekin_py.engine.runtime.processes.output import Tail
from lekin_py.engine.runtime.processes.python import APART
from lekin_py.model.errors import MethodError

_POLL_SECONDS = 0.02


def launch(
    invocation: Invocation, arguments: Sequence[str], folder: Path, must_end: Callable[[], bool]
) -> tuple[int | None, str]:
    """Run the program in a folder until it ends or `must_end` says so. No process of it is left afterwards.

    Gives its exit status, or None if it had to be ended, and the last part of what it printed.
    """
    with guarded(partial(_start, invocation, arguments, folder), folder) as process:
        assert process.stdout is not None
        tail = Tail(process.stdout)
        while (status := process.poll()) is None and not must_end():
            with suppress(subprocess.TimeoutExpired):
                process.wait(_POLL_SECONDS)
    return status, tail.text()


def _start(invocation: Invocation, arguments: Sequence[str], folder: Path, mark: dict[str, str]) -> Process:
    """Start the program with its own folder first on PATH, and with `mark` in its environment."""
    search_path = os.pathsep.join([str(invocation.program.parent), os.environ.get("PATH") or os.defpath])
    try:
        return subprocess.Popen(
            [*invocation.start, *arguments, *invocation.arguments],
            cwd=folder,
            # Unbuffered, or a Python script that has to be ended takes its last lines with it.
            env=os.environ | {"PATH": search_path, "PWD": str(folder), "PYTHONUNBUFFERED": "1", **mark},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            **APART,
        )
    except OSError as error:
        cause = "the interpreter in its first line is missing" if type(error) is FileNotFoundError else error.strerror
        raise MethodError(f"{invocation.program.name} could not be started: {cause}") from None
