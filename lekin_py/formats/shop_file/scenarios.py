"""The shops that logged schedules are kept with. Each is stored as its differences from a shop before it."""

import json
import zlib
from collections.abc import Mapping, Sequence
from typing import Any

import msgspec
from msgspec.structs import replace

from lekin_py.formats.disk.contents import Warn
from lekin_py.formats.places import errors_at
from lekin_py.formats.shop_file.conversion import convert
from lekin_py.model.errors import InputError, suggestion
from lekin_py.model.scenarios.differences import (
    Action,
    Difference,
    applied,
    differences_between,
    field_types,
    part_type,
)
from lekin_py.model.schedule import Schedule
from lekin_py.model.shop.parts import Value
from lekin_py.model.shop.shop import Shop
from lekin_py.model.shop.size import check_schedule_count

_MOST_BASES_TRIED = 5


class StoredChange(msgspec.Struct, forbid_unknown_fields=True, omit_defaults=True):
    """One difference between two shops. Its path has fields and ids in turn, from the shop down."""

    action: Action
    path: list[str]
    value: Any
    place: int | None = None


class StoredShop(msgspec.Struct, forbid_unknown_fields=True, omit_defaults=True):
    """The shop of a logged schedule: the file's, or that of the earlier one with the number `base`, with changes."""

    base: int | None = None
    changes: list[StoredChange] = []


def checksum_of(shop: Shop) -> str:
    """A short text that shows whether the file's shop is still the one that the differences were taken from."""
    return f"{zlib.crc32(json.dumps(msgspec.to_builtins(shop), sort_keys=True).encode()):08x}"


def stored_shops(log: Sequence[Schedule], shop: Shop) -> dict[int, Any]:
    """By slot, the JSON for the schedules' own shops. Each is based on the shop from which it differs least."""
    stored, earlier = {}, dict[int, Shop]()
    for slot, own in ((slot, schedule.shop) for slot, schedule in enumerate(log) if schedule.shop is not None):
        bases: list[tuple[int | None, Shop]] = [(None, shop), *list(earlier.items())[-_MOST_BASES_TRIED:]]
        if equal := [number for number, base in bases if base == own]:
            stored[slot] = msgspec.to_builtins(StoredShop(equal[0]))
            continue
        options = (StoredShop(n, [_stored(each) for each in differences_between(base, own)]) for n, base in bases)
        stored[slot] = min(map(msgspec.to_builtins, options), key=lambda option: len(str(option)))
        earlier[slot + 1] = own
    return stored


def _stored(difference: Difference) -> StoredChange:
    return StoredChange(difference.action, list(difference.path), difference.value, difference.place)


def take_out_shops(stored: dict[str, Any]) -> dict[int, Any]:
    """Take the field `shop` out of a file's logged schedules, and give it by slot."""
    for field in ("schedule", "published"):
        if isinstance(stored.get(field), dict) and "shop" in stored[field]:
            raise InputError(f"{field}: only a logged schedule can have a shop of its own")
    log = stored["log"] if isinstance(stored.get("log"), list) else []
    shops = {slot: each.pop("shop", None) for slot, each in enumerate(log) if isinstance(each, dict)}
    return {slot: own for slot, own in shops.items() if own is not None}


def with_shops(
    log: Sequence[Schedule], stored: Mapping[int, Any], shop: Shop, checksum: object, warn: Warn
) -> list[Schedule]:
    """The logged schedules with their own shops.

    If the file's shop has been edited since they were saved, there is a warning, and one whose differences no longer
    fit follows the file's shop. Otherwise that is an `InputError`.
    """
    is_edited = bool(stored) and checksum is not None and checksum != checksum_of(shop)
    if is_edited:
        warn(
            "its shop was edited outside lekin-py. The logged schedules that are kept with a shop have those edits too"
        )
    shops: dict[int | None, Shop] = {None: shop}
    for slot, data in stored.items():
        place = f"logged schedule {log[slot].name!r}" if log[slot].name else f"logged schedule number {slot + 1}"
        with errors_at(f"{place}, shop"):
            own = convert(data, StoredShop)
            if own.base not in shops and not (is_edited and (own.base or 0) - 1 in stored):
                raise InputError(f"its base must be the number of an earlier schedule with a shop, not {own.base}")
            differences = [_difference(change) for change in own.changes]
            try:
                shops[slot + 1] = new = applied(shops.get(own.base, shop), differences)
            except InputError as error:
                if not is_edited:
                    raise
                warn(f"{place} can no longer be kept with its shop, and follows the file's: {error}")
            else:
                check_schedule_count(len(log), new.crews, new.workcenters, new.jobs)
    return [replace(schedule, shop=shops.get(slot)) for slot, schedule in enumerate(log, 1)]


def _difference(change: StoredChange) -> Difference:
    """A stored change with its value in the model's types."""
    with errors_at(f"the change of {'/'.join(change.path)!r}"):
        if not len(change.path) % 2:
            raise InputError("its path must end with a field")
        record: type[Value] | None = Shop
        for field in change.path[::2]:
            if record is None:
                raise InputError("its path goes on after a field that is no list of named parts")
            if field not in (known := field_types(record)) or field == "id":
                raise InputError(f"there is no field {field!r} to change{suggestion(field, known.keys() - {'id'})}")
            annotation, record = known[field], part_type(record, field)
        if (change.action == "replace") != (record is None):
            raise InputError("a list of named parts takes add, remove and order, and any other field takes replace")
        if change.value != change.value:
            raise InputError("NaN is no number")
        kind: Any = {"replace": annotation, "add": record, "remove": str, "order": list[str]}[change.action]
        return Difference(change.action, tuple(change.path), convert(change.value, kind), change.place)
