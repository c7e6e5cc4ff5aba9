"""A plug-in as a method that runs in a process of its own. Each schedule that it sends is timed again here."""

import hashlib
import math
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import msgspec

from lekin_py.engine.plugins import protocol
from lekin_py.engine.plugins.decorators import Kind
from lekin_py.engine.plugins.guest import ENDED, Guest
from lekin_py.engine.run.settings import Settings
from lekin_py.engine.run.task import Task
from lekin_py.engine.runtime.compiling.compiler import wait_for_kernels
from lekin_py.engine.runtime.processes.output import with_last_lines
from lekin_py.model.errors import MethodError
from lekin_py.model.sequences import Sequences

MOST_SECONDS_TO_LOAD = 30
_GRACE_SECONDS, _GRACE_PER_OPERATION = 0.5, 5e-5


@dataclass(frozen=True)
class Hosted:
    """The function of a method whose code is in a plug-in's source. Calling it runs that code in a new process."""

    source: protocol.Source
    file: Path
    description: protocol.Description

    @property
    def fingerprint(self) -> str:
        """A digest of the plug-in's file, which changes when the file does."""
        return hashlib.sha256(self.file.read_bytes() if self.file.is_file() else b"").hexdigest()

    def __call__(self, task: Task, /, **options: Any) -> None:
        if self.description.kind is Kind.SUBPROBLEM_SOLVER and not wait_for_kernels(task, "shifting_bottleneck"):
            raise MethodError(f"{self.description.name} was stopped while the search engine was being compiled")
        shop, start = msgspec.msgpack.encode(task.problem.shop), task.start.sequences if task.start else None
        settings = Settings(max(task.seconds_left, 0), task.threads, task.seed)
        assignment = protocol.Assignment(
            self.description.name, shop, task.objective, settings, start, options, task.problem.carryover
        )
        with Guest(self.source, assignment) as guest:
            last = self._follow(task, guest)
        if guest.output:
            task.details["output"] = guest.output
        if isinstance(last, protocol.Done):
            task.details.update(last.details)
            for note in last.notes:
                task.note(note)
        elif isinstance(last, protocol.Whereabouts):
            missed = "Stop" if task.stopped else f"the time limit of {task.time_limit:g} s"
            message = f"{last.place}: {self.description.name} was still running after {missed}, and was ended"
            if task.best is None:
                raise MethodError(with_last_lines(message, guest.output))
            task.note(f"{message}. This is the best that it had offered.")
        elif isinstance(last, protocol.Fault):
            raise MethodError(with_last_lines(last.message, guest.output))
        else:
            raise MethodError(guest.how_it_ended(self.description.place))

    def _follow(self, task: Task, guest: Guest) -> object:
        """Pass its schedules on until it ends or overruns, and give its last word. Loading is not on the clock."""
        grace = _GRACE_SECONDS + _GRACE_PER_OPERATION * len(task.problem.operations)
        patience, is_loading, is_told = time.monotonic() + MOST_SECONDS_TO_LOAD, True, False
        asked = time.monotonic()
        while time.monotonic() < patience:
            replies = guest.replies()
            if offered := [reply for reply in replies if isinstance(reply, Sequences)]:
                task.offer(offered[-1])
            for reply in replies:
                if reply == ENDED or isinstance(reply, protocol.Done | protocol.Fault):
                    return reply
                if reply == protocol.BEGUN:
                    task.began += time.monotonic() - asked
                    is_loading, patience = False, patience if is_told else math.inf
            if not is_told and (task.stopped or (task.seconds_left <= 0 and not is_loading)):
                guest.tell(protocol.STOP)
                is_told, patience = True, time.monotonic() + grace
        return protocol.Whereabouts(guest.whereabouts() or self.description.place)
