"""The method and objectives for a run: those of the flags, and else those that the file remembers."""

import shlex
from pathlib import Path

from msgspec.structs import replace

from lekin_py.cli import terminal
from lekin_py.engine.run.options import normal_name
from lekin_py.engine.run.registry import method_named
from lekin_py.engine.run.settings import DEFAULT_METHOD
from lekin_py.model.schedule import AS_USUAL, Optimization
from lekin_py.model.text.formatting import number_text
from lekin_py.workspace.solver.remembered import usable


def with_remembered(
    file: Path, stored: Optimization, flagged: Optimization, has_method: bool, has_tolerance: bool
) -> Optimization:
    """What the flags ask for, completed from the file. A line tells what was taken from it.

    A method's options go only with that method, and tolerances only with their ranking.
    """
    if has_method and normal_name(stored.method) != normal_name(flagged.method):
        stored = Optimization(objective=stored.objective, tolerance=stored.tolerance)
    if flagged.objective:
        stored = Optimization(stored.method, options=stored.options)
    if stored == AS_USUAL:
        return flagged
    if has_method:
        method_named(flagged.method)  # loads it if it is an installed plug-in, which is the user's own wish
    taken, warnings = usable(stored)
    for warning in warnings:
        terminal.warn(f"{file}: {warning[0].lower()}{warning[1:]}")
    method = flagged.method if has_method else taken.method
    if len(flagged.objective or taken.objective or ()) > 1 and not method_named(method).takes_limits:
        if not has_method:
            method, taken = DEFAULT_METHOD, replace(taken, method=DEFAULT_METHOD, options={})
        elif taken.objective:
            taken = replace(taken, objective=taken.objective[:1], tolerance=0)
    overridden = set(map(normal_name, flagged.options))
    taken = Optimization(
        DEFAULT_METHOD if has_method else method,
        taken.objective,
        0 if has_tolerance else taken.tolerance,
        {name: value for name, value in taken.options.items() if name not in overridden},
    )
    if flags := _as_flags(taken):
        terminal.say(f"as {file} remembers: {' '.join(flags)}")
    tolerance = flagged.tolerance if has_tolerance else taken.tolerance
    return Optimization(method, flagged.objective or taken.objective, tolerance, {**taken.options, **flagged.options})


def _as_flags(chosen: Optimization) -> list[str]:
    tolerances = [chosen.tolerance] if isinstance(chosen.tolerance, int | float) else chosen.tolerance
    flags = [f"--method {chosen.method}"] if chosen.method != DEFAULT_METHOD else []
    flags += [f"--objective {shlex.quote(','.join(chosen.objective))}"] if chosen.objective else []
    flags += [f"--tolerance {','.join(map(number_text, tolerances))}"] if any(tolerances) else []
    return flags + [f"--option {name}={value}" for name, value in chosen.options.items()]
