"""The shop: everything there is to schedule."""

from collections.abc import Sequence

from lekin_py.model.shop.parts import Calendar, Crew, Job, TimeScale, Value, Workcenter
from lekin_py.model.shop.validation import check_shop

PLAIN_NUMBERS = TimeScale()


class Shop(Value, frozen=True):
    """Workcenters and jobs. It is checked when it is made, so every `Shop` is valid; a fault is an `InputError`."""

    workcenters: Sequence[Workcenter]
    jobs: Sequence[Job]
    name: str = ""
    time: TimeScale = PLAIN_NUMBERS
    calendars: Sequence[Calendar] = ()
    crews: Sequence[Crew] = ()
    note: str = ""

    def __post_init__(self) -> None:
        self._freeze("workcenters", "jobs", "calendars", "crews")
        check_shop(self.time, self.calendars, self.crews, self.workcenters, self.jobs)
