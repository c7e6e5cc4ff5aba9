"""Where compiled kernels are kept, and whether they are all there and whole. This module does not load numba."""

import hashlib
import os
import shutil
import sys
import tempfile
import time
import zlib
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path

import platformdirs

ENGINE = Path(__file__).resolve().parents[2]
_OWN_SOURCES = "kernels/*.py", "tuning.py", "indexes.py"
"""The files of a method's package that go into its kernels."""
_UNUSED_DAYS = 30
_CHECKSUM_BYTES = 4


@cache
def package_folders() -> dict[str, Path]:
    """By name, the methods' packages that have a folder `kernels`. Each has a module `warm_up` that calls them all."""
    return {folder.parent.name: folder.parent for folder in sorted(ENGINE.glob("methods/**/kernels"))}


def kernel_packages() -> list[str]:
    """The names of all packages that have to be compiled."""
    return list(package_folders())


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


def _processor() -> object:
    """All that decides which instructions numba uses."""
    from llvmlite import binding  # type: ignore[import-untyped]  # slow to import

    features = ""
    with suppress(RuntimeError):
        features = binding.get_host_cpu_features().flatten()
    chosen = [os.environ.get(f"NUMBA_{name}") for name in ("CPU_NAME", "CPU_FEATURES", "ENABLE_AVX")]
    return binding.get_process_triple(), binding.get_host_cpu_name(), features, chosen


@cache
def cache_folder(package: str) -> Path:
    """The folder for the kernels of a method's package, or of the core.

    Its name changes with the processor and with any source that goes into the kernels. numba itself would miss a change
    in a constant, or in a function that a kernel calls.
    """
    patterns = "runtime/compiling/*.py", "core/kernels/*.py", *(f"methods/**/{package}/{own}" for own in _OWN_SOURCES)
    sources = [path for pattern in patterns for path in sorted(ENGINE.glob(pattern))]
    facts = [path.read_bytes() for path in sources], version("numba"), sys.version, _processor()
    return _root() / f"kernels-{package}-{hashlib.sha256(repr(facts).encode()).hexdigest()[:16]}"


def write_entry(path: Path, content: bytes) -> None:
    """Save a file of the cache with its checksum, in one step, since other processes may be reading it."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f"{path.name}.{os.getpid()}.tmp")
    draft.write_bytes(zlib.crc32(content).to_bytes(_CHECKSUM_BYTES) + content)
    with suppress(PermissionError):  # on Windows, while another process reads its own copy of the same
        draft.replace(path)


def read_entry(path: Path) -> bytes | None:
    """What `write_entry` saved; None if the file is missing or damaged."""
    with suppress(OSError):
        saved = path.read_bytes()
        if saved[:_CHECKSUM_BYTES] == zlib.crc32(content := saved[_CHECKSUM_BYTES:]).to_bytes(_CHECKSUM_BYTES):
            return content
    return None


def is_compiled(package: str) -> bool:
    """Whether compiling has been finished, and all that it saved is still whole."""
    folder = cache_folder(package)
    if not (names := read_entry(folder / "complete")):
        return False
    with suppress(OSError):
        os.utime(folder / "complete")
    return all(read_entry(folder / name) for name in names.decode().split())


def mark_compiled(package: str) -> None:
    """Note which files a package needs, and clear out the folders that nobody has used for a long time."""
    folder = cache_folder(package)
    write_entry(folder / "complete", " ".join(path.name for path in folder.glob("*.nbc") if read_entry(path)).encode())
    for old in _root().glob("kernels-*"):
        with suppress(OSError, ValueError):
            if max(path.stat().st_mtime for path in old.iterdir()) < time.time() - _UNUSED_DAYS * 86400:
                shutil.rmtree(old)
