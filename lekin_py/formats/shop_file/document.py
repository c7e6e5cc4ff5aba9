"""The shop file, `*.lekin.json`."""

import re
from collections.abc import Sequence
from pathlib import Path

import msgspec
from msgspec.structs import replace

from lekin_py.formats.disk.contents import Warn, read_text
from lekin_py.formats.disk.safe_save import write_atomically
from lekin_py.formats.places import errors_at
from lekin_py.formats.shop_file.conversion import convert
from lekin_py.formats.shop_file.json_text import check_readable, layout_json, parse_json
from lekin_py.formats.shop_file.scenarios import checksum_of, stored_shops, take_out_shops, with_shops
from lekin_py.formats.shop_file.table_link import check_numbers, read_beside, saved_beside
from lekin_py.model.errors import InputError
from lekin_py.model.schedule import AS_USUAL, Document, Expected, Optimization, Schedule, all_schedules
from lekin_py.model.shop.limits import LONGEST_HORIZON, MOST_OPERATIONS, MOST_TICKS, check_limit
from lekin_py.model.shop.parts import Value
from lekin_py.model.shop.rounding import rounding_warning
from lekin_py.model.shop.shop import Shop
from lekin_py.model.shop.size import check_schedule_count
from lekin_py.model.source import Source

FORMAT = "lekin-py"
VERSION = 2
_FIRST_FIELDS = ("format", "version", "name", "note", "time", "now", "optimization", "calendars", "crews", "tools")


class _Extras(Value, frozen=True):
    """The fields that a shop file has beside those of the shop."""

    schedule: Schedule | None = None
    log: Sequence[Schedule] = ()
    optimization: Optimization = AS_USUAL
    published: Schedule | None = None
    unanswered: Sequence[Expected] = ()
    source: Source | None = None


def read_native(path: Path, warn: Warn) -> Document:
    """The shop and the schedules in a shop file."""
    text = read_text(path, warn)
    with errors_at(path):
        document = _document(parse_json(text), lambda message: warn(f"{path}: {message}"))
    if rounding := rounding_warning(document.shop):
        warn(f"{path}: {rounding}")
    if _names_a_program(document.optimization):
        warn(f"{path}: its method is an external program, which no file may choose; that is passed over")
    source = document.source and read_beside(path, document.source)
    return replace(document, optimization=_without_program(document.optimization), source=source)


def _names_a_program(optimization: Optimization) -> bool:
    return optimization.method.strip().lower() == "program"


def _without_program(optimization: Optimization) -> Optimization:
    """Files are passed around, so none may hold a command: whoever solved it would run that."""
    if _names_a_program(optimization):
        return Optimization(objective=optimization.objective, tolerance=optimization.tolerance)
    return optimization


def _document(data: object, warn: Warn) -> Document:
    if isinstance(data, dict) and {"method", "values", "operations"} <= data.keys():
        raise InputError("this is the result of a run, not a shop; it goes with its shop, as --from")
    if not isinstance(data, dict) or not ("format" in data or _looks_like_a_shop(data)):
        raise InputError("this is another program's JSON, not a shop: it has no workcenters, each with an id")
    data.pop("$schema", None)
    if (name := data.pop("format", FORMAT)) != FORMAT:
        raise InputError(f"this is another program's JSON: its format is {name!r}, not {FORMAT!r}")
    version = data.pop("version", VERSION)
    if re.fullmatch(r"\d+(\.\d+)*", str(version)) and not re.fullmatch(rf"0+|[1-{VERSION}](\.0)*", str(version)):
        raise InputError(f"it has format version {version} and needs a newer lekin-py; this one reads up to {VERSION}")
    if version not in range(1, VERSION + 1):  # each version has only added fields, so older files need no migration
        raise InputError(f"version must be a number from 1 to {VERSION}, not {version!r}")
    stored = {field: data.pop(field) for field in _Extras.__struct_fields__ if field in data}
    checksum, own_shops = data.pop("checksum", None), take_out_shops(stored)
    check_numbers(stored.get("source"))
    _check_operation_count(data.get("jobs"))
    shop = convert(data, Shop, ("format", "version", *_Extras.__struct_fields__))
    extras = convert(stored, _Extras)
    log = with_shops(extras.log, own_shops, shop, checksum, warn)
    document = Document(
        shop, extras.schedule, log, extras.optimization, extras.published, extras.unanswered, source=extras.source
    )
    check_schedule_count(len(document.log), shop.crews, shop.workcenters, shop.jobs)
    for schedule in all_schedules(document):
        if not 0 <= (schedule.seconds or 0) <= MOST_TICKS:
            raise InputError(f"schedule {schedule.name!r}: seconds must be from 0 to {MOST_TICKS:,}")
    for schedule in filter(None, [*all_schedules(document), document.published]):
        _check_remembered_times(schedule)
    for row in (row for row in document.unanswered if not -LONGEST_HORIZON <= row.start <= row.end <= LONGEST_HORIZON):
        cause = f"its start and end must be in order, and within {LONGEST_HORIZON:,} of time 0"
        raise InputError(f"unanswered, {row.job}/{row.operation}: {cause}")
    return document


