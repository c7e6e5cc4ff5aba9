"""Checking an experiment, and listing its runs."""

import hashlib
from collections.abc import Mapping, Sequence
from importlib.metadata import version
from itertools import product

import msgspec

from lekin_py.engine.experiments.runs import Assignment
from lekin_py.engine.plugins.adapting import fingerprint_of
from lekin_py.engine.programs.command import invocation_of
from lekin_py.engine.programs.method import PROGRAM
from lekin_py.engine.run.options import OptionValue, parse_options
from lekin_py.engine.run.registry import Group, Method, method_named
from lekin_py.engine.run.settings import settings_of
from lekin_py.formats.disk.contents import read_bytes
from lekin_py.model.errors import InputError
from lekin_py.model.objectives import default_objective, objective_named
from lekin_py.model.shop.shop import Shop

MOST_SEEDS = 10_000


def plan(
    shops: Mapping[str, Shop],
    methods: Sequence[str],
    objective: str | None,
    seeds: int | Sequence[int],
    time_limit: float,
    threads: int,
    options: Mapping[str, Mapping[str, object]],
) -> list[Assignment]:
    """Check an experiment, and list its runs: shop by shop, then seed by seed."""
    chosen = _contenders(methods, options)
    if not shops or not chosen:
        raise InputError("a comparison needs at least one shop and one method")
    numbers = range(seeds) if isinstance(seeds, int) else seeds
    if not 1 <= len(numbers) <= MOST_SEEDS:
        raise InputError(f"the number of seeds must be from 1 to {MOST_SEEDS:,}, not {seeds}")
    if objective is not None and "," in objective:
        raise InputError(f"a comparison is about one objective, not {objective}")
    all_settings = [settings_of(float(time_limit), threads, seed) for seed in dict.fromkeys(numbers)]
    release = version("lekin-py")
    codes = {label: _digest((release, label, given, _code(method, given))) for label, (method, given) in chosen.items()}
    assignments = []
    for file, shop in shops.items():
        goal = (default_objective(shop) if objective is None else objective_named(objective)).against(None).name
        content = _digest(msgspec.msgpack.encode(shop))
        for settings, (label, (method, given)) in product(all_settings, chosen.items()):
            fingerprint = _digest((file, content, goal, codes[label], settings))
            assignments.append(Assignment(file, shop, method.name, label, goal, given, settings, fingerprint))
    return assignments


def _contenders(
    written: Sequence[str], options: Mapping[str, Mapping[str, object]]
) -> dict[str, tuple[Method, dict[str, OptionValue]]]:
    """The methods with their options, by label. `atcs:k1=2` has its own, so that it can be compared with `atcs`."""
    shared: dict[str, dict[str, object]] = {}
    for name, given in options.items():
        shared.setdefault(method_named(name).name, {}).update(given)
    chosen = {}
    for entry in written:
        name, *own = (part.strip() for part in entry.split(":"))
        method = method_named(name)
        if wrong := [part for part in own if "=" not in part]:
            raise InputError(f"after the colon in {entry!r} comes OPTION=VALUE, not {wrong[0]!r}")
        if (label := ":".join([method.name, *own])) in chosen:
            raise InputError(f"{label} is listed twice; to vary an option, write {method.name}:OPTION=VALUE for each")
        values = parse_options(method.name, method.options, shared.get(method.name, {}))
        values |= parse_options(method.name, method.options, dict(part.split("=", 1) for part in own))
        chosen[label] = method, dict(sorted(values.items()))
    if unused := shared.keys() - {method.name for method, _ in chosen.values()}:
        raise InputError(f"there is an option for {min(unused)}, which is not among the methods compared")
    return chosen


def _code(method: Method, options: Mapping[str, object]) -> object:
    """What changes when a plug-in or a program is edited."""
    if method.group is not Group.PROGRAM:
        return fingerprint_of(method.function)
    arguments = options if method.name == PROGRAM else getattr(method.function, "keywords", {})
    invocation = invocation_of(str(arguments.get("command", "")))
    return invocation, dict(arguments), _digest(read_bytes(invocation.program))


def _digest(facts: object) -> str:
    """A short hash of some facts. It begins with a letter, so that no spreadsheet takes it for a number."""
    return "r" + hashlib.sha256(facts if isinstance(facts, bytes) else repr(facts).encode()).hexdigest()[:16]
