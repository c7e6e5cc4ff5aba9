"""The compiled loops. Begin with `tables`, `linear_order` and `numbers`, which explain the arrays that they work on.

`paths` works on the whole shop's graph. The rest work on one workcenter's linear order: `timing` prices it,
`dispatching` builds it, and `critical_paths` and `annealing` improve it with the `moves`. Times are floats that hold
whole ticks, so that no shop can overflow them.
"""
