"""Saving a shop in a benchmark format, which holds routes and run times and nothing else."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from lekin_py.formats.disk.contents import Warn
from lekin_py.formats.disk.safe_save import write_atomically
from lekin_py.model.errors import InputError
from lekin_py.model.features import LABELS, Feature, features_of
from lekin_py.model.graphs import components
from lekin_py.model.problem import Problem
from lekin_py.model.schedule import Document, all_schedules
from lekin_py.model.shop.limits import MOST_OPTIONS

_JSP = {Feature.RECIRCULATION, Feature.SPEEDS, Feature.ELIGIBILITY, Feature.PARALLEL_MACHINES, Feature.FIXED_TIMES}
_LEFT_OUT = (Feature.DUE_DATES, Feature.WEIGHTS, *LABELS)


def write_benchmark(path: Path, document: Document, warn: Warn) -> None:
    """Save a shop in the format of the extension.

    What would change its times is refused; other losses are warned of.
    """
    problem, suffix = Problem(document.shop), path.suffix.lower()
    features = features_of(problem.shop)
    if reasons := list(_misfits(problem, features, suffix)):
        raise InputError(f"{path}: not saved, as a {suffix} file cannot hold " + "; ".join(reasons))
    rows = {".jsp": _jsp_rows, ".fjs": _fjs_rows, ".fajsp": _fajsp_rows}[suffix](problem)
    write_atomically({path: "".join(" ".join(map(str, row)) + "\n" for row in rows).encode()})
    lost = ["names", *(feature.value for feature in _LEFT_OUT if feature in features)]
    lost += ["schedules"] if all_schedules(document) else []
    warn(f"{path}: the format leaves out {', '.join(lost)}")


def _misfits(problem: Problem, features: dict[Feature, str], suffix: str) -> Iterator[str]:
    held = {*_JSP, *_LEFT_OUT, *([Feature.ASSEMBLY] if suffix == ".fajsp" else [])}
    yield from (f"{feature.value} ({place})" for feature, place in features.items() if feature not in held)
    if not problem.jobs:
        yield "a shop without jobs"
    if sum(map(len, problem.eligible)) > MOST_OPTIONS:
        yield f"more than {MOST_OPTIONS:,} pairs of machine and time"
    choices = (number for number, machines in enumerate(problem.eligible) if len(machines) > 1)
    if suffix == ".jsp" and (number := next(choices, None)) is not None:
        yield f"a choice of machines (operation {problem.operation_label(number)!r})"
    if suffix == ".fajsp" and len(components(range(len(problem.operations)), _arcs(problem))) > len(problem.jobs):
        yield "a job whose operations are not all linked"


def _arcs(problem: Problem) -> list[tuple[int, int]]:
    return [(earlier, later) for later, before in enumerate(problem.predecessors) for earlier in before]


def _options(problem: Problem, operation: int, first: int) -> list[object]:
    pairs = ((m + first, problem.units(problem.run_time(operation, m))) for m in problem.eligible[operation])
    return [len(problem.eligible[operation]), *(number for pair in pairs for number in pair)]


def _jsp_rows(problem: Problem) -> Iterator[Iterable[object]]:
    yield len(problem.jobs), len(problem.machines)
    for route in problem.routes:
        yield [number for operation in route for number in _options(problem, operation, 0)[1:]]


def _fjs_rows(problem: Problem) -> Iterator[Iterable[object]]:
    yield len(problem.jobs), len(problem.machines), round(sum(map(len, problem.eligible)) / len(problem.eligible), 2)
    for route in problem.routes:
        yield [len(route), *(number for operation in route for number in _options(problem, operation, 1))]


def _fajsp_rows(problem: Problem) -> Iterator[Iterable[object]]:
    arcs = _arcs(problem)
    yield len(problem.operations), len(arcs), len(problem.machines)
    yield from arcs
    yield from (_options(problem, operation, 0) for operation in range(len(problem.operations)))
