"""Work in a thread of its own, so that a dialog stays quick however large the shop or the table is."""

import gc
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from threading import Event

from PySide6.QtCore import QObject, QTimer, Signal

from lekin_py.model.errors import LekinError

_UNNOTICED_SECONDS = 0.1


class Background(QObject):
    """Runs one piece of work at a time, and answers only the last that was asked for. `close` it when done."""

    done = Signal(object)
    failed = Signal(str)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._thread, self._stop = ThreadPoolExecutor(1, "background"), Event()
        self._request: Future[object] | None = None
        self._timer = QTimer(self, interval=20)
        self._timer.timeout.connect(self._collect)

    @property
    def is_busy(self) -> bool:
        return self._request is not None

    def start(self, work: Callable[[Event], object]) -> None:
        """Call `work` with an event that is set once nobody wants its result. It must not touch Qt's objects.

        Short work is answered before this returns, so that nothing flickers.
        """
        self._abandon()
        gc.disable()  # a collection that the thread sets off would destroy Qt's objects outside their own thread
        self._stop = Event()
        self._request = self._thread.submit(work, self._stop)
        self._timer.start()
        wait([self._request], _UNNOTICED_SECONDS)
        self._collect()

    def _abandon(self) -> None:
        if self._request is not None:
            self._stop.set()
            self._request.cancel()

    def _collect(self) -> None:
        if (request := self._request) is not None and request.done():
            self._rest()
            try:
                result = request.result()
            except LekinError as error:
                self.failed.emit(str(error))
            except Exception as error:
                self.failed.emit(f"this could not be done because of a fault in lekin-py: {error!r}")
                raise
            else:
                self.done.emit(result)

    def _rest(self) -> None:
        self._request = None
        self._timer.stop()
        gc.enable()

    def close(self) -> None:
        self._abandon()
        self._thread.shutdown()
        self._rest()
