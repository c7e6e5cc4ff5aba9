"""Running a program so that nothing of it is left afterwards."""

import os
import secrets
import subprocess
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

from lekin_py.engine.own_python import APART, PACKAGE_FOLDER
from lekin_py.engine.processes import GUARD, MARK, kill_group, kill_marked, kill_tree
from lekin_py.engine.programs.command import Invocation
from lekin_py.engine.programs.guard import DISMISSED
from lekin_py.engine.programs.output import Tail
from lekin_py.model.errors import MethodError

_POLL_SECONDS = 0.02


@dataclass(frozen=True)
class Ending:
    status: int | None
    """None if the program had to be ended."""
    output: str


def launch(invocation: Invocation, arguments: Sequence[str], folder: Path, must_end: Callable[[], bool]) -> Ending:
    mark, since = secrets.token_hex(8), psutil.Process().create_time()
    with _guarded(mark, since, folder) as tell_guard:
        process = _start(invocation, arguments, folder, mark)
        try:
            assert process.stdout is not None
            tail = Tail(process.stdout)
            tell_guard(str(process.pid))
            while (status := process.poll()) is None and not must_end():
                with suppress(subprocess.TimeoutExpired):
                    process.wait(_POLL_SECONDS)
        finally:
            if process.poll() is None:
                kill_tree(process.pid)
            kill_group(process.pid)
            kill_marked(mark, since)
            process.wait()
    return Ending(status, tail.text())


def _start(invocation: Invocation, arguments: Sequence[str], folder: Path, mark: str) -> subprocess.Popen[bytes]:
    search_path = os.pathsep.join([str(invocation.program.parent), os.environ.get("PATH") or os.defpath])
    try:
        return subprocess.Popen(
            [*invocation.start, *arguments, *invocation.arguments],
            cwd=folder,
            # Unbuffered, or a Python script that has to be ended takes its last lines with it.
            env=os.environ | {"PATH": search_path, "PWD": str(folder), "PYTHONUNBUFFERED": "1", MARK: mark},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            **APART,
        )
    except OSError as error:
        cause = "the interpreter in its first line is missing" if type(error) is FileNotFoundError else error.strerror
        raise MethodError(f"{invocation.program.name} could not be started: {cause}") from None


@contextmanager
def _guarded(mark: str, since: float, folder: Path) -> Iterator[Callable[[str], None]]:
    """Gives the function that tells the guard the program's process id."""
    script, package_folder = Path(__file__).with_name("guard.py"), PACKAGE_FOLDER
    with subprocess.Popen(
        [sys.executable, "-P", str(script), str(package_folder), mark, repr(since), str(folder)],
        env=os.environ | {MARK: GUARD},
        bufsize=0,
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        **APART,
    ) as guard:

        def tell(word: str) -> None:
            assert guard.stdin is not None
            with suppress(OSError):
                guard.stdin.write(f"{word}\n".encode())

        try:
            yield tell
        finally:
            tell(DISMISSED)
