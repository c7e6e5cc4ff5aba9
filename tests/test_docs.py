import re
from pathlib import Path

import pytest

from lekin_py import read, solve
from lekin_py.engine.registry import all_methods

DOCS = Path(__file__).parent.parent / "docs"


def example(page, language):
    return re.search(rf"```{language}\n(.*?)```", (DOCS / page).read_text("utf-8"), re.DOTALL)[1]


def test_the_python_example_runs(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    exec(example("commands.md", "python"), {})
    assert len(capsys.readouterr().out.splitlines()) == 4


@pytest.mark.parametrize("page", ["several-objectives.md"])
def test_the_assertions_of_an_example_hold(page):
    exec(example(page, "python"), {})


def test_the_example_file_is_a_shop(tmp_path):
    (tmp_path / "a.json").write_text(example("shop-file.md", "json"))
    assert solve(read(tmp_path / "a.json"), "edd").values["total-setup"] == 30


def test_every_method_is_documented():
    page = (DOCS / "methods.md").read_text("utf-8")
    assert [method.name for method in all_methods() if f"`{method.name}`" not in page] == []
