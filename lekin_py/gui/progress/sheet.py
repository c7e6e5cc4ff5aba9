"""The table of the Progress window: a row for each operation that is due, whose cells take the answers."""

from collections.abc import Callable, Sequence
from datetime import datetime
from functools import partial

from lekin_py.gui.common.desk import Desk
from lekin_py.gui.common.theme import job_color
from lekin_py.gui.common.widgets import sentence
from lekin_py.gui.editing.cells import duration_cell
from lekin_py.gui.editing.sheet import EMPTY, Cell, Column, Sheet
from lekin_py.model.errors import InputError, suggestion
from lekin_py.model.problem import Problem
from lekin_py.model.progress import machine_name
from lekin_py.model.shop.parts import Number, Report
from lekin_py.model.shop.ticks import date_of
from lekin_py.model.text.formatting import UNIT_SYMBOLS, end_text, moment_text
from lekin_py.workspace.edits.basics import Changes, Key, name_meant
from lekin_py.workspace.edits.typed import read_moment, typed_moment
from lekin_py.workspace.progress.answers import Answer, Row, read_answer, read_share
from lekin_py.workspace.progress.review import Review
from lekin_py.workspace.replanning.lost_in_edit import schedules_lost
from lekin_py.workspace.state import State

_COLUMNS = {
    "operation": Column("Operation", 150),
    "state": Column("State", 118, "With a question mark, it is what the plan says, and nobody has answered yet"),
    "machine": Column("Machine", 110, "Any machine, even one that should not have run it"),
    "worker": Column("Worker", 92),
    "start": Column("Start", 128, "With nothing else given, the work has taken as long as planned"),
    "end": Column("End", 128, "With an end it is finished; without one it is running"),
    "done": Column("Done", 84, "Pieces, or per cent like 40 %", is_number=True),
    "left": Column("Left", 76, "The working time that it still takes from now", is_number=True),
    "remark": Column("Remark", 200),
}
FIELDS = list(_COLUMNS)
_WORDS = {"finished": Answer.FINISHED, "running": Answer.RUNNING, "open": Answer.TAKEN_OFF}
_ICONS = {
    Answer.FINISHED: "check",
    Answer.RUNNING: "play",
    Answer.TAKEN_OFF: "pause",
    Answer.NOT_STARTED: "circle-outline",
}


def enter(desk: Desk, label: str, state: State) -> None:
    """Go to a state with other answers, as one step of undo."""
    before = desk.state
    if (state.shop, state.unanswered) != (before.shop, before.unanswered):
        desk.tell()
        desk.change(label, state)
        if lost := schedules_lost(before, state):
            desk.tell(lost, alarm=True)


