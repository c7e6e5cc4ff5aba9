"""What run.py decides to install."""

import runpy
import shutil
from pathlib import Path

import pytest

from lekin_py.gui import platform

ROOT = Path(__file__).parent.parent


@pytest.fixture
def script(tmp_path):
    """Its functions, with the commands that it would run recorded."""
    shutil.copy(ROOT / "run.py", tmp_path)
    (tmp_path / "pyproject.toml").write_text("first")
    names = runpy.run_path(str(tmp_path / "run.py"))["install_project"].__globals__
    names["commands"] = []

    def record(*command):
        names["commands"].append(" ".join(map(str, command)))
        names["PYTHON"].parent.mkdir(parents=True, exist_ok=True)
        names["PYTHON"].touch()
        return True

    names["succeeds"] = record
    return names


def test_it_installs_again_only_when_the_project_file_changes_or_tests_need_more(script, tmp_path, capsys):
    def installs(for_tests):
        script["commands"].clear()
        script["install_project"](for_tests)
        return [command.rpartition(tmp_path.name)[2] for command in script["commands"] if " pip " in command]

    assert [installs(False), installs(False), installs(True), installs(False), installs(True)] == [
        [""],
        [],
        ["[dev]"],
        [],
        [],
    ]
    (tmp_path / "pyproject.toml").write_text("second")
    assert installs(False) == ["[dev]"]
    assert capsys.readouterr().out == ""


def test_missing_libraries_are_named_with_the_exact_command(monkeypatch):
    monkeypatch.setattr(shutil, "which", lambda name: name == "apt-get")
    assert platform.advice(["libxcb-icccm.so.4", "libdbus-1.so.3"]).endswith(
        "sudo apt-get install -y libxcb-icccm4 libdbus-1-3"
    )
