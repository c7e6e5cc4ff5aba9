"""How far the work of a plan may be pushed back for a new order."""

from collections.abc import Sequence

from lekin_py.engine.construction.right_shift import starts_by_deadlines
from lekin_py.model.shop.working_time import NEVER
from lekin_py.model.timing.locks import broken_locks, locks_of
from lekin_py.model.timing.rules import Slot
from lekin_py.model.timing.timetable import Timetable

_PERIODS_TO_SPARE = 8


class Slack:
    """The `deadlines` of a plan's jobs and the `latest` starts of its operations. Locked work stays in any case."""

    def __init__(self, plan: Timetable, deadlines: Sequence[int], latest: Sequence[int]) -> None:
        self.plan, self.deadlines, self.latest, self.locks = plan, deadlines, latest, locks_of(plan)
        self._latest_ends: dict[int, tuple[int, int]] = {}

    @classmethod
    def none(cls, plan: Timetable) -> "Slack":
        """Nothing may start later than it does."""
        return cls(plan, plan.completion, plan.start)

    @classmethod
    def up_to_due_dates(cls, plan: Timetable) -> "Slack":
        """A job may slide up to its due date. One that is late, or has none, may not end later than it does."""
        deadlines = [max(end, due or 0) for end, due in zip(plan.completion, plan.problem.due, strict=True)]
        return cls(plan, deadlines, starts_by_deadlines(plan, deadlines, locks_of(plan).keys()))

    @classmethod
    def unlimited(cls, plan: Timetable, delay: int) -> "Slack":
        """All may slide, as far as locks and hours that end allow. The new order takes about `delay` at most."""
        problem, hours = plan.problem, (*plan.problem.working_time, *plan.problem.worker_time)
        if not plan.sequences.locked and all(each.shifts for each in hours):
            return cls(plan, [NEVER] * len(problem.jobs), [NEVER] * len(problem.operations))
        # Latest starts are counted back through the calendar, so they need an end to begin from.
        far = 4 * (max(plan.end, default=0) + delay) + _PERIODS_TO_SPARE * max(each.period for each in hours)
        deadlines = [min(far, NEVER)] * len(problem.jobs)
        return cls(plan, deadlines, starts_by_deadlines(plan, deadlines, locks_of(plan).keys()))

    def latest_start(self, operation: int) -> int:
        """With the setup that it has in the plan. The new order's own operations have no limit."""
        return self.latest[operation] if operation < len(self.latest) else NEVER

    def latest_ends(self, operation: int) -> tuple[int, int]:
        """By when an operation's setup and its run must be done, however long the setup becomes."""
        if (start := self.latest_start(operation)) >= NEVER:
            return NEVER, NEVER
        if operation not in self._latest_ends:
            t, machine, worker = self.plan, self.plan.machine[operation], self.plan.worker[operation]
            hours, setup = t.problem.work_hours(operation, machine, worker), t.setup[operation]
            run = max(t.problem.run_time_with(mate, machine, worker) for mate in t.links.batch[operation])
            self._latest_ends[operation] = hours.setup.finish(start, setup), hours.end(start, setup, run)
        return self._latest_ends[operation]

    def allows(self, leader: int, slot: Slot) -> bool:
        """Whether a batch may have this slot, if all that follows it is as in the plan."""
        start, setup, end = slot
        if leader >= len(self.latest) or end > NEVER:
            return end <= NEVER
        t, problem = self.plan, self.plan.problem
        if self.locks and not self.locks.keys().isdisjoint(t.links.batch[leader]):
            if start > t.start[leader] or end > t.end[leader]:
                return False
        elif setup == t.setup[leader] and problem.capacity[t.machine[leader]] == 1:
            return start <= self.latest[leader]
        last_setup_end, last_end = self.latest_ends(leader)
        if end <= last_end and problem.has_setter[leader]:
            hours = problem.work_hours(leader, t.machine[leader], t.worker[leader])
            return hours.setup.finish(start, setup) <= last_setup_end
        return end <= last_end

    def is_kept_by(self, new: Timetable) -> bool:
        """Whether a whole schedule keeps every deadline and every lock."""
        in_time = all(end <= deadline for end, deadline in zip(new.completion, self.deadlines, strict=False))
        return in_time and not broken_locks(new, self.locks)
