"""Unexpected errors, closed pipes, and a file that changes during the search."""

import os
import subprocess
import sys

import pytest

from lekin_py import read, write
from lekin_py.engine import solve as solving
from lekin_py.engine.documents import read_document
from lekin_py.workspace import error_log
from tests.support.shops import job_shop

MINE, THEIRS = job_shop([("A", 1), ("B", 2)], [("B", 1)]), job_shop([("A", 7)])
FAULTY = """
import os, sys
from lekin_py.cli import main
from lekin_py.engine import solve as solving
solving.solve = lambda *_, **__: {fault}
{before}
main.main()
"""


@pytest.fixture
def file(tmp_path, monkeypatch):
    monkeypatch.setenv("LEKIN_PY_LOGS", str(tmp_path / "logs"))
    write(path := tmp_path / "shop.lekin.json", MINE)
    return path


def solve_with(file, fault, before=""):
    script = FAULTY.format(fault=fault, before=before)
    return subprocess.run([sys.executable, "-c", script, "solve", file], capture_output=True, text=True)


def test_an_unexpected_error_is_one_line_that_names_the_log(file):
    done = solve_with(file, "1 / 0")
    (line,) = done.stderr.splitlines()
    assert (done.returncode, line.endswith(str(error_log.log_path()))) == (1, True)
    assert "Traceback" in error_log.log_path().read_text()


def test_without_a_console_it_is_logged(file):
    done = solve_with(file, "1 / 0", "sys.stdout = sys.stderr = None")
    assert (done.returncode, done.stderr) == (1, "")
    assert "ZeroDivisionError" in error_log.log_path().read_text()


def test_a_crash_is_logged(file):
    no_core = "" if sys.platform == "win32" else "import resource; resource.setrlimit(resource.RLIMIT_CORE, (0, 0))"
    assert solve_with(file, "os.abort()", no_core).returncode
    assert "Fatal Python error" in error_log.log_path().read_text()


def test_the_log_is_bounded_and_need_not_be_writable(file, monkeypatch):
    for number in range(100):
        error_log.record("line\n" * 20_000 + f"entry {number}")
    assert error_log.log_path().stat().st_size < 1.1 * error_log.MOST_BYTES
    assert error_log.log_path().read_bytes().endswith(b"entry 99\n")
    monkeypatch.setenv("LEKIN_PY_LOGS", str(file / "logs"))
    assert "could not be written" in error_log.record("lost")


@pytest.mark.parametrize("flags", [[], ["--json"]])
def test_a_closed_pipe_is_quiet_and_the_result_is_saved(file, flags):
    reading, writing = os.pipe()
    os.close(reading)
    command = [sys.executable, "-m", "lekin_py", "solve", file, "--method", "spt", "--output", file, *flags]
    said = subprocess.run(command, stdout=writing, stderr=subprocess.PIPE).stderr
    os.close(writing)
    assert (said, error_log.log_path().read_bytes()) == (b"", b"")
    assert read_document(file).schedule is not None


@pytest.mark.parametrize(
    ("name", "beside"), [("shop.lekin.json", "shop-result-1.lekin.json"), ("a.mch", "a-result-1.mch")]
)
def test_a_file_that_changes_during_the_search_is_not_overwritten(lekin, tmp_path, monkeypatch, name, beside):
    write(path := tmp_path / name, MINE, warn=print)
    solve = solving.solve
    monkeypatch.setattr(solving, "solve", lambda *a, **k: write(path, THEIRS, warn=print) or solve(*a, **k))
    status, _, said = lekin("solve", path, "--method", "spt", "--output", path)
    assert (status, beside in said, len(read(path).jobs)) == (1, True, 1)
    result = read_document(tmp_path / beside)
    assert (len(result.shop.jobs), bool(result.schedule or result.log)) == (2, True)


def test_the_early_end_of_a_file_is_not_taken_for_an_interruption(file):
    done = solve_with(file, "__import__('pickle').loads(b'')")
    assert (done.returncode, "EOFError" in done.stderr) == (1, True)
