"""Numbers, times and dates as text: `parsing` reads what people write, and `formatting` writes what they read.

`weighted_sums` does both for a blend of objectives.
"""
