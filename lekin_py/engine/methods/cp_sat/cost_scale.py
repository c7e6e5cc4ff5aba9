"""Costs in numbers that are small enough for the solver.

A cost is a sum of amounts, each times a whole factor. A weight of 0.333333333333333 makes those factors about 10^15.
The first of three ways that gives small enough numbers is taken:

1. The factors are divided by their greatest common divisor.
2. Each is told as a simple fraction of the largest, and a tiny rest. The fractions then decide between two schedules
   and the rests only break ties, so the fractions need weigh no more than all rests together. This is still exact.
3. They are rounded. Bounds are then lowered by the most that this can be off, so they stay true but seldom prove.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from math import gcd, lcm

from lekin_py.engine.methods.cp_sat import tuning

Span = tuple[int, int]
"""A factor, and the most that the amount which it multiplies can differ from 0."""


@dataclass(frozen=True)
class CostScale:
    """Turns the factors of a cost into the model's, and the model's values back into costs."""

    constant: int
    """The part of the cost that no schedule changes. The model leaves it out."""
    unit: Fraction
    """The cost that all factors are multiples of."""
    step: int = 1
    """A factor is so many units times a whole number, plus a rest."""
    model_step: int = 1
    """What a step counts in the model, where a unit of the rest counts 1. If this is 1, rests are dropped."""
    error: int = 0
    """The most that the dropped rests can add up to, as a cost."""

    def factor(self, factor: int) -> int:
        """A factor as the model has it."""
        steps, rest = self._split(factor)
        return steps * self.model_step + (rest if self.model_step > 1 else 0)

    def size(self, spans: Sequence[Span]) -> int:
        """The most that the model's value can differ from 0."""
        return sum(self.factor(factor) * most for factor, most in spans)

    def least_cost(self, value: int) -> int:
        """The least that a schedule can cost whose value in the model is this or more."""
        steps = (value + self.model_step // 2) // self.model_step
        units = steps * self.step + value - steps * self.model_step
        return self.constant - (-units * self.unit // 1) - self.error

    def most_value(self, cost: int) -> int:
        """The highest value in the model that a schedule can have whose cost is this or less."""
        units, most_rest = (cost - self.constant + self.error) // self.unit, self.model_step // 2
        steps = (units + most_rest) // self.step
        return steps * self.model_step + min(units - steps * self.step, most_rest)

    def rests(self, spans: Sequence[Span]) -> int:
        """The most that the rests can add up to, in units."""
        return sum(abs(self._split(factor)[1]) * most for factor, most in spans)

    def _split(self, factor: int) -> tuple[int, int]:
        units = factor // self.unit
        steps = (units + self.step // 2) // self.step
        return steps, units - steps * self.step


def cost_scale_for(spans: Sequence[Span], constant: int = 0) -> CostScale:
    """The scale for a cost that is the constant plus such amounts."""
    factors = {factor for factor, _ in spans}
    divisor = gcd(*factors) or 1
    divided = CostScale(constant, Fraction(divisor))
    if (size := divided.size(spans)) <= tuning.LARGEST_RELIABLE_COST:
        return divided

    largest = max(factors)
    shares = (Fraction(factor, largest).limit_denominator(tuning.LARGEST_DENOMINATOR) for factor in factors)
    in_fractions = CostScale(constant, Fraction(divisor, lcm(*(s.denominator for s in shares))), largest // divisor)
    in_fractions = replace(in_fractions, model_step=2 * in_fractions.rests(spans) + 1)
    if in_fractions.model_step < in_fractions.step and in_fractions.size(spans) <= tuning.LARGEST_RELIABLE_COST:
        return in_fractions

    # Rounding up can double a factor. Where the amounts themselves are huge, the weights must still count.
    step = min(-(-2 * size // tuning.LARGEST_RELIABLE_COST), largest // divisor // tuning.FEWEST_WEIGHT_STEPS)
    rounded = replace(divided, step=max(step, 1))
    return replace(rounded, error=rounded.rests(spans) * divisor)
