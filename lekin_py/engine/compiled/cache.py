"""Where compiled kernels are kept, and whether they are there. This module does not load numba."""

import hashlib
import os
import platform
import shutil
import sys
import tempfile
import time
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path

import platformdirs

_ENGINE = Path(__file__).resolve().parent.parent
_UNUSED_DAYS = 30


def kernel_packages() -> list[str]:
    """The engine's packages that have a folder `kernels`. Each has a module `warm_up` whose `run` calls them all."""
    return sorted(folder.parent.name for folder in _ENGINE.glob("*/kernels"))


@cache
def _root() -> Path:
    for root in (os.environ.get("LEKIN_PY_CACHE"), platformdirs.user_cache_dir("lekin-py", appauthor=False)):
        with suppress(OSError):
            if root:
                Path(root).mkdir(parents=True, exist_ok=True)
                # Not `tempfile`, which on Windows tries billions of names in a folder that it may not write to.
                (probe := Path(root, f"probe-{os.getpid()}")).touch()
                probe.unlink()
                return Path(root)
    # Private, since what is loaded from here is code. Child processes inherit it.
    os.environ["LEKIN_PY_CACHE"] = tempfile.mkdtemp(prefix="lekin-py-")
    return Path(os.environ["LEKIN_PY_CACHE"])


@cache
def cache_folder(package: str) -> Path:
    """A new folder whenever a source changes: numba itself would miss a change in a function that a kernel calls."""
    shared = (_ENGINE / "compiled" / name for name in ("kernel.py", "reference.py"))
    sources = [*sorted(_ENGINE.glob("*/kernels/*.py")), *shared]  # one package's kernels may call another's
    stamps = [(str(path), path.stat().st_mtime_ns, path.stat().st_size) for path in sources]
    facts = stamps, version("numba"), sys.version, platform.machine()
    return _root() / f"kernels-{package}-{hashlib.sha256(repr(facts).encode()).hexdigest()[:16]}"


def is_compiled(package: str) -> bool:
    try:
        os.utime(cache_folder(package) / "complete")
    except OSError:
        return False
    return True


def mark_compiled(package: str) -> None:
    cache_folder(package).mkdir(exist_ok=True)
    (cache_folder(package) / "complete").touch()
    for folder in _root().glob("kernels-*"):
        with suppress(OSError, ValueError):
            if max(path.stat().st_mtime for path in folder.iterdir()) < time.time() - _UNUSED_DAYS * 86400:
                shutil.rmtree(folder)
