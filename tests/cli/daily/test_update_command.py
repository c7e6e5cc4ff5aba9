import json
import shutil
from pathlib import Path

import pytest

from lekin_py import evaluate, read_document, write
from lekin_py.shipped import SAMPLE_SHOPS
from tests.workspace.updating.exports import edited, jobs_of, opened

pytestmark = pytest.mark.usefixtures("in_tmp_path")
MONDAY = "Job,Machine,Time,Due\nA,Saw,3,9\nB,Saw,2,8\n"


def test_the_sample_finds_its_export_wherever_the_two_are_moved(lekin):
    for name in ("mondays-plan.lekin.json", "factory-tuesday.csv"):
        shutil.copyfile(SAMPLE_SHOPS / name, name)
    before = Path("mondays-plan.lekin.json").read_bytes()
    status, out, _ = lekin("update", "mondays-plan.lekin.json", "--dry-run")
    assert status == 0 and "3 jobs added · 2 jobs changed · 1 job cancelled · progress on" in out
    assert Path("mondays-plan.lekin.json").read_bytes() == before
    assert json.loads(lekin("update", "mondays-plan.lekin.json", "--json")[1])["now"] == 1800
    assert json.loads(Path("mondays-plan.lekin.json").read_text("utf-8"))["source"]["path"] == "factory-tuesday.csv"
    assert json.loads(lekin("update", "mondays-plan.lekin.json", "--json")[1])["changes"] == []
    tuesday = read_document("mondays-plan.lekin.json")
    assert tuesday.published and evaluate(tuesday.shop, tuesday.schedule).values["late-jobs"] <= 4


def test_a_script_sees_a_conflict_and_settles_it(lekin):
    write("a.lekin.json", edited(opened(MONDAY), "A", due=7))
    Path("orders.csv").write_text(MONDAY.replace("3,9", "3,5"))
    status, out, err = lekin("update", "a.lekin.json", "--json")
    (change,) = json.loads(out)["changes"]
    assert (status, json.loads(out)["questions"], "--conflicts" in err) == (0, 1, True)
    assert [change[field] for field in ("name", "old", "new", "changed_by", "is_taken")] == [
        "A:due",
        7,
        5,
        "both",
        False,
    ]
    assert lekin("update", "a.lekin.json", "--take", "A:due", "--output", "b.lekin.json")[0] == 0
    assert [jobs_of(read_document(name))["A"].due for name in ("a.lekin.json", "b.lekin.json")] == [7, 5]


@pytest.mark.parametrize("named", ["../orders.csv", "{outside}", "notes.txt", "link.csv"])
def test_a_file_cannot_have_anything_read_but_a_spreadsheet_beside_it(lekin, tmp_path, named):
    Path("mail").mkdir()
    write(file := Path("mail/a.lekin.json"), opened(MONDAY))
    Path("mail/notes.txt").write_text(MONDAY)
    if named == "link.csv":
        try:
            Path("mail/link.csv").symlink_to(tmp_path / "orders.csv")
        except OSError:
            pytest.skip("this system makes no links")
    content = json.loads(file.read_text("utf-8"))
    content["source"]["path"] = named.format(outside=tmp_path / "orders.csv")
    file.write_text(json.dumps(content))
    status, out, err = lekin("update", file)
    assert (status, out) == (2, "") and "only read if you name it" in err
    assert lekin("update", file, "orders.csv")[0] == 0


def test_an_update_never_goes_into_a_spreadsheet_and_needs_a_table(lekin):
    write("a.lekin.json", opened(MONDAY).shop)
    assert "only a shop file can hold an update" in lekin("update", "orders.csv", "orders.csv")[2]
    assert "it remembers no table" in lekin("update", "a.lekin.json")[2]


def test_each_command_of_the_night_warns_of_work_without_an_answer(lekin):
    write("a.lekin.json", opened(MONDAY))
    lekin("solve", "a.lekin.json", "--method", "fcfs", "--output", "a.lekin.json")
    Path("done.csv").write_text("Job,Step,Status,Actual end\nA,1,Done,4")
    for command in (
        ("update", "a.lekin.json", "done.csv"),
        ("solve", "a.lekin.json", "--method", "fcfs"),
        ("export", "a.lekin.json", "--output", "lists.html"),
    ):
        status, _, err = lekin(*command)
        assert status == 0 and "takes 1 operation as not worked on" in " ".join(err.split())


def test_clearing_out_names_the_jobs_that_the_export_has_as_open(lekin):
    write("a.lekin.json", opened("Job,Machine,Time,Status,Actual end\nA,Saw,3,Done,3\nB,Saw,2,Open,"))
    lekin("solve", "a.lekin.json", "--method", "fcfs", "--output", "a.lekin.json")
    flags = "--at", "9", "--as-planned", "--clear-finished", "--output", "a.lekin.json"
    *_, err = lekin("progress", "a.lekin.json", *flags)
    assert "2 finished jobs cleared out" in err and "still listed B as open" in err
