"""The core's arrays (`tables`), and the compiled functions on them: `hours`, `timing`, `pricing` and `rng`.

`arrays` has the types that all kernels use, and `lanes` lets them work on many numbers in one step.
"""
