"""Checking an experiment, and listing its runs."""

import hashlib
from collections.abc import Mapping, Sequence
from importlib.metadata import version

import msgspec

from lekin_py.engine.experiments.runs import Assignment
from lekin_py.engine.options import OptionValue, parse_options
from lekin_py.engine.programs.command import invocation_of
from lekin_py.engine.programs.method import PROGRAM
from lekin_py.engine.registry import Group, Method, method_named
from lekin_py.engine.settings import settings_of
from lekin_py.engine.solving import check_shop
from lekin_py.formats.disk import read_bytes
from lekin_py.model.errors import InputError
from lekin_py.model.objectives import default_objective, objective_named
from lekin_py.model.shop import Shop

MOST_SEEDS = 10_000


def plan(
    shops: Mapping[str, Shop],
    methods: Sequence[str],
    objective: str | None,
    seeds: int,
    time_limit: float,
    threads: int,
    options: Mapping[str, Mapping[str, object]],
) -> list[Assignment]:
    chosen = {each.name: each for each in map(method_named, methods)}
    if not shops or not chosen:
        raise InputError("a comparison needs at least one shop and one method")
    if not isinstance(seeds, int) or not 1 <= seeds <= MOST_SEEDS:
        raise InputError(f"the number of seeds must be from 1 to {MOST_SEEDS:,}, not {seeds}")
    if objective is not None and "," in objective:
        raise InputError(f"a comparison is about one objective, not {objective}")
    all_settings = [settings_of(float(time_limit), threads, seed) for seed in range(seeds)]
    parsed = _options_by_method(chosen, options)
    release = version("lekin-py")
    codes = {name: _digest((release, name, parsed[name], _code(each, parsed[name]))) for name, each in chosen.items()}
    assignments = []
    for file, shop in shops.items():
        check_shop(shop)
        goal = (default_objective(shop) if objective is None else objective_named(objective)).name
        content = _digest(msgspec.msgpack.encode(shop))
        assignments += [
            Assignment(file, shop, name, goal, parsed[name], settings, _digest((file, content, goal, code, settings)))
            for settings in all_settings
            for name, code in codes.items()
        ]
    return assignments


def _options_by_method(
    chosen: Mapping[str, Method], options: Mapping[str, Mapping[str, object]]
) -> dict[str, dict[str, OptionValue]]:
    parsed: dict[str, dict[str, OptionValue]] = {name: {} for name in chosen}
    for written, given in options.items():
        method = method_named(written)
        if method.name not in chosen:
            raise InputError(f"there is an option for {method.name}, which is not among the methods compared")
        parsed[method.name] |= parse_options(method.name, method.options, given)
    return {name: dict(sorted(values.items())) for name, values in parsed.items()}


def _code(method: Method, options: Mapping[str, object]) -> object:
    """What changes when a plug-in or a program is edited."""
    if method.group is not Group.PROGRAM:
        return getattr(method.function, "fingerprint", None)
    arguments = options if method.name == PROGRAM else getattr(method.function, "keywords", {})
    invocation = invocation_of(str(arguments.get("command", "")))
    return invocation, dict(arguments), _digest(read_bytes(invocation.program))


def _digest(facts: object) -> str:
    """It begins with a letter, so that no spreadsheet takes it for a number."""
    return "r" + hashlib.sha256(facts if isinstance(facts, bytes) else repr(facts).encode()).hexdigest()[:16]
