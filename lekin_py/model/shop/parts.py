"""The parts that a shop is made of. Times are in the shop's unit; `docs/shop-file.md` explains each field."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from functools import cache
from typing import Literal

from frozendict import frozendict
from msgspec import NODEFAULT, Struct, structs
from msgspec.structs import force_setattr

from lekin_py.model.errors import InputError
from lekin_py.model.shop.conversion import ARE_TYPES_KNOWN, Converter, is_absent

Number = int | float
Unit = Literal["second", "minute", "hour", "day"]
State = Literal["open", "running", "finished"]
WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
DEFAULT_FAMILY = "A"
NOTHING: frozendict = frozendict()  # type: ignore[type-arg]


class Value(Struct, frozen=True, forbid_unknown_fields=True, omit_defaults=True, repr_omit_defaults=True):
    """An immutable record, whose fields are converted to what their annotations name whenever one is made.

    Lists become tuples and dicts frozen dicts, and None or NaN stands for a field's default. See `conversion`.
    """

    def __post_init__(self) -> None:
        # This runs for each operation of a shop, so what needs no conversion is passed over at the least cost.
        for name, default, converter in _fields_to_convert(type(self), ARE_TYPES_KNOWN.get()):
            if (value := getattr(self, name)) is default or (type(value) in converter.plain and value == value):
                continue
            try:
                takes_default = default is not NODEFAULT and is_absent(value)
                force_setattr(self, name, default if takes_default else converter(value))
            except InputError as error:
                first = structs.astuple(self)[0]
                known_by = f"{first!r:.60}, " if isinstance(first, str) else ""
                raise InputError(f"{type(self).__name__}({known_by}…), {name}: {error}") from None


@cache
def _fields_to_convert(record: type[Value], are_types_known: bool) -> list[tuple[str, object, Converter]]:
    """Each field's name, default and converter. Where types are known, only lists and dicts are left to freeze."""
    fields = [(field.name, field.default, Converter(field.type)) for field in structs.fields(record)]
    return [
        (name, default, converter)
        for name, default, converter in fields
        if converter.is_container or not are_types_known
    ]


class TimeScale(Value, frozen=True):
    """What the numbers of a shop mean: their unit, their precision and the date of time 0.

    Attributes:
        unit: `second`, `minute`, `hour` or `day`. Without one, times are plain numbers.
        decimals: How many decimals times have, from 0 to 3. Run times are rounded up to that.
        origin: The date and time of time 0, such as `2027-01-04T06:00` or a `datetime`, without a time zone.

    Raises:
        InputError: A field is of the wrong kind. Ranges and names are checked when the `Shop` is made.
    """

    unit: Unit | None = None
    decimals: int = 0
    origin: str | None = None


class Calendar(Value, frozen=True):
    """Weekly working hours, less holidays, plus overtime. Work pauses while its machine or its worker is off.

    The shop's `TimeScale` needs a unit and an origin.

    Attributes:
        id: The name by which machines and crews refer to it.
        week: The shifts of each day from `mon` to `sun`, as in `{"mon": [("06:00", "14:00")]}`. A day that is left out
            is closed. A shift that ends no later than it starts runs into the next day.
        closed: Holidays, as (from, to) pairs of dates such as `2027-12-24T12:00`.
        open: Overtime, as (from, to) pairs of dates that are worked besides, also on a holiday.

    Raises:
        InputError: A field is of the wrong kind. Ranges and names are checked when the `Shop` is made.
    """

    id: str
    week: Mapping[str, Sequence[tuple[str, str]]] = NOTHING
    closed: Sequence[tuple[str, str]] = ()
    open: Sequence[tuple[str, str]] = ()


class Crew(Value, frozen=True):
    """Workers with the same skills. Each works on one operation at a time.

    Attributes:
        id: Its name. The workers of `welders` are called `welders.1`, `welders.2` and so on.
        size: The number of workers, all of whom are there throughout its calendar.
        calendar: The id of the `Calendar` of its working hours. Without one its workers are always there.
        away: Absences by worker, as (from, to) pairs of times: `{"welders.2": [(480, 960)]}`.

    Raises:
        InputError: A field is of the wrong kind. Ranges and names are checked when the `Shop` is made.
    """

    id: str
    size: int
    calendar: str | None = None
    away: Mapping[str, Sequence[tuple[Number, Number]]] = NOTHING


class Tool(Value, frozen=True):
    """A fixture, a mould or a crane: something that an operation holds from its start to its end, pauses included.

    Attributes:
        id: The name by which operations refer to it.
        count: How many of it there are.
        note: Free text.

    Raises:
        InputError: A field is of the wrong kind. Ranges and names are checked when the `Shop` is made.
    """

    id: str
    count: int = 1
    note: str = ""


