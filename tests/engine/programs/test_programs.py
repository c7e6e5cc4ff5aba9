import json
import os
import sys
import threading
from pathlib import Path

import pytest
from msgspec.structs import replace

from lekin_py import Job, Operation, Report, Shop, solve
from lekin_py.engine.programs.command import invocation_of, quoted, split_command
from lekin_py.engine.runtime.processes.output import MOST_BYTES
from lekin_py.model.errors import InputError, MethodError
from tests.support.programs import (
    EXAMPLE,
    FAMILY,
    GOOD,
    HANGS,
    SHOP,
    assert_family_ends,
    command_for,
    replying,
    wait_until,
)
from tests.support.shops import center, job_shop, sample, spans

TELLS = """import json
files = {name: Path(name).read_bytes().decode() for name in os.listdir()}
seen = {"arguments": sys.argv[1:], "path": os.environ["PATH"], "folder": os.getcwd(), "input": sys.stdin.read()}
print(json.dumps(files | seen))
"""
MACHINES = [
    "Flexible:",
    "Workcenter:         Wkc000",
    "  Setup:            A;B;7 B;A;3",
    "  Machine:            Wkc000.000",
    "    Release:            0",
    "    Status:             A",
    "  Machine:            Wkc000.001",
    "    Release:            4",
    "    Status:             B",
    "Workcenter:         Wkc001",
    "  Setup:            ",
    "  Machine:            Wkc001.000",
    "    Release:            0",
    "    Status:             A",
]
JOBS = """Shop:               Job
Job:                Job000
  Release:            6
  Due:                48
  Weight:             3
  Oper:               Wkc000;19;B
  Oper:               Wkc001;5;A
Job:                Job001
  Release:            0
  Due:                10
  Weight:             1
  Oper:               Wkc001;2;A
  Oper:               Wkc000;4;A
"""


@pytest.fixture
def run(tmp_path):
    def call(source, objective="makespan", shop=SHOP, own="", regular=False, **settings):
        options = {"command": f"{command_for(tmp_path, source)} {own}", "regular-files": regular}
        return solve(shop, "program", objective, options=options, **settings)

    return call


def test_a_program_is_given_what_the_protocol_says(run, tmp_path):
    result = run(TELLS + replying(GOOD), "weighted-tardiness", own='--fast "two words" $HOME', time_limit=7.5)
    seen = json.loads(result.details["output"])
    assert seen["_user.mch"] == "".join(line + os.linesep for line in MACHINES)
    assert seen["_user.job"] == JOBS.replace("\n", os.linesep)
    assert seen["arguments"] == ["7", "7", "--fast", "two words", "$HOME"]
    assert seen["path"].split(os.pathsep)[0] == str(tmp_path)
    assert (len(seen), seen["input"], Path(seen["folder"]).exists()) == (6, "", False)


NUMBERED = "makespan max-tardiness late-jobs total-completion total-tardiness weighted-completion"


@pytest.mark.parametrize(("number", "objective"), list(enumerate(NUMBERED.split(), 1)))
def test_objectives_have_numbers_and_only_weighted_ones_have_weights(run, number, objective):
    seen = json.loads(run(TELLS + replying(GOOD), objective).details["output"])
    assert seen["arguments"][0] == str(number)
    assert ("Weight:             3" in seen["_user.job"]) == (number == 6)


def test_the_best_of_several_schedules_is_kept_with_its_holds(run):
    slow, held = GOOD.replace("Oper: Job0", "Oper: Job0;50", 1), GOOD.replace("Oper: Job1", "Oper: Job001;9", 1)
    result = run(replying(slow + held + slow))
    assert (result.values["makespan"], spans(result)["Chair/cut"]) == (30, (9, 13))


@pytest.mark.parametrize("machine", ["Wkc000", "Wkc000.000", "Wkc000;Wkc000.000", "x0;y0"])
def test_an_ordinary_shop_lists_its_machines_and_needs_no_lekin_names(run, machine):
    shop = job_shop([("a;b", 3)], [("a;b", 2)])
    result = run(TELLS + replying(f"Schedule:\nMachine: {machine}\nOper: J1\nOper: 0\n"), "late-jobs", shop)
    assert spans(result) == {"J2/1": (0, 2), "J1/1": (2, 5)}
    assert json.loads(result.details["output"])["_user.mch"].split()[:6] == [
        *("Ordinary:", "Workcenter:", "Wkc000", "Setup:", "Machine:", "Wkc000.000")
    ]
    assert "due at 0 (J1, J2)" in result.notes[0]


def test_regular_files_have_the_shops_own_names(run):
    reply = "Schedule: a\nMachine: Saw;Big saw\nOper: Chair\nOper: table\nMachine: Drill\nOper: Chair\nOper: Table\n"
    result = run(TELLS + replying(reply), regular=True)
    assert "Oper:               Saw;19;B\r\n" in json.loads(result.details["output"])["_user.job"]
    assert result.values["makespan"] == 37


@pytest.mark.parametrize(
    ("source", "complaint"),
    [
        ("print('hm')", r"ended without writing _user.seq; its last lines:\n  \| hm$"),
        (replying(GOOD) + "sys.exit(3)", "failed with exit status 3$"),
        (replying(""), "reply: _user.seq: the file is empty"),
        (replying(GOOD + "Oper: Job7"), "_user.seq, line 9: there is no job number 7"),
        (replying(GOOD + "Oper: Job0"), "'Table' is listed too often at 'Drill'"),
        (replying(GOOD + "Opr: Job0"), "there is no keyword 'Opr'"),
        (replying(GOOD.replace("W0.1", "W0.2")), "no machine in 'Saw' with the number 2"),
        (replying(GOOD.replace("W0.1", "W0")), "'Saw' has several machines"),
        (replying("Schedule:\nMachine: 0.0\nOper: 1\nOper: 0\nMachine: 1\nOper: 0\nOper: 1"), "Table/cut"),
    ],
)
def test_a_bad_program_is_reported(run, source, complaint):
    with pytest.raises(MethodError, match=complaint):
        run(source)


