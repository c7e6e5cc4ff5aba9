"""The changeovers: which families they are between, and on which machines they hold."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import product

from lekin_py.formats.tables.cells.records import Record, Records
from lekin_py.formats.tables.columns import IGNORE, PLACES
from lekin_py.formats.tables.inquiry import Inquiry
from lekin_py.formats.tables.layouts.changeover_matrix import workcenters_meant
from lekin_py.formats.tables.layouts.drafts import JobDraft, OperationDraft
from lekin_py.formats.tables.layouts.resources import Placed, Resources
from lekin_py.formats.tables.sheets.sheet import cell_text
from lekin_py.formats.tables.shop_builder.time_scale import Scale
from lekin_py.formats.tables.table import Table
from lekin_py.formats.tables.vocabulary.words import WORDS, words_of
from lekin_py.model.errors import InputError, suggestion
from lekin_py.model.shop.limits import MOST_CHANGEOVERS
from lekin_py.model.shop.parts import DEFAULT_FAMILY, Number
from lekin_py.model.text.spellings import Spellings

_MAY_BE_FAMILIES = (IGNORE, "product", "color", "note", "job-note", "customer", "tools", "operation")


class Floor(dict[str, dict[str, Record]]):
    """The record of each machine, by workcenter and name."""

    def homes(self) -> dict[str, str]:
        """The workcenter of each machine."""
        return {name: center for center, machines in self.items() for name in machines}

    def names(self) -> Spellings:
        """The names of all workcenters and machines."""
        return Spellings([*self, *self.homes()])


def match_families(jobs: Sequence[JobDraft], resources: Resources, records: Records) -> None:
    """See to it that the changeovers speak of the operations' families.

    Where no column gives those, the one that has the changeovers' names does: a colour, a part, or the job itself.
    A family such as "*" stands for all that have no time of their own.
    """
    inquiry, rows = records.inquiry, resources.changeovers
    named = Spellings(names := {record[role] for _, _, record in rows for role in ("from", "to") if role in record})
    if not names or inquiry.is_own_workbook:
        return
    if not any(o.family or job.fields.get("family") for job in jobs for o in job.operations):
        _take_families(jobs, named, inquiry)
    used = dict.fromkeys(o.family or job.fields.get("family", DEFAULT_FAMILY) for job in jobs for o in job.operations)
    if names.isdisjoint(used):
        table = rows[0][0]
        text = f"No operation has a family that {table.place()} names, such as {min(names)!r}. What is to be done?"
        inquiry.ask(table.layout_key, text, {IGNORE: "Leave the changeovers out", table.layout: "Keep them, for later"})
    general = {name for name in names - used.keys() if name == "*" or words_of(name) in WORDS["any"]}
    if general:
        general_rows = sum(record.get("from") in general for _, _, record in rows)
        inquiry.check_limit(len(used) ** 2 * general_rows, MOST_CHANGEOVERS, "changeover times")
        rows[:] = _spelled_out(rows, general, list(used))


def _take_families(jobs: Sequence[JobDraft], named: Spellings, inquiry: Inquiry) -> None:
    found: dict[str, list[tuple[OperationDraft, str]]] = defaultdict(list)
    for job in jobs:
        for operation in job.operations:
            said = {"the job": job.name}
            for table, row in ((job.table, job.row), (operation.table, operation.row)):
                cells = table.body.get(row, ())
                texts = (c for c in table.columns if c.index < len(cells) and c.role in _MAY_BE_FAMILIES)
                said |= {repr(c.header): cell_text(cells[c.index]) for c in texts if cells[c.index] is not None}
            for header, name in said.items():
                found[header] += [(operation, named.of(name))] if name in named else []
    header, matches = max(found.items(), key=lambda item: len(item[1]), default=("", []))
    for operation, family in matches:
        operation.family = family
    if matches:
        inquiry.assume(f"The changeovers go by {header}, which was taken for the family")


def _spelled_out(rows: Sequence[Placed], general: set[str], families: list[str]) -> list[Placed]:
    """The changeovers, with a row for each pair of families that a `general` name stands for."""
    found: dict[tuple[object, ...], Placed] = {}
    most_general_first = sorted(rows, key=lambda placed: -sum(placed[2].get(r) in general for r in ("from", "to")))
    for table, row, record in most_general_first:
        olds, news = (families if record.get(role) in general else [record.get(role)] for role in ("from", "to"))
        for old, new in product(olds, news):
            if old != new or general.isdisjoint((record.get("from"), record.get("to"))):
                pair: Record = {role: name for role, name in (("from", old), ("to", new)) if name is not None}
                found[id(table), record.get("workcenter"), record.get("machines"), old, new] = table, row, record | pair
    return list(found.values())


def _placed_changeovers(floor: Floor, resources: Resources, records: Records) -> list[tuple[Table, int, Record, str]]:
    """Each changeover with its workcenter. A row may name that, a machine in place of it, or neither."""
    names, center_of = floor.names(), floor.homes()
    rows, places, meant = [], [], {}
    for table, row, record in resources.changeovers:
        name = record.get("workcenter", record.get("machines"))
        if name is None and table.having(*PLACES):
            records.inquiry.refuse("the changeover names no workcenter or machine", table.sheet.name, row)
            continue
        if name is None and id(table) not in meant:
            meant[id(table)] = workcenters_meant(table, floor, records)
        if name is not None and not {"workcenter", "machines"} <= record.keys():
            name = names.of(name)
            is_machine = name in center_of and name not in floor and len(floor[center_of[name]]) > 1
            record = record | {"machines": name if is_machine else None}
            name = name if name in floor else center_of.get(name, name)
        rows.append((table, row, record))
        places.append(meant[id(table)] if name is None else [name])
    records.inquiry.check_limit(sum(map(len, places)), MOST_CHANGEOVERS, "changeover times")
    return [(*placed, center) for placed, own in zip(rows, places, strict=True) for center in own]


def settle_changeovers(
    floor: Floor, resources: Resources, scale: Scale, records: Records
) -> dict[str, dict[str, dict[str, Number]]]:
    """The changeovers by workcenter. Those of a single machine go into its record on the floor."""
    setups: dict[str, dict[str, dict[str, Number]]] = {}
    for table, row, record, center in _placed_changeovers(floor, resources, records):
        with records.at(table, row):
            if center not in floor:
                raise InputError(f"there is no workcenter {center!r}{suggestion(center, floor)}")
            own = setups.setdefault(center, {})
            if (machine := record.get("machines")) is not None:
                if machine not in (machines := floor[center]):
                    raise InputError(f"workcenter {center!r} has no machine {machine!r}{suggestion(machine, machines)}")
                own = machines[machine].setdefault("setups", {})
                if record.keys().isdisjoint(("from", "to", "time")):
                    continue  # the machine needs no changeovers
            if "from" not in record or ("to" in record) != ("time" in record):
                raise InputError("a changeover needs two families and a time")
            times = own.setdefault(record["from"], {})
            if words_of(record["from"]) in WORDS["initial"] and not records.inquiry.is_own_workbook:
                for each in floor[center].values():
                    each.setdefault("family", record["from"])
            if "to" in record:
                time = scale.instant(record["time"])
                if times.setdefault(record["to"], time) != time:
                    raise InputError("this changeover has another time further up")
    return setups
