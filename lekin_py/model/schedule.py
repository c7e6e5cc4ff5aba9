"""A schedule by name, as it is saved, and the document that holds a shop with its schedules."""

from collections.abc import Mapping, Sequence

from msgspec.structs import replace

from lekin_py.model.shop.parts import NOTHING, Number, Value
from lekin_py.model.shop.shop import Shop
from lekin_py.model.source import Source


class Step(Value, frozen=True, eq=False, gc=False):
    """An operation's place in a machine's sequence.

    It remembers the times that it had when the schedule was made, so that replanning knows the old plan even if the
    shop has changed since. Steps that differ only in those are equal.

    Attributes:
        job: The id of the job.
        operation: The id of the operation in that job.
        batched: It runs in one batch with the step before it.
        hold: It starts no earlier than this.
        locked: Every method that starts from this schedule keeps it in its place.
        start: When it was planned to start.
        end: When it was planned to end.
        setup: If it has started by the schedule's `now`, how long its setup takes.
        left: If it is running then, the working time that it still takes.
        held_by_program: Its hold is not the planner's own: the program has set it, and it gives way to a drag.

    Raises:
        InputError: A field is of the wrong kind. Whether it fits a shop is checked when it is timed or saved.
    """

    job: str
    operation: str
    batched: bool = False
    hold: Number | None = None
    locked: bool = False
    start: Number | None = None
    end: Number | None = None
    setup: Number = 0
    left: Number = 0
    held_by_program: bool = False

    def _place(self) -> tuple[object, ...]:
        return self.job, self.operation, self.batched, self.hold, self.locked, self.held_by_program

    def __eq__(self, other: object) -> bool:
        return self._place() == other._place() if isinstance(other, Step) else NotImplemented

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash(self._place())


class MachineOrder(Value, frozen=True):
    """The sequence of work on one machine.

    Attributes:
        workcenter: The id of the machine's workcenter.
        machine: The id of the machine.
        steps: Its operations, from first to last.

    Raises:
        InputError: A field is of the wrong kind. Whether it fits a shop is checked when it is timed or saved.
    """

    workcenter: str
    machine: str
    steps: Sequence[Step]


class WorkerOrder(Value, frozen=True):
    """The sequence of one worker's operations.

    Attributes:
        worker: The crew's id and the worker's number, as in `welders.2`.
        operations: (job, operation) pairs of ids, from first to last.

    Raises:
        InputError: A field is of the wrong kind. Whether it fits a shop is checked when it is timed or saved.
    """

    worker: str
    operations: Sequence[tuple[str, str]]


class ToolOrder(Value, frozen=True):
    """The sequence of the operations that hold one single tool.

    Attributes:
        tool: The id of the tool.
        number: Which one of its `count`, from 1.
        operations: (job, operation) pairs of ids, from first to last.

    Raises:
        InputError: A field is of the wrong kind. Whether it fits a shop is checked when it is timed or saved.
    """

    tool: str
    number: int
    operations: Sequence[tuple[str, str]]


class JobOrder(Value, frozen=True):
    """The sequence that has been chosen for the operations of a job that may go in any order.

    Attributes:
        job: The id of the job.
        operations: The ids of all its operations, from first to last.

    Raises:
        InputError: A field is of the wrong kind. Whether it fits a shop is checked when it is timed or saved.
    """

    job: str
    operations: Sequence[str]


