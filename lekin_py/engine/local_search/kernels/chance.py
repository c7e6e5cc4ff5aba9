"""Random numbers from a state of one word, so that each search has its own repeatable stream."""

import numpy as np
from numpy.typing import NDArray

from lekin_py.engine.compiled.kernel import inlined

Dice = NDArray[np.uint64]


def new_dice(rng: np.random.Generator) -> Dice:
    return rng.integers(1, 2**63, 1, np.uint64)


@inlined
def uniform(dice: Dice) -> float:
    """From 0 up to but not including 1, by a 64-bit linear congruential step of which the top bits are used."""
    dice[0] = dice[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return float(np.int64(dice[0] >> np.uint64(11))) * 2.0**-53


@inlined
def below(dice: Dice, count: int) -> int:
    return int(uniform(dice) * count)
