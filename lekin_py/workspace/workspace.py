"""The open document: its state, its file, and the times of its schedules."""

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Literal

from msgspec.structs import replace as relabel

from lekin_py.engine.replanning.renumbering import NO_RENAMES, Renames
from lekin_py.formats import files
from lekin_py.formats.disk.contents import Warn
from lekin_py.formats.disk.safe_save import ABSENT, fingerprint
from lekin_py.model.problem import Problem
from lekin_py.model.scenarios.changes import Change, changes_between
from lekin_py.model.schedule import Document, shop_of
from lekin_py.model.shop.shop import Shop
from lekin_py.model.timing.by_name import Problems
from lekin_py.model.timing.timetable import Timetable, time_sequences
from lekin_py.shipped import SAMPLE_SHOPS
from lekin_py.workspace.repair import Repair, expected_after, unanswered_after
from lekin_py.workspace.state import LOG_SLOTS, Plan, State, document_of, state_of

MOST_UNDO_STEPS = 1000


class Workspace:
    """The open document, with undo and redo. `is_whole` says that all of its `source` could be read."""

    def __init__(
        self,
        document: Document,
        source: Path | None = None,
        is_unsaved: bool = False,
        is_whole: bool = True,
        seen: str | None = None,
        is_instance: bool = False,
    ) -> None:
        self.source = source
        """The file it came from or was last saved to, in any format."""
        self.seen = fingerprint(source) if seen is None and source else seen or ABSENT
        """The fingerprint of that file at that time."""
        self.is_whole = is_whole
        self.is_instance = is_instance
        """Whether the shop is one of several in that file."""
        self.optimization = document.optimization
        """It is saved with the state but is no part of it, so merely trying objectives leaves no unsaved work."""
        self._problem = Problem(document.shop)
        problems = Problems(document.shop, self._problem)
        self.state = state_of(problems, document)
        self._saved = None if is_unsaved else self.state
        self._past: list[tuple[str, State]] = []
        self._future: list[tuple[str, State]] = []
        kept = (plan for plan in self.state.log if plan.label.shop is not None)
        self._timetables = [time_sequences(problems.of(plan.label), plan.sequences) for plan in kept]
        self._changes: list[tuple[Shop, list[Change]]] = []

    @property
    def title(self) -> str:
        if self.source and self.is_instance:
            return f"{self.state.shop.name} in {self.source.name}"
        return self.source.name if self.source else self.state.shop.name or "Untitled"

    @property
    def save_path(self) -> Path | None:
        """Where Save may write without asking: only a shop file holds everything, and the samples stay as they are."""
        own = self.is_whole and self.source is not None and self.source.suffix.lower() == ".json"
        return self.source if own and self.source and self.source.resolve().parent != SAMPLE_SHOPS else None

    @property
    def is_modified(self) -> bool:
        return self.state is not self._saved

    @property
    def problem(self) -> Problem:
        """The present shop in numbers, with the now line of the current schedule."""
        if self._problem.shop is not self.state.shop:
            self._problem = Problem(self.state.shop)
        self._problem = self._problem.assuming(self.state.current.sequences.assumed if self.state.current else None)
        return self._problem

    @property
    def timetable(self) -> Timetable | None:
        """The times of the current schedule, if there is one."""
        return None if self.state.current is None else self.timetable_of(self.state.current)

    def timetable_of(self, plan: Plan) -> Timetable:
        """The times of a plan in its own shop, or else in the present one. They are worked out once."""
        known = next((t for t in self._timetables if self._is_of(t, plan)), None)
        if known is None:
            known = time_sequences(self.problems().of(plan.label), plan.sequences)
            self._timetables.append(known)
        return known

    def _is_of(self, timetable: Timetable, plan: Plan) -> bool:
        return timetable.sequences is plan.sequences and timetable.problem.shop is shop_of(plan.label, self.state.shop)

    def problems(self) -> Problems:
        """The problems of the present shop and of those that logged schedules are kept with."""
        return Problems(self.state.shop, *(timetable.problem for timetable in self._timetables), self.problem)

    def changes_of(self, plan: Plan) -> list[Change]:
        """How the shop that a plan is kept with differs from the present one."""
        shop = shop_of(plan.label, self.state.shop)
        if not any(known is shop for known, _ in self._changes):
            self._changes = [*self._changes[-LOG_SLOTS:], (shop, changes_between(self.state.shop, shop))]
        return next(changes for known, changes in self._changes if known is shop)

    def change(self, label: str, state: State, *timetables: Timetable) -> None:
        """Enter a state, as one step of undo. Timetables that are at hand for it save timing it again."""
        self._past = [*self._past[1 - MOST_UNDO_STEPS :], (label, self.state)]
        self._future.clear()
        self._enter(state, timetables)

    def edit_shop(self, label: str, shop: Shop, renames: Renames = NO_RENAMES) -> None:
        """One step that replaces the shop, and fits the schedules that follow it."""
        problem = Problem(shop)
        state = self.repaired_for(problem, renames)
        self._problem = problem
        self.change(label, state)

    def repaired_for(self, problem: Problem, renames: Renames = NO_RENAMES, state: State | None = None) -> State:
        """The state with another shop, to which the schedules that follow it are fitted, or else left out.

        One that is kept with its own shop only takes over new names. A `state` of the present shop may stand in for
        the present one.
        """
        repair, state = Repair(self.problem, problem, renames, self.timetable_of), state or self.state
        current = None if state.current is None else repair.plan(state.current)
        shops = {id(plan.label.shop): plan.label.shop for plan in state.log}
        renamed = {key: renames.shop(shop) for key, shop in shops.items() if shop is not None}

        def logged(plan: Plan) -> Plan | None:
            if (shop := renamed.get(id(plan.label.shop))) is None:
                return repair.plan(plan)
            return plan if shop is plan.label.shop else replace(plan, label=relabel(plan.label, shop=shop))

        log, published = tuple(filter(None, map(logged, state.log))), state.published
        published = None if published is None else renames.schedule(published)
        unanswered = unanswered_after(state.unanswered, self.problem, problem, renames)
        state = replace(state, unanswered=unanswered, answered=expected_after(state.answered, problem, renames))
        return replace(state, shop=problem.shop, current=current, log=log, published=published)

    @property
    def undo_label(self) -> str | None:
        return self._past[-1][0] if self._past else None

    @property
    def redo_label(self) -> str | None:
        return self._future[-1][0] if self._future else None

    def undo(self) -> None:
        self._travel(self._past, self._future)

    def redo(self) -> None:
        self._travel(self._future, self._past)

    def _travel(self, source: list[tuple[str, State]], target: list[tuple[str, State]]) -> None:
        if source:
            label, state = source.pop()
            target.append((label, self.state))
            self._enter(state, ())

    def _enter(self, state: State, timetables: Sequence[Timetable]) -> None:
        """Make a state the present one, and forget the timetables that it has no use for."""
        if state.shop is not self.state.shop:
            self._changes = []
        self.state = state
        plans = [plan for plan in (state.current, *state.log) if plan]
        known = [*self._timetables, *timetables]
        self._timetables = [t for t in known if any(self._is_of(t, plan) for plan in plans)]
        shown = (t for t in self._timetables if state.current and self._is_of(t, state.current))
        self._problem = next((timetable.problem for timetable in shown), self._problem)

    def document(self) -> Document:
        """The present state by name, as it is saved."""
        return document_of(self.state, self.timetable_of, self.optimization)

    def change_on_disk(self, path: Path) -> Literal["changed", "deleted"] | None:
        """What someone else has done to the file, if `path` is the one that the work came from."""
        if not self._is_source(path) or (present := fingerprint(path)) == self.seen:
            return None
        return "deleted" if present == ABSENT else "changed"

    def _is_source(self, path: Path) -> bool:
        return self.source is not None and os.path.realpath(path) == os.path.realpath(self.source)

    def save(self, path: Path, warn: Warn) -> None:
        """Write the document. After a format that does not hold everything, the work still counts as unsaved."""
        files.write(path, self.document(), warn=warn)
        if path.suffix.lower() == ".json":
            self.source, self._saved, self.is_whole = path.absolute(), self.state, True
            self.is_instance = False
        if self._is_source(path):
            self.seen = fingerprint(path)
