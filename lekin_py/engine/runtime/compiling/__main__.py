"""The compiling process. It ends when its parent does; what it has compiled by then stays in the cache."""

import os
import sys
import threading

from lekin_py.engine.runtime.compiling.cache import is_compiled, mark_compiled
from lekin_py.engine.runtime.compiling.compiler import load_kernels


def _end_with_parent(pipe: int) -> None:
    os.read(pipe, 1)
    os._exit(1)


if __name__ == "__main__":
    # On Windows, loading a library hangs while another thread reads standard input itself.
    lifeline = os.dup(0)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    threading.Thread(target=_end_with_parent, args=(lifeline,), daemon=True).start()
    for package in sys.argv[1:]:
        if not is_compiled(package):
            load_kernels(package)
            mark_compiled(package)
    os._exit(0)
