"""The samples were saved by LibreOffice, and the .xlsb ones by SheetJS, from workbooks made for these tests."""

import zipfile
from datetime import datetime, time, timedelta
from pathlib import Path

import pytest

from lekin_py import InputError, read, read_document
from lekin_py.formats.tables.sheets.files import read_sheets
from lekin_py.formats.tables.sheets.grid import error_cell
from lekin_py.formats.tables.sheets.number_formats import number_format
from lekin_py.formats.tables.sheets.sheet import format_unit

SAMPLES = Path(__file__).parent / "samples"
pytestmark = pytest.mark.filterwarnings("ignore::lekin_py.LekinWarning")
USUAL = (
    "http://schemas.openxmlformats.org/spreadsheetml/2006/main",
    "http://schemas.openxmlformats.org/officeDocument/2006/relationships",
)
STRICT = "http://purl.oclc.org/ooxml/spreadsheetml/main", "http://purl.oclc.org/ooxml/officeDocument/relationships"
NEVER_CALCULATED = '<calcPr calcId="124519" fullCalcOnLoad="1"/>'
IN_1904 = '<workbookPr date1904="1"/>'


def text(words):
    return f'<c t="inlineStr"><is><t>{words}</t></is></c>'


def number(value, style=0, formula=""):
    return f'<c s="{style}">{formula and f"<f>{formula}</f>"}<v>{value}</v></c>'


def xlsx(folder, *rows, formats=(), settings="", styles="", strings="", after="", namespaces=USUAL):
    """A workbook of one sheet, as XML. Style n has the nth of `formats`: a code, or the number of a built-in one."""
    main, links = namespaces
    codes = "".join(f"<numFmt numFmtId='{200 + n}' formatCode='{f}'/>" for n, f in enumerate(formats) if str(f) == f)
    used = "".join(f'<xf numFmtId="{200 + n if str(f) == f else f}"/>' for n, f in enumerate(formats))

    def linked(**targets):
        each = (f'<Relationship Id="{kind}" Type="{links}/{kind}" Target="{to}"/>' for kind, to in targets.items())
        return f"<Relationships>{''.join(each)}</Relationships>"

    sheets = f'<sheets><sheet name="Plan" xmlns:r="{links}" r:id="worksheet"/></sheets>'
    cells = "".join(f"<row>{''.join(row)}</row>" for row in rows)
    parts = {
        "_rels/.rels": linked(officeDocument="xl/workbook.xml"),
        "xl/workbook.xml": f'<workbook xmlns="{main}">{settings}{sheets}</workbook>',
        "xl/_rels/workbook.xml.rels": linked(worksheet="/xl/a.xml", styles="styles.xml", sharedStrings="Strings.xml"),
        "xl/a.xml": f'<worksheet xmlns="{main}"><sheetData>{cells}</sheetData>{after}</worksheet>',
        "xl/styles.xml": f'<s xmlns="{main}"><numFmts>{codes}</numFmts>{styles}<cellXfs><xf/>{used}</cellXfs></s>',
        "xl/strings.xml": f'<sst xmlns="{main}">{strings}</sst>',
    }
    with zipfile.ZipFile(folder / "a.xlsx", "w") as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    return folder / "a.xlsx"


def changed_ods(folder, old, new):
    with zipfile.ZipFile(SAMPLES / "orders.ods") as source, zipfile.ZipFile(folder / "a.ods", "w") as target:
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(old, new))
    return folder / "a.ods"


def rows_of(path):
    return read_sheets(path, {})[0].rows


def orders(*times):
    return [map(text, ("Job", "Machine", "Time (min)")), *([text("A"), text("Saw"), cell] for cell in times)]


