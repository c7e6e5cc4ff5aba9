"""The `local-search` method, which `auto` runs too. `method.py` chooses between its two searches.

`annealing` takes every shop and goal; its moves are in `annealing/kernels/moves.py`. `tabu` is the fast path for plain
shops in which only the latest job counts.
"""
