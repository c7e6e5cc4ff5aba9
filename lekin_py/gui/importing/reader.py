"""Reading a table in a thread of its own, so that the dialog stays quick however long the table is."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from PySide6.QtCore import QObject

from lekin_py.formats.tables.reader import understand
from lekin_py.formats.tables.report import Choices, Understanding
from lekin_py.formats.tables.sheets.files import Sheet
from lekin_py.gui.common.background import Background
from lekin_py.model.shop.parts import TimeScale

Supply = Callable[[Choices], Sequence[Sheet]]
_CHOICES_OF_THE_SOURCE = ("encoding", "separator")


@dataclass(frozen=True)
class Reading:
    """A table's sheets, and how they were understood under some choices."""

    sheets: Sequence[Sheet]
    understanding: Understanding
    choices: Choices


class Reader(Background):
    """Reads a table in the background, and gives a `Reading` when it is done."""

    def __init__(self, source: Supply, parent: QObject) -> None:
        super().__init__(parent)
        self._source = source
        self._sheets: dict[tuple[str | None, ...], Sequence[Sheet]] = {}

    def request(self, choices: Choices, open_scale: TimeScale | None = None) -> None:
        """Read as `understand` does."""
        own = dict(choices)
        self.start(lambda _: self._read(own, open_scale))

    def drop_sheets(self, source: Supply | None = None) -> None:
        """Have the next reading fetch the sheets anew, perhaps from another source."""
        self._source, self._sheets = source or self._source, {}

    def _read(self, choices: Choices, open_scale: TimeScale | None) -> Reading:
        key, known = tuple(map(choices.get, _CHOICES_OF_THE_SOURCE)), self._sheets
        if key not in known:
            known.clear()
            known[key] = self._source(choices)
        return Reading(known[key], understand(known[key], choices, open_scale), choices)
