"""Random numbers from a state of one word, so that each search has its own repeatable stream."""

import numpy as np
from numpy.typing import NDArray

from lekin_py.engine.runtime.compiling.kernel import inlined

Rng = NDArray[np.uint64]


def new_rng(source: np.random.Generator) -> Rng:
    """A stream for kernels, seeded from one of numpy's."""
    return source.integers(1, 2**63, 1, np.uint64)


@inlined
def uniform(rng: Rng) -> float:
    """From 0 up to but not including 1, by a 64-bit linear congruential step of which the top bits are used."""
    rng[0] = rng[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return float(np.int64(rng[0] >> np.uint64(11))) * 2.0**-53


@inlined
def below(rng: Rng, count: int) -> int:
    """A whole number from 0 up to but not including `count`."""
    return int(uniform(rng) * count)


@inlined
def coin(rng: Rng) -> bool:
    """True half of the time."""
    return uniform(rng) < 0.5
