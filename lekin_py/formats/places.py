"""Giving an error the place that it concerns."""

from collections.abc import Iterator
from contextlib import contextmanager

from lekin_py.model.errors import InputError, LekinError


@contextmanager
def errors_at(place: object, kind: type[LekinError] = InputError) -> Iterator[None]:
    """Put `place`, such as a file or a flag, before the message of any error of that kind."""
    try:
        yield
    except kind as error:
        raise kind(f"{place}: {error}") from None