@pytest.mark.parametrize("name", ["cells.xls", "cells-1904.xls", "cells.xlsb", "cells.ods"])
def test_every_kind_of_workbook_gives_the_same_cells(name):
    sheet, hidden, empty = read_sheets(SAMPLES / name, {})
    assert [row[1:] for row in sheet.rows] == [
        [],
        ["Job", "Machine", "Time", "Due", "Rate", "Rush"],
        ["Wał 😀", "Saw", time(1, 30), datetime(2027, 1, 20), 30, "yes"],
        ["Wał 😀", "Mill", timedelta(hours=30), datetime(2027, 1, 20, 14, 30), 2.5, "no"],
        [7, "Saw", timedelta(hours=36), None, 0.5, error_cell("#DIV/0!")],
        ["007", "two\nlines", 45, datetime(2027, 1, 21), 1234.5, error_cell("#N/A")],
    ]
    assert [format_unit(row[5]) for row in sheet.rows[2:]] == ["min", "h", "%", ""]
    assert (sheet.name, sheet.hidden, sheet.hidden_rows, hidden.hidden, empty.rows) == (
        "Aufträge",
        False,
        {4},
        True,
        [],
    )


@pytest.mark.parametrize(("kind", "name"), [("xls", "a.XLS"), ("xlsb", "a.xlsx"), ("ods", "download")])
def test_a_workbook_is_known_by_its_content(tmp_path, kind, name):
    (tmp_path / name).write_bytes((SAMPLES / f"orders.{kind}").read_bytes())
    jobs = read(tmp_path / name, table={"start": "2027-01-20"}).jobs
    assert [(job.id, job.due, [o.time for o in job.operations]) for job in jobs] == [
        ("Wał", 1440, [30, 12.5]),
        ("7", 2310, [45]),
    ]


def test_text_that_is_called_xls_is_read_as_text(tmp_path):
    (tmp_path / "a.xls").write_text("Job\tMachine\tTime\nA\tSaw\t3\n")
    assert read(tmp_path / "a.xls").jobs[0].operations[0].time == 3


def test_a_cell_far_from_the_others_does_not_end_the_program(tmp_path):
    far = b'<table:table-row table:number-rows-repeated="1000000"><table:table-cell/></table:table-row>'
    far += b'<table:table-row><table:table-cell table:number-columns-repeated="16000"/>'
    far += b'<table:table-cell office:value-type="float" office:value="1"/></table:table-row></table:table>'
    with pytest.raises(InputError, match=r"a\.ods: .*(too large|damaged)"):
        read(changed_ods(tmp_path, b"</table:table>", far))


def test_zeros_are_doubted_in_other_kinds_of_workbook_too(tmp_path):
    assert read_sheets(SAMPLES / "orders.ods", {})[0].remarks == []
    (sheet,) = read_sheets(changed_ods(tmp_path, b'office:value="45"', b'office:value="0"'), {})
    assert "as in row 4 of sheet 'Orders', may never have been calculated" in sheet.remarks[0]


def test_a_strict_workbook_with_its_dates_as_text(tmp_path):
    dates = [(1, "2027-01-20"), (1, "2027-01-20T14:30:00"), (2, "01:30:00"), (2, "1899-12-31T06:00:00")]
    cells = [f'<c t="d" s="{style}"><v>{value}</v></c>' for style, value in dates]
    assert rows_of(xlsx(tmp_path, [text("A"), *cells], formats=[14, 46], namespaces=STRICT)) == [
        ["A", datetime(2027, 1, 20), datetime(2027, 1, 20, 14, 30), time(1, 30), timedelta(hours=30)]
    ]


def test_odd_styles_and_settings_do_not_matter(tmp_path):
    styles = '<fills><fill/></fills><fonts><font><family val="99"/><color rgb="red"/></font></fonts>'
    after = '<pageMargins left=""/><dataValidations><dataValidation type="any"/></dataValidations>'
    path = xlsx(tmp_path, *orders(number(30, style=77)), styles=styles, after=after, settings='<bookViews Odd="1"/>')
    assert read(path).jobs[0].operations[0].time == 30


