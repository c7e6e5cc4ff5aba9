"""The method and objectives that a file remembers: what of them can be used here, and what goes back into it.

Files come from other people. So nothing here loads a plug-in, and no file can choose a program or hand a plug-in free
text, which might be a path.
"""

from msgspec.structs import replace

from lekin_py.engine.multi_objective.lexicographic import levels_of
from lekin_py.engine.run.options import Option, OptionValue, normal_name
from lekin_py.engine.run.registry import Group, Method, added_methods, all_methods
from lekin_py.engine.run.settings import DEFAULT_METHOD
from lekin_py.model.errors import InputError
from lekin_py.model.schedule import Optimization


def usable(stored: Optimization) -> tuple[Optimization, list[str]]:
    """What a file remembers, with the default for all that cannot be used here, and a warning for each such thing."""
    warnings: list[str] = []
    chosen = Optimization()
    if stored.objective:
        try:
            levels = levels_of(stored.objective, stored.tolerance)
            chosen = Optimization(objective=[level.objective.name for level in levels], tolerance=stored.tolerance)
        except InputError as error:
            warnings.append(f"The file’s objective is passed over for the usual one: {error}")
    if (method := _method(stored.method)) is None:
        cause = "is not known here, or is a plug-in that is not loaded"
        return chosen, [*warnings, f"The file’s method {stored.method[:60]!r} {cause}, so {DEFAULT_METHOD} is used"]
    known, options = _options(method), dict[str, OptionValue]()
    for written, value in stored.options.items():
        try:
            if (name := normal_name(written)) not in known:
                raise InputError(f"{method.name} takes no option {written[:60]!r} from a file")
            options[name] = known[name].parse(value)
        except InputError as error:
            warnings.append(f"One of the file’s options is passed over: {error}")
    return replace(chosen, method=method.name, options=options), warnings


def after_choice(stored: Optimization, before: Optimization, after: Optimization) -> Optimization:
    """What a file is to remember once the user's choice has gone from `before` to `after`.

    What the user has not touched stays, also where it cannot be used here.
    """
    if (before.objective, before.tolerance) != (after.objective, after.tolerance):
        stored = replace(stored, objective=after.objective, tolerance=after.tolerance)
    if (before.method, before.options) == (after.method, after.options) or (method := _method(after.method)) is None:
        return stored
    known, old = _options(method), stored.options if normal_name(stored.method) == method.name else {}
    options = {name: value for name, value in old.items() if normal_name(name) not in known}
    options |= {name: value for name, value in after.options.items() if name in known}
    return replace(stored, method=method.name, options=options)


def _method(name: str) -> Method | None:
    """The method of that name, if a file may choose it."""
    return next((m for m in all_methods() if m.name == normal_name(name) and m.group is not Group.PROGRAM), None)


def _options(method: Method) -> dict[str, Option]:
    """The options that a file may set, by name."""
    is_built_in = method not in added_methods()
    return {each.name: each for each in method.options if is_built_in or each.kind is not str or each.choices}
