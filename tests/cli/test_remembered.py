import json

import pytest

from lekin_py import Document, MachineOrder, Optimization, Schedule, Step, read_document, solve, write
from lekin_py.engine.plugins import library
from lekin_py.engine.programs.method import program_method
from lekin_py.engine.run import registry
from tests.support.shops import job_shop

SHOP = job_shop([("A", 3), ("B", 1)], [("B", 2), ("A", 1)])
RANKED = Optimization("cp-sat", ["total-completion", "makespan"], [50, 0])
PLUGIN = """
import lekin_py

@lekin_py.method
def mine(search, source: str = "mine", size: int = 1):
    assert (source, size) == ("mine", 4)
    return search.operations
"""


@pytest.fixture(autouse=True)
def no_added_methods(monkeypatch):
    monkeypatch.setattr(registry, "_added", {})


@pytest.fixture
def solved(lekin, tmp_path):
    def call(remembered, *flags):
        write(tmp_path / "a.json", Document(SHOP, optimization=remembered))
        status, output, message = lekin("solve", tmp_path / "a.json", "--json", "--threads", 1, *flags)
        assert status == 0, message
        return json.loads(output), message.replace(str(tmp_path / "a.json"), "FILE")

    return call


def test_the_file_s_choices_are_taken_and_told(solved):
    result, message = solved(RANKED)
    assert (result["method"], result["levels"][0]["best"], result["levels"][0]["limit"]) == ("cp-sat", 8, 12)
    assert "as FILE remembers: --method cp-sat --objective total-completion,makespan --tolerance 50,0\n" in message
    assert solved(Optimization(), "--method", "edd")[1] == ""


def test_python_can_pass_them_on():
    result = solve(SHOP, RANKED.method, RANKED.objective, tolerance=RANKED.tolerance, options=RANKED.options)
    assert result.details["levels"][0]["limit"] == 12


def test_each_flag_overrides_its_part(solved):
    assert solved(RANKED, "--tolerance", "25")[0]["levels"][0]["limit"] == 10
    assert solved(RANKED, "--objective", "total-completion,late-jobs")[0]["levels"][0]["limit"] == 8
    result, message = solved(RANKED, "--method", "spt")
    assert (result["method"], result["objective"]) == ("spt", ["total-completion"])
    assert message == "lekin-py: as FILE remembers: --objective total-completion\n"
    assert solved(Optimization("spt"), "--objective", "makespan,late-jobs")[0]["method"] == "auto"


def test_options_go_only_with_their_method(solved):
    remembered = Optimization("toc", options={"bottleneck": "B"})
    assert solved(remembered)[0]["bottlenecks"] == solved(remembered, "--method", "TOC")[0]["bottlenecks"] == ["B"]
    assert solved(remembered, "--bottleneck", "A")[0]["bottlenecks"] == ["A"]
    assert solved(remembered, "--method", "edd")[1] == ""


def test_what_is_not_known_gives_a_warning_and_the_default_and_is_saved_again(solved, tmp_path):
    remembered = Optimization("edd", "robots", options={"depth": 3})
    result, message = solved(remembered, "--output", tmp_path / "b.json")
    assert (result["method"], result["objective"]) == ("edd", ["makespan"])
    assert "objective is passed over" in message and "edd takes no option 'depth'" in message
    assert read_document(tmp_path / "b.json").optimization == remembered


def test_a_file_loads_no_plug_in_and_runs_no_program(solved, monkeypatch):
    monkeypatch.setattr(library, "load_installed", lambda: pytest.fail("plug-ins were loaded"))
    registry.add_method(program_method("theirs", "no-such-program"))
    for name in ("mine", "theirs"):
        result, message = solved(Optimization(name))
        assert result["method"] == "auto" and f"the file’s method {name!r} is not known here" in message


def test_a_loaded_plug_in_is_taken_but_gets_no_free_text(solved, tmp_path):
    (tmp_path / "mine.py").write_text(PLUGIN)
    remembered = Optimization("mine", options={"source": "theirs.py", "size": 4})
    result, message = solved(remembered, "--plugin", tmp_path / "mine.py")
    assert result["method"] == "mine"
    assert "mine takes no option 'source' from a file" in message and "not your plug-in" not in message


def test_a_blend_is_remembered_and_shown_with_its_terms(solved, lekin, tmp_path):
    result, message = solved(Optimization("cp-sat", "makespan + total-completion/2"))
    name = "makespan+0.5*total-completion"
    assert (result["objective"], result["blends"][name]["value"], result["bound"]) == ([name], 8, 8)
    assert f"--objective '{name}'" in message
    output = " ".join(lekin("solve", tmp_path / "a.json")[1].split())
    assert f"Total completion 0.5 8 4 Sum 8 {name} 8: optimal" in output


def test_keep_improving_begins_at_the_stored_schedule_or_at_a_result(lekin, tmp_path):
    """The start is the only optimum with this hold, and no search would come upon it."""
    shop = job_shop([("A", 9)], [("B", 2)])
    held = Schedule([MachineOrder("A", "A", [Step("J1", "1")]), MachineOrder("B", "B", [Step("J2", "1", hold=4)])])
    write(tmp_path / "bare.json", shop)
    write(tmp_path / "a.json", Document(shop, held))
    flags = "--keep-improving", "--method", "cp-sat", "--json"
    assert "no schedule to improve" in lekin("solve", tmp_path / "bare.json", *flags)[2]
    (tmp_path / "result.json").write_text(lekin("solve", tmp_path / "a.json", *flags)[1])
    again = lekin("solve", tmp_path / "bare.json", "--from", tmp_path / "result.json", *flags)[1]
    for output in ((tmp_path / "result.json").read_text(), again):
        assert [row["start"] for row in json.loads(output)["operations"]] == [0, 4]