class Machine(Value, frozen=True):
    """One machine of a workcenter. With a capacity above 1 it runs batches.

    Attributes:
        id: Its name, which is unique in its workcenter.
        speed: Run times are divided by this. Setups are not.
        available: The time from which it can work.
        family: The family that it is set up for at first. Without one, its first operation needs no changeover.
        capacity: How many operations of one family it can run together, each counted by its `size`.
        calendar: The id of its `Calendar`. Without one it never closes.
        down: (from, to) pairs of times in which it cannot work.
        note: Free text.
        setups: Its own changeover times, in place of its workcenter's.

    Raises:
        InputError: A field is of the wrong kind. Ranges and names are checked when the `Shop` is made.
    """

    id: str
    speed: Number = 1
    available: Number = 0
    family: str | None = None
    capacity: int = 1
    calendar: str | None = None
    down: Sequence[tuple[Number, Number]] = ()
    note: str = ""
    setups: Mapping[str, Mapping[str, Number]] | None = None


class Workcenter(Value, frozen=True):
    """Machines that do the same kind of work, and their changeover times.

    Attributes:
        id: The name by which operations refer to it.
        machines: At least one `Machine`. A name alone stands for a machine of that name.
        setups: Changeover times, as `setups[from family][to family]`. Those left out are 0.
        color: Its colour in charts, such as `#3366aa`.
        note: Free text.
        wait: The `wait` of its operations that have none of their own.
        unlimited: Its one machine runs any number of operations at once, as in outside processing or drying.
        setup_ahead: Its setups may be done before the work arrives.

    Raises:
        InputError: A field is of the wrong kind. Ranges and names are checked when the `Shop` is made.

    Example:
        >>> Workcenter("Mill", ["Old", Machine("New", speed=2)]).machines
        (Machine(id='Old'), Machine(id='New', speed=2))
    """

    id: str
    machines: Sequence[Machine]
    setups: Mapping[str, Mapping[str, Number]] = NOTHING
    color: str | None = None
    note: str = ""
    wait: Number = 0
    unlimited: bool = False
    setup_ahead: bool = False


class Report(Value, frozen=True):
    """What the floor has reported of an operation. Times are in the shop's unit, and not after the shop's `now`.

    With an `end` the operation is finished. With a `start` or a `machine` but no end it is running. With `left` alone
    it is partly done and has been taken off. What has happened need not keep to the shop's rules.

    Attributes:
        machine: Where it ran or is running. It may be left out if only one machine can run the operation.
        start: When it began. By default its end, or else the shop's now.
        end: When it was done.
        worker: Who did it, or who is still needed for it, such as `welders.2`.
        left: The working time that it still takes, on whichever machine. By default its whole run.

    Raises:
        InputError: A field is of the wrong kind. Ranges and names are checked when the `Shop` is made.

    Example:
        >>> Report("Saw", start=2, left=5).state, Report("Saw", start=2, end=9).state, Report(left=5).state
        ('running', 'finished', 'open')
    """

    machine: str | None = None
    start: Number | None = None
    end: Number | None = None
    worker: str | None = None
    left: Number | None = None

    @property
    def state(self) -> State:
        """`finished`, `running`, or `open` for work that has been taken off."""
        if self.end is not None:
            return "finished"
        return "open" if self.start is None and self.machine is None else "running"


class Operation(Value, frozen=True):
    """One step of a job, at one workcenter.

    Attributes:
        workcenter: The id of the workcenter that does it.
        time: The run time of one piece at speed 1. It may be left out if it has a `fixed_time`, or if `machines` or
            `crews` give every time.
        id: Its name, which is unique in its job. By default its position there, from `1`.
        setup: Its own setup time, which is added to any changeover.
        family: What a machine must be set up for. Changeovers and batches go by it.
        after: The ids of the job's operations that must end first. By default the one before it; `[]` for none.
        machines: The machines that can do it, as a list of ids, or as a dict that gives each its own time or None. By
            default all of the workcenter.
        crews: The crews of which it needs one worker, in the same form. Only one of `machines` and `crews` may have
            times.
        note: Free text.
        fixed_time: Run time for the whole job, whatever its quantity and the machine's speed. It is added to the run.
        wait: Clock time after its end until its work reaches what follows: moving, cooling. By default the
            workcenter's.
        release: The time before which it does not start, such as the date of its material.
        needs: The ids of other jobs that must be done first, whole.
        tools: The ids of the tools of which it holds one each.
        attended: `setup` if its worker is needed for the setup only, else `throughout`.
        unbroken: It may not pause, so it starts late enough to run in one stretch.
        size: How much of a batch machine's capacity it takes.
        progress: A `Report` of how far it has got, if it has begun.

    Raises:
        InputError: A field is of the wrong kind. Ranges and names are checked when the `Shop` is made.

    Example:
        >>> Operation("Weld", 5, after="cut").after
        ('cut',)
    """

    workcenter: str
    time: Number | None = None
    id: str | None = None
    setup: Number = 0
    family: str = DEFAULT_FAMILY
    after: Collection[str] | None = None
    machines: Mapping[str, Number | None] | None = None
    crews: Mapping[str, Number | None] | None = None
    note: str = ""
    fixed_time: Number = 0
    wait: Number | None = None
    release: Number | None = None
    needs: Collection[str] = ()
    tools: Collection[str] = ()
    attended: Literal["throughout", "setup"] = "throughout"
    unbroken: bool = False
    size: int = 1
    progress: Report | None = None


