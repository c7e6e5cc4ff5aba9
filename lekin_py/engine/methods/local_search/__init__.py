"""The `local-search` method, which `auto` runs too. Begin with `portfolio.py`, which runs its searches.

Two decide which job goes before which: `priorities.py` in any shop, and `lines` where all jobs take one route. Three
move single operations: `annealing` for every shop and goal, `tabu` for plain shops, and `pools` where workers, tools or
machines are interchangeable.
"""