class ProgressSheet(Sheet):
    """What is due and what is under way, machine by machine. With a `search`, all operations that fit it."""

    noun = "progress"

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self._review = Review(desk.workspace)
        self.search, self.hides_answered = "", False
        self.asked_for: set[Key] = set()
        """Operations that are listed besides."""
        self._rows: dict[int, Row] = {}

    @property
    def review(self) -> Review:
        if self._review.state is not self.desk.state:
            self._review, self._rows = Review(self.desk.workspace), {}
        return self._review

    def row(self, key: Key) -> Row:
        """The row of an operation that the shop has."""
        review = self.review
        if (operation := review.problem.operation_numbers[key[0], key[1] or ""]) not in self._rows:
            self._rows[operation] = Row(review, operation)
        return self._rows[operation]

    def load(self) -> None:
        super().load()
        unit = UNIT_SYMBOLS[self.shop.time.unit]
        columns = _COLUMNS | {"left": _COLUMNS["left"]._replace(title=f"Left ({unit})" if unit else "Left")}
        self.columns = tuple(columns.values())
        self.unused = set() if self.shop.crews else {FIELDS.index("worker")}

    def keys(self, toggled: object = ()) -> list[Key]:
        problem = self.review.problem
        keys, numbers = problem.operation_keys, problem.operation_numbers
        if self.search:
            return [keys[o] for o in range(len(keys)) if _fits(problem, o, self.search.lower().split())]
        listed: set[Key] = {keys[o] for o in (self.review.unanswered if self.hides_answered else self.review.listed())}
        listed.update(key for key in self.asked_for if key in numbers and not self.hides_answered)
        return sorted(listed, key=lambda key: (*self.row(key).place[::2], key))

    def cell(self, key: Key, column: int) -> Cell:
        problem = self.review.problem
        if key not in problem.operation_numbers:  # Qt may ask between an edit and the refresh
            return EMPTY
        row, scale = self.row(key), problem.shop.time
        report, o, tone = row.report or Report(), row.operation, "faint" if row.is_unanswered else "text"
        job = problem.jobs[problem.job_of[o]]
        match field := FIELDS[column]:
            case "operation":
                return Cell(f"{key[0]} · {key[1]}", swatch=job_color(problem.job_of[o], job.color), tip=job.part)
            case "state":
                return self._state_cell(row)
            case "machine":
                own = problem.machines_in[problem.workcenter_of[o]]
                others = (m for m in range(len(problem.machines)) if m not in own)
                names = [machine_name(problem, o, machine) for machine in (*own, *others)]
                return Cell(report.machine or "", field, partial(_read_name, "machine", names), None, tone, names)
            case "worker":
                names = ["", *problem.workers]
                return Cell(report.worker or "", field, partial(_read_name, "worker", names), None, tone, names)
            case "start" | "end":
                time = report.start if field == "start" else report.end
                shown = "" if time is None else self._text(moment_text if field == "start" else end_text, time)
                read = partial(self._read_moment, date_of(self.review.now if time is None else time, scale))
                return Cell(shown, field, read, "" if time is None else typed_moment(time, scale), tone)
            case "done":
                text = _done_text(row, job.quantity, problem)
                return Cell(text, field, lambda text: read_share(text, job.quantity) if text else None, None, tone)
            case "left":
                cell = duration_cell(field, report.left, scale)
                return Cell(cell.text, field, cell.read, cell.typed, tone, tip=cell.tip)
        return self._remark_cell(row)

    def _state_cell(self, row: Row) -> Cell:
        answer = _WORDS[row.report.state] if row.report else Answer.NOT_STARTED
        choices = [each.value for each in Answer if row.planned or each is not Answer.AS_PLANNED]
        if row.is_unanswered:
            icon = "alert-outline" if row.operation in self.review.doubts else "help"
            return Cell(f"{answer.value}?", "state", read_answer, "", "faint", choices, icon=icon)
        return Cell(answer.value, "state", read_answer, choices=choices, icon=_ICONS[answer])

    def _remark_cell(self, row: Row) -> Cell:
        review, problem = self.review, self.review.problem
        if doubt := review.doubts.get(row.operation):
            return Cell(f"Cannot be: {doubt}", tone="bad")
        if row.is_unanswered:
            was_running = (report := review.reported(row.operation)) and report.state == "running"
            return Cell("Was running at the last report" if was_running else "", tone="faint")
        if row.planned and row.report == review.as_planned(row.operation):
            return Cell(Answer.AS_PLANNED.value, tone="faint")
        if row.planned is None and (review.timetable is None or row.operation in problem.past):
            return EMPTY
        machine, _, start, end = row.place
        times = self._text(moment_text, problem.units(start)), self._text(end_text, problem.units(end))
        return Cell(f"Planned on {problem.machine_labels[machine]}, {times[0]} – {times[1]}", tone="faint")

    def _text(self, wording: Callable[..., str], time: Number) -> str:
        return wording(time, self.shop.time, to_the_minute=self.shop.time.unit != "second")

    def _read_moment(self, day: datetime | None, text: str) -> Number | None:
        if not text:
            return None
        scale, now = self.shop.time, self.review.now
        if (time := read_moment(text, scale, day=day)) > now:
            raise InputError(f"{moment_text(time, scale)} is after now, which is {moment_text(now, scale)}")
        return time

    def step(self, label: str, changes: Changes) -> Callable[[], None]:
        self.desk.interrupting.emit()
        rows = ((self.row(key), fields) for key, fields in changes.items())
        state = self.answered({row.operation: row.typed(fields) for row, fields in rows})
        return partial(enter, self.desk, label, state)

    def answered(self, answers: dict[int, Report | None]) -> State:
        """The state with some answers. Their rows stay in the list."""
        review = self.review
        try:
            state = review.answered(answers)
        except InputError as error:
            cure = "; say first what has become of the other" * ("reported as running" in str(error))
            raise InputError(sentence(f"{error}{cure}")) from None
        self.asked_for.update(review.problem.operation_keys[o] for o in answers if o not in review.planned)
        return state


def _fits(problem: Problem, operation: int, words: Sequence[str]) -> bool:
    job, own = problem.jobs[problem.job_of[operation]], problem.operations[operation]
    text = f"{job.id}/{own.id} {job.part} {job.customer} {own.workcenter}".lower()
    return all(word in text for word in words)


def _read_name(kind: str, names: Sequence[str], text: str) -> str | None:
    if (name := name_meant(text, names)) is None:
        raise InputError(
            f"there is no {kind} {text!r}{suggestion(text, names)}" if text else f"a {kind} is needed here"
        )
    return name or None


def _done_text(row: Row, quantity: int, problem: Problem) -> str:
    """How much of unfinished work is done, going by the time that is left."""
    if row.report is None or row.report.left is None or not (whole := row.whole_run(row.report)):
        return ""
    done = max(1 - problem.ticks(row.report.left) / whole, 0)
    return (
        f"{min(round(done * quantity), quantity - 1):,} of {quantity:,}"
        if quantity > 1
        else f"{min(done, 0.99) * 100:.0f} %"
    )
