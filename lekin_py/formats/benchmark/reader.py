"""Reading a benchmark file: which of its shops is wanted, and which layout that has."""

from collections.abc import Callable
from functools import partial
from itertools import takewhile
from pathlib import Path

from lekin_py.formats.benchmark import instances, routes, taillard, weighted_tardiness
from lekin_py.formats.benchmark.instances import Instance, size_text
from lekin_py.formats.benchmark.numbers import Line, Row, lines_of, rows_of
from lekin_py.formats.disk.contents import Warn, read_text
from lekin_py.model.errors import InputError
from lekin_py.model.schedule import Document
from lekin_py.model.shop.limits import MOST_WARNINGS
from lekin_py.model.shop.shop import Shop

SUFFIXES = tuple(routes.PARSERS)
_NO_SHOP = "this is not a shop file, a spreadsheet, a LEKIN file or a benchmark file of a known layout"
_Shops = list[tuple[Instance, Callable[[str], Shop]]]
"""Each shop of a file, with the function that reads it and gives it a name."""


def read_benchmark(path: Path, warn: Warn, instance: str | int | None = None) -> Document:
    """The shop in a benchmark file. Where it holds several, `instance` is the name or the number of one."""
    lines = lines_of(read_text(path))

    def tell(message: str) -> None:
        warn(_placed(path, message))

    try:
        shops = _shops(path, lines, tell)
    except InputError as error:
        raise InputError(_placed(path, str(error))) from None
    index = instances.chosen(path, [each for each, _ in shops], instance)
    found, parse = shops[index]
    try:
        return Document(parse(path.stem if len(shops) == 1 else found.name or f"{path.stem} {index + 1}"))
    except InputError as error:
        raise InputError(_placed(path, str(error))) from None


def _placed(path: Path, message: str) -> str:
    return f"{path}{',' if message.startswith('line ') else ':'} {message}"


def _shops(path: Path, lines: list[Line], warn: Warn) -> _Shops:
    suffix = path.suffix.lower()
    preface, collection = instances.split(lines)
    if collection:
        if stray := next((line for line in preface if line.text.replace(" ", "").isdigit()), None):
            warn(f"line {stray.number}: the numbers before the first instance were passed over")
        return [(each, partial(_shop_in_lines, own, suffix, warn)) for each, own in collection]
    titles = list(takewhile(lambda line: line.is_heading, lines))
    body = lines[len(titles) :]
    if taillard.has_headings(body):
        return [(Instance("", ""), partial(_shop_in_lines, body, suffix, warn))]
    if not body or (suffix not in SUFFIXES and 2 * sum(line.is_heading for line in body) >= len(body)):
        raise InputError(_NO_SHOP)
    rows = rows_of(body)
    for title in titles[:MOST_WARNINGS]:
        warn(f"line {title.number}: passed over as a title")
    single_machines = [] if suffix in SUFFIXES else _weighted_tardiness_shops(rows, path.stem, warn)
    return single_machines or [(Instance("", ""), partial(_shop_in_rows, rows, suffix, warn))]


def _weighted_tardiness_shops(rows: list[Row], stem: str, warn: Warn) -> _Shops:
    count = named = weighted_tardiness.job_count_in_name(stem)
    shops = weighted_tardiness.split(rows, count) if count else []
    if not shops and (count := weighted_tardiness.job_count_in_numbers(rows)):
        shops = weighted_tardiness.split(rows, count)
        warn(f"it was read as the times, weights and due dates of {count} jobs on one machine, as in the OR-Library")
    if not shops and named and len(rows[0].numbers) > 3:
        raise InputError(f"its numbers do not make whole instances of {named} times, weights and due dates each")
    return [(Instance("", size_text(count, 1)), partial(weighted_tardiness.parse, own)) for own in shops]


def _shop_in_lines(lines: list[Line], suffix: str, warn: Warn, name: str) -> Shop:
    if not lines:
        raise InputError(f"instance {name!r} has no numbers")
    if taillard.has_headings(lines):
        return taillard.parse_with_headings(lines, name, suffix == ".jsp", warn)
    return _shop_in_rows(rows_of(lines), suffix, warn, name)


def _shop_in_rows(rows: list[Row], suffix: str, warn: Warn, name: str) -> Shop:
    """Without a known extension each layout is tried, and just one must fit."""
    shops, faults = {}, {}
    for kind in [suffix] if suffix in SUFFIXES else SUFFIXES:
        try:
            shops[kind] = routes.PARSERS[kind](rows, name)
        except InputError as error:
            faults[kind] = error
    if len(shops) == 1 or (".jsp" in shops and _is_classic_job_shop(shops[".jsp"])):
        return next(iter(shops.values()))
    if shops:
        raise InputError(f"it can be read as {' and as '.join(shops)}; give it the right one of these extensions")
    if ".jsp" in faults and (shop := taillard.parse_without_headings(rows, name, suffix == ".jsp", warn)):
        return shop
    if suffix in faults:
        raise faults[suffix]
    if likeliest := routes.likeliest_layout(rows):
        raise InputError(f"{faults[likeliest]} (it was taken for a {likeliest} benchmark)")
    raise InputError(_NO_SHOP)


def _is_classic_job_shop(shop: Shop) -> bool:
    machines = sorted(center.id for center in shop.workcenters)
    return all(sorted(operation.workcenter for operation in job.operations) == machines for job in shop.jobs)
