"""What breaks other schedulers, through each reader that can say it, and on through solving and exporting."""

import csv
import json
import re
import unicodedata
from datetime import datetime

import pytest

from lekin_py import InputError, LekinWarning, export_schedule, read, read_document, solve, write
from lekin_py.engine.result_file import read_result
from lekin_py.formats.tables.sheets.xlsx_writer import WrittenSheet, write_workbook_bytes
from tests.support.lekin_files import write_workspace
from tests.support.shops import job_shop

pytestmark = pytest.mark.filterwarnings("ignore::lekin_py.LekinWarning")
SUFFIXES = (".json", ".job", ".jsp", ".fjs", ".fajsp", ".csv", ".xlsx")
MACHINES = ("M1", "M2", "M3")


def _native(jobs, machine=(), **fields):
    centers = [{"id": name, "machines": [{"id": name, **dict(machine)}]} for name in MACHINES]
    jobs = [{"id": j, "operations": [{"workcenter": MACHINES[m], "time": t} for m, t in route]} for j, route in jobs]
    return json.dumps({"workcenters": centers, "jobs": jobs} | fields)


def _lines(rows):
    return "\n".join(" ".join(map(str, row)) for row in rows)


def _assembly(routes):
    steps = [(job, step) for job, route in enumerate(routes) for step in route]
    arcs = [(at - 1, at) for at in range(1, len(steps)) if steps[at - 1][0] == steps[at][0]]
    return _lines([(len(steps), len(arcs), 3), *arcs, *((1, *step) for _, step in steps)])


def written(folder, suffix, jobs, decimals=0):
    """`jobs` are names with routes of (machine number, time). Each text is made here, not by our writers."""
    routes, path = [route for _, route in jobs], folder / f"a{suffix}"
    rows = [["Job", "Machine", "Time"]]
    rows += [row for job, route in jobs for row in [[job, MACHINES[m], t] for m, t in route] or [[job]]]
    texts = {
        ".json": _native(jobs, time={"decimals": decimals}),
        ".job": "".join(f"Job: {j}\n" + "".join(f"Oper: M{m + 1};{t}\n" for m, t in route) for j, route in jobs),
        ".jsp": _lines([(len(jobs), 3), *([*(n for step in route for n in step), -1, -1] for route in routes)]),
        ".fjs": _lines([(len(jobs), 3), *([len(r), *(n for m, t in r for n in (1, m + 1, t))] for r in routes)]),
        ".fajsp": _assembly(routes),
        ".csv": "\n".join(",".join(map(str, row)) for row in rows),
    }
    path.with_suffix(".mch").write_text("".join(f"Workcenter: {name}\n" for name in MACHINES))
    path.write_bytes(texts[suffix].encode() if suffix in texts else write_workbook_bytes([WrittenSheet("A", rows)]))
    return path


def exported_ends(shop, folder):
    result = solve(shop, "spt")
    for suffix in (".xlsx", ".html", ".csv"):
        export_schedule(folder / f"plan{suffix}", shop, result.schedule)
    with (folder / "plan.csv").open(encoding="utf-8-sig", newline="") as file:
        return result.values["makespan"], [row["End"] for row in csv.DictReader(file)]


@pytest.mark.parametrize("suffix", SUFFIXES)
@pytest.mark.parametrize(
    ("routes", "ends"),
    [
        pytest.param([[(0, 0), (1, 4), (2, 0)], [(2, 0)]], [0, 0, 4, 4], id="zero times"),
        pytest.param([[(0, 0)], [(0, 0)]], [0, 0], id="only zero times"),
        pytest.param([[(1, 3)], [(1, 2)]], [2, 5], id="unused machines"),
        pytest.param([[(0, 2), (1, 3), (2, 4), (0, 1)], [(2, 1)]], [1, 2, 5, 9, 10], id="unequal routes"),
        pytest.param([[(0, 10**12), (1, 10**12 - 1)]], [10**12, 2 * 10**12 - 1], id="very large times"),
    ],
)
def test_the_plan_is_right(tmp_path, suffix, routes, ends):
    shop = read(written(tmp_path, suffix, [(f"J{j}", route) for j, route in enumerate(routes, 1)]))
    makespan, exported = exported_ends(shop, tmp_path)
    assert (makespan, sorted(map(int, exported))) == (ends[-1], ends)