def test_escaped_characters_and_runs_of_text(tmp_path):
    items = [
        "<t>A_xD83D__xDE00_</t>",
        "<t>a_x000D_b _x005F_x0041_</t>",
        "<r><t>旋</t></r><r><t>盤</t></r><rPh><t>セ</t></rPh>",
    ]
    cells = [f'<c t="s"><v>{n}</v></c>' for n in range(3)]
    path = xlsx(tmp_path, [*cells, text("_xD83D__xDE00_")], strings="".join(f"<si>{item}</si>" for item in items))
    assert rows_of(path) == [["A😀", "a\rb _x0041_", "旋盤", "😀"]]


@pytest.mark.parametrize("shown", [14, 27, 31, 36, 55, 58, 81, 'yyyy"年"m"月"d"日"', '[$-411]ggge"年"', "[$-F800]dddd"])
def test_dates_in_the_formats_of_any_country(tmp_path, shown):
    assert rows_of(xlsx(tmp_path, [number(46407, 1)], formats=[shown])) == [[datetime(2027, 1, 20)]]


@pytest.mark.parametrize("settings", ["", IN_1904])
@pytest.mark.parametrize("shown", [20, 46, 32, "h:mm", "[h]:mm", "[mm]:ss", "d h:mm"])
def test_a_duration_of_over_a_day_whatever_the_epoch(tmp_path, settings, shown):
    path = xlsx(tmp_path, *orders(number(1.25, 1)), formats=[shown], settings=settings)
    assert read(path, table={"clock": "h:mm"}).jobs[0].operations[0].time == 1800


def test_a_date_of_1904_that_shows_only_its_time_of_day(tmp_path):
    path = xlsx(tmp_path, [number(44945.5, 1)], formats=["h:mm"], settings=IN_1904)
    assert rows_of(path) == [[datetime(2027, 1, 20, 12)]]


@pytest.mark.parametrize(
    ("code", "unit"),
    [
        ('0.0 "h"', "h"),
        (r"0\ \m\i\n", "min"),
        ('General" pcs/h"', "pcs/h"),
        ("0.0 h", "h"),
        ("0.00%", "%"),
        ("#,##0.00 [$€-407]", "€"),
        ('_(* #,##0_);[Red]"minus" 0', ""),
        ("0.00E+00", ""),
        ("00-000", ""),
    ],
)
def test_the_unit_in_a_number_format(code, unit):
    assert number_format(code) == ("number", unit)


def test_formulas_that_were_never_calculated_are_not_zeros(tmp_path):
    path = xlsx(tmp_path, *orders(number(30), number(0, formula="15*3")), settings=NEVER_CALCULATED)
    with pytest.raises(InputError, match=r"row 3, column C: its formula .* was never calculated"):
        read(path)


@pytest.mark.parametrize(
    ("settings", "first", "is_doubted"), [("", "2*15", False), ("", "", True), (NEVER_CALCULATED, "2*15", True)]
)
def test_a_formula_that_may_truly_be_zero(tmp_path, settings, first, is_doubted):
    path, warnings = xlsx(tmp_path, *orders(number(30, formula=first), number(0, formula="C9")), settings=settings), []
    assert read_document(path, warn=warnings.append).shop.jobs[0].operations[0].time == 30
    assert any("may never have been calculated" in warning for warning in warnings) == is_doubted


@pytest.mark.parametrize("settings", ["", IN_1904])
@pytest.mark.parametrize("blank", [number(0, 1, "H9"), number(0, 1), number(0, 0, "H9")])
def test_a_blank_lookup_under_a_date_is_no_date(tmp_path, settings, blank):
    rows = [map(text, ("Job", "Machine", "Time (min)", "Due"))]
    rows += [[text("A"), text("Saw"), number(5), number(46407, 1, "H8")], [text("B"), text("Saw"), number(5), blank]]
    jobs = read(xlsx(tmp_path, *rows, formats=[14], settings=settings), table={"start": "2027-01-20"}).jobs
    assert [job.due is None for job in jobs] == [False, True]
