"""One run of a method, or a trial of them all, from the button to the new schedules."""

import math
from collections.abc import Mapping
from dataclasses import replace

from PySide6.QtCore import QObject, QTimer, Signal

from lekin_py.engine.result import Progress
from lekin_py.engine.run.settings import DEFAULT_METHOD
from lekin_py.gui.common.desk import Desk
from lekin_py.gui.common.widgets import commit_typing, sentence
from lekin_py.model.errors import InputError
from lekin_py.model.objectives import Objective, objective_named
from lekin_py.model.schedule import Schedule
from lekin_py.model.text.formatting import count_text
from lekin_py.model.timing.timetable import Timetable
from lekin_py.workspace.by_hand.releases import dropped_holds
from lekin_py.workspace.log_book.trade_offs import TradeOffs
from lekin_py.workspace.log_book.trial import Trial, plan_found
from lekin_py.workspace.publishing.calm import Calm
from lekin_py.workspace.replanning.lost_in_edit import unanswered_warning
from lekin_py.workspace.solver.client import POLL_MILLISECONDS, Solver
from lekin_py.workspace.solver.messages import Failed, Finished, Request, Update
from lekin_py.workspace.solver.report import NOTHING_TO_TRADE, proviso_of, verdict_line
from lekin_py.workspace.solver.run_settings import RunSettings
from lekin_py.workspace.solver.search_record import SearchRecord
from lekin_py.workspace.state import Plan

_TRIAL = "Try all methods"


