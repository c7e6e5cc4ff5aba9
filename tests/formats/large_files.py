"""Files that are small or quick to make but ask for much, each with what reading it must say.

Run as a module with a folder, it reads them all under a cap on memory and prints the outcomes.
"""

import io
import json
import sys
import zipfile
from contextlib import suppress
from pathlib import Path

from lekin_py import InputError, read_document
from lekin_py.formats.tables.sheets.xlsx_writer import WrittenSheet, write_workbook_bytes
from lekin_py.model.problem import Problem
from lekin_py.model.shop import limits

MEMORY = 2**28
MANY = 32_000
_SAW = {"id": "Saw", "machines": [{"id": "Saw"}]}


def _shop(operations=({"workcenter": "Saw", "time": 1},), **fields):
    return json.dumps({"workcenters": [_SAW], "jobs": [{"id": "A", "operations": operations}]} | fields)


def _book(**sheets):
    sheets = {"Work": [["Job", "Machine", "Time"], ["A", "Saw", 1]]} | sheets
    return write_workbook_bytes(WrittenSheet(name, rows) for name, rows in sheets.items())


def _bomb():
    data = io.BytesIO(_book())
    with zipfile.ZipFile(data, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive, archive.open("x", "w") as part:
        for _ in range(limits.MOST_UNPACKED_BYTES // 2**20 + 1):
            part.write(bytes(2**20))
    return data.getvalue()


def _one_wide_workcenter():
    machines = [{"id": f"M{m}", "speed": 1 + m % 2} for m in range(MANY)]
    first, rest = {"workcenter": "W", "time": 1}, {"workcenter": "W", "time": 2, "crews": {"c": None}, "after": ["1"]}
    centers = [{"id": "W", "machines": machines}]
    return _shop([first, *[rest] * (MANY - 1)], workcenters=centers, crews=[{"id": "c", "size": 1}])


def _holidays_for_each_machine():
    calendar = {"id": "c", "week": {"mon": [["6:00", "9:00"]]}, "closed": [["2027-01-01", "2027-01-02"]] * 2000}
    machines = [{"id": f"M{m}", "calendar": "c", "down": [[0, m]]} for m in range(2000)]
    time = {"unit": "hour", "origin": "2027-01-01"}
    return _shop(workcenters=[{"id": "Saw", "machines": machines}], calendars=[calendar], time=time)


def _families_everywhere():
    families = [f"F{n}" for n in range(40)]
    return _book(
        Work=[["Job", "Machine", "Time", "Family"], *(["A", f"M{m}", 1, "F0"] for m in range(1300))],
        Setups=[["From", *families], *([family, *[1] * 40] for family in families)],
    )


def _orders_of_a_long_route():
    return _book(
        Work=[["Part", "Machine", "Time"], *[["P", "Saw", 1]] * 1001],
        Sequences=[["Order", "Part", "Due"], *([f"O{n}", "P", 5] for n in range(1000))],
    )


def _crews(count):
    return [{"id": f"c{n}", "size": 10_000} for n in range(count)]


FILES = {
    "machines.jsp": (lambda: "1 1000000000\n0 1", "line 1: the machine count must be a whole number from 1 to 100000"),
    "jobs.jsp": (lambda: "1000000000 1\n0 1", "announces 1000000000 jobs"),
    "operations.jsp": (lambda: "1 1\n" + "0 1 " * 1_000_010, "more than 1,000,000 operations"),
    "operations.fjs": (lambda: "1 1\n1000000000 1 1 1", "more than 1,000,000 operations"),
    "operations.fajsp": (lambda: "1000000000 0 1\n1 0 1", "operation count must be a whole number from 1 to 1000000"),
    "wrapped.jsp": (lambda: f"1 {MANY}\n" + "".join(f"{m} 1\n" for m in range(MANY)), f"{MANY} operations"),
    "lines.jsp": (lambda: "1" + "\n" * (limits.MOST_LINES + 1), "more than 10,000,000 lines"),
    "values.json": (lambda: "[" + "[]," * (limits.MOST_VALUES // 2), "more than 20,000,000 values"),
    "nested.json": (lambda: '{"jobs": ' + "[" * 10**6, "nested too deeply"),
    "infinite.json": (lambda: _shop().replace(": 1}", ": 1e999}"), "operation '1': time must be a number, not inf"),
    "weight.json": (lambda: _shop().replace('"A"', '"A", "weight": 1e-300'), "job 'A': weight is too small"),
    "name.json": (lambda: _shop().replace('"A"', f'"{"A" * 10**6}"'), "has more than 1,000 characters"),
    "workers.json": (lambda: _shop(crews=_crews(10_000)), "more than 100,000 workers"),
    "log.json": (lambda: _shop(crews=_crews(10), log=[{"machines": []}] * 100), "more than 99 schedules"),
    "horizon.json": (lambda: _shop([{"workcenter": "Saw", "time": 10**12}] * 1001), "a plan may span"),
    "holidays.json": (_holidays_for_each_machine, "more than 2,000,000 down times, holidays and shifts"),
    "wide.json": (_one_wide_workcenter, f"{MANY} operations"),
    "keywords.job": (lambda: "Job: A\nOper: Saw;1\n" + "".join(f"Op{n}: 1\n" for n in range(MANY)), "101 warnings"),
    "comments.job": (lambda: "Job: A\nOper: Saw;1\n" + "Comment: and so on\n" * MANY, "1 operations"),
    "visits.job": (lambda: "Job: A\n" + "Oper: Saw;1\n" * MANY, f"{MANY} operations"),
    "visits.seq": (lambda: "Schedule:\nMachine: Saw\n" + "Oper: A\n" * MANY, f"{MANY} operations"),
    "cells.csv": (lambda: "Job,Time\n" + "," * limits.MOST_CELLS, "more than 5,000,000 cells"),
    "operations.csv": (lambda: "Job,Machine,Time\n" + "A,S,1\n" * 1_000_001, "more than 1,000,000 operations"),
    "operations.job": (lambda: "Job: A\n" + "Oper: Saw;1\n" * 1_000_001, "more than 1,000,000 operations"),
    "operations.txt": (lambda: "2000 1000\nTimes\n1 2\nMachines\n1 2", "more than 1,000,000 operations"),
    "sparse.csv": (lambda: "Job,Time" + "," * 1990 + "x\n" + "A,1\n" * 11_000, "more than 20,000,000 cells"),
    "bomb.xlsx": (_bomb, "unpacks to more than 200 MB"),
    "machines.xlsx": (
        lambda: _book(Machines=[["Machine", "Count"], *([f"M{m}", 1000] for m in range(1000))]),
        "more than 100,000 machines",
    ),
    "changeovers.xlsx": (_families_everywhere, "more than 2,000,000 changeover times"),
    "orders.xlsx": (_orders_of_a_long_route, "more than 1,000,000 operations"),
    "large.json": (None, "larger than 256 MB"),
    "spaces.csv": (lambda: "Job,Machine,Time\nA,Saw" + " " * 130_000 + "1,1", "1 operations"),
    "quotes.csv": (lambda: "Job,Machine,Time\nA,Saw" + '\\"' * 60_000 + ",1", "has more than 1,000 characters"),
}
if sys.platform == "linux":  # elsewhere there is no cap, or it is not enforced
    FILES["memory.json"] = lambda: "[" + "[[[[[0]]]]]," * 10**6, "not enough memory to read it"


def outcome(folder, name):
    path, make, warnings = folder / name, FILES[name][0], []
    path.with_suffix(".mch").write_text("Workcenter: Saw")
    with path.open("wb") as file:
        if make is None:
            file.truncate(limits.MOST_BYTES + 1)
        else:
            file.write(content if isinstance(content := make(), bytes) else content.encode())
    try:
        problem = Problem(read_document(path, warn=warnings.append).shop)
    except InputError as error:
        return str(error)
    return f"{len(problem.operations)} operations, {len(warnings)} warnings"


def _cap_memory():
    with suppress(ImportError, ValueError, OSError):
        import resource

        import psutil

        cap = psutil.Process().memory_info().vms + MEMORY
        resource.setrlimit(resource.RLIMIT_AS, (cap, cap))


if __name__ == "__main__":
    _cap_memory()
    print(json.dumps({name: outcome(Path(sys.argv[1]), name) for name in FILES}))
