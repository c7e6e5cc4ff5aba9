"""Tabu search: the fast path for plain shops in which only the latest job counts.

Begin with `search.py`. `encoding.py` says which tasks it suits, the moves are in `kernels/moves.py`, and the numbers
that steer it in `tuning.py`.
"""
