"""The crews and the tools: those that the tables list, or else one of each that an operation names."""

from collections.abc import Sequence

from msgspec.structs import replace

from lekin_py.formats.tables.cells.records import Records
from lekin_py.formats.tables.inquiry import Inquiry
from lekin_py.formats.tables.layouts.resources import Resources
from lekin_py.formats.tables.shop_builder.time_scale import Scale
from lekin_py.model.errors import InputError, listing, suggestion
from lekin_py.model.shop.parts import Crew, Number, Operation, Tool


def settle_crews(operations: Sequence[Operation], resources: Resources, scale: Scale, records: Records) -> list[Crew]:
    """The shop's crews, with their workers' absences."""
    crews = resources.crews
    if not crews and (names := dict.fromkeys(name for operation in operations for name in operation.crews or ())):
        records.inquiry.assume_of_floor(f"No sheet lists the crews, so each has one worker: {listing(names)}")
        crews = [Crew(name, 1) for name in names]
    away: dict[str, dict[str, list[tuple[Number, Number]]]] = {crew.id: {} for crew in crews}
    for table, row, record in resources.absences:
        with records.at(table, row):
            written, _, number = record["worker"].rpartition(".")
            if not number.isdecimal() or not written:
                raise InputError(f"{record['worker']!r} is not a worker, who has a crew and a number like welders.2")
            if (crew := records.spelled(written, "crews")) not in away:
                raise InputError(f"there is no crew {crew!r}{suggestion(crew, away)}")
            if ("from" in record) != ("to" in record):
                raise InputError("an absence needs its beginning and its end")
            absences = away[crew].setdefault(f"{crew}.{number}", [])
            if "from" in record:
                absences.append((scale.instant(record["from"]), scale.instant(record["to"])))
    return [replace(crew, away=away[crew.id]) for crew in crews]


def settle_tools(operations: Sequence[Operation], resources: Resources, inquiry: Inquiry) -> list[Tool]:
    """The shop's tools."""
    if resources.tools:
        return resources.tools
    if names := dict.fromkeys(name for operation in operations for name in operation.tools):
        inquiry.assume_of_floor(f"No sheet lists the tools, so there is one of each: {listing(names)}")
    return [Tool(name) for name in names]
