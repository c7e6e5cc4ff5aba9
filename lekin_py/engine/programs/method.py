"""The `program` method, and named methods that stand for one program each."""

import math
import signal
import tempfile
from functools import partial
from pathlib import Path
from typing import Annotated

from msgspec.structs import replace

from lekin_py.engine.programs.command import invocation_of
from lekin_py.engine.programs.launch import launch
from lekin_py.engine.run.registry import Group, Method, method
from lekin_py.engine.run.task import Task
from lekin_py.engine.runtime.processes.output import with_last_lines
from lekin_py.formats.lekin.protocol import OBJECTIVE_NUMBERS, REPLY, read_reply, write_question
from lekin_py.model.errors import InputError, MethodError, listing
from lekin_py.model.problem import Problem
from lekin_py.model.shop.parts import Operation
from lekin_py.model.shop.revising import changed
from lekin_py.model.shop.shop import Shop
from lekin_py.model.timing.by_name import sequences_of

PROGRAM = "program"
_GRACE_SECONDS, _GRACE_SHARE = 0.75, 0.075
"""A program that uses all its time must still start and write its reply, so it gets the longer of these beyond it.

They are seconds, and a share of the time limit. Both stay within the 1 s or 10 % by which a solve may overrun.
"""


@method(PROGRAM, Group.PROGRAM)
def program(
    task: Task,
    *,
    command: Annotated[str, "The program and its own arguments; --program sets it."] = "",
    regular_files: Annotated[bool, "Give it LEKIN's regular files, with the shop's own names."] = False,
) -> None:
    """An external program that reads and writes LEKIN's files."""
    invocation = invocation_of(command)
    name = invocation.program.name
    if math.isinf(task.time_limit):
        raise InputError(f"{name} needs a time limit, as LEKIN's protocol has no way to ask it to stop")
    if task.locks:
        raise MethodError(f"{name} cannot keep the locks, as LEKIN's protocol has no way to tell it of that")
    shop = _without_progress(task.problem)
    with tempfile.TemporaryDirectory(prefix="lekin-py-", ignore_cleanup_errors=True) as temporary:
        folder = Path(temporary)
        try:
            write_question(folder, shop, task.objective, regular_files)
        except InputError as error:
            raise MethodError(f"{name} was not run, as {error}") from None
        arguments = str(OBJECTIVE_NUMBERS[task.objective.name]), str(max(int(task.time_limit), 1))
        deadline = task.time_limit + max(_GRACE_SECONDS, _GRACE_SHARE * task.time_limit)
        status, output = launch(invocation, arguments, folder, lambda: task.stopped or task.seconds > deadline)
        if output:
            task.details["output"] = output
        if fault := _fault(task, status, folder):
            raise MethodError(with_last_lines(f"{name} {fault}", output))
        try:
            schedules = read_reply(folder, shop, regular_files)
        except InputError as error:
            raise MethodError(with_last_lines(f"{name} gave a faulty reply: {error}", output)) from None
    for schedule in schedules:
        task.offer(sequences_of(task.problem, schedule))
    if task.objective.needs_due_dates and (undated := [job.id for job in shop.jobs if job.due is None]):
        task.note(f"{name} was told that the jobs without a due date are due at 0 ({listing(undated, 3)}).")


def _without_progress(problem: Problem) -> Shop:
    """The shop as the protocol can tell it: machines that come free at now or later, and the time left as the time."""
    shop = problem.shop
    if not problem.now and not any(operation.progress for operation in problem.operations):
        return shop

    def rest_of(operation: Operation, quantity: int) -> Operation:
        if not (left := operation.progress and operation.progress.left):
            return replace(operation, release=None if problem.now else operation.release)
        machines = operation.machines and list(operation.machines)
        return changed(operation, time=left / quantity, fixed_time=0, machines=machines, release=None, progress=None)

    jobs = [
        replace(
            job,
            release=max(job.release, job.operations[0].release or 0),
            operations=[rest_of(operation, job.quantity) for operation in job.operations],
        )
        for job in shop.jobs
    ]
    centers = [
        replace(center, machines=[replace(m, available=max(m.available, shop.now)) for m in center.machines])
        for center in shop.workcenters
    ]
    return replace(shop, jobs=jobs, workcenters=centers, now=0)


def _fault(task: Task, status: int | None, folder: Path) -> str:
    """What went wrong with the program, as the rest of a sentence; empty if it ended well and left a reply."""
    if status is None and task.stopped:
        return "was stopped before it gave a schedule"
    if status is None:
        return f"overran its time limit of {task.time_limit:g} s and was ended"
    if status < 0:
        return f"crashed ({signal.strsignal(-status) or f'signal {-status}'})"
    if status:
        return f"failed with exit status {status}"
    return "" if (folder / REPLY).is_file() else f"ended without writing {REPLY}"


def program_method(name: str, command: str, regular_files: bool = False) -> Method:
    """A method of this name that runs one command, to be given to `add_method`."""
    function = partial(program, command=command, regular_files=regular_files)
    return Method(name, f"Runs {command}", Group.PROGRAM, function)
