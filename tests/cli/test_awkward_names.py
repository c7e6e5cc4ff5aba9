"""Users' text stays text in the terminal and in exports."""

import csv
import re

import pytest
from openpyxl import load_workbook

from lekin_py import write
from lekin_py.engine.documents import read_document
from tests.support.awkward import AWKWARD_PLUGIN, FILE_NAME, awkward_document

DOCUMENT = awkward_document()
CONTROL_CODE = re.compile(r"[\x00-\x09\x0b\x0c\x0e-\x1f\x7f-\x9f\u2028]|\r(?!\n)")


@pytest.fixture
def file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.py").write_text(AWKWARD_PLUGIN, encoding="utf-8")
    write(path := tmp_path / f"{FILE_NAME}.lekin.json", DOCUMENT)
    return path


@pytest.mark.parametrize(
    "command",
    [
        ["solve", "--method", "edd"],
        ["solve", "--method", "edd", "--at", "10"],
        ["solve", "--method", "toc", "--time-limit", "0.2"],
        ["solve", "--method", "johnson"],
        ["evaluate"],
        ["export", "--output", "out.csv", "--schedule", "none"],
        ["compare", "--methods", "edd,johnson", "--plot", "out.svg"],
        ["trade-offs", "--objective", "makespan,total-tardiness", "--time-limit", "0.3"],
        *(["explain", job.id] for job in DOCUMENT.shop.jobs[:2]),
        ["staffing", "--method", "edd"],
        ["convert", "out.mch"],
        ["convert", "out.fjs"],
        ["methods", "--plugin", "mine.py"],
    ],
    ids=lambda command: command[0],
)
@pytest.mark.usefixtures("compiled")
def test_no_control_code_reaches_the_terminal(lekin, file, command):
    _, printed, said = lekin(command[0], *[file] * (command[0] != "methods"), *command[1:])
    assert "See --help" not in said
    assert printed or said
    assert not CONTROL_CODE.search(printed + said)


def test_no_cell_of_an_export_is_a_formula(lekin, file, tmp_path):
    for name in ("plan.csv", "plan.xlsx"):
        assert lekin("export", file, "--output", name)[0] == 0
    assert lekin("convert", file, "shop.xlsx")[0] == 0
    for name in ("plan.xlsx", "shop.xlsx"):
        cells = [cell for sheet in load_workbook(tmp_path / name) for row in sheet for cell in row]
        assert any(str(cell.value).startswith("=1+1") for cell in cells)
        assert not any(cell.data_type == "f" for cell in cells)
    with (tmp_path / "plan.csv").open(encoding="utf-8-sig", newline="") as table:
        rows = list(csv.reader(table))
    assert len(rows) == 15
    assert not any(cell.startswith("=") for row in rows for cell in row)


def test_a_web_page_escapes_every_name(lekin, file, tmp_path):
    assert lekin("export", file, "--output", "plan.html")[0] == 0
    page = (tmp_path / "plan.html").read_text(encoding="utf-8")
    assert "&lt;b&gt;x" in page
    assert not re.search("<b>x|<img", page)


def test_the_shop_file_keeps_every_name(file):
    assert read_document(file) == DOCUMENT
