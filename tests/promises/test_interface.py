"""A program written against a release keeps working: `interface.txt` may gain lines, and never loses or changes one.

`python -m tests.promises.test_interface` appends the lines that it lacks.
"""

import dataclasses
import inspect
import subprocess
import sys
from pathlib import Path

import click

import lekin_py
from lekin_py.cli.commands import lekin_py as command_line
from lekin_py.engine.result_file import result_record
from lekin_py.engine.run.registry import all_methods
from lekin_py.model.objectives import OBJECTIVES, RESEQUENCED
from tests.support.shops import job_shop

SNAPSHOT = Path(__file__).with_name("interface.txt")
# Programs get these from lekin-py and never make one, so only what they offer is promised.
GIVEN = {
    "Addition",
    "Delay",
    "Explanation",
    "Progress",
    "Result",
    "Run",
    "Staffing",
    "StaffingCase",
    "TimedOperation",
    "TableChange",
    "Update",
    "Waiting",
}
VIEWS = {"Promise", "Search", "Subproblem", "Work"}


def parameters(name, function):
    for place, each in enumerate(p for p in inspect.signature(function).parameters.values() if p.name != "self"):
        how = "by name" if each.kind is each.KEYWORD_ONLY else f"at {place}"
        is_plain = each.default is None or isinstance(each.default, str | int | float | tuple)
        default = "" if each.default is each.empty else f" = {each.default!r}" if is_plain else " = …"
        yield f"{name}({'…' if each.kind is each.POSITIONAL_ONLY else each.name} {how}{default})"


def views():
    seen, shop = {}, job_shop([("A", 1)])

    def as_method(search):
        seen.update(Search=search, Work=search.operations[0])
        return search.operations

    def as_solver(subproblem):
        seen.update(Subproblem=subproblem)
        return subproblem.operations

    lekin_py.solve(shop, lekin_py.method(as_method))
    lekin_py.solve(shop, lekin_py.subproblem_solver(as_solver), time_limit=600)
    return seen | {"Promise": lekin_py.promise(shop, like="J1", quantity=1)}


def python_lines():
    instances = views()
    for name in lekin_py.__all__:
        thing = getattr(lekin_py, name)
        yield name
        if name in VIEWS:
            for member in (member for member in dir(instances[name]) if not member.startswith("_")):
                yield f"{name}.{member}"
                if inspect.isfunction(function := getattr(thing, member, None)):
                    yield from parameters(f"{name}.{member}", function)
        elif name in GIVEN:
            fields = getattr(thing, "__struct_fields__", None) or [field.name for field in dataclasses.fields(thing)]
            yield from (f"{name}.{field}" for field in fields)
        elif inspect.isclass(thing) and issubclass(thing, Exception):
            yield from (f"{name} is a {base.__name__}" for base in thing.__mro__[1:-2])
        else:
            yield from parameters(name, thing)


def command_lines():
    for name, command in command_line.commands.items():
        yield f"lekin-py {name}"
        for place, each in enumerate(p for p in command.params if isinstance(p, click.Argument)):
            yield f"lekin-py {name} argument {place}: {each.name}"
        for each in (p for p in command.params if isinstance(p, click.Option)):
            values = each.type.choices if isinstance(each.type, click.Choice) else ["" if each.is_flag else "VALUE"]
            yield from (f"lekin-py {name} {flag} {value}".strip() for flag in each.opts for value in values)


def present_lines():
    result = result_record(lekin_py.solve(job_shop([("A", 1)]), "edd"))
    return [
        *python_lines(),
        *command_lines(),
        *(f"JSON result {field}" for field in result),
        *(f"objective {name}" for name in (*OBJECTIVES, RESEQUENCED.name)),
        *(f"method {each.name}" for each in all_methods()),
        *(f"method {each.name} option {o.name}: {o.kind.__name__}" for each in all_methods() for o in each.options),
    ]


def promised_lines():
    return SNAPSHOT.read_text("utf-8").splitlines()


def test_all_that_was_promised_is_still_there(compiled):
    assert set(promised_lines()) - set(present_lines()) == set()


def test_nothing_is_public_by_accident(compiled):
    assert set(present_lines()) - set(promised_lines()) == set(), "if it is meant for good, add it to interface.txt"


def test_importing_the_package_loads_no_heavy_library():
    code = "import sys, lekin_py; print(*{'PySide6', 'ortools', 'numba', 'openpyxl'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.strip() == ""


if __name__ == "__main__":
    promised = promised_lines()
    SNAPSHOT.write_text(
        "\n".join([*promised, *(line for line in present_lines() if line not in promised), ""]), "utf-8"
    )
