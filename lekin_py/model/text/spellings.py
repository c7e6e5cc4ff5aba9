"""Names as other people spell them."""

import unicodedata
from collections.abc import Iterable


def _loosely(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


class Spellings:
    """A set of names, which also knows each with other spaces or capitals."""

    def __init__(self, names: Iterable[str]) -> None:
        self._exact = dict.fromkeys(names)
        self._loose = {_loosely(name): name for name in reversed(self._exact)}

    def __contains__(self, name: str) -> bool:
        return _loosely(name) in self._loose

    def of(self, name: str) -> str:
        """The known spelling of a name, or else the name itself."""
        return name if name in self._exact else self._loose.get(_loosely(name), name)