class Runner(QObject):
    """Runs methods on the open shop in the solver's process, and puts their schedules on the desk."""

    running_changed = Signal()
    progressed = Signal(object)
    reported = Signal()
    """A run has ended whose report is part of its answer."""
    replanned = Signal()
    """A run has ended that went by the published plan."""
    trade_offs_changed = Signal()

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self._desk = desk
        self.solver, self.settings, self.calm = Solver(), RunSettings(), Calm()
        self.request: Request | None = None
        self.trial: Trial | None = None
        self.record: SearchRecord | None = None
        """Of the run that is going on, or else of the last one."""
        self._trade_offs: TradeOffs | None = None
        self._earlier_seconds = 0.0
        self._timer = QTimer(self, interval=POLL_MILLISECONDS)
        self._timer.timeout.connect(self._poll)
        desk.opened.connect(self._forget)
        desk.interrupting.connect(self._interrupt)

    @property
    def is_running(self) -> bool:
        return self.request is not None

    @property
    def trade_offs(self) -> TradeOffs | None:
        """The trade-offs last found, for as long as the shop is the same."""
        return self._trade_offs if self._trade_offs and self._trade_offs.shop is self._desk.state.shop else None

    def start(self, method: str, time_limit: float, options: Mapping[str, object]) -> None:
        request = self._request(method, self._desk.objective, time_limit)
        request = replace(request, options=options, levels=self.settings.levels)
        try:
            request = self.calm.request(request, self._desk.problem, self._desk.state.published)
        except InputError as error:
            self._desk.tell(f"How much of the published plan is to be kept? {sentence(str(error))}.", alarm=True)
        else:
            self._begin(method, request)

    def may_improve(self) -> bool:
        return self._desk.has_jobs() and self._desk.state.current is not None and not self.is_running

    def keep_improving(self) -> None:
        """Search on from the current schedule, without a time limit."""
        commit_typing()
        if self.may_improve():
            self.start(DEFAULT_METHOD, math.inf, self.settings.options_of(DEFAULT_METHOD))

    def find_trade_offs(self, method: str, time_limit: float, first: Objective, second: Objective) -> None:
        request = self._request(method, first, time_limit)
        self._begin("Trade-offs", replace(request, against=second.name, is_watched=False))

    def dismiss_trade_offs(self) -> None:
        self._trade_offs = None
        self.trade_offs_changed.emit()

    def _request(self, method: str, objective: Objective, time_limit: float) -> Request:
        start = self._desk.state.current.sequences if self._desk.state.current else None
        return Request(method, objective.name, self.settings.lasting(time_limit), start=start)

    def try_all(self) -> None:
        self.trial = Trial(self._desk.state, self._desk.objective, self.settings)
        if request := self.trial.next_request():
            self._begin("All methods", request)

    def _begin(self, title: str, request: Request) -> None:
        desk = self._desk
        self.record = SearchRecord(title, desk.state.shop, objective_named(request.objective))
        self.record.proviso = proviso_of(desk.problem, request.start, bool(request.freeze))
        self._send(request)
        self._timer.start()
        desk.is_busy = True
        desk.tell()
        self.running_changed.emit()

    def _send(self, request: Request) -> None:
        self.request, self._earlier_seconds = request, self.record.seconds if self.record else 0
        self.solver.start(self._desk.problem, request)

    def stop(self) -> None:
        if self.trial:
            self.trial.stop()
        self.solver.stop()

    def close(self) -> None:
        self._timer.stop()
        self.solver.close()

    def plan_so_far(self, timetable: Timetable) -> Plan:
        """A schedule of a run that has not come to its end."""
        assert self.record is not None
        return Plan(timetable.sequences, Schedule((), method=self.record.title, seconds=round(self.record.seconds, 3)))

    def _forget(self) -> None:
        self.record = None
        self._abandon()

    def _abandon(self) -> None:
        if self.is_running:
            self.solver.abandon()
            self._end()

    def _interrupt(self) -> None:
        """End the run with the best that it has shown, because the user changes what it is about."""
        if (request := self.request) is None:
            return
        live, was_trial = self._desk.live, self.trial is not None
        self._abandon()
        dropped = [] if live is None else self._adopt(self.plan_so_far(live), live)
        what = f"“{_TRIAL}” was stopped and logged nothing" if was_trial else f"{request.method} was stopped"
        self._desk.tell(f"{what}, since the shop or the schedule was changed.", *dropped)

    def _end(self) -> None:
        self.request = self.trial = None
        self._desk.is_busy = False
        self._timer.stop()
        self.running_changed.emit()

    def _poll(self) -> None:
        latest = None
        for reply in self.solver.replies():
            if not isinstance(reply, Failed) and self.record:
                self.record.add(reply.progress, self._earlier_seconds)
                self.progressed.emit(reply.progress)
            if isinstance(reply, Update):
                latest = reply.timetable or latest
            elif self.trial:
                return self._go_on(self.trial, reply)
            else:
                return self._conclude(reply, latest or self._desk.live)
        if latest and not self.trial:
            self._desk.show_live(latest)
        return None

    def _conclude(self, reply: Finished | Failed, best_so_far: Timetable | None) -> None:
        request = self.request
        assert request is not None and self.record is not None
        if isinstance(reply, Finished):
            self._take(request, reply, self.record)
            return
        self.record.notes, self.record.details = (reply.message,), reply.details
        self._end()
        if "output" in reply.details:
            self.reported.emit()
        if best_so_far:
            dropped = self._adopt(self.plan_so_far(best_so_far), best_so_far)
            self._desk.tell(reply.message, "Its best schedule so far is kept.", *dropped, alarm=True)
        else:
            self._desk.tell(reply.message, "The schedule stays as it was.", alarm=True)

    def _take(self, request: Request, reply: Finished, record: SearchRecord) -> None:
        desk, plan = self._desk, plan_found(request, reply)
        record.details = reply.answer.details
        if has_levels := len(reply.answer.objectives) > 1 and request.against is None:
            record.conclusion = verdict_line(plan, reply.timetable)
        self._end()
        dropped = self._adopt(plan, reply.timetable) if request.against is None else []
        if request.against is not None:
            self._trade_offs = found = TradeOffs.found(desk.state.shop, request, reply)
            if desk.state.current is None:
                self._adopt(found.plans[0], found.timetables[0])
            self.trade_offs_changed.emit()
        alone = request.against is not None and len(reply.answers) == 1
        desk.tell(
            *unanswered_warning(desk.state.unanswered), *[NOTHING_TO_TRADE] * alone, *reply.progress.notes, *dropped
        )
        if request.changes is not None and "output" not in record.details:
            self.replanned.emit()
        elif has_levels or "output" in record.details:
            self.reported.emit()

    def _adopt(self, plan: Plan, timetable: Timetable) -> list[str]:
        """Make a plan the current one, and give what the user must be told of the holds that go with the old one."""
        dropped = dropped_holds(self._desk.state.current, timetable)
        self._desk.change(f"Run {plan.label.method}", replace(self._desk.state, current=plan), timetable)
        return dropped

    def _go_on(self, trial: Trial, reply: Finished | Failed) -> None:
        assert self.request is not None and self.record is not None
        trial.take(self.request, reply)
        self.record.details, self.record.notes = trial.details(), ()
        if request := trial.next_request():
            self._send(request)
            self.progressed.emit(Progress(0, None, None))
            return
        self._end()
        desk, before = self._desk, self._desk.state
        state = trial.entered(desk.workspace)
        if state is not before:
            desk.change(_TRIAL, state, *trial.timetables)
        added = len(state.log) - len(before.log)
        result = f"Logged {count_text(added, 'schedule')}" if added else "Nothing new was logged"
        without = f" No schedule came from {', '.join(trial.failures)}." if trial.failures else ""
        desk.tell(f"Tried {trial.tried} of {trial.total} methods. {result}.{without} The Search window ranks them all.")
