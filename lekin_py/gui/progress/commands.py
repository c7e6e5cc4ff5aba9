"""The commands that report progress, from the Progress window, a bar's menu or the menu bar."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from lekin_py.gui.common.actions import Command, Entries
from lekin_py.gui.common.desk import Desk
from lekin_py.gui.progress.sheet import ProgressSheet, enter
from lekin_py.model.errors import listing
from lekin_py.model.orders import finished_jobs, jobs_to_keep, without_finished
from lekin_py.model.shop.parts import Report
from lekin_py.model.text.formatting import count_text
from lekin_py.workspace.edits.basics import Key
from lekin_py.workspace.progress.answers import Answer
from lekin_py.workspace.updating.update import still_open_warning

ANSWER_COMMANDS = ("as-planned", "finished", "running", "not-started", "taken-off", "take-back")
BAR_COMMANDS = (*ANSWER_COMMANDS, "report-details")


class Reporting:
    """Answers for the `chosen` operations, or for all the rest. Each command is one step of undo."""

    def __init__(
        self, desk: Desk, sheet: ProgressSheet, chosen: Callable[[], list[Key]], show_window: Callable[[], None]
    ) -> None:
        self._desk, self._sheet, self._chosen, self._show_window = desk, sheet, chosen, show_window

    def commands(self) -> Entries:
        desk, sheet = self._desk, self._sheet

        def has_chosen() -> bool:
            return desk.problem.has_now and bool(self._chosen())

        def is_due() -> bool:
            return has_chosen() and any(sheet.row(key).planned for key in self._chosen())

        def is_answered() -> bool:
            return has_chosen() and bool(self._answered())

        def waiting() -> int:
            return len(sheet.review.unanswered) if desk.problem.has_now or desk.state.unanswered else 0

        def word(name: str, text: str, answer: Answer, icon: str, keys: str = "") -> Command:
            enabled = is_due if answer is Answer.AS_PLANNED else has_chosen
            return Command(name, text, partial(self._answer, answer), keys, icon, enabled)

        def under_way(text: str) -> Callable[[], str]:
            return lambda: text * desk.problem.has_now

        def rest(name: str, text: str, run: Callable[[], None], icon: str) -> Command:
            return Command(name, text, run, "", icon, waiting, live_text=under_way(text))

        def reminder() -> str:
            return f"Answer &for {count_text(count, 'operation')}…" if (count := waiting()) else ""

        answers = [
            word("as-planned", "As &planned", Answer.AS_PLANNED, "check", "Ctrl+Return"),
            word("finished", "&Finished", Answer.FINISHED, "flag-checkered"),
            word("running", "&Running", Answer.RUNNING, "play"),
            word("not-started", "&Not started", Answer.NOT_STARTED, "circle-outline"),
            word("taken-off", "Taken &off", Answer.TAKEN_OFF, "pause"),
            Command("take-back", "Take the report &back", self.take_back, "", "undo-variant", is_answered),
            Command("report-details", "&Times, machine or pieces…", self._show_window, enabled=has_chosen),
        ]
        answers = [replace(each, live_text=under_way(each.text)) for each in answers]
        clear = "Cl&ear out finished jobs"
        return [
            Command("progress", "Pro&gress…", self._show_window, "Ctrl+R", "clipboard-check-outline", desk.has_jobs),
            Command("progress-due", "", self._show_window, live_text=reminder),
            {"The selected &operation": answers},
            rest("rest-as-planned", "&All the rest went as planned", self._rest_as_planned, "check-all"),
            rest("rest-unchanged", "&Nothing else has happened", self._rest_unchanged, "sleep"),
            Command("clear-finished", clear, self._clear, "", "broom", self._has_finished, live_text=under_way(clear)),
        ]

    def _enter(self, label: str, answers: Callable[[], dict[int, Report | None]]) -> None:
        desk, sheet = self._desk, self._sheet
        desk.interrupting.emit()
        with desk.telling_errors():
            was_assumed = sheet.review.is_assumed
            enter(desk, label, sheet.answered(answers()))
            if was_assumed and not sheet.review.is_assumed and sheet.review.unanswered:
                self._show_window()  # the others now wait for their answers

    def _answer(self, answer: Answer) -> None:
        def answers() -> dict[int, Report | None]:
            rows = map(self._sheet.row, self._chosen())
            return {row.operation: row.answer(answer) for row in rows if row.planned or answer is not Answer.AS_PLANNED}

        self._enter(f"Report “{answer.value.lower()}”", answers)

    def _rest_as_planned(self) -> None:
        self._enter("Report the rest as planned", lambda: dict(self._sheet.review.rest_as_planned()))
        if count := len(self._sheet.review.doubts):
            self._desk.tell(f"{count_text(count, 'operation')} cannot have gone as planned, and still need an answer.")
            self._show_window()

    def _rest_unchanged(self) -> None:
        self._enter("Report that nothing else has happened", lambda: dict(self._sheet.review.rest_unchanged()))

    def _answered(self) -> list[int]:
        review, rows = self._sheet.review, map(self._sheet.row, self._chosen())
        return [r.operation for r in rows if review.reported(r.operation) or (r.planned and not r.is_unanswered)]

    def take_back(self) -> None:
        self._desk.interrupting.emit()
        self._sheet.asked_for.update(self._chosen())
        enter(self._desk, "Take a report back", self._sheet.review.taken_back(self._answered()))

    def _has_finished(self) -> bool:
        return self._desk.problem.has_now and bool(finished_jobs(self._desk.state.shop))

    def _clear(self) -> None:
        desk, shop = self._desk, self._desk.state.shop
        kept = jobs_to_keep(shop)
        cleared = [name for name in finished_jobs(shop) if name not in kept]
        desk.edit_shop("Clear out finished jobs", without_finished(shop, cleared))
        what = f"{count_text(len(cleared), 'finished job')}: {listing(cleared)}"
        done = f"Cleared out {what}. The figures now count only the other jobs."
        staying = (f"{name} stays for now, as {reason}." for name, reason in kept.items())
        desk.tell(*[done] * bool(cleared), *still_open_warning(desk.state.source, cleared), *staying)
