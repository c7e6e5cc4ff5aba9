import csv
import os
import signal
import subprocess
import sys
from pathlib import Path

import psutil
import pytest
from PySide6.QtGui import QImage

import lekin_py
from lekin_py import solve, write
from lekin_py.engine.experiments import pool
from lekin_py.engine.experiments.comparing import compare
from lekin_py.engine.experiments.runs import Run
from lekin_py.engine.experiments.summary import files_without_gaps, scores_of, standings_of, with_gaps
from lekin_py.engine.run.registry import Group, Method, add_method
from tests.cli import failing_methods
from tests.support.programs import GOOD, HANGS, SHOP, assert_family_ends, command_for, is_gone, replying, wait_until
from tests.support.shops import job_shop, random_job_shop, sample

FIRST, SECOND = random_job_shop(6, 4, seed=1), random_job_shop(5, 3, seed=2)
RULES = ("compare", "a.json", "b.json", "--methods", "spt,siro", "--seeds", 2, "--parallel", 1)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch, qapp):
    monkeypatch.chdir(tmp_path)
    for name, shop in {"a.json": FIRST, "b.json": SECOND, "shop.json": SHOP}.items():
        write(name, shop)


def rows():
    with Path("comparison.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def test_it_prints_gaps_and_writes_the_runs_and_a_plot(lekin):
    status, out, errors = lekin(*RULES, "--parallel", 2)
    assert (status, errors, len(rows())) == (0, "", 8)
    for row in rows():
        shop = FIRST if row["file"] == "a.json" else SECOND
        value = solve(shop, row["method"], seed=int(row["seed"])).values["makespan"]
        best = min(int(other["value"]) for other in rows() if other["file"] == row["file"])
        assert int(row["value"]) == value
        assert float(row["gap_percent"]) == pytest.approx(100 * (value - best) / best, abs=1e-4)
        assert row["method"] != "spt" or f"{100 * (value - best) / best:.2f} %" in out
    assert QImage("comparison.png").width() > 0


def test_a_torn_line_is_run_again_and_nothing_else(lekin):
    lekin(*RULES)
    before, file = rows(), Path("comparison.csv")
    file.write_bytes(file.read_bytes()[:-7])
    status, _, errors = lekin(*RULES)
    assert (status, errors) == (0, "lekin-py: comparison.csv already holds 7 of 8 runs\n")
    assert rows()[:7] == before[:7]
    assert [row["fingerprint"] for row in rows()] == [row["fingerprint"] for row in before]


def test_other_settings_and_edited_shops_are_kept_but_not_used(lekin):
    command = "compare", "a.json", "--methods", "atcs"
    lekin(*command)
    first = rows()[0]
    for change in (("--time-limit", 3), ("--objective", "total-completion"), ("--option", "atcs.k1=3")):
        assert "kept, but not used" in lekin(*command, *change)[2]
    write("a.json", SECOND)
    assert "already holds" not in lekin(*command)[2]
    assert (len(rows()), rows()[0], rows()[3]["options"]) == (5, first, "k1=3.0")


def test_an_edited_program_is_run_again(lekin, tmp_path):
    for reply in (GOOD, GOOD, GOOD.replace("Oper: Job0", "Oper: Job0;50", 1)):
        command = command_for(tmp_path, replying(reply))
        lekin("compare", "shop.json", "--methods", "program", "--objective", "makespan", "--program", command)
    assert [row["value"] for row in rows()] == ["30", "74"]


def test_an_edited_plugin_is_run_again(lekin):
    for sign in "++-":
        rule = f"from lekin_py import rule\n@rule\ndef mine(waiting): return {sign}waiting.remaining\n"
        Path("mine.py").write_text(rule)
        assert lekin("compare", "a.json", "--methods", "mine", "--plugin", "mine.py")[0] == 0
    assert len({row["value"] for row in rows()}) == len(rows()) == 2


@pytest.mark.parametrize(
    ("flags", "complaint"),
    [
        (["gone.json"], "gone.json: there is no such file"),
        (["--methods", "edd,sppt"], "did you mean 'spt'"),
        (["--methods", "program"], "command is missing"),
        (["--option", "k1=2"], "METHOD.NAME=VALUE"),
        (["--option", "atcs.k1=2"], "not among the methods compared"),
        (["--option", "spt.k9=2"], "has no option 'k9'"),
        (["--objective", "makespan,late-jobs"], "one objective"),
        (["--seeds", 0], "number of seeds"),
        (["--parallel", 0], "number of parallel runs"),
        (["--plot", "plot.gif"], "a picture's name"),
        (["--plot", "gone/plot.png"], "its folder does not exist"),
        (["--output", "a.json"], "must end in .csv"),
    ],
)
def test_everything_is_checked_before_anything_runs(lekin, flags, complaint):
    status, _, errors = lekin(*RULES, *flags)
    assert (status, complaint in errors, Path("comparison.csv").exists()) == (2, True, False), errors


def test_a_csv_that_is_not_ours_stays(lekin):
    Path("comparison.csv").write_text("order,due\n17,900")
    status, _, errors = lekin(*RULES)
    assert (status, "not the CSV of a comparison" in errors) == (2, True)
    assert Path("comparison.csv").read_text() == "order,due\n17,900"


def test_runs_that_fail_crash_or_hang_are_rows_with_a_reason(monkeypatch):
    monkeypatch.setattr(pool, "PATIENCE_SECONDS", 2)
    for function in (failing_methods.crashes, failing_methods.raises, failing_methods.hangs):
        add_method(Method(function.__name__, "", Group.PLUGIN, function))
    runs = compare({"=1+1\nx": FIRST}, "crashes,raises,hangs,spt", time_limit=0.1, output="comparison.csv")
    assert [run.reason for run in runs] == [
        "its process crashed (exit status 7)",
        "ValueError: no luck",
        "it overran its time limit and was ended",
        "",
    ]
    assert [row["file"] for row in rows()] == ["'=1+1 x"] * 4
    assert compare({"=1+1\nx": FIRST}, "crashes,raises,hangs,spt", time_limit=0.1, output="comparison.csv") == runs


def test_optimizers_run_in_the_workers(compiled):
    (run,) = compare({"sample": sample("job-shop")}, ["auto"], objective="makespan")
    assert (run.status, run.value, run.gap) == ("optimal", run.bound, 0)


@pytest.mark.skipif(os.name == "nt", reason="needs signals")
@pytest.mark.parametrize("name", ["SIGINT", "SIGKILL"])
def test_it_goes_on_after_an_interruption(lekin, tmp_path, name):
    command = command_for(tmp_path, f"if not (HERE / 'family').exists(): exec({HANGS!r})\n" + replying(GOOD))
    arguments = ["compare", "shop.json", "--methods", "edd,program,spt", "--parallel", "1", "--program", command]
    with subprocess.Popen([sys.executable, "-m", "lekin_py", *arguments], start_new_session=True) as process:
        wait_until((tmp_path / "family").exists)
        descendants = [child.pid for child in psutil.Process(process.pid).children(recursive=True)]
        (os.killpg if name == "SIGINT" else os.kill)(process.pid, getattr(signal, name))
    assert process.returncode == (130 if name == "SIGINT" else -signal.SIGKILL)
    assert_family_ends(tmp_path)
    wait_until(lambda: all(map(is_gone, descendants)))
    assert [row["method"] for row in rows()] == ["edd"]
    assert "already holds 1 of 3 runs" in lekin(*arguments)[2]
    assert [(row["method"], row["reason"]) for row in rows()] == [("edd", ""), ("program", ""), ("spt", "")]


def test_gaps_at_zero_and_below_it():
    values = {"minus": {"a": [-20, -10], "b": [-10, None]}, "zero": {"a": [0, 4], "b": [0, 0]}}
    runs = with_gaps(
        [
            Run(file, method, seed, "max-lateness", "failed" if value is None else "feasible", 1, value, None, "", "")
            for file, methods in values.items()
            for method, by_seed in methods.items()
            for seed, value in enumerate(by_seed)
        ]
    )
    assert [run.gap for run in runs] == [0, 50, 50, None, 0, None, 0, 0]
    scores = scores_of(runs)
    assert [(s.mean, s.best, s.wins) for s in scores] == [(-15, -20, 1), (-10, -10, 0), (2, 0, 0), (0, 0, 1)]
    assert [(s.method, s.gap, s.wins, s.failures) for s in standings_of(scores)] == [("a", 25, 1, 0), ("b", 50, 1, 1)]
    assert files_without_gaps(scores) == ["zero"]


STUDY = """
from lekin_py import *

@rule
def by_run(waiting, sign: int = 1):
    return sign * waiting.run

if __name__ == "__main__":
    shop = Shop([Workcenter("A", [Machine("A")])], [Job("J", [Operation("A", 1)]), Job("K", [Operation("A", 5)])])
    for run in compare(shop, [by_run, "by-run:sign=-1"], objective="total-completion"):
        print(run.method, run.value)
"""


def test_functions_shops_and_one_method_with_two_settings_are_compared():
    shop = job_shop([("A", 1)], [("A", 5)])
    runs = compare([shop], ["spt:non-delay=true", "spt", "lpt"], objective="total-completion", seeds=[7])
    assert [(run.method, run.seed, run.value) for run in runs] == [
        ("spt:non-delay=true", 7, 7),
        ("spt", 7, 7),
        ("lpt", 7, 11),
    ]
    with pytest.raises(lekin_py.InputError, match="spt is listed twice"):
        compare(shop, "spt,spt")
    with pytest.raises(lekin_py.InputError, match="at the top level"):
        compare(shop, [lekin_py.rule(lambda waiting: 0)])


def test_a_script_compares_its_own_function(tmp_path):
    (tmp_path / "study.py").write_text(STUDY)
    output = subprocess.run([sys.executable, tmp_path / "study.py"], capture_output=True, text=True, check=True).stdout
    assert output.split() == ["by-run", "7", "by-run:sign=-1", "11"]


def test_a_run_that_was_cut_short_says_so():
    (run,) = compare(random_job_shop(200, 10), "cr", time_limit=1e-6)
    assert "ended before the rule was through" in run.notes
