"""From sheets to a shop."""

from collections.abc import Sequence
from pathlib import Path

from lekin_py.formats.disk import Warn
from lekin_py.formats.tables.sheets import Sheet
from lekin_py.formats.tables.understanding import Choices, Understanding
from lekin_py.model.schedule import Document


def understand(sheets: Sequence[Sheet], choices: Choices) -> Understanding:
    raise NotImplementedError


def read_table(path: Path, choices: Choices, warn: Warn) -> Document:
    raise NotImplementedError
