"""Real external programs for the tests, good and bad."""

import sys
import time
from pathlib import Path

import psutil

from lekin_py import Job, Machine, Operation, Shop, Workcenter
from lekin_py.engine.programs.command import quoted
from lekin_py.shipped import RESOURCES

EXAMPLE = RESOURCES / "programs" / "earliest_start.py"
SHOP = Shop(
    [
        Workcenter("Saw", [Machine("Big saw", family="A"), Machine("Small saw", available=4, family="B")],
                   {"B": {"A": 3}, "A": {"B": 7}}),
        Workcenter("Drill", [Machine("Drill")]),
    ],
    [
        Job("Table", [Operation("Saw", 19, "cut", family="B"), Operation("Drill", 5, "bore")], 6, 48, 3),
        Job("Chair", [Operation("Drill", 2, "bore"), Operation("Saw", 4, "cut")], due=10),
    ],
)  # fmt: skip
GOOD = "Schedule: a\nMachine: W0.0\nOper: Job1\nMachine: W0.1\nOper: Job0\nMachine: W1.0\nOper: Job1\nOper: Job0\n"
"""Its makespan is 30."""
_HEAD = "import os, subprocess, sys, time\nfrom pathlib import Path\nHERE = Path(__file__).parent\n"
FAMILY = """
sleep = [sys.executable, "-c", "import time; time.sleep(60)"]
child = subprocess.Popen(sleep)
detach = "import subprocess, sys; print(subprocess.Popen(sys.argv[1:], start_new_session=True, stdout=2).pid)"
orphan = subprocess.run([sys.executable, "-c", detach, *sleep], stdout=subprocess.PIPE, text=True).stdout
print("thinking")
(HERE / "folder").write_text(os.getcwd())
(HERE / "draft").write_text(f"{os.getpid()} {child.pid} {orphan}")
(HERE / "draft").replace(HERE / "family")
"""
"""Starts a child, and a grandchild that leaves both its tree and its session."""
HANGS = FAMILY + "time.sleep(60)"
FAILS = "for n in range(50): print('line', n)\nsys.exit('<b>no licence</b>')"


def replying(text):
    return f"Path('_user.seq').write_text({text!r})\n"


OMITS = replying(GOOD.removesuffix("Oper: Job0\n"))


def command_for(folder, source, name="my program.py"):
    (folder / name).write_text(_HEAD + source)
    return f"{quoted(sys.executable)} {quoted(str(folder / name))}"


def wait_until(condition):
    for _ in range(1000):
        if condition():
            return
        time.sleep(0.02)
    raise AssertionError("it never happened")


def is_gone(process_id):
    try:
        return psutil.Process(process_id).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def assert_family_ends(folder):
    members = [int(word) for word in (folder / "family").read_text().split()]
    assert len(members) == 3
    wait_until(lambda: all(map(is_gone, members)) and not Path((folder / "folder").read_text()).exists())
