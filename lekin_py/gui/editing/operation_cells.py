"""The columns and cells of operations, which the Jobs window, its catalogue of parts and the Routing window share."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from operator import attrgetter
from typing import Any

from lekin_py.gui.editing.cells import (
    duration_cell,
    flag_cell,
    moment_cell,
    name_cell,
    number_cell,
    options_cell,
    text_cell,
)
from lekin_py.gui.editing.sheet import EMPTY, Cell, Column
from lekin_py.model.errors import InputError
from lekin_py.model.shop.parts import DEFAULT_FAMILY, Job, Operation, Value, operation_ids
from lekin_py.model.shop.shop import Shop
from lekin_py.model.text.formatting import number_text
from lekin_py.workspace.edits.basics import Changes, Key, name_meant, names_of
from lekin_py.workspace.edits.routes import links_of, needs_by_operation, needs_of
from lekin_py.workspace.edits.typed import read_attended, read_list, read_names

_OWN_TIMES = "A time of its own follows an equals sign: one; other = 4.5"
OPERATION_COLUMNS = {
    "workcenter": Column("Workcenter", 150),
    "time": Column("Time", 84, "The run time of one piece", True),
    "fixed_time": Column("Fixed time", 96, "Run time for the whole job, whatever its quantity: baking, testing", True),
    "setup": Column("Setup", 60, "The operation's own setup, on top of the changeover", True),
    "wait": Column("Wait after", 88, "Clock time until its work reaches the next step: moving, cooling", True),
    "material": Column("Material date", 104, "It cannot start before this: material, a drawing", True),
    "needs": Column("Needs jobs", 140, "Other jobs that must be done first, like: Shaft; Housing"),
    "family": Column("Family", 80, "Changeovers go from family to family"),
    "after": Column("After", 100, "The operations that come first, like: cut; drill. A dash means none"),
    "machines": Column("Machines", 120, f"The machines that can run it. {_OWN_TIMES}"),
    "crews": Column("Crews", 120, f"The crews that can run it. {_OWN_TIMES}"),
    "attended": Column("Setter only", 88, "Its worker is needed for the setup only, and the machine runs on alone"),
    "tools": Column("Tools", 120, "The tools that it holds from its start to its end, like: Jig 7; Crane"),
    "unbroken": Column("No pause", 80, "It may not stop for a break or the night, so it waits until it fits"),
    "size": Column("Size in batch", 100, "How much of a batch machine's capacity it takes", True),
}
"""By the operation's field, except that `material` is its `release`: jobs have a field of that name too."""
_FOR_ALL_AT_ONCE = ("fixed_time", "wait", "material", "attended", "tools", "unbroken", "size")
_OF_ROUTE = "route "
"""Begins the field of a cell in a job's row that sets the job's operations."""


def fields_unused(parts: Sequence[Value], plain: Value, fields: Iterable[str]) -> set[str]:
    """Those of the fields in which no part differs from the plain one."""
    return {field for field in fields if list(map(attrgetter(field), parts)).count(getattr(plain, field)) == len(parts)}


