"""One run of a method, from the button to the new current schedule."""

from collections.abc import Mapping
from dataclasses import replace

from PySide6.QtCore import QObject, QTimer, Signal

from lekin_py.engine.result import Progress
from lekin_py.engine.solving import settings_of
from lekin_py.gui.desk import Desk
from lekin_py.model.schedule import Schedule
from lekin_py.model.timing import Timetable
from lekin_py.workspace.messages import Failed, Finished, Request, Update
from lekin_py.workspace.solver import Solver
from lekin_py.workspace.state import Plan, Verdict

_POLL_MILLISECONDS = 30


class Runner(QObject):
    running_changed = Signal()
    progressed = Signal(object)

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self._desk = desk
        self.solver = Solver()
        self.request: Request | None = None
        self._progress = Progress(0, None, None)
        self._timer = QTimer(self, interval=_POLL_MILLISECONDS)
        self._timer.timeout.connect(self._poll)
        desk.opened.connect(self._abandon)

    @property
    def is_running(self) -> bool:
        return self.request is not None

    def start(self, method: str, time_limit: float, options: Mapping[str, object]) -> None:
        desk, current = self._desk, self._desk.state.current
        start = current.orders if current else None
        self.request = Request(method, desk.objective.name, settings_of(time_limit, None, 0), options, start)
        self._progress = Progress(0, None, None)
        self.solver.start(desk.workspace.problem, self.request)
        self._timer.start()
        desk.tell()
        self.running_changed.emit()

    def stop(self) -> None:
        self.solver.stop()

    def close(self) -> None:
        self._timer.stop()
        self.solver.close()

    def _abandon(self) -> None:
        if self.is_running:
            self.solver.close()
            self.solver.warm_up()
            self._end()

    def _end(self) -> None:
        self.request = None
        self._timer.stop()
        self.running_changed.emit()

    def _poll(self) -> None:
        latest = None
        for reply in self.solver.replies():
            if isinstance(reply, Update):
                self._progress, latest = reply.progress, reply.timetable or latest
                self.progressed.emit(reply.progress)
            else:
                self._conclude(reply, latest or self._desk.live)
                return
        if latest:
            self._desk.show_live(latest)

    def _conclude(self, reply: Finished | Failed, best_so_far: Timetable | None) -> None:
        request = self.request
        assert request is not None
        self._end()
        if isinstance(reply, Finished):
            self.progressed.emit(reply.progress)
            self._adopt(request, reply.timetable, reply.progress, Verdict(request.objective, reply.proven, reply.bound))
            self._desk.tell(*reply.progress.notes)
        elif best_so_far:
            self._adopt(request, best_so_far, self._progress, None)
            self._desk.tell(f"{reply.message}. Its best schedule so far is kept.", alarm=True)
        else:
            self._desk.tell(f"{reply.message}. The schedule stays as it was.", alarm=True)

    def _adopt(self, request: Request, timetable: Timetable, progress: Progress, verdict: Verdict | None) -> None:
        label = Schedule((), method=request.method, seconds=round(progress.seconds, 3))
        self._desk.change(replace(self._desk.state, current=Plan(timetable.orders, label, verdict)), timetable)
