"""Files that hold several shops, which the literature calls instances, and the choice of one."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from lekin_py.formats.benchmark import taillard
from lekin_py.formats.benchmark.numbers import NUMBER, Line
from lekin_py.model.errors import InputError, listing, suggestion

_NAME = re.compile(r"instance:?[ \t]+(\S+)", re.IGNORECASE)
_BEGINNING = re.compile(rf"^[ \t]*({_NAME.pattern}|{taillard.TITLE.pattern})[ \t]*$", re.IGNORECASE | re.MULTILINE)
_MOST_LISTED = 200


class Instance(NamedTuple):
    """A shop in a file of several, as it is offered. The name and the description may be empty."""

    name: str
    size: str
    description: str = ""


class InstanceChoiceError(InputError):
    """A file holds several shops; pass the name of one of `instances`, or its number from 1, as `instance`."""

    def __init__(self, path: Path, instances: Sequence[Instance]) -> None:
        names = listing((each.name for each in instances), _MOST_LISTED)
        if not all(each.name for each in instances):
            names = f"numbers 1 to {len(instances)}, of {listing(dict.fromkeys(each.size for each in instances))}"
        super().__init__(f"{path}: it holds {len(instances)} instances: {names}")
        self.instances = tuple(instances)


def has_instances(text: str) -> bool:
    """Whether a text has a line with which the OR-Library or Taillard begins a shop."""
    return bool(_BEGINNING.search(text))


def split(lines: list[Line]) -> tuple[list[Line], list[tuple[Instance, list[Line]]]]:
    """The preface of a collection, and its shops, each with its lines from the first row of numbers on."""
    starts = [at for at, line in enumerate(lines) if _NAME.fullmatch(line.text)]
    starts = starts or [at for at, line in enumerate(lines) if taillard.TITLE.fullmatch(line.text)]
    preface, shops = lines[: starts[0]] if starts else lines, list[tuple[Instance, list[Line]]]()
    for start, end in zip(starts, [*starts[1:], len(lines)], strict=False):
        first = next((at for at in range(start + 1, end) if _is_header(lines[at])), end)
        if first < end or shops:  # a line of the preface may happen to read "instance is"
            name, counts = _NAME.fullmatch(lines[start].text), lines[first].text.split()[:2] if first < end else []
            description = " ".join(line.text for line in lines[start + 1 : first])
            shops.append((Instance(name[1] if name else "", size_text(*counts), description), lines[first:end]))
    return preface, shops


def _is_header(line: Line) -> bool:
    """Whether a line begins with two counts. A description may begin with one number, as in "10 x 5 instance"."""
    words = line.text.split(maxsplit=2)[:2]
    return len(words) == 2 and all(map(NUMBER.fullmatch, words))


def size_text(jobs: object = 0, machines: object = 0) -> str:
    return f"{jobs} jobs × {machines} machine{'' if str(machines) == '1' else 's'}"


def chosen(path: Path, instances: Sequence[Instance], choice: str | int | None) -> int:
    """The index of the instance that is chosen by its name, in any letter case, or by its number from 1."""
    if choice is None:
        if len(instances) > 1:
            raise InstanceChoiceError(path, instances)
        return 0
    wanted, names = str(choice).strip(), [each.name.lower() for each in instances]
    if isinstance(choice, str) and wanted and wanted.lower() in names:
        if names.count(wanted.lower()) > 1:
            numbers = listing(str(number) for number, name in enumerate(names, 1) if name == wanted.lower())
            raise InputError(f"{path}: several instances are named {wanted!r}; choose by number, one of {numbers}")
        return names.index(wanted.lower())
    if re.fullmatch(r"[0-9]{1,9}", wanted) and 1 <= int(wanted) <= len(instances):
        return int(wanted) - 1
    held = f"numbers 1 to {len(instances)}" if len(instances) > 1 else "only one shop"
    hint = suggestion(wanted, (each.name for each in instances)) if all(names) and not wanted.isdigit() else ""
    raise InputError(f"{path}: there is no instance {wanted!r}, as it holds {held}{hint}")
