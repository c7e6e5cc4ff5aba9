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
    name: str
    kind: Kind
    group: Group
    summary: str
    options: tuple[Option, ...]
    place: str
    """Its file and line."""


@dataclass(frozen=True)
class Assignment:
    name: str
    packed_shop: bytes
    objective: str
    settings: Settings
    start: Sequences | None
    options: Mapping[str, Any]


@dataclass(frozen=True)
class Described:
    file: Path
    descriptions: list[Description]


@dataclass(frozen=True)
class Done:
    notes: list[str]
    details: Mapping[str, Any]


@dataclass(frozen=True)
class Fault:
    message: str


@dataclass(frozen=True)
class Whereabouts:
    place: str
