"""The decorators for compiled functions.

Kernels run without the GIL and without numba's reference counting, which would cost more than their work. So they
cannot allocate: every array, scratch space included, is handed to them.
"""

from collections.abc import Callable
from typing import TypeVar, cast

import numba
import numpy as np

from lekin_py.engine.compiled.cache import cache_folder

Function = TypeVar("Function", bound=Callable[..., object])
wide = cast(Callable[[object], int], np.int64)
"""In a kernel, any integer as a 64-bit one: numba compiles a callee again for each type and literal it is given."""


def _compile(function: Function, **options: bool) -> Function:
    package = function.__module__.split(".")[2]
    # numba reads the folder when a function is decorated; other users of numba keep theirs.
    theirs, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(cache_folder(package))
    try:
        options |= {"cache": True, "nogil": True, "_nrt": False, "no_cfunc_wrapper": True}
        return cast(Function, numba.njit(error_model="numpy", **options)(function))
    finally:
        numba.config.CACHE_DIR = theirs


def entry(function: Function) -> Function:
    """A kernel that Python calls."""
    return _compile(function)


def kernel(function: Function) -> Function:
    """A kernel that only other kernels call. Calling it from Python would crash."""
    return _compile(function, no_cpython_wrapper=True)


def inlined(function: Function) -> Function:
    """A `kernel` so small or so hot that its code is copied into its callers."""
    return _compile(function, no_cpython_wrapper=True, forceinline=True)
