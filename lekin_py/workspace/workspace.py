"""The open document: its state, its file, and the times of its schedules."""

from collections.abc import Sequence
from pathlib import Path

from lekin_py.formats import files
from lekin_py.formats.disk import Warn
from lekin_py.model.problem import Problem
from lekin_py.model.schedule import Document
from lekin_py.model.timing import Timetable, time_orders
from lekin_py.shipped import SAMPLE_SHOPS
from lekin_py.workspace.state import Plan, State, document_of, state_of


class Workspace:
    def __init__(self, document: Document, source: Path | None = None) -> None:
        self.source = source
        """The file it came from or was last saved to, in any format."""
        self._problem = Problem(document.shop)
        self.state = self._saved = state_of(self._problem, document)
        self._timetables: list[Timetable] = []

    @classmethod
    def open(cls, path: Path, warn: Warn, companions: Sequence[Path] = ()) -> "Workspace":
        return cls(files.read_document(path, companions=companions, warn=warn), path.absolute())

    @property
    def title(self) -> str:
        return self.source.name if self.source else self.state.shop.name or "Untitled"

    @property
    def save_path(self) -> Path | None:
        """Where Save may write without asking: only a shop file holds everything, and the samples stay as they are."""
        own = self.source is not None and self.source.suffix.lower() == ".json"
        return self.source if own and self.source and self.source.resolve().parent != SAMPLE_SHOPS else None

    @property
    def is_modified(self) -> bool:
        return self.state is not self._saved

    @property
    def problem(self) -> Problem:
        if self._problem.shop is not self.state.shop:
            self._problem = Problem(self.state.shop)
        return self._problem

    @property
    def timetable(self) -> Timetable | None:
        return None if self.state.current is None else self.timetable_of(self.state.current)

    def timetable_of(self, plan: Plan) -> Timetable:
        problem = self.problem
        known = next((t for t in self._timetables if t.orders is plan.orders and t.problem is problem), None)
        if known is None:
            known = time_orders(problem, plan.orders)
            self._timetables.append(known)
        return known

    def change(self, state: State, timetable: Timetable | None = None) -> None:
        """Make `state` the present one. A timetable that is at hand for it saves timing it again."""
        self.state = state
        plans = [plan.orders for plan in (state.current, *state.log) if plan]
        known = [*self._timetables, *([timetable] if timetable else [])]
        self._timetables = [t for t in known if t.problem.shop is state.shop and any(t.orders is o for o in plans)]

    def document(self) -> Document:
        return document_of(self.problem, self.state)

    def save(self, path: Path, warn: Warn) -> None:
        """Saving in a format that does not hold everything is an export: the work counts as unsaved still."""
        files.write(path, self.document(), warn=warn)
        if path.suffix.lower() == ".json":
            self.source, self._saved = path.absolute(), self.state
