"""The errors that lekin-py raises on purpose, and the wording they share."""

from collections.abc import Iterable
from difflib import get_close_matches

_MOST_COMPARED, _LONGEST_COMPARED = 200, 80


class LekinError(Exception):
    """The base of every error whose message is meant for the user."""


class InputError(LekinError):
    """A shop, file or argument is wrong."""


class ScheduleError(InputError):
    """A schedule does not fit its shop, or its sequences contradict each other."""


class MethodError(LekinError):
    """A method could not schedule a valid shop."""


class LekinWarning(UserWarning):
    """A warning that something in a file was passed over or changed."""


def suggestion(wrong: str, known: Iterable[str]) -> str:
    """The end of a message about an unknown name: the nearest right one, or else the choices."""
    names = list(known)
    wrong, by_lower_case = str(wrong).lower(), {name.lower(): name for name in names}
    if (
        nearest := [wrong]
        if wrong in by_lower_case
        else get_close_matches(wrong[:200], _alike(wrong, by_lower_case), 1)
    ):
        return f"; did you mean {by_lower_case[nearest[0]]!r}?"
    return f"; choose from {listing(names, 16)}" if names else "; there are none"


def _alike(wrong: str, names: Iterable[str]) -> list[str]:
    """Comparing names is slow, so of many only those are compared that begin most like the wrong one."""
    alike = [name for name in names if len(name) <= _LONGEST_COMPARED]
    for length in range(1, min(len(wrong), _LONGEST_COMPARED) + 1):
        beginning = wrong[:length]
        if len(alike) <= _MOST_COMPARED or not (fewer := [name for name in alike if name.startswith(beginning)]):
            break
        alike = fewer
    return alike[:_MOST_COMPARED]


def listing(names: Iterable[str], most: int = 5) -> str:
    """Names separated by commas, cut short after `most`."""
    names = list(names)
    more = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more
