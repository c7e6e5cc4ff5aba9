"""Tabu search: the fast path for plain shops, in which the cost is made of a graph's longest paths.

Begin with `search.py`. `encoding.py` says which tasks it suits. The moves are in `kernels/moves.py` where the latest
job counts, and in `kernels/sums.py` where all do. The numbers that steer it are in `tuning.py`.
"""
