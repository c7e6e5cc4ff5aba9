"""The shop: everything there is to schedule."""

from collections.abc import Sequence

from lekin_py.model.shop.parts import Calendar, Crew, Job, Number, Part, TimeScale, Tool, Value, Workcenter
from lekin_py.model.shop.validation import check_shop

PLAIN_NUMBERS = TimeScale()


class Shop(Value, frozen=True):
    """Everything there is to schedule: workcenters and jobs. It is checked when it is made, so every `Shop` is valid.

    A shop and its parts are immutable; `msgspec.structs.replace` makes a changed copy. Their fields also take the
    values of numpy and pandas, any iterable for a list, a whole number for a name, and None or NaN for the default.

    Attributes:
        workcenters: The workcenters, with their machines.
        jobs: The jobs, with their operations.
        name: A title for charts and reports.
        time: The unit and precision of all its times, and the date of time 0.
        calendars: The working hours that machines and crews refer to.
        crews: The workers that operations refer to.
        note: Free text.
        tools: The tools that operations refer to.
        parts: A catalogue of routes, from which new jobs can be made.
        now: The present: the time of the latest progress. What has not begun by then starts no sooner.

    Raises:
        InputError: Something in it is wrong. The message names the place and the cause.

    Example:
        >>> from lekin_py import Job, Operation, Workcenter
        >>> shop = Shop([Workcenter("Saw", ["Saw"])], [Job("Shaft", [Operation("Saw", 2)], due=6)])
        >>> shop.jobs[0].due
        6
    """

    workcenters: Sequence[Workcenter]
    jobs: Sequence[Job]
    name: str = ""
    time: TimeScale = PLAIN_NUMBERS
    calendars: Sequence[Calendar] = ()
    crews: Sequence[Crew] = ()
    note: str = ""
    tools: Sequence[Tool] = ()
    parts: Sequence[Part] = ()
    now: Number = 0

    def __post_init__(self) -> None:
        super().__post_init__()
        check_shop(self.time, self.calendars, self.crews, self.workcenters, self.jobs, self.tools, self.parts, self.now)
