"""The decorators for compiled functions.

Kernels run without the GIL and without numba's reference counting, which would cost more than their work. So they
cannot allocate: every array, scratch space included, is handed to them.
"""

import hashlib
import pickle
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import caching, compiler, serialize

from lekin_py.engine.runtime.compiling.cache import cache_folder, read_entry, write_entry

Function = TypeVar("Function", bound=Callable[..., object])

wide = cast(Callable[[object], int], np.int64)
"""In a kernel, any integer as a 64-bit one: numba compiles a callee again for each type and literal it is given."""


class _KernelCache(caching.NullCache):  # type: ignore[misc]
    """A file for each signature of one kernel, in our own folder. A damaged one counts as missing.

    numba's own cache takes its folder from a global setting, and raises errors when its index is damaged.
    """

    def __init__(self, function: Callable[..., object]) -> None:
        *_, package, _, module = function.__module__.split(".")
        self._folder, self._name = cache_folder(package), f"{module}.{function.__name__}"

    def _path(self, arguments: Any) -> Any:
        digest = hashlib.sha256(repr(tuple(arguments)).encode()).hexdigest()[:12]
        return self._folder / f"{self._name}-{digest}.nbc"

    def load_overload(self, signature: Any, context: Any) -> Any:
        context.refresh()
        saved = read_entry(self._path(signature))
        return saved and compiler.CompileResult._rebuild(context, *pickle.loads(saved))

    def save_overload(self, signature: Any, compiled: Any) -> None:
        write_entry(self._path(signature), serialize.dumps(compiled._reduce()))


def _compile(function: Function, **options: bool) -> Function:
    compiled = numba.njit(error_model="numpy", nogil=True, _nrt=False, no_cfunc_wrapper=True, **options)(function)
    compiled._cache = _KernelCache(function)
    return cast(Function, compiled)


def entry(function: Function) -> Function:
    """A kernel that Python calls."""
    return _compile(function)


def kernel(function: Function) -> Function:
    """A kernel that only other kernels call. Calling it from Python would crash."""
    return _compile(function, no_cpython_wrapper=True)


def inlined(function: Function) -> Function:
    """A `kernel` so small or so hot that its code is copied into its callers."""
    return _compile(function, no_cpython_wrapper=True, forceinline=True)
