import json
import os
import signal
import subprocess
import sys

import pytest

from lekin_py import write
from tests.support.programs import (
    FAILS,
    GOOD,
    HANGS,
    OMITS,
    SHOP,
    assert_family_ends,
    command_for,
    replying,
    wait_until,
)

posix = pytest.mark.skipif(os.name == "nt", reason="needs signals or sh")


@pytest.fixture
def file(tmp_path):
    write(tmp_path / "shop.lekin.json", SHOP)
    return tmp_path / "shop.lekin.json"


def test_output_is_shown_but_stays_out_of_json(lekin, file, tmp_path):
    command = command_for(tmp_path, "print('hello'); print('there', file=sys.stderr)\n" + replying(GOOD))
    status, out, errors = lekin("solve", file, "--program", command, "--json")
    assert (status, errors, json.loads(out)["method"], json.loads(out)["values"]["makespan"]) == (0, "", "program", 30)
    assert "hello\n  there" in lekin("solve", file, "--program", command)[1]


@posix
def test_a_program_in_another_language_finds_its_helper_on_the_path(lekin, file, tmp_path, monkeypatch):
    for name, text in {"solver": 'echo "got $*"; its-helper', "its-helper": f"echo '{GOOD}' > _user.seq"}.items():
        (tmp_path / name).write_text(f"#!/bin/sh\n{text}\n")
        (tmp_path / name).chmod(0o755)
    monkeypatch.chdir(tmp_path)
    status, out, _ = lekin("solve", file, "--program", "./solver shop.lekin.json")
    assert (status, "got 7 10 shop.lekin.json" in out) == (0, True)


def test_a_failure_quotes_the_last_lines(lekin, file, tmp_path):
    status, out, errors = lekin("solve", file, "--program", command_for(tmp_path, FAILS))
    first, *quoted = errors.splitlines()
    assert (status, out) == (1, "")
    assert first == f"lekin-py: {file}: my program.py failed with exit status 1; its last lines:"
    assert quoted == [*(f"  | line {n}" for n in range(45, 50)), "  | <b>no licence</b>"]


def test_an_omitted_operation_has_the_users_name(lekin, file, tmp_path):
    status, _, errors = lekin("solve", file, "--program", command_for(tmp_path, OMITS))
    assert (status, "Table/bore" in errors, "Job0" in errors) == (1, True, False)


def test_an_overrun_ends_the_program_and_its_children(lekin, file, tmp_path):
    status, _, errors = lekin("solve", file, "--program", command_for(tmp_path, HANGS), "--time-limit", 2)
    assert status == 1
    assert errors.endswith("overran its time limit of 2 s and was ended; its last lines:\n  | thinking\n")
    assert_family_ends(tmp_path)


def test_the_flag_goes_with_no_other_method(lekin, file):
    assert lekin("solve", file, "--program", "x", "--method", "edd")[::2] == (
        2,
        "lekin-py: --program is for the method program, not for edd\n",
    )


@posix
@pytest.mark.parametrize("name", ["SIGINT", "SIGKILL"])
def test_the_program_ends_with_the_command(file, tmp_path, name):
    command = [sys.executable, "-m", "lekin_py", "solve", file, "--program", command_for(tmp_path, HANGS)]
    with subprocess.Popen(command, stderr=subprocess.PIPE) as process:
        wait_until((tmp_path / "family").exists)
        process.send_signal(getattr(signal, name))
        assert (b"was stopped" in process.stderr.read()) == (name == "SIGINT")
    assert_family_ends(tmp_path)
