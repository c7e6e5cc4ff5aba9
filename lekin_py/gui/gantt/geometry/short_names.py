"""Shorter forms of names for narrow bars. None of them could stand for another name."""

import re
from collections import Counter
from collections.abc import Iterable
from itertools import pairwise

_NUMBERED = re.compile(r"(\D*)(\d.*)")
_LEAST_LETTERS = 3


class ShortNames:
    """The codes and beginnings by which some names can be told apart."""

    def __init__(self, names: Iterable[str]) -> None:
        distinct = sorted(set(names))
        self.codes = _codes(distinct)
        """WO-2704 among its like is 2704, and Rush 1 beside them is R1."""
        self._shared = dict.fromkeys(distinct, 0)
        for one, other in pairwise(distinct):
            self._shared[other] = next((n for n, letter in enumerate(one) if letter != other[n]), len(one))
            self._shared[one] = max(self._shared[one], self._shared[other])

    def beginning(self, name: str, letters: int) -> str:
        """The name cut to so many letters, or nothing if they do not tell it from the others."""
        return (
            f"{name[:letters].rstrip()}…" if max(_LEAST_LETTERS - 1, self._shared[name]) < letters < len(name) else ""
        )


def _codes(names: list[str]) -> dict[str, str]:
    parts = {name: match.groups() for name in names if (match := _NUMBERED.fullmatch(name))}
    prefixes = Counter(prefix for prefix, _ in parts.values())
    codes = {
        name: number if 2 * prefixes[prefix] > max(len(parts), 2) else _initials(prefix) + number
        for name, (prefix, number) in parts.items()
    }
    uses = Counter([*names, *(code for name, code in codes.items() if code != name)])
    return {name: code for name, code in codes.items() if uses[code] == 1 and len(code) < len(name)}


def _initials(words: str) -> str:
    return "".join(word[0] for word in re.findall(r"\w+", words))
