"""The JSON Schema of the shop file. `python -m lekin_py.formats.shop_file.schema` writes the published copy anew."""

import json
from typing import Any

import msgspec

from lekin_py.formats.shop_file.document import FORMAT, VERSION
from lekin_py.formats.shop_file.scenarios import StoredShop
from lekin_py.model.schedule import Document
from lekin_py.model.shop.parts import WEEKDAYS
from lekin_py.model.shop.ticks import MOST_DECIMALS
from lekin_py.shipped import RESOURCES

PUBLISHED = RESOURCES / "shop-file.schema.json"
_FROM_ONE = ("size", "count", "number", "capacity", "quantity", "transfer_lot")
_FROM_ZERO = ("time", "setup", "fixed_time", "wait", "release", "available", "weight", "seconds", "decimals", "left")
_LEAST = dict.fromkeys(_FROM_ONE, 1) | dict.fromkeys(_FROM_ZERO, 0)


def shop_file_schema() -> dict[str, Any]:
    """The schema: fields, types and ranges, but not what ties them together, such as names that must exist."""
    parts = msgspec.json.schema(Document)["$defs"] | msgspec.json.schema(StoredShop)["$defs"]
    for part in parts.values():  # the rest of a docstring is about Python
        part["description"] = part["description"].partition("\n\n")[0]
    shop, stored = parts.pop("Shop"), parts.pop("Document")["properties"]
    del stored["shop"]
    parts["Schedule"]["properties"]["shop"] = {"$ref": "#/$defs/StoredShop"}
    stored["checksum"] = {"type": "string"}
    for fields in (part["properties"] for part in parts.values()):
        for name in fields.keys() & _LEAST.keys():
            fields[name]["minimum"] = _LEAST[name]
    parts["TimeScale"]["properties"]["decimals"]["maximum"] = MOST_DECIMALS
    parts["Machine"]["properties"]["speed"]["exclusiveMinimum"] = 0
    parts["Operation"]["properties"]["tools"]["uniqueItems"] = True
    parts["Optimization"]["description"] = "How the shop is to be optimized."
    parts["Calendar"]["properties"]["week"]["propertyNames"] = {"enum": list(WEEKDAYS)}
    versions = {"enum": list(range(1, VERSION + 1))}  # each has only added fields
    header = {"$schema": {"type": "string"}, "format": {"const": FORMAT}, "version": versions}
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        **shop,
        "title": f"{FORMAT} shop file, version {VERSION}",
        "description": "A shop, its current schedule and its log book.",
        "properties": header | shop["properties"] | stored,
        "$defs": parts,
    }


def schema_text() -> str:
    """The schema as it is published."""
    return json.dumps(shop_file_schema(), indent=1, ensure_ascii=False) + "\n"


if __name__ == "__main__":
    PUBLISHED.write_text(schema_text(), "utf-8", newline="\n")
