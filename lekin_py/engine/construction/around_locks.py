"""Building a schedule around a task's locks, and offering it."""

from collections.abc import Callable

from lekin_py.engine.construction.builder import Builder
from lekin_py.engine.run.task import Task
from lekin_py.model.sequences import Sequences
from lekin_py.model.timing.locks import with_all_before
from lekin_py.model.timing.timetable import Timetable


def offer_built(
    task: Task, build: Callable[[Builder], bool], offer: Callable[[Sequences], Timetable | None] | None = None
) -> Timetable | None:
    """Offer the task what `build` makes; that returns False to give up.

    Work may go into the gaps before locks. Should that break one, all that the locks wait for stays as it is.
    """
    builder, offer = Builder(task.problem, task.start, task.locks), offer or task.offer
    if not build(builder):
        return None
    if (timetable := offer(builder.sequences())) or task.start is None:
        return timetable
    builder = Builder(task.problem, task.start, with_all_before(task.start, task.locks))
    return offer(builder.sequences()) if build(builder) else None