class Schedule(Value, frozen=True):
    """The sequence of work on each machine, worker and tool. `evaluate` works out its times.

    Operations that the shop reports as running or finished need no step, and a step of theirs is passed over.

    Attributes:
        machines: The sequence of each machine.
        workers: The sequence of each worker, in a shop with crews.
        name: What it is called in the log book.
        method: The method that made it.
        seconds: How long that took.
        color: Its colour where schedules are compared, such as `#3366aa`.
        note: Free text.
        repaired: The shop has been edited since the schedule was made, and the schedule was fitted to it.
        now: Its now line. Locked steps that are held before this time are taken to have gone as planned so far. All
            others start at it or later.
        tools: The sequence of each single tool.
        jobs: The sequence within each job that may go in any order.
        shop: The shop that a logged schedule is kept with, which makes it a scenario. `evaluate`, `explain` and the
            exports then use this shop, and not the one that they are given. Without one it follows the document's.

    Raises:
        InputError: A field is of the wrong kind. Whether it fits a shop is checked when it is timed or saved.
    """

    machines: Sequence[MachineOrder]
    workers: Sequence[WorkerOrder] = ()
    name: str = ""
    method: str = ""
    seconds: Number | None = None
    color: str | None = None
    note: str = ""
    repaired: bool = False
    now: Number | None = None
    tools: Sequence[ToolOrder] = ()
    jobs: Sequence[JobOrder] = ()
    shop: Shop | None = None


class Optimization(Value, frozen=True):
    """How a shop is to be optimized, as its file remembers it. The fields are the arguments of `solve` of that name.

    A file keeps names that are not known here, such as another's plug-in. It never keeps an external program.

    Attributes:
        method: The name of the method.
        objective: The names of the objectives, the most important first. By default the shop's usual one.
        tolerance: How many percent an objective may end above its best. One number for all, or one for each.
        options: The method's own options, by name.

    Raises:
        InputError: A field is of the wrong kind. Names and ranges are checked when it is used.

    Example:
        >>> Optimization("cp-sat", "makespan").objective
        ('makespan',)
    """

    method: str = "auto"
    objective: Sequence[str] | None = None
    tolerance: Number | Sequence[Number] = 0
    options: Mapping[str, bool | Number | str] = NOTHING


AS_USUAL = Optimization()


class Expected(Value, frozen=True):
    """Where and when the plan had an operation that fell due by the shop's `now`, and that is yet to be answered for.

    Attributes:
        job: The id of the job.
        operation: The id of the operation in that job.
        workcenter: The id of the machine's workcenter.
        machine: The id of the machine.
        start: When it was planned to start.
        end: When it was planned to end.
        worker: Its worker, if it had one.

    Raises:
        InputError: A field is of the wrong kind.
    """

    job: str
    operation: str
    workcenter: str
    machine: str
    start: Number
    end: Number
    worker: str | None = None


class Document(Value, frozen=True):
    """What a file holds: a shop, its current schedule if it has one, its log book, and how it is to be optimized.

    Attributes:
        shop: The shop.
        schedule: The current schedule, such as the `schedule` of a `Result`.
        log: The schedules that are kept for comparison. Only these may have a `shop` of their own.
        optimization: The method and the objectives that were last chosen for it.
        published: The plan that the floor was last given, such as the `schedule` of a `Result`. It keeps the times
            that it had then, whatever becomes of the shop. Calm replanning stays close to it.
        unanswered: The work that fell due by the shop's `now`, and for which the Progress window still awaits an
            answer. It bears on no schedule.
        source: What it remembers of the table that its orders come from, for `update_from_table`. Its `path` is where
            that table is.

    Raises:
        InputError: A field is of the wrong kind. Whether it fits a shop is checked when it is timed or saved.
    """

    shop: Shop
    schedule: Schedule | None = None
    log: Sequence[Schedule] = ()
    optimization: Optimization = AS_USUAL
    published: Schedule | None = None
    unanswered: Sequence[Expected] = ()
    source: Source | None = None


def all_schedules(document: Document) -> list[Schedule]:
    """The current schedule, unless the log book has it too, and then the logged ones."""
    current = document.schedule
    if current is None or current in document.log or replace(current, shop=document.shop) in document.log:
        return list(document.log)
    return [current, *document.log]


def present_schedule(document: Document) -> Schedule | None:
    """The current schedule, or else the first logged one that is for the document's own shop."""
    fitting = (each for each in document.log if shop_of(each, document.shop) == document.shop)
    schedule = document.schedule or next(fitting, None)
    return schedule and replace(schedule, shop=None)


def shop_of(schedule: Schedule, shop: Shop) -> Shop:
    """The shop in which a schedule is timed: the one that it is kept with, or else the given one."""
    return shop if schedule.shop is None else schedule.shop
