"""Annealing on the order of the jobs, for shops in which all of them pass the same stages in one order.

Begin with `search.py`. `encoding.py` says which tasks it suits, `walker.py` and `cooling.py` hold the energy and the
temperatures, the moves are in `kernels`, and the numbers that steer it in `tuning.py`.
"""
