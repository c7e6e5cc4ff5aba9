"""The Parts page of the Jobs window: the catalogue of routes that new orders copy."""

from collections import Counter
from collections.abc import Sequence

from lekin_py.gui.common.desk import Desk
from lekin_py.gui.editing.cells import name_cell, text_cell
from lekin_py.gui.editing.operation_cells import OPERATION_COLUMNS, OperationCells, by_operation
from lekin_py.gui.editing.page import Page
from lekin_py.gui.editing.sheet import EMPTY, Cell, Column, Sheet
from lekin_py.model.errors import InputError
from lekin_py.model.shop.parts import Job
from lekin_py.model.shop.shop import Shop
from lekin_py.model.text.formatting import UNIT_SYMBOLS, number_text
from lekin_py.workspace.edits import catalogue
from lekin_py.workspace.edits.basics import Changes, Edit, Key, named, names_of

COLUMNS = {
    "id": Column("Part / operation", 150),
    "workcenter": OPERATION_COLUMNS["workcenter"]._replace(width=300),
    "time": OPERATION_COLUMNS["time"],
    "orders": Column("Orders", 66, "The jobs that make this part", True),
    **{f: column for f, column in OPERATION_COLUMNS.items() if f not in ("workcenter", "material", "needs")},
    "note": Column("Note", 100),
}
FIELDS = list(COLUMNS)


class PartsSheet(Sheet):
    """The parts of the catalogue, with their operations beneath."""

    noun, is_tree, starts_open = "part", True, False

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self.filter = ""

    def load(self) -> None:
        if self.shop is not self.desk.state.shop or not self.columns:
            super().load()
            shop, unit = self.shop, UNIT_SYMBOLS[self.shop.time.unit]
            self._parts, self._cells = {part.id: part for part in shop.parts}, OperationCells(shop)
            self._orders = Counter(job.part for job in shop.jobs)
            time = COLUMNS["time"]._replace(title=f"Time ({unit})" if unit else "Time")
            self.columns = list((COLUMNS | {"time": time}).values())
            unused = self._cells.unused([operation for part in shop.parts for operation in part.operations])
            self.unused = {column for column, field in enumerate(FIELDS) if field in unused}
        self.empty_hint = (
            "No part matches the filter."
            if self.shop.parts
            else "A part is a route that new orders copy. Press Add part, or right-click a job and save its route."
        )

    def names(self) -> Sequence[str]:
        wanted = self.filter.casefold().split()
        return [p.id for p in self.shop.parts if all(word in f"{p.id} {p.note}".casefold() for word in wanted)]

    def names_under(self, name: str) -> Sequence[str]:
        return names_of(self._parts[name].operations)

    def _job(self, name: str) -> Job:
        return catalogue.as_job(self._parts[name])

    def cell(self, key: Key, column: int) -> Cell:
        (name, step), field = key, FIELDS[column]
        job = self._job(name)
        if step is not None:
            return self._cells.cell(job, named(job.operations, step, "operation"), field)
        match field:
            case "id":
                return name_cell(name)
            case "orders":
                return Cell(number_text(self._orders[name]), tone="faint") if self._orders[name] else EMPTY
            case "note":
                return text_cell(field, self._parts[name].note)
        return self._cells.of_route(job, field)

    def edit(self, shop: Shop, changes: Changes) -> Edit:
        return Edit(catalogue.change_parts(shop, by_operation(changes, self._job)))


class PartsPage(Page):
    """The table of parts, with the commands that add, duplicate and delete its rows."""

    sheet: PartsSheet

    def __init__(self, desk: Desk) -> None:
        super().__init__(PartsSheet(desk))
        self.desk = desk
        self.delete_rows, self.wishes["duplicate"] = self.delete, self.duplicate

    def _chosen(self) -> list[Key]:
        if not (rows := self.table.selected_rows()):
            raise InputError("select a part first")
        return rows

    def add_part(self) -> None:
        with self.trying():
            shop, name = catalogue.add_part(self.desk.state.shop)
            self.table.cells.toggled.add(name)
            self.desk.edit_shop("Add part", shop)
            self.table.type_into((name, None))

    def add_operation(self) -> None:
        with self.trying():
            part, behind = self._chosen()[-1]
            shop, name = catalogue.add_operation(self.desk.state.shop, part, behind)
            self.desk.edit_shop("Add operation", shop)
            self.table.type_into((part, name), FIELDS.index("workcenter"))

    def duplicate(self) -> None:
        with self.trying():
            part, operation = self._chosen()[0]
            if operation is None:
                shop, name = catalogue.add_part(self.desk.state.shop, part)
            else:
                shop, name = catalogue.add_operation(self.desk.state.shop, part, operation, is_copy=True)
            self.desk.edit_shop("Duplicate part" if operation is None else "Duplicate operation", shop)
            self.table.type_into((name, None) if operation is None else (part, name))

    def delete(self) -> None:
        with self.trying():
            keys = self._chosen()
            noun = "part" if any(operation is None for _, operation in keys) else "operation"
            shop = catalogue.delete_from_parts(self.desk.state.shop, keys)
            self.desk.edit_shop(f"Delete {noun}{'s' * (len(keys) > 1)}", shop)
