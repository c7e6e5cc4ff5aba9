"""How a linear order is laid out in an array. This module does not load numba."""

from lekin_py.engine.methods.shifting_bottleneck.kernels.numbers import Integers

LinearOrder = Integers
"""A workcenter's operations in one linear order, a column each. A batch is a run of columns with one machine."""
OPERATION, MACHINE, JOINS = range(3)
"""A linear order's rows. `JOINS` is 1 for an operation in the same batch as the one before it."""
