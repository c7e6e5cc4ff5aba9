"""How a run has gone: its best value and its bound over time, and what the method reported."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from lekin_py.engine.result import Progress
from lekin_py.model.objectives import Objective
from lekin_py.model.shop.parts import Number
from lekin_py.model.shop.shop import Shop
from lekin_py.model.text.formatting import is_close_bound

Steps = list[tuple[float, Number]]
"""Seconds into the run, and the value from then on."""


@dataclass
class SearchRecord:
    """The course of one run, for the curve and the status line."""

    title: str
    shop: Shop
    objective: Objective
    seconds: float = 0
    values: Steps = field(default_factory=list)
    bounds: Steps = field(default_factory=list)
    notes: tuple[str, ...] = ()
    details: Mapping[str, object] = field(default_factory=dict)
    proviso: str = ""
    conclusion: str = ""
    """How a run with several levels has ended."""

    @property
    def value(self) -> Number | None:
        return self.values[-1][1] if self.values else None

    @property
    def bound(self) -> Number | None:
        return self.bounds[-1][1] if self.bounds else None

    @property
    def has_close_bound(self) -> bool:
        return self.value is not None and is_close_bound(self.value, self.bound)

    @property
    def is_proven(self) -> bool:
        return self.value is not None and self.bound is not None and self.bound >= self.value

    def add(self, progress: Progress, earlier_seconds: float = 0) -> None:
        """Record a run's progress. `earlier_seconds` were taken by the methods that ran before this one."""
        # A method's clock begins anew once its engine is compiled.
        self.seconds = max(self.seconds, earlier_seconds + progress.seconds)
        self.notes = tuple(progress.notes)
        if progress.value is not None and (self.value is None or progress.value < self.value):
            self.values.append((self.seconds, progress.value))
        if progress.bound is not None and (self.bound is None or progress.bound > self.bound):
            self.bounds.append((self.seconds, progress.bound))
