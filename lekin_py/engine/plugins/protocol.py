"""What is said between a plug-in's process and the one that started it."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from lekin_py.engine.plugins.decorators import Kind
from lekin_py.engine.run.options import Option
from lekin_py.engine.run.registry import Group
from lekin_py.engine.run.settings import Settings
from lekin_py.model.sequences import Sequences

STOP, WHERE, BEGUN = "stop", "where", "begun"

Source = Path | str
"""A file, or the name of an installed module."""


@dataclass(frozen=True)
class Description:
    """One plug-in function, as the registry needs to know it."""

    name: str
    kind: Kind
    group: Group
    summary: str
    options: tuple[Option, ...]
    place: str
    """Its file and line."""


@dataclass(frozen=True)
class Assignment:
    """The request to run one plug-in function on a shop."""

    name: str
    packed_shop: bytes
    objective: str
    settings: Settings
    start: Sequences | None
    options: Mapping[str, Any]


@dataclass(frozen=True)
class Described:
    """The reply that lists the plug-ins of a source."""

    file: Path
    descriptions: list[Description]


@dataclass(frozen=True)
class Done:
    """The reply that a run has ended well."""

    notes: list[str]
    details: Mapping[str, Any]


@dataclass(frozen=True)
class Fault:
    """The reply that loading or running has failed, with the place and the cause."""

    message: str


@dataclass(frozen=True)
class Whereabouts:
    """The reply that names the file and line at which the plug-in is busy."""

    place: str
