"""The errors that lekin-py raises on purpose, and the wording they share."""

from collections.abc import Iterable
from difflib import get_close_matches


class LekinError(Exception):
    """The base of every error whose message is meant for the user."""


class InputError(LekinError):
    """A shop, file or argument is wrong."""


class ScheduleError(InputError):
    """A schedule does not fit its shop, or its orders contradict each other."""


class MethodError(LekinError):
    """A method could not schedule a valid shop."""


class LekinWarning(UserWarning):
    """Something in a file was passed over or changed."""


def suggestion(wrong: str, known: Iterable[str]) -> str:
    """The end of a message about an unknown name: the nearest right one, or else the choices."""
    names = list(known)
    by_lower_case = {name.lower(): name for name in names}
    if nearest := get_close_matches(str(wrong).lower(), by_lower_case, n=1):
        return f"; did you mean {by_lower_case[nearest[0]]!r}?"
    return f"; choose from {listing(names, 16)}" if names else "; there are none"


def listing(names: Iterable[str], most: int = 5) -> str:
    """Names separated by commas, cut short after `most`."""
    names = list(names)
    more = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more
