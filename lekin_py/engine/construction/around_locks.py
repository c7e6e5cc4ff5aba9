"""Building a schedule around a task's locks, and offering it."""

from collections.abc import Callable, Iterator

from lekin_py.engine.construction.builder import Builder
from lekin_py.engine.run.task import Task
from lekin_py.model.errors import ScheduleError
from lekin_py.model.sequences import Sequences
from lekin_py.model.timing.locks import with_all_before
from lekin_py.model.timing.timetable import Timetable


def offer_built(
    task: Task, build: Callable[[Builder], bool], offer: Callable[[Sequences], Timetable | None] | None = None
) -> Timetable | None:
    """Offer the task what `build` makes; that returns False to give up.

    Work may go into the gaps before locks. Should that break one, all that the locks wait for stays as it is; and
    should that fail too, the gaps stay empty.
    """
    offer = offer or task.offer
    for builder in _builders(task):
        if not build(builder):
            break
        try:
            if timetable := offer(builder.sequences()):
                return timetable
        except ScheduleError:
            # Locked work that is set up ahead starts before what it waits for, so work in a gap can close a cycle.
            if not task.locks:
                raise
    return None


def _builders(task: Task) -> Iterator[Builder]:
    """Empty builders, each of which leaves less freedom around the locks than the one before."""
    yield Builder(task.problem, task.start, task.locks)
    if task.start is not None and task.locks:
        kept = with_all_before(task.start, task.locks)
        yield Builder(task.problem, task.start, kept)
        without_gaps = Builder(task.problem, task.start, kept)
        without_gaps.append_locked()
        yield without_gaps
