"""`help()` is enough to use each public name, and each public function checks its arguments."""

import doctest
import inspect
import re
from functools import cached_property

import numpy as np
import pytest

import lekin_py
from lekin_py import Between, Document, InputError
from tests.promises.test_interface import SNAPSHOT
from tests.support.shops import job_shop

PUBLIC = {name: getattr(lekin_py, name) for name in lekin_py.__all__}
MEMBERS = {
    f"{name}.{member}": thing
    for name, owner in PUBLIC.items()
    if inspect.isclass(owner)
    for member, thing in vars(owner).items()
    if not member.startswith("_") and (inspect.isfunction(thing) or isinstance(thing, property | cached_property))
}
DECORATORS = {"rule", "method", "subproblem_solver"}
FUNCTIONS = [name for name, thing in PUBLIC.items() if inspect.isfunction(thing) and name not in DECORATORS]


def entries(thing, heading):
    section = re.search(rf"^{heading}:\n((?: .*\n?)+)", inspect.cleandoc(thing.__doc__), re.MULTILINE)
    return re.findall(r"^    (\w+): \S", section[1], re.MULTILINE) if section else []


@pytest.mark.parametrize("name", PUBLIC | MEMBERS)
def test_each_parameter_field_and_result_is_explained(name):
    thing = (PUBLIC | MEMBERS)[name]
    assert thing.__doc__.partition("\n")[0].endswith(".")
    if inspect.isfunction(thing):
        signature = inspect.signature(thing)
        assert entries(thing, "Args") == [each for each in signature.parameters if each != "self"]
        assert signature.return_annotation is None or "Returns:" in thing.__doc__
        assert name in MEMBERS or entries(thing, "Raises")
    elif inspect.isclass(thing):
        # The snapshot also has the attributes that only an instance shows.
        promised = re.findall(rf"^{name}[.(](\w+)", SNAPSHOT.read_text("utf-8"), re.MULTILINE)
        fields = {*promised, *getattr(thing, "__struct_fields__", ())}
        assert set(entries(thing, "Attributes")) == {each for each in fields if f"{name}.{each}" not in MEMBERS}


@pytest.mark.parametrize("name", [name for name, thing in PUBLIC.items() if ">>>" in thing.__doc__])
def test_the_example_works(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    example = doctest.DocTestParser().get_doctest(PUBLIC[name].__doc__, {"lekin_py": lekin_py, **PUBLIC}, name, None, 0)
    assert doctest.DocTestRunner().run(example).failed == 0


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_wrong_argument_is_refused_by_name(name):
    shop = job_shop([("A", 1)])
    fitting = {"shop": shop, "content": shop, "schedule": lekin_py.solve(shop, "edd")}
    fitting |= dict.fromkeys(["length", "earliest", "done_by", "quantity", "until"], 1)
    fitting |= {"reports": {}}
    parameters = inspect.signature(PUBLIC[name]).parameters
    needed = {
        each: fitting.get(each, "x") for each in parameters if parameters[each].default is inspect.Parameter.empty
    }
    for parameter in parameters:
        with pytest.raises(InputError, match=rf"^{name}\(…\), {parameter}: .+ is needed, not an? object"):
            PUBLIC[name](**needed | {parameter: object()})


@pytest.mark.parametrize("argument", ["seed", "time_limit", "method"])
def test_none_is_refused_where_it_could_mean_two_things(argument):
    with pytest.raises(InputError, match=f"{argument}: .* not None"):
        lekin_py.solve(job_shop([("A", 1)]), **{argument: None})


def test_arguments_may_come_from_numpy(tmp_path):
    shop = job_shop([("A", 3)], [("A", 1)])
    settings = {"time_limit": np.float32(5), "threads": np.int64(1), "seed": 3.0, "tolerance": np.array([0])}
    result = lekin_py.solve(shop, np.str_("spt"), np.array(["total-completion"]), options=None, **settings)
    assert result.value == 5
    assert lekin_py.solve(shop, "edd", start=result, at=np.int64(1)).schedule.now == 1
    assert lekin_py.solve(shop, "spt", options={"non-delay": np.float64(1)}).value == 4
    assert Between(np.int64(0), np.inf) == Between(0, float("inf"))


def test_a_result_stands_for_its_schedule(tmp_path):
    shop = job_shop([("A", 3)])
    result = lekin_py.solve(shop, "edd")
    assert Document(shop, result, [result]) == Document(shop, result.schedule, [result.schedule])
    lekin_py.export_schedule(tmp_path / "plan.csv", shop, result)
    assert len((tmp_path / "plan.csv").read_text().splitlines()) == 2