def test_a_program_is_told_only_of_the_work_that_is_left(run):
    route = [Operation("A", 3, progress=Report("A", 0, left=2)), Operation("B", 4)]
    shop = Shop(
        [center("A"), center("B")], [Job("J1", route), Job("J2", [Operation("A", 9, progress=Report(left=1))])], now=5
    )
    reply = "Schedule: s\nMachine: Wkc000\nOper: Job001\nMachine: Wkc001\nOper: Job000\n"
    result = run(f"print(Path('_user.job').read_text())\nPath('_user.seq').write_text({reply!r})", shop=shop)
    assert spans(result) == {"J1/1": (0, 7), "J2/1": (7, 8), "J1/2": (7, 11)}
    told = [line.split()[1] for line in result.details["output"].splitlines() if "Release" in line or "Oper" in line]
    assert told == ["7", "Wkc001;4;A", "0", "Wkc000;1;A"]


def test_what_the_protocol_cannot_say_is_refused_before_the_program_runs(run, tmp_path):
    plan = solve(SHOP, "edd")
    first = plan.schedule.machines[0]
    locked = replace(first, steps=[replace(step, locked=True) for step in first.steps])
    waits = Shop([center("A")], [Job("J1", [Operation("A", 3, wait=2)], part="40100", customer="Works")])
    for complaint, how in {
        "no number for total-setup": {"objective": "total-setup"},
        "cannot hold crews": {"shop": sample("crews")},
        "cannot hold names with a semicolon": {"shop": job_shop([("a;b", 3)]), "regular": True},
        r"cannot hold waits after operations \(operation 'J1/1'\)$": {"shop": waits},
        "cannot keep the locks": {"start": replace(plan.schedule, machines=[locked, *plan.schedule.machines[1:]])},
    }.items():
        with pytest.raises(MethodError, match=complaint):
            run("(HERE / 'ran').touch()", **how)
    assert not (tmp_path / "ran").exists()


def test_children_do_not_outlive_a_program_that_succeeds(run, tmp_path):
    assert run(FAMILY + replying(GOOD)).values["makespan"] == 30
    assert_family_ends(tmp_path)


def test_stop_ends_the_program(run, tmp_path):
    stop = threading.Event()
    threading.Thread(target=lambda: (wait_until((tmp_path / "family").exists), stop.set())).start()
    with pytest.raises(MethodError, match="was stopped"):
        run(HANGS, stop=stop, time_limit=50)
    assert_family_ends(tmp_path)


def test_only_the_end_of_a_flood_is_kept(run):
    flood = "for _ in range(300): os.write(1, b'\\xff' * 99999)\nprint('\\n10 %\\r\\x1b[1mdone')\n"
    output = run(flood + replying(GOOD)).details["output"]
    assert len(output) <= MOST_BYTES + 2
    assert output.endswith("\ndone")


@pytest.mark.parametrize("name", ["single-machine", "flexible-flow-shop", "job-shop"])
def test_the_example_schedules_the_samples(name):
    result = solve(sample(name), "program", "makespan", options={"command": str(EXAMPLE)})
    its_own = [int(line.split()[-1]) for line in result.details["output"].splitlines()[1:]]
    assert result.values["makespan"] == min(its_own)


def test_windows_commands_keep_their_backslashes():
    command = r'"C:\Program Files\Java\java.exe" -jar \\server\bob' + "'s" + r'\my.jar "D:\a b\" #1'
    words = [r"C:\Program Files\Java\java.exe", "-jar", r"\\server\bob's\my.jar", "D:\\a b\\", "#1"]
    assert split_command(command, windows=True) == words


@pytest.mark.parametrize(
    ("command", "start", "own"),
    [
        ("python -X utf8 -u my.py data.txt", "python -X utf8 -u /my.py", "data.txt"),
        ("python -m tool.sh data.txt", "python -m tool.sh", "data.txt"),
        ("java -Xmx1g -jar my.jar -v", "java -Xmx1g -jar /my.jar", "-v"),
        ("java -cp my.jar Main data.txt", "java -cp /my.jar Main", "data.txt"),
        ("solver data.txt", "solver", "data.txt"),
        ("solver my.py 5", "solver /my.py", "5"),
    ],
)
def test_the_two_arguments_follow_the_script(tmp_path, monkeypatch, command, start, own):
    executable, *words = start.split()
    file = tmp_path / (executable + ".exe" * (os.name == "nt"))
    for each in (file, "my.py", "my.jar", "data.txt"):
        (tmp_path / each).touch(0o755)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", str(tmp_path))
    invocation = invocation_of(command)
    assert Path(invocation.start[0]) == file
    assert list(invocation.start[1:]) == [str(tmp_path / w[1:]) if w.startswith("/") else w for w in words]
    assert invocation.arguments == (own,)


@pytest.mark.parametrize(
    ("command", "complaint"),
    [
        (" ", "command is missing"),
        ('"open', "no closing quotation"),
        ("no-such-solver -v", "no-such-solver: there is no such program"),
        (f"{quoted(sys.executable)} gone.py", "gone.py: there is no such script"),
    ],
)
def test_a_wrong_command_is_bad_input(command, complaint):
    with pytest.raises(InputError, match=complaint):
        solve(SHOP, "program", options={"command": command})