def _check_operation_count(jobs: object) -> None:
    """Refuse too many operations before the time goes into converting them."""
    routes = (job.get("operations") for job in jobs if isinstance(job, dict)) if isinstance(jobs, list) else ()
    check_limit(sum(len(route) for route in routes if isinstance(route, list)), MOST_OPERATIONS, "operations")


def _looks_like_a_shop(data: dict[str, object]) -> bool:
    """Whether JSON that names no format was meant as a shop file, so that its faults are worth telling one by one."""
    centers = next((value for key, value in data.items() if key.lower().startswith("workcent")), None)
    return isinstance(centers, list) and (not centers or any(isinstance(c, dict) and "id" in c for c in centers))


def _check_remembered_times(schedule: Schedule) -> None:
    for step in (step for sequence in schedule.machines for step in sequence.steps):
        if not 0 <= (step.start or 0) <= (step.end or step.start or 0) <= LONGEST_HORIZON:
            place = f"schedule {schedule.name!r}" if schedule.name else "schedule"
            cause = f"its start and end must be in order, and from 0 to {LONGEST_HORIZON:,}"
            raise InputError(f"{place}, {step.job}/{step.operation}: {cause}")


def native_bytes(document: Document) -> bytes:
    """The content of the shop file for a document."""
    optimization = _without_program(document.optimization)
    optimization = AS_USUAL if optimization == AS_USUAL else optimization
    current, published, *log = (
        s and replace(s, shop=None) for s in (document.schedule, document.published, *document.log)
    )
    extras = _Extras(
        current, list(filter(None, log)), optimization, published, document.unanswered, source=document.source
    )
    fields = {"format": FORMAT, "version": VERSION} | msgspec.to_builtins(document.shop) | msgspec.to_builtins(extras)
    if own_shops := stored_shops(document.log, document.shop):
        for slot, own in own_shops.items():
            fields["log"][slot]["shop"] = own
        fields["checksum"] = checksum_of(document.shop)
    return layout_json({name: fields[name] for name in _FIRST_FIELDS if name in fields} | fields)


def write_native(path: Path, document: Document, warn: Warn) -> None:
    """Save a document as a shop file, unless it would be too large to open again."""
    data = native_bytes(replace(document, source=document.source and saved_beside(path, document.source)))
    try:
        check_readable(data)
    except InputError as error:
        if (source := document.source) and source.jobs:
            write_native(
                path,
                replace(
                    document, source=Source(source.path, source.choices, source.headings, companions=source.companions)
                ),
                warn,
            )
            warn(f"{path}: it has no room for what its table said, so the next update counts as the first")
            return
        raise InputError(f"{path}: not saved, as {error}; remove some schedules from the log book") from None
    write_atomically({path: data})
    if _names_a_program(document.optimization):
        warn(f"{path}: the method is not saved, as no file may choose an external program")
