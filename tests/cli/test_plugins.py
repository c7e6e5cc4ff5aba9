import json

import psutil
import pytest

from lekin_py import write
from tests.support.plugins import CROSSING_ROUTES, FAIL_TO_LOAD, FAIL_TO_RUN, GOOD_RULE, method
from tests.support.shops import job_shop


@pytest.fixture
def run(lekin, tmp_path):
    def call(code, *flags, routes=CROSSING_ROUTES):
        write(tmp_path / "shop.lekin.json", job_shop(*routes))
        (tmp_path / "bad.py").write_text(code)
        return lekin("solve", tmp_path / "shop.lekin.json", "--method", "mine", "--plugin", tmp_path / "bad.py", *flags)

    return call


def first_job(output):
    return json.loads(output)["operations"][0]["job"]


def test_a_rule_takes_its_options_from_the_command_line(run):
    routes = [("A", 3)], [("A", 1)]
    assert first_job(run(GOOD_RULE, "--json", routes=routes)[1]) == "J2"
    assert first_job(run(GOOD_RULE, "--json", "--option", "sign=-1", routes=routes)[1]) == "J1"


@pytest.mark.parametrize(("code", "message"), FAIL_TO_LOAD.values(), ids=FAIL_TO_LOAD)
def test_one_that_does_not_load_is_bad_input(run, code, message):
    status, output, errors = run(code)
    assert (status, output) == (2, "") and message in errors and "Traceback" not in errors


@pytest.mark.parametrize(("code", "message"), FAIL_TO_RUN.values(), ids=FAIL_TO_RUN)
def test_one_that_fails_is_named_with_its_line(run, code, message):
    routes = (*CROSSING_ROUTES, [("A", 1)]) if "@rule" in code else CROSSING_ROUTES
    status, output, errors = run(code, "--time-limit", 0.1, routes=routes)
    assert (status, output) == (1, "") and message in errors and "Traceback" not in errors


def test_what_it_prints_is_shown_and_leaves_the_json_whole(run):
    code = method("print('[red]hello')\nos.write(1, b'raw')\nreturn search.operations")
    assert json.loads(run(code, "--json")[1])["output"] == "[red]hello\nraw"
    assert "Output:\n  [red]hello\n  raw" in run(code)[1]
    assert "about to fail" in run(method("print('about to fail')\nraise ValueError"))[2]


def test_one_that_overruns_keeps_its_best_and_is_ended_with_its_children(run):
    body = """\
        import subprocess
        print(subprocess.Popen([sys.executable, '-c', 'import time; time.sleep(600)']).pid)
        search.offer(search.operations)
        while True: pass"""
    result = json.loads(run(method(body), "--time-limit", 0.1, "--json")[1])
    assert "bad.py, line 8: mine was still running" in result["notes"][0]
    child = int(result["output"])
    assert not psutil.pid_exists(child) or psutil.Process(child).status() == psutil.STATUS_ZOMBIE


def test_the_folder_and_entry_points_are_found_and_a_broken_one_harms_no_other(lekin, tmp_path, monkeypatch):
    folder, site = tmp_path / "plug-ins", tmp_path / "site"
    (site / "lab-1.dist-info").mkdir(parents=True)
    (site / "lab-1.dist-info" / "METADATA").write_text("Name: lab\nVersion: 1\n")
    (site / "lab-1.dist-info" / "entry_points.txt").write_text("[lekin_py.plugins]\nlab = lab_rules\n")
    (site / "lab_rules.py").write_text(GOOD_RULE.replace("mine", "from_the_lab"))
    folder.mkdir()
    (folder / "_helper.py").write_text("SIGN = 1\n")
    (folder / "good.py").write_text("from _helper import SIGN\n" + GOOD_RULE.replace("= 1", "= SIGN"), "utf-16")
    (folder / "bad.py").write_text("raise KeyError('oh')\n")
    monkeypatch.setenv("LEKIN_PY_PLUGINS", str(folder))
    monkeypatch.setenv("PYTHONPATH", str(site))
    monkeypatch.syspath_prepend(site)
    write(tmp_path / "shop.lekin.json", job_shop([("A", 3)], [("A", 1)]))
    assert first_job(lekin("solve", tmp_path / "shop.lekin.json", "--method", "from-the-lab", "--json")[1]) == "J2"
    status, output, errors = lekin("methods")
    assert status == 0 and all(words in output for words in ("mine", "from-the-lab", "sign=1", str(folder)))
    assert "bad.py, line 1: KeyError: 'oh'" in errors


def test_a_built_in_method_loads_no_plugin(lekin, tmp_path, monkeypatch):
    monkeypatch.setenv("LEKIN_PY_PLUGINS", str(tmp_path))
    (tmp_path / "spy.py").write_text(f"open({str(tmp_path / 'ran')!r}, 'w')\n")
    write(tmp_path / "shop.lekin.json", job_shop([("A", 3)]))
    assert lekin("solve", tmp_path / "shop.lekin.json", "--method", "edd")[0] == 0
    assert not (tmp_path / "ran").exists()
    assert "spy.py: it has no function" in lekin("solve", tmp_path / "shop.lekin.json", "--method", "spy")[2]
    assert (tmp_path / "ran").exists()
