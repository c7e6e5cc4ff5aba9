"""The compiled parts of the tabu search: its `state`, the longest paths in its `graph`, and (begin here) `moves`."""
