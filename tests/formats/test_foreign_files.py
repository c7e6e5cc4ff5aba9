import gzip
import io
import zipfile

import pytest

from lekin_py import InputError, read

OLD_OFFICE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600)


def zipped(*names):
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        for name in names:
            archive.writestr(name, "2 2")
    return data.getvalue()


def refusal(path, data):
    path.write_bytes(data)
    with pytest.raises(InputError) as caught:
        read(path)
    return str(caught.value).removeprefix(str(path))


@pytest.mark.parametrize("name", ["a.zip", "a.txt", "a.csv", "a.xlsx", "a.xls", "a.lekin.json", "a.jsp"])
@pytest.mark.parametrize(
    ("data", "called"),
    [
        (zipped("ft06.txt"), "this is a zip archive; unpack it"),
        (zipped("ft06.txt")[:40], "this is a workbook or a zip archive that is damaged"),
        (zipped("[Content_Types].xml", "word/document.xml"), "this is a Word document"),
        (zipped("Index/Document.iwa"), "this is a file of Apple's Numbers"),
        (gzip.compress(b"2 2"), "this is a packed archive"),
        (b"%PDF-1.7\n", "this is a PDF document"),
        (b"\x89PNG\r\n\x1a\n\0", "this is a picture"),
        (OLD_OFFICE + "EncryptedPackage\0".encode("utf-16-le"), "the workbook has a password"),
        (b"\x09\0\x04\0\x02\0\x10\0", "this is a workbook of Excel 4 or older"),
        (bytes(range(250))[::-1] * 2, "this is not a text file"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_is_called_what_it_is_whatever_its_name(tmp_path, name, data, called):
    assert refusal(tmp_path / name, data).startswith(f": {called}")


@pytest.mark.parametrize("name", ["a.json", "a.txt"])
@pytest.mark.parametrize(
    "text",
    [
        '[{"name": "ft06", "jobs": 6},\n{"name": "ft10", "jobs": 10},\n{"name": "ft20", "jobs": 20}]',
        '{"name": "ft06", "duration_matrix": [[1, 3]], "machines_matrix": [[0, 1]]}',
        '{"jobs": [{"id": 1, "tasks": []}], "machines": 3}',
        '{"jobs": [{"job_id": "J1"}], "workcenters": [{"name": "W1"}]}',
        '{"format": "other", "jobs": []}',
    ],
)
def test_another_programs_json(tmp_path, name, text):
    assert refusal(tmp_path / name, text.encode()).startswith(": this is another program's JSON")


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("<!DOCTYPE html>\n<p>1, 2</p>\n<p>3, 4</p>", ": this is a web page or XML"),
        ('{"method": "edd", "values": {}, "operations": []}', ": this is the result of a run"),
        ("Dear all\n2 things\nare late", ": this is not a shop file, a spreadsheet, a LEKIN file or a benchmark file"),
        ("10\n3\n20 4 5\n6 1 15\n13 5 13", ": this is not a shop file, a spreadsheet, a LEKIN file or a benchmark"),
        ("2 3\n0 5 1 4 2 1\n1 2 7 3 2 6", ", line 3: a machine must be a whole number from 0 to 3, not 7 (it was"),
        ("2 3\n2 1 1 5 1 2 4\n2 1 3 2 1 9 6", ", line 3: a machine must be a whole number from 0 to 3, not 9 (it was"),
    ],
)
def test_text_that_cannot_be_read_gets_one_complaint(tmp_path, text, said):
    assert refusal(tmp_path / "a.txt", text.encode()).startswith(said)
