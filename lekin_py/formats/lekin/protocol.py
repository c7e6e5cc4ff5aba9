"""The files that an external program is given, and the one that it answers with."""

import os
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TypeVar

from msgspec.structs import replace

from lekin_py.formats.disk.safe_save import write_atomically
from lekin_py.formats.lekin.fit import family_letters, misfits
from lekin_py.formats.lekin.lines import Line
from lekin_py.formats.lekin.sequence_file import read_schedules
from lekin_py.formats.lekin.writer import is_ordinary, job_lines, keyword_line, shop_files
from lekin_py.model.errors import InputError
from lekin_py.model.objectives import Objective
from lekin_py.model.problem import Problem
from lekin_py.model.schedule import Schedule
from lekin_py.model.shop.parts import Job
from lekin_py.model.shop.shop import Shop

T = TypeVar("T")
OBJECTIVE_NUMBERS = {
    "makespan": 1,
    "max-tardiness": 2,
    "late-jobs": 3,
    "total-completion": 4,
    "total-tardiness": 5,
    "weighted-completion": 6,
    "weighted-tardiness": 7,
}
REPLY = "_user.seq"


def write_question(folder: Path, shop: Shop, objective: Objective, regular: bool) -> None:
    """Write the `.mch` and `.job` files that a program reads: with the shop's names if `regular`, else numbered."""
    if objective.name not in OBJECTIVE_NUMBERS:
        raise InputError(
            f"LEKIN's protocol has no number for {objective.name}, only for {', '.join(OBJECTIVE_NUMBERS)}"
        )
    # What has no bearing on the schedule is left out, so that it cannot be a reason to refuse.
    jobs = [replace(job, part="", customer="", weight=job.weight if objective.weighted else 1) for job in shop.jobs]
    problem = Problem(replace(shop, jobs=jobs, parts=()))
    if reasons := list(misfits(problem, [], with_names=regular)):
        raise InputError("LEKIN's files cannot hold " + "; ".join(reasons))
    files = shop_files(problem) if regular else _generic_files(problem)
    write_atomically({folder / f"_user{suffix}": content for suffix, content in files.items()})


def read_reply(folder: Path, shop: Shop, regular: bool) -> list[Schedule]:
    """The schedules that a program has answered with.

    Its errors use the shop's own names, and leave out the folder, which is gone by the time they are read.
    """
    try:
        return read_schedules(folder / REPLY, shop, None if regular else _GenericNames(shop))
    except InputError as error:
        raise InputError(str(error).replace(str(folder / REPLY), REPLY)) from None


def _generic_files(problem: Problem) -> dict[str, bytes]:
    files = {".mch": _machine_lines(problem), ".job": job_lines(problem, generic=True)}
    return {suffix: "".join(line + os.linesep for line in lines).encode() for suffix, lines in files.items()}


def _machine_lines(problem: Problem) -> Iterator[str]:
    letters, unit = family_letters(problem), problem.ticks_per_unit
    yield keyword_line(0, "Ordinary" if is_ordinary(problem) else "Flexible")
    for center, machines in enumerate(problem.machines_in):
        setups = sorted((letters[a], letters[b], time) for (a, b), time in problem.changeovers[machines[0]].items())
        yield keyword_line(0, "Workcenter", f"Wkc{center:03}")
        yield "  Setup:".ljust(20) + " ".join(f"{before};{after};{time // unit}" for before, after, time in setups)
        for place, machine in enumerate(machines):
            yield keyword_line(1, "Machine", f"Wkc{center:03}.{place:03}")
            yield keyword_line(2, "Release", problem.available[machine] // unit)
            yield keyword_line(2, "Status", letters.get(problem.first_family[machine], "A"))


class _GenericNames:
    """Finds machines and jobs by numbered names such as Job007, in which only the numbers count."""

    def __init__(self, shop: Shop) -> None:
        self._shop = shop

    def machine(self, line: Line) -> tuple[str, str]:
        numbers = _numbers(line.value)
        if len(line.fields) == 2 and len(numbers) == 3 and numbers[0] == numbers[1]:  # Wkc001;Wkc001.002
            del numbers[0]
        if len(numbers) not in (1, 2):
            raise line.fault(f"a machine looks like Wkc000.000, not {line.value!r}")
        center = _numbered(line, self._shop.workcenters, numbers[0], "workcenter")
        if len(numbers) == 1 and len(center.machines) > 1:
            raise line.fault(f"{center.id!r} has several machines; name one, like Wkc{numbers[0]:03}.000")
        place = numbers[1] if len(numbers) == 2 else 0
        return center.id, _numbered(line, center.machines, place, f"machine in {center.id!r} with the").id

    def job(self, line: Line) -> Job:
        if len(numbers := _numbers(line.fields[0])) != 1:
            raise line.fault(f"a job looks like Job000, not {line.fields[0]!r}")
        return _numbered(line, self._shop.jobs, numbers[0], "job")


def _numbers(name: str) -> list[int]:
    return [int(digits) for digits in re.findall(r"[0-9]{1,18}", name)]


def _numbered(line: Line, parts: Sequence[T], number: int, kind: str) -> T:
    if number >= len(parts):
        raise line.fault(f"there is no {kind} number {number}; they count from 0 to {len(parts) - 1}")
    return parts[number]