@pytest.mark.parametrize("suffix", [suffix for suffix in SUFFIXES if suffix != ".job"])
def test_many_decimals_are_rounded_up_to_a_tick(tmp_path, suffix):
    shop = read(written(tmp_path, suffix, [("J1", [(0, 0.1234567891), (1, 0.1), (2, 0.2)])], decimals=3))
    assert exported_ends(shop, tmp_path) == (0.424, ["0.124", "0.224", "0.424"])


TOO_LARGE, NO_OPERATIONS = [("J1", [(0, 10**12 + 1)])], [("J1", [(0, 1)]), ("J2", []), ("J3", [(0, 1)])]
TWICE = [("J1", [(0, 1)]), ("J1", [(1, 2)])]


@pytest.mark.parametrize(
    ("suffix", "jobs", "message"),
    [
        (".job", [("J1", [(0, 0.125)])], "line 2: the time must be a whole number"),
        *((suffix, TOO_LARGE, "job 'J1', operation '1': time is too large") for suffix in SUFFIXES[:5]),
        *((suffix, TOO_LARGE, "row 2, column C: 1000000000001 is too large") for suffix in SUFFIXES[5:]),
        *((suffix, NO_OPERATIONS, "job 'J2': it has no operations") for suffix in SUFFIXES[:3]),
        (".fjs", NO_OPERATIONS, "line 3: the count of operations of job 2 must be a whole number from 1"),
        *((suffix, NO_OPERATIONS, "row 3: job 'J2' has no operations") for suffix in SUFFIXES[5:]),
        (".json", TWICE, "more than one job named 'J1'"),
        (".job", TWICE, "line 3: there is already a job named 'J1'"),
    ],
)
def test_the_fault_is_placed(tmp_path, suffix, jobs, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read(written(tmp_path, suffix, jobs))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (",Saw,Mill\nA,1,2\nB,1,2\nA,3,4", "row 4: job 'A' is already in row 2"),
        ("Job,Route\nA,Saw (1)\nA,Saw (2)", "row 3: job 'A' is already in row 2"),
        (",Saw,Mill\nA,1,2\nB,0,0", "row 3: job 'B' has no operations"),
    ],
)
def test_the_fault_is_placed_in_a_table_with_a_row_for_each_job(tmp_path, text, message):
    (tmp_path / "a.csv").write_text(text)
    with pytest.raises(InputError, match=message):
        read(tmp_path / "a.csv")


def with_shift(folder, suffix, hours, shift):
    path = folder / f"a{suffix}"
    if suffix == ".json":
        time, calendar = {"unit": "hour", "origin": "2027-01-04"}, {"id": "c", "week": {"mon": shift}}
        path.write_text(_native([("J1", [(0, hours)])], {"calendar": "c"}, time=time, calendars=[calendar]))
    else:
        sheets = {
            "Work": [["Job", "Machine", "Hours"], ["J1", "M1", hours]],
            "Machines": [["Machine", "Calendar"], ["M1", "c"]],
            "Calendars": [["Calendar", "Day", "From", "To"], ["c", "Mon", *(shift[0] if shift else ())]],
            "Settings": [["Setting", "Value"], ["Start", datetime(2027, 1, 4)]],
        }
        path.write_bytes(write_workbook_bytes(WrittenSheet(*sheet) for sheet in sheets.items()))
    return path


