"""Any series of edits, drags and undos keeps every schedule feasible, and undoing all gives back the first file."""

import random
from contextlib import suppress
from dataclasses import replace

from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule

from lekin_py import Document, ScheduleError, evaluate, solve
from lekin_py.formats.shop_file.document import native_bytes
from lekin_py.model.problem import NONE
from lekin_py.model.schedule import all_schedules
from lekin_py.workspace.by_hand import commands as by_hand
from lekin_py.workspace.by_hand.moves import Mover
from lekin_py.workspace.workspace import Workspace
from tests.support.checker import assert_feasible
from tests.support.editing import random_edit
from tests.support.random_shops import shops

rngs = st.integers().map(random.Random)
has_work = precondition(lambda self: self.workspace.problem.operations)


class Planner(RuleBasedStateMachine):
    @initialize(shop=shops(10))
    def open(self, shop):
        self.workspace = Workspace(Document(shop, solve(shop, "edd").schedule, [solve(shop, "lpt").schedule]))
        self.first_file = native_bytes(self.workspace.document())

    def take(self, timetable):
        self.workspace.change(
            "By hand", replace(self.workspace.state, current=by_hand.plan_by_hand(timetable)), timetable
        )

    @rule(rng=rngs)
    def edit(self, rng):
        self.workspace.edit_shop("Edit", *random_edit(rng, self.workspace.state.shop))

    @has_work
    @rule(rng=rngs, hold=st.none() | st.integers(1, 30))
    def drag(self, rng, hold):
        timetable, operation = self.workspace.timetable, rng.randrange(len(self.workspace.problem.operations))
        mover = Mover(timetable, operation, rng.choice([NONE, *timetable.links.held[operation]]))
        if places := mover.allowed_places():
            with suppress(*[ScheduleError] * bool(hold)):  # only a hold can still break a lock or lack open time
                self.take(mover.moved(rng.choice(places), hold))

    @has_work
    @rule(rng=rngs, change=st.sampled_from([by_hand.locked, by_hand.unlocked]))
    def lock(self, rng, change):
        self.take(change(self.workspace.timetable, [rng.randrange(len(self.workspace.problem.operations))]))

    @rule()
    def undo(self):
        self.workspace.undo()

    @rule()
    def redo(self):
        self.workspace.redo()

    @invariant()
    def every_schedule_is_there_and_feasible(self):
        document = self.workspace.document()
        assert document.schedule is not None
        assert len(document.log) == 1
        for schedule in all_schedules(document):
            assert_feasible(document.shop, evaluate(document.shop, schedule))

    def teardown(self):
        if hasattr(self, "workspace"):
            while self.workspace.undo_label:
                self.workspace.undo()
            assert native_bytes(self.workspace.document()) == self.first_file
            assert not self.workspace.is_modified


TestPlanner = Planner.TestCase
TestPlanner.settings = settings(max_examples=settings.default.max_examples // 5, stateful_step_count=25)
