"""Seeded damage to a file: to its bytes, its lines, its words, or the values of its JSON or its sheets."""

import io
import json
import re
import zipfile

WORDS = [
    *[
        "0",
        "1",
        "-1",
        "2",
        "27",
        "0.5",
        "0.0001",
        "0.3333333333333333",
        "1e999",
        "1e-320",
        "1e12",
        "999999999999",
        "1000000001",
        "NaN",
        "-Infinity",
        "1,500",
    ],
    *[
        "²",
        "٣",
        "½",
        "İ",
        "ß",
        "é",
        "日",
        "null",
        "true",
        "n/a",
        "-",
        "#",
        "=",
        ";",
        ",",
        ":",
        "(",
        ")",
        "[",
        "]",
        "{",
        "}",
        ">",
        "|",
        "/",
        "\\",
        '"',
        "'",
        "\\ud800",
        "=A1",
        "#REF!",
        "1:30",
        "24:00",
        "90min",
        "2h",
    ],
    *[
        "0001-01-01",
        "9999-12-31T23:59",
        "2027-02-30",
        "03/04/2027",
        "2027-01-04T06:00+01:00",
        "46391",
        "mon",
        "Total",
        "Job",
        "Time",
        "Due",
    ],
    *[
        "Machine",
        "Setup",
        "From",
        "To",
        "After",
        "Qty",
        "Crew",
        "Route",
        "Oper",
        "Schedule",
        "Workcenter",
        "Family",
        "Step",
    ],
    *("", " ", "\t", "\n", "\r", "\x00", "\x0b", "\u2028", "\ufeff", "9" * 5000),
]
VALUES = [
    *(None, True, 0, -1, 1, 2, 0.5, 1e-320, 1e-9, 1 / 3, 10**9, 10**12, -(10**12), 10**30, 10**400, 1e308),
    *(float("nan"), float("inf"), [], {}, [[]], [[1, 2]], [[0, 10**12]], {"": None}, "\ud800", "x" * 2000, *WORDS),
]
_WORD = re.compile(r"[\w.]+")


def mutated(data, rng):
    if data.startswith(b"PK") and rng.random() < 0.95:
        return _in_archive(data, rng)
    if data.startswith(b"\xd0\xcf"):
        return _in_bytes(data, rng)
    if data.startswith(b"{") and rng.random() < 0.7:
        return _in_json(data, rng)
    if data.startswith(b"PK") or rng.random() < 0.1:
        at = rng.randrange(len(data))
        return data[:at] + rng.randbytes(rng.randrange(3)) + rng.choice([b"", data[at:], data[at + 1 :]])
    text = data.decode()
    for _ in range(rng.choice([1, 1, 1, 2, 4])):
        text = _in_lines(text, rng) if rng.random() < 0.3 else _in_words(text, rng)
    return text.encode(rng.choice(["utf-8"] * 8 + ["utf-16", "cp1252"]), "replace")


def _in_bytes(data, rng):
    data = bytearray(data)
    for at in rng.choices([at for at, byte in enumerate(data) if 0 < byte < 255], k=rng.choice([1, 4, 16])):
        data[at] = rng.choice([0, 255, rng.randrange(256)])
    return bytes(data)


def _in_lines(text, rng):
    lines = text.split("\n")
    line = rng.choice(lines) if rng.random() < 0.4 else lines.pop(rng.randrange(len(lines)))
    if rng.random() < 0.7:
        lines.insert(rng.randint(0, len(lines)), line)
    return "\n".join(lines)


def _in_words(text, rng, pattern=_WORD):
    if not (words := list(pattern.finditer(text))):
        return text
    old, new = rng.choice(words), rng.choice(WORDS) if rng.random() < 0.7 else rng.choice(words)[0]
    if rng.random() < 0.1:
        return text.replace(old[0], new[:50])
    new = rng.choice([new, new, new, old[0] + new, new + old[0], old[0] + new[:4] * 500])
    return text[: old.start()] + new + text[old.end() :]


def _in_json(data, rng):
    root = json.loads(data)
    places = list(_places(root))
    for _ in range(rng.choice([1, 1, 2, 3])):
        (owner, key), (other, other_key) = rng.choices(places, k=2)
        owner[key] = json.loads(json.dumps(rng.choice(VALUES) if rng.random() < 0.8 else other[other_key]))
    if rng.random() < 0.2:
        owner, key = rng.choice(places)
        del owner[key]
    depth = rng.randint(1, 1100)
    return json.dumps(root).replace("[[]]", "[" * depth + "]" * depth).encode()


def _places(value):
    for key in value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ():
        yield value, key
        yield from _places(value[key])


def _in_archive(data, rng):
    result = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(result, "w") as target:
        parts = [name for name in source.namelist() if re.search("sheet|Strings|workbook|xl/styles|content.xml", name)]
        chosen = rng.choice(parts)
        pattern = re.compile(r"(?<=>)[^<>]+(?=<)") if rng.random() < 0.8 else _WORD
        for name in source.namelist():
            part = source.read(name)
            if name == chosen:
                part = _in_bytes(part, rng) if name.endswith(".bin") else _in_words(part.decode(), rng, pattern)
            target.writestr(name, part)
    return result.getvalue()
