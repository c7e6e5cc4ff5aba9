import re
from pathlib import Path

import pytest

import lekin_py
from lekin_py import read, solve
from lekin_py.cli.commands import lekin_py as command_line
from lekin_py.engine.run.registry import all_methods

DOCS = Path(__file__).parent.parent / "docs"


def example(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (DOCS / page).read_text("utf-8"), re.DOTALL)[-1]


def test_the_python_example_runs(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    exec(example("python.md", "python"), {})
    assert len(capsys.readouterr().out.splitlines()) == 4


@pytest.mark.parametrize("page", ["exporting.md", "promising.md", "several-objectives.md", "what-ifs.md"])
def test_the_last_example_of_a_page_runs(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    exec(example(page, "python"), {})


def test_the_example_file_is_a_shop(tmp_path):
    (tmp_path / "a.json").write_text(example("shop-file.md", "json"))
    assert solve(read(tmp_path / "a.json"), "edd").values["total-setup"] == 30


def test_every_method_is_documented():
    page = (DOCS / "methods.md").read_text("utf-8")
    assert [method.name for method in all_methods() if f"`{method.name}`" not in page] == []


def test_every_public_name_and_flag_is_documented():
    manual = "".join(page.read_text("utf-8") for page in DOCS.glob("*.md"))
    flags = {flag for command in command_line.commands.values() for each in command.params for flag in each.opts}
    names = [*lekin_py.__all__, *command_line.commands, *(flag for flag in flags if flag.startswith("--"))]
    assert [name for name in names if not re.search(rf"[` ]{name}\b", manual)] == []


@pytest.mark.parametrize("page", [DOCS.parent / "README.md", *sorted(DOCS.glob("*.md"))], ids=lambda page: page.name)
def test_every_link_leads_somewhere(page):
    for target, heading in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        path = page.parent / (target or page.name)
        assert path.exists()
        if heading:
            titles = re.findall(r"(?m)^#+ (.*)", path.read_text("utf-8"))
            assert heading in [re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles]
