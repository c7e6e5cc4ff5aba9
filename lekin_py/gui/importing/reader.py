"""Reading a table in a thread of its own, so that the dialog stays quick however long the table is."""

import gc
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from dataclasses import dataclass

from PySide6.QtCore import QObject, QTimer, Signal

from lekin_py.formats.tables.reader import understand
from lekin_py.formats.tables.report import Choices, Understanding
from lekin_py.formats.tables.sheets.files import Sheet
from lekin_py.model.errors import InputError

Source = Callable[[Choices], Sequence[Sheet]]
_CHOICES_OF_THE_SOURCE = ("encoding", "separator")
_UNNOTICED_SECONDS = 0.1


@dataclass(frozen=True)
class Reading:
    """A table's sheets, and how they were understood under some choices."""

    sheets: Sequence[Sheet]
    understanding: Understanding
    choices: Choices


class Reader(QObject):
    """Reads a table in the background. Only the last request is answered."""

    read = Signal(object)
    failed = Signal(str)

    def __init__(self, source: Source, parent: QObject) -> None:
        super().__init__(parent)
        self._source = source
        self._sheets: dict[tuple[str | None, ...], Sequence[Sheet]] = {}
        self._thread = ThreadPoolExecutor(1, "importing")
        self._request: Future[Reading] | None = None
        self._timer = QTimer(self, interval=20)
        self._timer.timeout.connect(self._collect)

    @property
    def is_busy(self) -> bool:
        return self._request is not None

    def request(self, choices: Choices) -> None:
        """Read with these choices. A short table is answered before this returns, so that nothing flickers."""
        if self._request is not None:
            self._request.cancel()
        gc.disable()  # a collection that the thread sets off would destroy Qt's objects outside their own thread
        self._request = self._thread.submit(self._read, dict(choices))
        self._timer.start()
        wait([self._request], _UNNOTICED_SECONDS)
        self._collect()

    def drop_sheets(self) -> None:
        self._sheets = {}

    def _read(self, choices: Choices) -> Reading:
        key, known = tuple(map(choices.get, _CHOICES_OF_THE_SOURCE)), self._sheets
        if key not in known:
            known.clear()
            known[key] = self._source(choices)
        return Reading(known[key], understand(known[key], choices), choices)

    def _collect(self) -> None:
        if (request := self._request) is not None and request.done():
            self._rest()
            try:
                reading = request.result()
            except InputError as error:
                self.failed.emit(str(error))
            except Exception as error:
                self.failed.emit(f"the table could not be read because of a fault in lekin-py: {error!r}")
                raise
            else:
                self.read.emit(reading)

    def _rest(self) -> None:
        self._request = None
        self._timer.stop()
        gc.enable()

    def close(self) -> None:
        self._thread.shutdown(cancel_futures=True)
        self._rest()
