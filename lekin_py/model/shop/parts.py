"""The parts that a shop is made of. Times are in the shop's unit; `docs/shop-file.md` explains each field."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Literal

from frozendict import frozendict
from msgspec import Struct
from msgspec.structs import force_setattr, replace

Number = int | float
Unit = Literal["second", "minute", "hour", "day"]
WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
DEFAULT_FAMILY = "A"


class Value(Struct, frozen=True, forbid_unknown_fields=True, omit_defaults=True, repr_omit_defaults=True):
    """An immutable record. Lists and dicts given to it are copied into tuples and frozen dicts."""

    def _freeze(self, *fields: str) -> None:
        for field in fields:
            force_setattr(self, field, _frozen(getattr(self, field)))


NOTHING: frozendict = frozendict()  # type: ignore[type-arg]


def _frozen(value: object) -> object:
    if isinstance(value, list | tuple):
        return tuple(_frozen(item) if isinstance(item, list | tuple) else item for item in value)
    if isinstance(value, dict):
        return frozendict({key: _frozen(item) for key, item in value.items()}) if value else NOTHING
    return value


class TimeScale(Value, frozen=True):
    """What the numbers of a shop mean: their unit, their precision and the date of time 0."""

    unit: Unit | None = None
    decimals: int = 0
    origin: str | None = None


class Calendar(Value, frozen=True):
    """Weekly working hours, less holidays."""

    id: str
    week: Mapping[str, Sequence[tuple[str, str]]] = NOTHING
    closed: Sequence[tuple[str, str]] = ()

    def __post_init__(self) -> None:
        self._freeze("week", "closed")


class Crew(Value, frozen=True):
    """Workers with the same skills."""

    id: str
    size: int


class Machine(Value, frozen=True):
    """One machine of a workcenter. With a capacity above 1 it runs batches."""

    id: str
    speed: Number = 1
    available: Number = 0
    family: str | None = None
    capacity: int = 1
    calendar: str | None = None
    down: Sequence[tuple[Number, Number]] = ()
    note: str = ""

    def __post_init__(self) -> None:
        self._freeze("down")


class Workcenter(Value, frozen=True):
    """Machines that do the same kind of work, and their changeover times as `setups[from family][to family]`."""

    id: str
    machines: Sequence[Machine]
    setups: Mapping[str, Mapping[str, Number]] = NOTHING
    color: str | None = None
    note: str = ""

    def __post_init__(self) -> None:
        self._freeze("machines", "setups")


class Operation(Value, frozen=True):
    """One step of a job, at one workcenter."""

    workcenter: str
    time: Number | None = None
    id: str | None = None
    setup: Number = 0
    family: str = DEFAULT_FAMILY
    after: Sequence[str] | None = None
    machines: Mapping[str, Number | None] | None = None
    crews: Mapping[str, Number | None] | None = None
    note: str = ""

    def __post_init__(self) -> None:
        if self.after is not None or self.machines is not None or self.crews is not None:
            self._freeze("after", "machines", "crews")


class Job(Value, frozen=True):
    """An order: its operations, its dates and its weight. Operations without an id get their position."""

    id: str
    operations: Sequence[Operation]
    release: Number = 0
    due: Number | None = None
    weight: Number = 1
    quantity: int = 1
    transfer_lot: int | None = None
    maintenance: bool = False
    color: str | None = None
    note: str = ""

    def __post_init__(self) -> None:
        named = (
            replace(operation, id=str(position)) if operation.id is None else operation
            for position, operation in enumerate(self.operations, 1)
        )
        force_setattr(self, "operations", tuple(named))


def operation_ids(job: Job) -> list[str]:
    return [str(operation.id) for operation in job.operations]


def predecessor_positions(job: Job) -> list[tuple[int, ...]]:
    """For each operation of a job, the positions of those that come directly before it."""
    position_of = {operation.id: position for position, operation in enumerate(job.operations)}
    return [
        ((position - 1,) if position else ())
        if operation.after is None
        else tuple(position_of[name] for name in dict.fromkeys(operation.after))
        for position, operation in enumerate(job.operations)
    ]


def worker_ids(crew: Crew) -> list[str]:
    return [f"{crew.id}.{number}" for number in range(1, crew.size + 1)]


def machine_labels(workcenters: Sequence[Workcenter]) -> tuple[str, ...]:
    """Each machine's name, with its workcenter where the name alone would be ambiguous."""
    owners = Counter(machine.id for center in workcenters for machine in center.machines)
    return tuple(m.id if owners[m.id] == 1 else f"{c.id} / {m.id}" for c in workcenters for m in c.machines)