class Job(Value, frozen=True):
    """An order: its operations, its dates and its weight.

    Attributes:
        id: Its name, which is unique in the shop.
        operations: Its route, of at least one `Operation`. Those without an id get their position.
        release: The time before which none of it starts.
        due: The time by which it should be done. Without one it is never late.
        weight: How much it counts in the weighted objectives.
        quantity: The number of pieces. Run times are multiplied by it.
        transfer_lot: How many pieces move on together, so that the next operation can start early. By default all.
        maintenance: It is maintenance that may move, and needs a due date. `plan_maintenance` makes such a job.
        color: Its colour in charts, such as `#3366aa`.
        note: Free text.
        part: The name or number of what it makes.
        customer: Whom it is for.
        any_order: Its operations may go in any order but never overlap, as in an open shop. `after` still holds.

    Raises:
        InputError: A field is of the wrong kind. Ranges and names are checked when the `Shop` is made.

    Example:
        >>> job = Job("Shaft", [Operation("Saw", 2), Operation("Mill", 6)], due=6)
        >>> [operation.id for operation in job.operations]
        ['1', '2']
    """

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
    part: str = ""
    customer: str = ""
    any_order: bool = False

    def __post_init__(self) -> None:
        super().__post_init__()
        force_setattr(self, "operations", _with_ids(self.operations))


class Part(Value, frozen=True):
    """A route in the shop's catalogue. A new job copies it; timing never reads it.

    Attributes:
        id: The part's name or number.
        operations: Its route, of at least one `Operation`. Those without an id get their position.
        note: Free text.

    Raises:
        InputError: A field is of the wrong kind. Ranges and names are checked when the `Shop` is made.
    """

    id: str
    operations: Sequence[Operation]
    note: str = ""

    def __post_init__(self) -> None:
        super().__post_init__()
        force_setattr(self, "operations", _with_ids(self.operations))


def _with_ids(operations: Sequence[Operation]) -> tuple[Operation, ...]:
    named = list(operations)
    for position, operation in enumerate(named):
        if operation.id is None:  # `replace` would convert its fields a second time
            named[position] = operation.__copy__()  # type: ignore[attr-defined]
            force_setattr(named[position], "id", str(position + 1))
    return tuple(named)


def operation_ids(job: Job | Part) -> list[str]:
    """The ids of a job's operations, in the sequence of its route."""
    return [str(operation.id) for operation in job.operations]


def times_of(operation: Operation) -> list[Number]:
    """An operation's times per piece: the usual one, and those of its machines and crews."""
    own = (*(operation.machines or {}).values(), *(operation.crews or {}).values())
    return [time for time in (operation.time, *own) if time is not None]


def has_begun(operation: Operation) -> bool:
    """Whether an operation has been reported as running or finished, so that no schedule has a say in it."""
    return operation.progress is not None and operation.progress.state != "open"


def predecessor_positions(job: Job) -> list[tuple[int, ...]]:
    """For each operation of a job, the positions of those that come directly before it."""
    position_of = {operation.id: position for position, operation in enumerate(job.operations)}
    return [
        ((position - 1,) if position and not job.any_order else ())
        if operation.after is None
        else tuple(position_of[name] for name in dict.fromkeys(operation.after))
        for position, operation in enumerate(job.operations)
    ]


def changeovers_of(center: Workcenter, machine: Machine) -> Mapping[str, Mapping[str, Number]]:
    """The changeover times that hold on a machine: its own, or else its workcenter's."""
    return center.setups if machine.setups is None else machine.setups


def worker_ids(crew: Crew) -> list[str]:
    """The names of a crew's workers: `welders.1`, `welders.2` and so on."""
    return [f"{crew.id}.{number}" for number in range(1, crew.size + 1)]


def tool_label(tool: Tool, number: int) -> str:
    """What a single tool is called: `Crane.2`, or just `Jig` if there is only one."""
    return f"{tool.id}.{number}" if tool.count > 1 else tool.id


def machine_labels(workcenters: Sequence[Workcenter]) -> tuple[str, ...]:
    """Each machine's name, with its workcenter where the name alone would be ambiguous."""
    owners = Counter(machine.id for center in workcenters for machine in center.machines)
    return tuple(m.id if owners[m.id] == 1 else f"{c.id} / {m.id}" for c in workcenters for m in c.machines)