class OperationCells:
    """Makes the cells of one shop's operations."""

    def __init__(self, shop: Shop) -> None:
        self.shop = shop
        self._centers = {center.id: center for center in shop.workcenters}
        self._workcenters, self._tools = names_of(shop.workcenters), names_of(shop.tools)
        self.parts = names_of(shop.parts)

    @cached_property
    def _jobs(self) -> list[str]:
        return [job.id for job in self.shop.jobs if not job.maintenance]

    @cached_property
    def customers(self) -> list[str]:
        return sorted({job.customer for job in self.shop.jobs} - {""})

    def unused(self, operations: Sequence[Operation]) -> set[str]:
        """The columns that these operations do without. Those that the shop has a use for are not among them."""
        optional = {"release", *OPERATION_COLUMNS} - {"workcenter", "time", "material"}
        unused = {"material" if f == "release" else f for f in fields_unused(operations, Operation(""), optional)}
        centers = self.shop.workcenters
        useful = {
            "tools": self._tools,
            "wait": any(center.wait for center in centers),
            "fixed_time": any(center.unlimited for center in centers),
        }
        return {field for field in unused if not useful.get(field)}

    def cell(self, job: Job, operation: Operation, field: str) -> Cell:
        """An operation's cell in the column of that name."""
        center, scale = self._centers[operation.workcenter], self.shop.time
        match field:
            case "id":
                return name_cell(operation.id)
            case "workcenter":
                cell = name_cell(operation.workcenter, field=field, choices=self._workcenters)
                return replace(cell, read=self._read_workcenter)
            case "time":
                own_times = (*(operation.machines or {}).values(), *(operation.crews or {}).values())
                blank = "none" if all(time is None for time in own_times) else "varies"
                return duration_cell(field, operation.time, scale, blank=blank)
            case "setup" | "fixed_time":
                return duration_cell(field, getattr(operation, field), scale, 0)
            case "wait":
                cell = duration_cell(field, operation.wait, scale, blank=number_text(center.wait))
                return replace(cell, tip="The workcenter's wait") if operation.wait is None else cell
            case "material":
                return moment_cell("release", operation.release, scale)
            case "needs":
                return self._needs_cell(operation.needs)
            case "family":
                return text_cell(field, operation.family, DEFAULT_FAMILY, choices=list(center.setups))
            case "after":
                text = "; ".join(links_of(job)[str(operation.id)]) or "-"
                tone = "faint" if operation.after is None else "text"
                return Cell(text, field, _read_after, tone=tone, tip=text.strip("-"))
            case "machines":
                return options_cell(field, operation.machines, scale, "any", names_of(center.machines))
            case "crews":
                return options_cell(field, operation.crews, scale, "none", names_of(self.shop.crews))
            case "attended":
                return replace(flag_cell(field, operation.attended == "setup"), read=read_attended)
            case "tools":
                return _names_cell(field, operation.tools, self._read_tools, self._tools)
            case "unbroken":
                return flag_cell(field, operation.unbroken)
            case "size":
                return number_cell(field, operation.size, 1)
            case "note":
                return text_cell(field, operation.note)
        return EMPTY

    def _read_workcenter(self, text: str) -> str:
        if not text:
            raise InputError("a name is needed here")
        return name_meant(text, self._workcenters) or text

    def _read_tools(self, text: str) -> list[str]:
        if text and not self._tools:
            raise InputError("the shop has no tools yet; choose Shop > Add a tool first")
        return read_names(text, self._tools)

    def _needs_cell(self, needs: Iterable[str]) -> Cell:
        return _names_cell("needs", needs, lambda text: read_names(text, self._jobs), self._jobs)

    def of_route(self, job: Job, field: str) -> Cell:
        """The cell in a job's own row. It sums up the operations, and most such cells set them all."""
        operations = job.operations
        if field == "needs":
            cell = self._needs_cell(needs_of(job))
        elif len(operations) == 1:
            cell = self.cell(job, operations[0], field)
        elif field in _FOR_ALL_AT_ONCE:
            cell = _summary(operation_ids(job), [self.cell(job, operation, field) for operation in operations])
        elif field == "workcenter":
            return Cell(", ".join(operation.workcenter for operation in operations), tone="faint")
        elif field == "time" and all(o.time is not None or (o.fixed_time and not o.machines) for o in operations):
            total = sum(operation.time or 0 for operation in operations)
            return Cell(number_text(total), tone="faint", tip="The sum of its operations")
        else:
            return EMPTY
        return replace(cell, field=_OF_ROUTE + cell.field)


def _names_cell(field: str, names: Iterable[str], read: Callable[[str], list[str]], choices: Sequence[str]) -> Cell:
    text = "; ".join(names)
    return Cell(text or "none", field, read, text, "text" if text else "faint", choices)


def _read_after(text: str) -> list[str] | None:
    return [] if text == "-" else read_list(text) or None


def _summary(names: Sequence[str], cells: Sequence[Cell]) -> Cell:
    """One cell for those of a job's operations: their common value, or a sign that they differ."""
    first = cells[0]
    if all((cell.text, cell.tone) == (first.text, first.tone) for cell in cells):
        return replace(first, tip="For every operation of the job")
    own = {name: cell.text for name, cell in zip(names, cells, strict=True) if cell.tone != "faint" and cell.text}
    tip = "\n".join(f"{name}: {text}" for name, text in own.items())
    if first.checked is not None:
        return replace(first, text="some", checked=False, tip=tip)
    if not own:
        return replace(first, text="varies", tip="Each operation has its workcenter's")
    values = set(own.values())
    text = f"{values.pop()} (some)" if len(values) == 1 else "varies"
    return replace(first, text=text, typed=text, tone="text", tip=tip)


def by_operation(changes: Changes, job_named: Callable[[str], Job]) -> Changes:
    """The changes, with those that were made in a job's row for its operations handed on to them."""
    result: dict[Key, dict[str, Any]] = {}
    for (name, step), fields in changes.items():
        for field, value in fields.items():
            if not field.startswith(_OF_ROUTE):
                result.setdefault((name, step), {})[field] = value
                continue
            job, own = job_named(name), field.removeprefix(_OF_ROUTE)
            values = needs_by_operation(job, value) if own == "needs" else dict.fromkeys(operation_ids(job), value)
            for operation, each in values.items():
                result.setdefault((name, operation), {}).setdefault(own, each)
    return result
