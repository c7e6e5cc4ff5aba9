"""Saving a shop and its schedules as a LEKIN workspace."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path

from lekin_py.formats.disk.contents import Warn, decoded, files_beside
from lekin_py.formats.disk.safe_save import write_atomically
from lekin_py.formats.lekin.fit import LONGEST_NAME, changes, family_letters, misfits
from lekin_py.model.errors import InputError
from lekin_py.model.problem import Problem
from lekin_py.model.schedule import Document, Schedule, all_schedules, shop_of
from lekin_py.model.shop.parts import Job, Workcenter


def write_workspace(path: Path, document: Document, warn: Warn) -> None:
    """Save the `.mch`, `.job` and `.seq` files of a document. Without schedules, an old `.seq` is set aside."""
    problem, stored = Problem(document.shop), all_schedules(document)
    scenarios = [each for each in stored if shop_of(each, document.shop) != document.shop]
    schedules = [each for each in stored if each not in scenarios]
    if reasons := list(misfits(problem, schedules)):
        raise InputError(f"{path}: not saved, as LEKIN's files cannot hold " + "; ".join(reasons))
    files = {_member(path, suffix): content for suffix, content in shop_files(problem).items()}
    sequence = _member(path, ".seq")
    if schedules:
        files[sequence] = _encoded(_schedule_lines(problem, schedules))
    write_atomically(files)
    if not schedules and sequence.exists():
        stale = f"{sequence}: its schedules belonged to the shop that was overwritten"
        try:
            warn(f"{stale}; they are now in {sequence.replace(f'{sequence}.bak').name}")  # with the same rights
        except OSError as error:
            raise InputError(f"{stale}, but it cannot be renamed ({error.strerror}); move it away") from None
    for each in scenarios:
        warn(
            f"{path}: the schedule {each.name!r} is left out: it is kept with another shop, and LEKIN's files hold one"
        )
    for change in changes(problem, schedules):
        warn(f"{path}: {change}")


def shop_files(problem: Problem) -> dict[str, bytes]:
    """The contents of the `.mch` and the `.job` file, by suffix."""
    return {".mch": _encoded(_machine_lines(problem)), ".job": _encoded(job_lines(problem))}


def _member(path: Path, suffix: str) -> Path:
    """The workspace's file of one kind, keeping the letter case of a file that is there already."""
    present = (file for file in (path, *files_beside(path)) if file.stem == path.stem and file.suffix.lower() == suffix)
    return next(present, path.with_suffix(suffix))


def _encoded(lines: Iterable[str]) -> bytes:
    text = "".join(f"{line}\r\n" for line in lines)
    with suppress(UnicodeEncodeError, InputError):
        # Windows-1252 serves only where it cannot be taken for another encoding.
        if decoded(legacy := text.encode("cp1252"))[0] == text.replace("\r\n", "\n"):
            return legacy
    return text.encode(errors="replace")


def keyword_line(depth: int, keyword: str, value: object = "") -> str:
    """One `Keyword: value` line, indented and padded as LEKIN writes it."""
    return f"{'  ' * depth}{keyword + ':':<20}{value}".rstrip()


def _looks(part: Workcenter | Job | Schedule) -> Iterator[str]:
    if part.color:
        yield keyword_line(1, "RGB", ";".join(map(str, bytes.fromhex(part.color[1:]))))
    yield from (keyword_line(1, "Comment", text) for text in part.note.splitlines())


def is_ordinary(problem: Problem) -> bool:
    """Whether every workcenter has one machine, which LEKIN calls an ordinary shop."""
    return all(len(machines) == 1 for machines in problem.machines_in)


def _shop_kind(problem: Problem) -> str:
    centers = len(problem.shop.workcenters)
    return "Single" if centers == 1 else "Flow" if problem.flow_route == tuple(range(centers)) else "Job"


def _machine_lines(problem: Problem) -> Iterator[str]:
    letters, unit = family_letters(problem), problem.ticks_per_unit
    yield keyword_line(0, "Ordinary" if is_ordinary(problem) else "Flexible")
    for center, machines in zip(problem.shop.workcenters, problem.machines_in, strict=True):
        yield keyword_line(0, "Workcenter", center.id)
        yield from _looks(center)
        if table := problem.changeovers[machines[0]]:
            setups = (f"{letters[a]};{letters[b]};{time // unit}" for (a, b), time in table.items())
            yield keyword_line(1, "Setup", " ".join(setups))
        for number, machine in zip(machines, center.machines, strict=True):
            listed = not is_ordinary(problem) or machine.id != center.id or bool(machine.note)
            if listed:
                yield keyword_line(1, "Machine", machine.id)
                yield from (keyword_line(2, "Comment", text) for text in machine.note.splitlines())
            yield keyword_line(1 + listed, "Release", int(machine.available))
            yield keyword_line(1 + listed, "Status", letters.get(problem.first_family[number], "A"))
        yield ""


def job_lines(problem: Problem, generic: bool = False) -> Iterator[str]:
    """The lines of the `.job` file. `generic` gives numbered names, and no colors, comments or empty lines."""
    letters = family_letters(problem)
    centers = [f"Wkc{number:03}" if generic else center.id for number, center in enumerate(problem.shop.workcenters)]
    yield keyword_line(0, "Shop", _shop_kind(problem))
    for number, (job, route) in enumerate(zip(problem.jobs, problem.routes, strict=True)):
        yield keyword_line(0, "Job", f"Job{number:03}" if generic else job.id)
        yield from () if generic else _looks(job)
        yield keyword_line(1, "Release", int(job.release))
        yield keyword_line(1, "Due", int(job.due or 0))
        yield keyword_line(1, "Weight", int(job.weight))
        for operation in route:
            center, status = centers[problem.workcenter_of[operation]], letters[problem.family[operation]]
            time = problem.shortest_run[operation] // problem.ticks_per_unit
            yield keyword_line(1, "Oper", f"{center};{time};{status}")
        if not generic:
            yield ""


def _schedule_lines(problem: Problem, schedules: list[Schedule]) -> Iterator[str]:
    ordinary = is_ordinary(problem)
    for position, schedule in enumerate(schedules, 1):
        name = " ".join((schedule.name or schedule.method).replace(";", ",").split())[:LONGEST_NAME]
        yield keyword_line(0, "Schedule", name or f"Schedule {position}")
        yield from _looks(schedule)
        if schedule.seconds is not None:
            yield keyword_line(1, "Time", round(schedule.seconds))
        for order in schedule.machines:
            yield keyword_line(1, "Machine", order.workcenter if ordinary else f"{order.workcenter};{order.machine}")
            for step in order.steps:
                yield keyword_line(2, "Oper", step.job if step.hold is None else f"{step.job};{max(int(step.hold), 0)}")
        yield ""
