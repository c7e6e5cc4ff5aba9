"""The compiled parts of the search on a list: the `annealing` and its `state`."""
