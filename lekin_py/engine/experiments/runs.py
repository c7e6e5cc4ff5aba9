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
    """What came of a run, as its worker reports it. The fields are those of `Run`."""

    status: Status
    seconds: float
    value: Number | None = None
    bound: Number | None = None
    reason: str = ""
    notes: str = ""


@dataclass(frozen=True)
class Run:
    """One method on one shop with one seed, as `compare` gives it.

    Attributes:
        file: The shop's file, or its name.
        method: The method's name, with any options that were written beside it.
        seed: The seed.
        objective: The name of the objective.
        status: `optimal`, `feasible` or `failed`.
        seconds: How long it took.
        value: What the method minimized: the objective plus any maintenance delay. None if it failed.
        bound: A lower bound on the objective, if one is known.
        reason: Why it failed, if it did.
        notes: What the method wants known, such as that the time ran out before it was through.
        gap: Percent above the best value found for the file. None if it failed, or if that value is 0 and this is not.
    """

    file: str
    method: str
    seed: int
    objective: str
    status: Status
    seconds: float
    value: Number | None
    bound: Number | None
    reason: str
    notes: str
    gap: float | None = None


@dataclass(frozen=True)
class Assignment:
    """A run that is yet to be done, with all that a worker needs for it."""

    file: str
    shop: Shop
    method: str
    label: str
    """The method's name, with any options that were written beside it."""
    objective: str
    options: dict[str, OptionValue]
    settings: Settings
    fingerprint: str
    """A digest of all that the outcome depends on."""

    def run(self, outcome: Outcome) -> Run:
        return Run(self.file, self.label, self.settings.seed, self.objective, **vars(outcome))
