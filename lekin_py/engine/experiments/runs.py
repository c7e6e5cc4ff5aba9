"""A run of an experiment: what is asked of it, and what came of it."""

from dataclasses import dataclass
from typing import Literal

from lekin_py.engine.run.options import OptionValue
from lekin_py.engine.run.settings import Settings
from lekin_py.model.shop.parts import Number
from lekin_py.model.shop.shop import Shop

Status = Literal["optimal", "feasible", "failed"]


@dataclass(frozen=True)
class Outcome:
    status: Status
    seconds: float
    value: Number | None = None
    bound: Number | None = None
    reason: str = ""
    notes: str = ""


@dataclass(frozen=True)
class Run:
    """One method on one shop with one seed."""

    file: str
    method: str
    seed: int
    objective: str
    status: Status
    seconds: float
    value: Number | None
    """What the method minimised: the objective plus any maintenance delay. None if it failed."""
    bound: Number | None
    reason: str
    """Why it failed."""
    notes: str
    """What the method wants known, such as that the time ran out before it was through."""
    gap: float | None = None
    """Percent above the best value found for the file. None if it failed, or if that value is 0 and this is not."""


@dataclass(frozen=True)
class Assignment:
    file: str
    shop: Shop
    method: str
    label: str
    """The method's name, with any options that were written beside it."""
    objective: str
    options: dict[str, OptionValue]
    settings: Settings
    fingerprint: str
    """Of all that the outcome depends on."""

    def run(self, outcome: Outcome) -> Run:
        return Run(self.file, self.label, self.settings.seed, self.objective, **vars(outcome))
