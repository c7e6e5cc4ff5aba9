"""Getting kernels compiled without blocking: the work is done by a child process, which Stop need not wait for."""

import atexit
import subprocess
import tempfile
import threading
import time
from functools import cache
from importlib import import_module

from lekin_py.engine.run.task import Task
from lekin_py.engine.runtime.compiling.cache import ENGINE, is_compiled, package_folders
from lekin_py.engine.runtime.processes.python import start_module
from lekin_py.model.errors import MethodError

COMPILING = "Compiling the search engine, which is done once and takes about a minute."
_POLL_SECONDS = 0.05


class _Compilation:
    def __init__(self, package: str) -> None:
        self._errors = tempfile.TemporaryFile()  # noqa: SIM115  (it lives as long as the process)
        self.process = start_module(
            "lekin_py.engine.runtime.compiling", package, stdout=subprocess.DEVNULL, stderr=self._errors
        )
        atexit.register(self._end)

    def _end(self) -> None:
        self.process.kill()
        self.process.communicate()
        self._errors.close()

    def last_error(self) -> str:
        self._errors.seek(0)
        lines = self._errors.read().decode(errors="replace").strip().splitlines()
        return lines[-1] if lines else f"its process ended with status {self.process.returncode}"


_compilations: dict[str, _Compilation] = {}
_whole: set[str] = set()
"""The packages that have been found compiled. Checking reads all their files, so it is done once."""
_guard = threading.Lock()


def are_ready(*packages: str) -> bool:
    """Whether the kernels of these packages are compiled. If not, compiling starts or goes on in the background."""
    with _guard:
        for package in sorted(set(packages) - _whole):
            has_ended = package in _compilations and _compilations[package].process.poll() is not None
            if is_compiled(package):
                _whole.add(package)
            elif has_ended:
                raise MethodError(f"the search engine could not be compiled: {_compilations.pop(package).last_error()}")
            elif package not in _compilations:
                _compilations[package] = _Compilation(package)
        return _whole.issuperset(packages)


def compile_now(*packages: str) -> None:
    """Wait until the kernels of these packages are compiled."""
    while not are_ready(*packages):
        time.sleep(_POLL_SECONDS)


def load_kernels(*packages: str) -> None:
    """Load the kernels of these packages from the cache, so that a run's clock need not pay for that."""
    for package in packages:
        _load(package)


@cache
def _load(package: str) -> None:
    folders = package_folders()[package].relative_to(ENGINE).parts
    import_module(".".join(["lekin_py.engine", *folders, "warm_up"])).run()


def wait_for_kernels(task: Task, *packages: str) -> bool:
    """For a method that cannot do without its kernels: the task's clock starts anew after compiling. False on Stop."""
    if are_ready(*packages):
        return True
    task.note(COMPILING)
    while not (ready := are_ready(*packages)) and not task.stopped:
        task.wait()
    task.withdraw_note(COMPILING)
    if ready:
        task.restart_clock()
    else:
        task.note("Stopped while the search engine was being compiled, so this is a rule's schedule.")
    return ready
