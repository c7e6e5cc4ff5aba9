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
from llvmlite import binding  # type: ignore[import-untyped]
from numba.core import caching, codegen, compiler, serialize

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
        saved = read_entry(self._path(signature))
        return saved and compiler.CompileResult._rebuild(context, *pickle.loads(saved))

    def save_overload(self, signature: Any, compiled: Any) -> None:
        # Beside the machine code numba keeps bitcode, and reading that would take most of the time to load an entry.
        # All that it needs from there is the name by which Python calls it.
        (name, kind, (machine_code, _)), *rest = compiled._reduce()
        outline = f'define void @"{compiled.fndesc.llvm_cpython_wrapper_name}"() {{ ret void }}'
        library = name, kind, (machine_code, binding.parse_assembly(outline).as_bitcode())
        write_entry(self._path(signature), serialize.dumps((library, *rest)))


class _LinkedLibrary(codegen.JITCodeLibrary):  # type: ignore[misc]
    """Code that is only ever linked into a caller, and is optimised and turned into machine code there.

    numba would do both for each kernel with all that it calls, at every depth. That takes most of the time to compile.
    """

    def _optimize_final_module(self) -> None:
        """Left to the caller."""

    def _finalize_final_module(self) -> None:
        self._finalized = True


class _CalleeCompiler(compiler.Compiler):  # type: ignore[misc]
    """Compiles a kernel into a `_LinkedLibrary`."""

    def compile_extra(self, function: Callable[..., object]) -> Any:
        # numba knows compiled code by a built-in function. Nothing calls this one, so any new one will do.
        state, handle = self.state, object().__sizeof__
        state.flags.no_compile, state.library = True, _LinkedLibrary(state.targetctx.codegen(), function.__name__)
        compiled = super().compile_extra(function)
        state.targetctx.insert_user_function(handle, compiled.fndesc, [compiled.library])
        return compiled._replace(entry_point=handle)


_OPTIONS = {"error_model": "numpy", "nogil": True, "_nrt": False, "no_cfunc_wrapper": True}
CALLEE_OPTIONS = _OPTIONS | {"no_cpython_wrapper": True, "pipeline_class": _CalleeCompiler}
"""numba's options for a `kernel`."""


def entry(function: Function) -> Function:
    """A kernel that Python calls. It is kept in the cache, together with all that it calls."""
    compiled = numba.njit(**_OPTIONS)(function)
    compiled._cache = _KernelCache(function)
    return cast(Function, compiled)


def kernel(function: Function) -> Function:
    """A kernel that only other kernels can call."""
    return cast(Function, numba.njit(**CALLEE_OPTIONS)(function))


def inlined(function: Function) -> Function:
    """A `kernel` so small or so hot that its code is copied into its callers."""
    return cast(Function, numba.njit(**CALLEE_OPTIONS, forceinline=True)(function))
