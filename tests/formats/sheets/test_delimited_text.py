import csv
import io
import random

import pytest

from lekin_py import InputError, read_document
from lekin_py.formats.tables.sheets.files import sheets_from_text

HEADER = "Job,Machine,Time,Note\n"


@pytest.mark.parametrize("separator", [",", "\t", ";"])
@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ('A,Saw,3,3/4" bar\nB,Saw,4,"two\nlines"', ['A|Saw|3|3/4" bar', "B|Saw|4|two\nlines"]),
        ('A,Saw,3,1/2"\nB,Saw,4,3/4"', ['A|Saw|3|1/2"', 'B|Saw|4|3/4"']),
        ('A,Saw,3,"\nB,Saw,4,"\nC,Saw,5,ok', ['A|Saw|3|"', 'B|Saw|4|"', "C|Saw|5|ok"]),
        ('A,Saw,3,"\nB,Saw,4,ok', ['A|Saw|3|"', "B|Saw|4|ok"]),
        ('A,",3,x\nB,Saw,4,y\nC,",5,z', ['A|"|3|x', "B|Saw|4|y", 'C|"|5|z']),
        ('A,",3,"\nB,",",x', ['A|"|3|"', 'B|"|"|x']),
        ('A,Saw,3,"\nB,Saw,4,x\nC,Saw,5,bar 2"', ['A|Saw|3|"', "B|Saw|4|x", 'C|Saw|5|bar 2"']),
        ('A,Saw,3,"rush\nB,Saw,4,x\nC,Saw,5,2"', ['A|Saw|3|"rush', "B|Saw|4|x", 'C|Saw|5|2"']),
        ('"Big" frame,Saw,3,3/4"', ['"Big" frame|Saw|3|3/4"']),
        ('"Pipe 2"","Saw","3","a 1" bar"\n"B","Saw","4",""', ['Pipe 2"|Saw|3|a 1" bar', "B|Saw|4"]),
    ],
)
def test_quotation_marks_that_are_inches_or_dittos_swallow_nothing(separator, text, rows):
    (sheet,) = sheets_from_text((HEADER + text).replace(",", separator), {})
    assert ["|".join(row) for row in sheet.rows[1:]] == rows


@pytest.mark.parametrize("quoting", [csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
@pytest.mark.parametrize("separator", [",", "\t", ";"])
def test_what_a_standard_writer_writes_is_read_back(quoting, separator):
    rng, pieces = random.Random(1), ["cut", "wash, dry", '3/4"', '"', "\n", "; ", " 12", ",", '"hot"']
    notes = ["".join(rng.choices(pieces, k=rng.randint(1, 5))).lstrip(" ") for _ in range(1000)]
    rows = [["Job", "Note", "Machine", "Time"], *([f"J{n}", note, "Saw", str(n)] for n, note in enumerate(notes))]
    csv.writer(text := io.StringIO(), delimiter=separator, quoting=quoting).writerows(rows)
    assert sheets_from_text(text.getvalue(), {})[0].rows == rows


def test_a_quotation_mark_that_is_left_open_over_a_separator_is_refused():
    with pytest.raises(InputError, match="row 2: a quotation mark is not closed"):
        sheets_from_text(HEADER + '"Smith, J,Saw,3,x\nB,Saw,4,y', {})


@pytest.mark.parametrize("mark", ['"', '""""', "〃", "”", "ditto"])
def test_a_ditto_mark_is_the_cell_above(tmp_path, mark):
    (tmp_path / "a.csv").write_text(f"Job,Machine,Time\nA,Saw,3\nB,{mark},4\n\nC,{mark},{mark}\nD,Mill,6", "utf-8")
    warnings = []
    jobs = read_document(tmp_path / "a.csv", warn=warnings.append).shop.jobs
    found = [(job.operations[0].workcenter, job.operations[0].time) for job in jobs]
    assert found == [("Saw", 3), ("Saw", 4), ("Saw", 4), ("Mill", 6)]
    assert any("ditto mark" in warning and "row 3" in warning for warning in warnings)


@pytest.mark.parametrize(
    "shown", ["00/01/1900", "1/0/1900", "00.01.1900 00:00", "0-Jan-00", "1900-01-00", "1899-12-30"]
)
def test_a_zero_shown_as_a_date_is_an_empty_cell(shown):
    assert sheets_from_text(f"Job,Due,Time\nA,{shown},3", {})[0].rows[1] == ["A", None, "3"]