@pytest.mark.parametrize("suffix", [".json", ".xlsx"])
def test_calendars(tmp_path, suffix):
    def plan(hours, shift=(("06:00", "14:00"),)):
        return exported_ends(read(with_shift(tmp_path, suffix, hours, shift)), tmp_path)

    assert plan(20) == (2 * 168 + 10, ["2027-01-18 10:00:00"])
    after_year_9999 = (10**9 - 1) * 168 + 14
    assert plan(8 * 10**9) == (after_year_9999, [str(after_year_9999)])
    with pytest.raises(InputError, match="machine 'M1': its calendar 'c' is never open"):
        plan(1, ())


@pytest.mark.parametrize("version", ["3", "2.1", '"3"', '"1.2.0"'])
def test_a_newer_shop_file_is_refused_by_name_whatever_it_holds(tmp_path, version):
    (tmp_path / "a.json").write_text(f'{{"format": "lekin-py", "version": {version}, "plants": 1}}')
    with pytest.raises(InputError, match=f"a.json: it has format version {version.strip(chr(34))} and needs a newer"):
        read(tmp_path / "a.json")


def test_a_newer_workbook_is_refused_by_name(tmp_path):
    sheet = WrittenSheet("Settings", [["Setting", "Value"], ["Format", "lekin-py workbook 3"]])
    (tmp_path / "a.xlsx").write_bytes(write_workbook_bytes([sheet]))
    with pytest.raises(InputError, match="workbook version 3 and needs a newer lekin-py"):
        read(tmp_path / "a.xlsx")


@pytest.mark.parametrize("suffix", [".json", ".job", ".csv"])
@pytest.mark.parametrize(("name", "encoding"), [("Корпус", "cp1251"), ("法兰盘", "gbk"), ("플랜지", "cp949")])
def test_another_script_is_not_taken_for_western_text(tmp_path, suffix, name, encoding):
    path = written(tmp_path, suffix, [("J1", [(0, 1)])])
    path.write_bytes(path.read_text().replace("J1", name).encode(encoding))
    with pytest.raises(InputError, match="neither Unicode nor Windows-1252"):
        read(path)


def test_a_shop_file_in_a_code_page_is_read_with_a_warning(tmp_path):
    (tmp_path / "a.json").write_bytes(_native([("J1", [(0, 1)])]).replace("J1", "Größe").encode("cp1252"))
    with pytest.warns(LekinWarning, match="read as Windows-1252"):
        assert read(tmp_path / "a.json").jobs[0].id == "Größe"


def test_a_lekin_name_of_nothing_but_accents_survives(tmp_path):
    write(tmp_path / "a.job", job_shop([("äöüß", 1)]))
    assert read(tmp_path / "a.job").workcenters[0].id == "äöüß"


def retyped(text):
    return unicodedata.normalize("NFD", text).replace(" ", "\xa0")


def test_composed_accents_and_hard_spaces_do_not_change_a_lekin_name(tmp_path):
    expected = read_document(path := write_workspace(tmp_path, encoding="utf-8"))
    (jobs := path.with_suffix(".job")).write_text(retyped(jobs.read_text("utf-8")), "utf-8")
    assert read_document(path) == expected


def result_file(folder, **changes):
    row = {"job": "J1", "operation": "1", "machine": "M1", "start": 0, "end": 1} | changes
    (folder / "result.json").write_text(json.dumps({"operations": [row]}))
    return folder / "result.json"


def test_a_result_finds_its_job_however_the_name_is_composed(tmp_path):
    shop = read(written(tmp_path, ".json", [("Träger 1", [(0, 1)])]))
    old = read_result(result_file(tmp_path, job=retyped("Träger 1")), shop)
    assert solve(shop, "spt", start=old, at=5).operations[0].start == 0


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"start": float("nan")}, "operation number 1: its times must be from 0"),
        ({"end": float("inf")}, "operation number 1: its times must be from 0"),
        ({"start": "\ud800"}, "half a Unicode character"),
    ],
)
def test_a_damaged_result_is_refused(tmp_path, changes, message):
    with pytest.raises(InputError, match=message):
        read_result(result_file(tmp_path, **changes))
