"""What the window and its solver process say to each other."""

import io
import pickle
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from lekin_py.engine.multi_objective.lexicographic import Level
from lekin_py.engine.result import Progress
from lekin_py.engine.run.goals import Changes
from lekin_py.engine.run.settings import Settings
from lekin_py.engine.runner import Answer
from lekin_py.model.problem import Problem
from lekin_py.model.sequences import Sequences
from lekin_py.model.timing.timetable import Timetable

STOP = "stop"


@dataclass(frozen=True)
class Request:
    """What to run."""

    method: str
    objective: str
    settings: Settings
    options: Mapping[str, object] = field(default_factory=dict)
    start: Sequences | None = None
    is_watched: bool = True
    """The best schedule so far is wanted while the method runs."""
    changes: Changes | None = None
    """The old plan, if `start` is not that. Moved and resequenced operations, and `freeze`, go by it."""
    levels: tuple[Level, ...] = ()
    """Ranked objectives, of which `objective` is the first."""
    against: str | None = None
    """Another objective, if trade-offs between the two are wanted."""
    freeze: int = 0
    """Unless 0, for how many ticks from now the old plan's work keeps its machine and order, and comes first."""


@dataclass(frozen=True)
class Update:
    """The run goes on. `timetable` is there if the best schedule has changed since the last update."""

    progress: Progress
    timetable: Timetable | None = None


@dataclass(frozen=True)
class Finished:
    """The run has ended with a schedule."""

    answers: list[Answer]
    """One, unless trade-offs were asked for."""
    progress: Progress

    @property
    def answer(self) -> Answer:
        return self.answers[0]

    @property
    def timetable(self) -> Timetable:
        return self.answer.timetable


@dataclass(frozen=True)
class Failed:
    """The run has ended without a schedule."""

    message: str
    details: Mapping[str, object] = field(default_factory=dict)


Reply = Update | Finished | Failed


def pack(reply: Reply) -> bytes:
    """A reply as bytes. Both sides have the problem, so a timetable travels without it."""
    buffer = io.BytesIO()
    pickler = pickle.Pickler(buffer, pickle.HIGHEST_PROTOCOL)
    pickler.dispatch_table = {Problem: lambda _: (_the_problem, ())}
    pickler.dump(reply)
    return buffer.getvalue()


def _the_problem() -> None:
    """Stands for the receiver's own problem in a packed reply."""


def unpack(data: bytes, problem: Problem) -> Reply:
    """The reply that `pack` has packed, with its timetables for `problem`."""

    class Unpickler(pickle.Unpickler):
        def find_class(self, module: str, name: str) -> Any:
            return (lambda: problem) if name == _the_problem.__name__ else super().find_class(module, name)

    reply: Reply = Unpickler(io.BytesIO(data)).load()
    return reply
