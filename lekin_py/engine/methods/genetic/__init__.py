"""The bi-level genetic algorithm: an outer one for the order of operations, an inner one for their machines.

Begin with `method.py`. `islands.py` keeps a population for each thread, `genome.py` says what an individual is, and
`tuning.py` has the numbers that steer it.
"""
