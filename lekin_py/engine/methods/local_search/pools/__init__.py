"""Annealing on one list of all operations, for shops with *pools* of equal workers, tools or machines.

Which of a pool does an operation is no decision: it gets the one that has come free last. Begin with `search.py`.
"""
