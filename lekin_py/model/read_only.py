"""The base of objects that threads and undo states share, and that therefore never change."""


class ReadOnly:
    """Refuses to set or delete an attribute once `__init__` has called `_seal`. Its values must be immutable too."""

    _is_sealed = False

    def _seal(self) -> None:
        self._is_sealed = True

    def __setattr__(self, name: str, value: object) -> None:
        if self._is_sealed:
            raise AttributeError(f"a {type(self).__name__} cannot be changed")
        super().__setattr__(name, value)

    def __delattr__(self, name: str) -> None:
        raise AttributeError(f"a {type(self).__name__} cannot be changed")
