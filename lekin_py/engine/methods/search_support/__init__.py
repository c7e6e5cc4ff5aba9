"""What the compiled searches share. Begin with `threads.py`, which runs one within a `budget`.

`population.py` keeps elite schedules to breed from, and `warm_up.py` has the shop that kernels are compiled on.
"""
