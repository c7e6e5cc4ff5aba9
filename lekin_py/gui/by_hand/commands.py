"""The commands that change the current schedule by hand, from any window."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QWidget

from lekin_py.gui.by_hand.changes import apply_by_hand
from lekin_py.gui.by_hand.hold_dialog import HoldDialog
from lekin_py.gui.by_hand.sequences_dialog import SequencesDialog
from lekin_py.gui.common.actions import Command, Entries
from lekin_py.gui.common.desk import Desk
from lekin_py.gui.common.dialogs import run_dialog
from lekin_py.gui.common.fields.moment_dialog import ask_moment
from lekin_py.model.errors import InputError, ScheduleError
from lekin_py.model.problem import NONE
from lekin_py.model.timing.timetable import Timetable
from lekin_py.workspace.by_hand import commands as by_hand
from lekin_py.workspace.by_hand.releases import with_release

OPERATION_COMMANDS = (
    "earlier",
    "later",
    "up",
    "down",
    "join-batch",
    "hold",
    "close-gap",
    "lock",
    "lock-job",
    "lock-before",
)


_Move = Callable[[Timetable, int, int, int], Timetable]
"""Given a timetable, an operation, a step of 1 or -1, and the resource on which it moves, or NONE for its machine."""


class Handwork:
    """The Schedule menu's commands that move, hold and lock the selected operation or job."""

    def __init__(self, desk: Desk, parent: QWidget, selected_resource: Callable[[], int]) -> None:
        self._desk, self._parent, self._selected_resource = desk, parent, selected_resource

    def commands(self) -> Entries:
        desk, chosen = self._desk, self._has_operation

        def has_job() -> bool:
            return desk.has_schedule() and desk.selected_job != NONE

        def move(name: str, text: str, how: _Move, step: int, keys: str, icon: str = "") -> Command:
            return Command(name, text, partial(self._move, how, step), keys, icon, chosen)

        def sideways(name: str, way: str, step: int, keys: str) -> Command:
            def text() -> str:
                return f"To the {way} machine{', worker or tool' if desk.state.shop.tools else ' or worker'}"

            return replace(move(name, text(), by_hand.reassigned, step, keys), live_text=text)

        def close_gap_text() -> str:
            return "&Close the gap before it" if desk.selected_operation in self._held() else ""

        return [
            move("earlier", "Move &earlier", by_hand.stepped, -1, "Alt+Left", "arrow-left"),
            move("later", "Move &later", by_hand.stepped, 1, "Alt+Right", "arrow-right"),
            sideways("up", "&previous", -1, "Alt+Up"),
            sideways("down", "&next", 1, "Alt+Down"),
            Command("join-batch", "Join the nearest &batch", self._join_batch, "Ctrl+B", "", self._is_on_batch_machine),
            Command(
                "type-sequences",
                "Type the orders of &all machines…",
                self._type_sequences,
                "",
                "format-list-numbered",
                desk.has_jobs,
            ),
            None,
            Command("hold", "&Hold until…", self._hold, "Ctrl+Shift+H", "", lambda: desk.selected_operation != NONE),
            Command("close-gap", "", self._close_gap, live_text=close_gap_text),
            Command("close-gaps", "Close all &gaps", self._close_gaps, "Ctrl+G", "arrow-collapse-left", self._held),
            None,
            Command(
                "lock", "Loc&k the operation", self._toggle_lock, "Ctrl+K", "lock-outline", chosen, self._is_locked
            ),
            Command(
                "lock-job", "Lock the &job", self._toggle_job_lock, "Ctrl+Shift+K", "", has_job, self._job_is_locked
            ),
            Command("lock-before", "Lock all that starts be&fore…", self._lock_before, "", "", desk.has_schedule),
            Command("unlock-all", "&Unlock all", self._unlock_all, "", "", self._has_locks),
        ]

    def _locked(self) -> frozenset[int]:
        current = self._desk.state.current
        return frozenset() if current is None else current.sequences.locked

    def _has_locks(self) -> bool:
        return bool(self._locked())

    def _has_operation(self) -> bool:
        return self._desk.has_schedule() and self._desk.selected_operation != NONE

    def _held(self) -> set[int]:
        current = self._desk.state.current
        return set() if current is None else current.sequences.holds.keys() - current.sequences.locked

    def _is_on_batch_machine(self) -> bool:
        problem = self._desk.problem
        return self._has_operation() and any(
            problem.capacity[m] > 1 for m in problem.eligible[self._desk.selected_operation]
        )

    def _is_locked(self) -> bool:
        operation = self._desk.selected_operation
        return operation in self._locked()

    def _job_is_locked(self) -> bool:
        job = self._desk.selected_job
        route = () if job == NONE else self._desk.problem.operations_of[job]
        waiting = {operation for operation in route if operation not in self._desk.problem.past}
        return bool(waiting) and self._locked() >= waiting

    def _move(self, how: _Move, step: int) -> None:
        operation, resource = self._desk.selected_operation, self._selected_resource
        apply_by_hand(self._desk, "Move operation", lambda timetable: how(timetable, operation, step, resource()))

    def _join_batch(self) -> None:
        apply_by_hand(self._desk, "Join batch", partial(by_hand.batched, operation=self._desk.selected_operation))

    def _type_sequences(self) -> None:
        desk = self._desk
        desk.interrupting.emit()
        dialog = SequencesDialog(self._parent, desk.problem, desk.shown)
        run_dialog(dialog)
        if (outcome := dialog.outcome) is None:
            return
        if desk.shown is None:
            desk.tell()
            desk.change("Type the orders", replace(desk.state, current=by_hand.plan_by_hand(outcome)), outcome)
        else:
            apply_by_hand(desk, "Type the orders", lambda _: outcome)
        desk.select()

    def _close_gap(self) -> None:
        apply_by_hand(
            self._desk, "Close gap", partial(by_hand.held, operation=self._desk.selected_operation, hold=None)
        )

    def _close_gaps(self) -> None:
        apply_by_hand(self._desk, "Close gaps", by_hand.without_gaps)

    def _ask(self, title: str, question: str) -> int | None:
        timetable, operation = self._desk.shown, self._desk.selected_operation
        proposal = 0 if timetable is None or operation == NONE else timetable.start[operation]
        return ask_moment(self._parent, title, question, self._desk.problem, proposal)

    def _hold(self) -> None:
        desk, operation = self._desk, self._desk.selected_operation
        dialog = HoldDialog(self._parent, desk.problem, desk.shown, operation)
        if not run_dialog(dialog):
            return
        desk.interrupting.emit()
        try:
            state, timetables = with_release(desk.workspace, operation, dialog.release)
        except (InputError, ScheduleError) as error:
            desk.tell(f"Not changed: {error}.", alarm=True)
            return
        desk.tell()
        if state is not desk.state:
            desk.change("Hold operation" if dialog.release else "Clear the hold’s date", state, *timetables)

    def _set_locks(self, lock: bool, what: str, operations: Iterable[int]) -> None:
        change = partial(by_hand.locked if lock else by_hand.unlocked, operations=operations)
        apply_by_hand(self._desk, f"{'Lock' if lock else 'Unlock'} {what}", change)

    def _toggle_lock(self) -> None:
        self._set_locks(not self._is_locked(), "operation", [self._desk.selected_operation])

    def _toggle_job_lock(self) -> None:
        self._set_locks(not self._job_is_locked(), "job", self._desk.problem.operations_of[self._desk.selected_job])

    def _unlock_all(self) -> None:
        self._set_locks(False, "all", self._locked())

    def _lock_before(self) -> None:
        if (time := self._ask("Lock", "Lock every operation that starts before")) is not None:
            starts = self._desk.shown.start if self._desk.shown else []
            self._set_locks(True, "operations", [operation for operation, start in enumerate(starts) if start < time])
