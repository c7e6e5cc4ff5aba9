"""Compiling the numba kernels once, in a process of their own, and loading them from the cache.

To write a kernel, begin with `kernel.py` and `by_reference.py`. To use one, ask `compiler.py` whether it is ready.
"""
