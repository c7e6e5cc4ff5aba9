import json
import os
import signal
import subprocess
import sys
from xml.etree import ElementTree

import pytest

from lekin_py import Job, Operation, Shop, read_document, write
from lekin_py.model.objectives import OBJECTIVES
from tests.support.lekin_files import write_workspace
from tests.support.shops import center, random_job_shop, sample_path

JOB_SHOP = sample_path("job-shop")
NO_DISPLAY = {name: value for name, value in os.environ.items() if "DISPLAY" not in name and name != "QT_QPA_PLATFORM"}


def process(*arguments):
    command = [sys.executable, "-m", "lekin_py", *map(str, arguments)]
    return subprocess.run(command, env=NO_DISPLAY, capture_output=True, text=True, timeout=300)


def test_solve_prints_one_json_value_and_nothing_else():
    done = process("solve", JOB_SHOP, "--method", "cp-sat", "--objective", "makespan", "--time-limit", 60, "--json")
    result = json.loads(done.stdout)
    assert (done.returncode, done.stderr) == (0, "")
    assert (result["method"], result["objective"], result["status"]) == ("cp-sat", ["makespan"], "optimal")
    assert result["bound"] == result["values"]["makespan"] == max(row["end"] for row in result["operations"])
    assert list(result["values"]) == list(OBJECTIVES)
    assert result["operations"][0].keys() >= {"job", "operation", "machine", "worker", "start", "setup", "end"}


@pytest.mark.parametrize(("name", "objective"), [("job-shop", "weighted-tardiness"), ("flow-shop", "makespan")])
def test_the_default_objective_follows_the_due_dates(lekin, name, objective):
    assert lekin("solve", sample_path(name), "--method", "EDD")[1].splitlines()[-1].startswith(objective)


def test_tables_show_dates_and_keep_users_text_as_text(lekin, tmp_path):
    assert "Mon 1 Mar 07:00" in lekin("solve", sample_path("factory"), "--method", "edd")[1]
    write(tmp_path / "a.json", Shop([center("A")], [Job("[bold]x[/] :smile: \x1b[2J", [Operation("A", 1)])]))
    assert r"[bold]x[/] :smile: \x1b[2J" in lekin("solve", tmp_path / "a.json", "--method", "edd")[1]


def test_output_saves_the_schedule_that_evaluate_then_finds(lekin, tmp_path):
    solved = json.loads(
        lekin("solve", JOB_SHOP, "--method", "atcs", "--option", "k1=2", "--output", tmp_path / "a.mch", "--json")[1]
    )
    (stored,) = json.loads(lekin("evaluate", tmp_path / "a.job", "--json")[1])
    assert (stored["name"], stored["values"]) == ("atcs", solved["values"])


def test_convert_carries_the_schedules_along(lekin, tmp_path):
    source = write_workspace(tmp_path)
    assert lekin("convert", source, tmp_path / "a.lekin.json") == (0, "", "")
    assert read_document(tmp_path / "a.lekin.json") == read_document(source)
    assert "By hand" in lekin("evaluate", tmp_path / "a.lekin.json")[1]


def test_methods_lists_rules_and_options(lekin):
    listing = lekin("methods")[1]
    assert all(
        word in listing
        for word in ("auto", "cp-sat", "longest-tail", "johnson", "k1=1", "non-delay=false", "total-setup")
    )


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["solve", "nowhere.json"], 2, "nowhere.json: there is no such file"),
        (["solve", JOB_SHOP, "--method", "cpsat"], 2, "did you mean 'cp-sat'?"),
        (["solve", JOB_SHOP, "--objective", "makespam"], 2, "did you mean 'makespan'?"),
        (["solve", JOB_SHOP, "--time-limit", "nan"], 2, "time limit must be"),
        (["solve", JOB_SHOP, "--threads", "0"], 2, "threads must be"),
        (["solve", JOB_SHOP, "--option", "k1"], 2, "NAME=VALUE"),
        (["solve", JOB_SHOP, "--output", "plan.doc"], 2, "names no format"),
        (["solve", JOB_SHOP, "--frobnicate"], 2, "--frobnicate"),
        (["solv", JOB_SHOP], 2, "did you mean 'solve'?"),
        (["chart", JOB_SHOP, "--output", "a.bmp"], 2, "must end in .png, .svg, .pdf"),
        (["solve", JOB_SHOP, "--method", "neh"], 1, "job-shop.lekin.json: neh takes flow shops only"),
    ],
)
def test_a_failure_is_one_plain_line(lekin, arguments, status, message):
    found, out, errors = lekin(*arguments)
    assert (found, out, errors.count("\n")) == (status, "", 1)
    assert message in errors


@pytest.mark.parametrize(("suffix", "signature"), [("png", b"\x89PNG"), ("pdf", b"%PDF")])
def test_chart_needs_no_display(tmp_path, suffix, signature):
    done = process("chart", write_workspace(tmp_path), "--output", tmp_path / f"a.{suffix}")
    assert (done.returncode, done.stdout) == (0, "")
    assert (tmp_path / f"a.{suffix}").read_bytes().startswith(signature)


def test_a_drawing_holds_users_names_as_text(tmp_path):
    write(tmp_path / "a.json", Shop([center("<b>Saw</b>")], [Job("R&D", [Operation("<b>Saw</b>", 1)])]))
    process("chart", tmp_path / "a.json", "--output", tmp_path / "a.svg", "--method", "edd")
    assert {"<b>Saw</b>", "R&D"} <= {element.text for element in ElementTree.parse(tmp_path / "a.svg").iter()}


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
def test_without_a_display_the_file_is_scheduled_in_the_terminal():
    done = process(sample_path("single-machine"))
    assert (done.returncode, "no display" in done.stderr, "weighted-tardiness" in done.stdout) == (0, True, True)
    assert process().returncode == 2


@pytest.mark.skipif(os.name == "nt", reason="needs a pseudo-terminal")
def test_a_terminal_shows_progress_and_ctrl_c_keeps_the_best_so_far(tmp_path):
    write(tmp_path / "a.json", random_job_shop(20, 20))
    ours, theirs = os.openpty()
    command = [sys.executable, "-m", "lekin_py", "solve", tmp_path / "a.json", "--time-limit", "600", "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=theirs, env=os.environ | {"TERM": "xterm"}) as child:
        os.close(theirs)
        shown = b""
        while shown.count(b"of 600 s") < 5:
            shown += os.read(ours, 1000)
        child.send_signal(signal.SIGINT)
        result = json.loads(child.communicate(timeout=120)[0])
    os.close(ours)
    assert (child.returncode, result["status"], len(result["operations"])) == (0, "feasible", 400)


def test_importing_the_package_loads_nothing_heavy():
    code = "import sys, lekin_py; print([name for name in ('PySide6', 'ortools', 'numba') if name in sys.modules])"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"


def test_explain_and_dispatch_list_use_the_stored_schedule(lekin, tmp_path):
    path = write_workspace(tmp_path)
    assert [line.split() for line in lekin("explain", path, "Job 2")[1].splitlines()][3] == ["held", "back", "20"]
    assert lekin("export", path, "--output", tmp_path / "a.html", "--schedule", "By hand") == (0, "", "")
    assert (tmp_path / "a.html").read_text("utf-8").count("<td>Job 2</td>") == 2
    assert "holds no schedule" in lekin("explain", JOB_SHOP, "Shaft")[2]
