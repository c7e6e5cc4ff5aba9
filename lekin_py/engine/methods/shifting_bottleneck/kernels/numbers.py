"""The kinds of arrays, and the numbers that have a meaning of their own. This module does not load numba."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]

NO_PATH = -np.inf
"""The length of the longest path where there is none."""
IMPOSSIBLE = np.inf
"""The cost or the time of what breaks a rule."""
NOISE = 1e-7
"""A cost must fall by more than this to count as better."""
