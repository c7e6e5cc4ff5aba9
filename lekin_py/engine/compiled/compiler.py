"""Getting kernels compiled without blocking: the work is done by a child process, which Stop need not wait for."""

import atexit
import subprocess
import tempfile
import threading
import time

from lekin_py.engine.children.python import start_module
from lekin_py.engine.compiled.cache import is_compiled
from lekin_py.engine.task import Task
from lekin_py.model.errors import MethodError

COMPILING = "Compiling the search engine, which is done once and takes about a minute."
_POLL_SECONDS = 0.05


class _Compilation:
    def __init__(self, package: str) -> None:
        self._errors = tempfile.TemporaryFile()  # noqa: SIM115  (it lives as long as the process)
        self.process = start_module("lekin_py.engine.compiled", package, stdout=subprocess.DEVNULL, stderr=self._errors)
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
_guard = threading.Lock()


def is_ready(package: str) -> bool:
    """Whether a package's kernels are compiled. If not, compiling starts or goes on in the background."""
    with _guard:
        if is_compiled(package):
            return True
        if package not in _compilations:
            _compilations[package] = _Compilation(package)
        if _compilations[package].process.poll() is not None and not is_compiled(package):
            raise MethodError(f"the search engine could not be compiled: {_compilations.pop(package).last_error()}")
        return False


def compile_now(package: str) -> None:
    while not is_ready(package):
        time.sleep(_POLL_SECONDS)


def wait_for_kernels(task: Task, package: str) -> bool:
    """For a method that cannot do without its kernels: the task's clock starts anew after compiling. False on Stop."""
    if is_ready(package):
        return True
    task.note(COMPILING)
    while not (ready := is_ready(package)) and not task.stopped:
        task.wait()
    task.withdraw_note(COMPILING)
    if ready:
        task.restart_clock()
    else:
        task.note("Stopped while the search engine was being compiled, so this is a rule's schedule.")
    return ready
