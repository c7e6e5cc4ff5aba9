"""Simulated annealing on the critical paths, for every shop and every goal.

Begin with `annealer.py`, which runs a `walker.py` on each thread. On a large shop `window_search.py` does that, in
the time `windows`. The moves are in `kernels/moves.py`, and the numbers that steer it all in `tuning.py`. A calm
replanning also uses the kernels `old_order`, `resequencing` and `restoring`.
"""
