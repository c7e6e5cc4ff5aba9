"""Several objectives at once, by running a method several times with limits.

Begin with `stages`, which runs one such search. `lexicographic` minimises ranked objectives in turn, and `pareto` finds
the trade-offs between two. `blends` minimises a weighted sum.
"""
