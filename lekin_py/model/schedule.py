"""A schedule by name, as it is saved, and the document that holds a shop with its schedules."""

from collections.abc import Sequence

from lekin_py.model.errors import InputError
from lekin_py.model.shop.parts import Number, Value
from lekin_py.model.shop.shop import Shop


class Step(Value, frozen=True):
    """An operation's place in a machine's order."""

    job: str
    operation: str
    batched: bool = False
    """It runs in one batch with the step before it."""
    hold: Number | None = None
    """It starts no earlier than this."""
    locked: bool = False


class MachineOrder(Value, frozen=True):
    workcenter: str
    machine: str
    steps: Sequence[Step]

    def __post_init__(self) -> None:
        self._freeze("steps")


class WorkerOrder(Value, frozen=True):
    worker: str
    operations: Sequence[tuple[str, str]]
    """(job, operation) pairs."""

    def __post_init__(self) -> None:
        self._freeze("operations")


class Schedule(Value, frozen=True):
    """The order of work on each machine and each worker. It holds no times: `evaluate` works them out."""

    machines: Sequence[MachineOrder]
    workers: Sequence[WorkerOrder] = ()
    name: str = ""
    method: str = ""
    seconds: Number | None = None
    color: str | None = None
    note: str = ""
    repaired: bool = False
    """The shop has been edited since the schedule was made, and the schedule was fitted to it."""
    now: Number | None = None
    """Locked steps that are held before this time have started. All others start at it or later."""

    def __post_init__(self) -> None:
        self._freeze("machines", "workers")


class Document(Value, frozen=True):
    """What a file holds: a shop, its current schedule if it has one, and the schedules in its log book."""

    shop: Shop
    schedule: Schedule | None = None
    log: Sequence[Schedule] = ()

    def __post_init__(self) -> None:
        self._freeze("log")
        if wrong := [each for each in (self.schedule, *self.log) if not isinstance(each, Schedule | None)]:
            raise InputError(f"a Document holds Schedules, not a {type(wrong[0]).__name__}; a Result has .schedule")


def all_schedules(document: Document) -> list[Schedule]:
    """The current schedule, unless the log book has it too, and then the logged ones."""
    current = document.schedule
    return [*([] if current is None or current in document.log else [current]), *document.log]
