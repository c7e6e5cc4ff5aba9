"""Compiling the numba kernels once, in a process of their own, and loading them from the cache."""
