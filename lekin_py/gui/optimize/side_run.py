"""A run for a dialog or a what-if, on a shop of its own. It leaves the open document alone."""

from PySide6.QtCore import QObject, QTimer, Signal

from lekin_py.model.problem import Problem
from lekin_py.workspace.solver.client import POLL_MILLISECONDS, Solver
from lekin_py.workspace.solver.messages import Request, Update


class SideRun(QObject):
    """A run whose result goes to a dialog and not to the desk.

    It borrows the window's solver process, which must have nothing else to do: use it from a modal dialog.
    """

    updated = Signal(object)
    ended = Signal(object)
    """With the `Finished` or `Failed` reply."""

    def __init__(self, solver: Solver, parent: QObject) -> None:
        super().__init__(parent)
        self._solver = solver
        self._timer = QTimer(self, interval=POLL_MILLISECONDS)
        self._timer.timeout.connect(self._poll)

    @property
    def is_running(self) -> bool:
        return self._timer.isActive()

    def start(self, problem: Problem, request: Request) -> None:
        self._solver.start(problem, request)
        self._timer.start()

    def stop(self) -> None:
        """End early; `ended` follows with the best schedule so far."""
        if self.is_running:
            self._solver.stop()

    def abandon(self) -> None:
        """End at once, without a reply."""
        if self.is_running:
            self._timer.stop()
            self._solver.abandon()

    def _poll(self) -> None:
        for reply in self._solver.replies():
            if isinstance(reply, Update):
                self.updated.emit(reply)
            else:
                self._timer.stop()
                self.ended.emit(reply)
