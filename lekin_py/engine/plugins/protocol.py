"""What is said between a plug-in's process and the one that started it."""

import pickle
from collections.abc import Mapping
from pathlib import Path
from typing import IO, Any, NamedTuple

from lekin_py.engine.plugins.decorators import Kind
from lekin_py.engine.run.options import Option
from lekin_py.engine.run.registry import Group
from lekin_py.engine.run.settings import Settings
from lekin_py.model.objectives import Objective
from lekin_py.model.problem import NO_CARRYOVER, Carryover
from lekin_py.model.sequences import Sequences

STOP, WHERE, BEGUN = "stop", "where", "begun"

Source = Path | str
"""A file, or the name of an installed module."""


class Description(NamedTuple):
    """One plug-in function, as the registry needs to know it."""

    name: str
    kind: Kind
    group: Group
    summary: str
    options: tuple[Option, ...]
    place: str
    """Its file and line."""


class Assignment(NamedTuple):
    """The request to run one plug-in function on a shop."""

    name: str
    packed_shop: bytes
    objective: Objective
    settings: Settings
    start: Sequences | None
    options: Mapping[str, Any]
    carryover: Carryover = NO_CARRYOVER


class Described(NamedTuple):
    """The reply that lists the plug-ins of a source."""

    file: Path
    descriptions: list[Description]


class Done(NamedTuple):
    """The reply that a run has ended well."""

    notes: list[str]
    details: Mapping[str, Any]


class Fault(NamedTuple):
    """The reply that loading or running has failed, with the place and the cause."""

    message: str


class Whereabouts(NamedTuple):
    """The reply that names the file and line at which the plug-in is busy."""

    place: str


def send(pipe: IO[bytes], message: object) -> None:
    pickle.dump(message, pipe)
    pipe.flush()
