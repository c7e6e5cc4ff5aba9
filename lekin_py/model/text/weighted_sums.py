"""A sum of names with weights, as people write it: `total-tardiness + 0.5*total-setup + total-earliness/10`."""

import re
from decimal import Decimal
from fractions import Fraction

from lekin_py.model.errors import InputError

MOST_WEIGHT = 10**6
"""No weight is larger than this, nor has it a larger denominator."""

_NUMBER = r"(?:[0-9]{1,30}\.?[0-9]{0,30}|\.[0-9]{1,30})(?:e[-+]?[0-9]{1,2})?"
_TERM = re.compile(
    rf"(?:(?P<before>{_NUMBER})(?: ?/ ?(?P<under>{_NUMBER}))? ?[*×]? ?)?"
    r"(?P<name>[a-z][a-z_-]*)"
    rf"(?: ?[*×] ?(?P<after>{_NUMBER}))?(?: ?/ ?(?P<divisor>{_NUMBER}))?"
)
_PLUS = re.compile(r"(?<![0-9]e)\+")


def is_sum(text: str) -> bool:
    """Whether a text is meant as a sum, and not as a name alone."""
    return bool(re.search(r"[+*×/]|^\s*[0-9.]", text))


def read_sum(text: str) -> list[tuple[Fraction, str]]:
    """Each term's weight and name, in lower case. Raises `InputError`.

    A weight with very many digits is taken for the fraction that it is nearest to, so 0.3333333333 is a third.
    """
    terms = []
    for written in _PLUS.split(" ".join(text.lower().split())):
        if not (term := _TERM.fullmatch(written.strip())):
            raise InputError(
                f"{written.strip()[:60]!r} is not a term such as 0.5*total-setup; "
                "terms are joined by +, and a weight has a decimal point and no sign"
            )
        before, after, under, divisor = (Fraction(term[part] or 1) for part in ("before", "after", "under", "divisor"))
        weight = before * after / under / divisor if under and divisor else None
        if weight is None or weight > MOST_WEIGHT or 0 < weight * MOST_WEIGHT < 1:
            raise InputError(f"the weight in {term[0]!r} must be 0, or from {1 / MOST_WEIGHT:f} to {MOST_WEIGHT:,}")
        terms.append((weight.limit_denominator(MOST_WEIGHT), term["name"]))
    return terms


def weight_text(weight: Fraction) -> str:
    """A weight as `read_sum` reads it back: with decimals if those hold it exactly, and else as a fraction."""
    if MOST_WEIGHT % weight.denominator:
        return str(weight)
    return f"{Decimal(weight.numerator) / weight.denominator:f}"
