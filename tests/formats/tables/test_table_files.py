import io
import random
import zipfile
from datetime import datetime, time, timedelta
from pathlib import Path

import openpyxl
import pytest

from lekin_py import InputError, read, read_document
from lekin_py.formats.tables.report import TableQuestionError
from lekin_py.model.shop import limits

SAMPLES = Path(__file__).parent / "samples"
pytestmark = pytest.mark.filterwarnings("ignore::lekin_py.LekinWarning")
HEADER = ["Job", "Machine", "Time"]


def workbook(path, change=lambda book: None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    change(book)
    book.save(path / "a.xlsx")
    return path / "a.xlsx"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
@pytest.mark.parametrize(("name", "separator"), [("long.csv", ";"), ("long.tsv", "\t"), ("long.txt", "\t")])
def test_encodings_and_separators(tmp_path, encoding, name, separator):
    text = (SAMPLES / "long.csv").read_text("utf-8").replace(",", separator).replace(".", ",").replace("\n", "\r\n")
    (tmp_path / name).write_bytes(text.encode(encoding))
    assert read(tmp_path / name) == read(SAMPLES / "long.csv")


def test_a_code_page_is_assumed_aloud_and_can_be_chosen(tmp_path):
    (path := tmp_path / "a.csv").write_bytes("Job,Machine,Time\nWał,Saw,1".encode("cp1250"))
    warnings = []
    read_document(path, warn=warnings.append)
    assert "--table encoding=cp1250" in warnings[0]
    assert read(path, table={"encoding": "cp1250"}).jobs[0].id == "Wał"


def test_merged_cells_times_and_dates_of_a_workbook(tmp_path):
    rows = [
        ["Week 1"],
        [*HEADER, "Due"],
        [1.0, "Saw", time(1, 30), datetime(2027, 1, 5)],
        [None, None, timedelta(hours=25)],
    ]

    def merge(book):
        for cells in ("A1:D1", "A3:A4", "B3:B4"):
            book["Plan"].merge_cells(cells)

    (job,) = read(workbook(tmp_path, merge, Plan=rows), table={"start": "2027-01-04"}).jobs
    assert (job.id, job.due) == ("1", 2880)
    assert [(operation.workcenter, operation.time) for operation in job.operations] == [("Saw", 90), ("Saw", 1500)]


def test_several_sheets_of_jobs_are_asked_about_unless_hidden(tmp_path):
    sheets = {"Old": [HEADER, ["A", "Saw", 1]], "New": [HEADER, ["B", "Saw", 2]], "Notes": [["Ask about oak"]]}
    with pytest.raises(TableQuestionError, match="--table sheet=New"):
        read(path := workbook(tmp_path, **sheets))
    assert [job.id for job in read(path, table={"sheet": "all"}).jobs] == ["A", "B"]
    path = workbook(tmp_path, lambda book: setattr(book["Old"], "sheet_state", "hidden"), **sheets)
    assert [job.id for job in read(path).jobs] == ["B"]


def test_orders_take_the_routes_of_their_parts(tmp_path):
    path = workbook(
        tmp_path,
        Orders=[["Order", "Part", "Qty"], ["A", "P", 2], ["B", "P", 5]],
        Routings=[["Part", "Work center", "Cycle time"], ["P", "Saw", 3], ["Q", "Saw", 4]],
        Machines=[["Work center", "Number of machines"], ["Saw", 2]],
    )
    shop = read(path)
    assert [(job.id, job.quantity, job.operations[0].time) for job in shop.jobs] == [("A", 2, 3), ("B", 5, 3)]
    assert [machine.id for machine in shop.workcenters[0].machines] == ["Saw 1", "Saw 2"]


@pytest.mark.parametrize(("cell", "cause"), [("=1+2", "no stored result"), ("#DIV/0!", "the error #DIV/0!")])
def test_a_cell_without_a_value_is_named(tmp_path, cell, cause):
    with pytest.raises(InputError, match=f"sheet 'Plan', row 2, column C: .*{cause}"):
        read(workbook(tmp_path, Plan=[HEADER, ["A", "Saw", cell]]))


def rewritten(path, old, new):
    with zipfile.ZipFile(io.BytesIO(path.read_bytes())) as source, zipfile.ZipFile(path, "w") as target:
        assert any(old in source.read(name) for name in source.namelist())
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(old, new))
    return path


def test_a_formula_gives_its_stored_result(tmp_path):
    path = rewritten(workbook(tmp_path, Plan=[HEADER, ["A", "Saw", "=1+2"]]), b"<v />", b"<v>3.0000000000000004</v>")
    assert read(path).jobs[0].operations[0].time == 3


def test_the_size_of_a_workbook_is_not_taken_on_trust(tmp_path, monkeypatch):
    path = rewritten(workbook(tmp_path, Plan=[HEADER, ["A", "Saw", 1]]), b"A1:C2", b"A1:XFD1048576")
    assert len(read(path).jobs) == 1
    with pytest.raises(InputError, match="too large"):
        read(rewritten(path, b'r="C2"', b'r="XFD2"'))
    monkeypatch.setattr(limits, "MOST_UNPACKED_BYTES", 1000)
    with pytest.raises(InputError, match="unpacks to more than"):
        read(path)


@pytest.mark.parametrize("sample", sorted(SAMPLES.iterdir()), ids=lambda path: path.name)
def test_damaged_files_give_a_shop_or_a_message(tmp_path, sample):
    rng, path = random.Random(1), tmp_path / sample.name
    pieces = [b"", b",", b";", b"\n", b'"', b"-", b"1:30", b"1e99", b"03/04/27", b"\x81", b"(", b"=", b"0", b"Total"]
    for _ in range(150):
        data = bytearray(sample.read_bytes())
        for _ in range(rng.randint(1, 5)):
            at = rng.randrange(len(data) + 1)
            data[at : at + rng.choice([0, 1, 4, 30])] = rng.choice(pieces)
        path.write_bytes(data)
        try:
            assert read(path).jobs
        except InputError as error:
            assert str(error).startswith(str(path))


def test_one_stray_byte_does_not_garble_the_rest(tmp_path):
    (tmp_path / "a.csv").write_bytes("Job,Machine,Time\nGehäuse,Saw,1\n".encode() + b"B\xe9,Saw,1")
    with pytest.raises(InputError, match="line 3 is not valid UTF-8"):
        read(tmp_path / "a.csv")
