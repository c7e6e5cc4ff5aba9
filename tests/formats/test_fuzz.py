"""Any input gives a shop that can be solved and saved, or an `InputError`. LEKIN_PY_FUZZ sets the inputs per kind."""

import os
import random
from contextlib import suppress
from pathlib import Path

import msgspec
import pytest
from hypothesis import settings

from lekin_py import Document, InputError, evaluate, export_schedule, read, read_document, solve, write
from lekin_py.engine.result_file import read_result
from lekin_py.formats.lekin.protocol import read_reply
from lekin_py.formats.tables.sheets.xlsx_writer import WrittenSheet, write_workbook_bytes
from tests.formats.mutations import mutated
from tests.support.lekin_files import JOBS, MACHINES, SCHEDULES, write_workspace
from tests.support.random_shops import random_shop

COUNT = int(os.environ.get("LEKIN_PY_FUZZ", settings().max_examples // 3))
SAMPLES = Path(__file__).parent / "tables" / "samples"
pytestmark = pytest.mark.filterwarnings("ignore::lekin_py.LekinWarning")
TEXTS = {
    "shop.mch": [MACHINES],
    "shop.job": [JOBS],
    "shop.seq": [SCHEDULES, SCHEDULES.replace("Job 2;30", "Job 2:30:40")],
    "a.jsp": ["2 3\n0 5 1 2.5 2 1\n2 4 0 1 -1 -1\n"],
    "a.fjs": ["2 3 1.5\n2 2 1 5 2 4 1 3 2\n1 2 2 3 3 1\n"],
    "a.fajsp": ["4 2 2\n0 2\n1 2\n1 0 3\n2 0 1 1 2\n1 1 4\n1 0 2\n"],
    "a.txt": ["2 2\n0 5 1 2\n1 4 0 1\n", "2 2\n1 2 1 5 2 4\n1 1 2 3\n", "Job\tMachine\tTime\nA\tSaw\t3\nB\tSaw\t1\n"],
    "taillard.txt": [
        "Nb of jobs, Nb of Machines, Time seed, Machine seed, Upper bound, Lower bound\n2 2 5 6 9 8\n"
        "Times\n3 4\n5 1\nMachines\n1 2\n2 1\n",
        "number of jobs, number of machines, initial seed, upper bound and lower bound :\n3 2 7 9 8\n"
        "processing times :\n3 4 8\n5 1 2\n",
        "2 3\n13 14 15\n16 17 18\n1 2 3\n3 1 2\n",
    ],
    "collection.txt": ["Two shops\n+++\ninstance a\n+++\nA shop\n1 2\n0 5 1 2\n+++\ninstance b\n+++\n1 1\n0 4\n"],
    "wt4.txt": ["26 24 79 46\n1 10 9 10\n88 20 0 73\n" * 2],
    "a.csv": [
        'Job,Machine,Time,Note\nA,Saw,3,3/4" bar\nB,",4,"\n"C, D",Mill,5,"two\nlines"\n',
        "Job,Step,Machine,Time (min),Setup,Qty,Transfer lot,After,Crew\n"
        "A,10,Saw,3,1,4,2,-,x\n,20,Saw; Mill = 2,1,,,,10,\n",
        "Job;Machine;Hours;Release;Due;Priority\n"
        "A;Saw;1:30;4.1.2027 6:00;5.1.2027;high\nB;Saw;2,5;4.1.2027;6.1.2027;2\n",
        ",Saw,Mill,Due\nJob 1,5,4,9\nJob 2,2,0,6\n",
        "Machine,J1,J2\nSaw,1,2\nMill,3,4\n",
        "Times,O1,O2\nA,3,2.5\nB,4,1\n\nMachines,O1,O2\nA,1,2\nB,2,1\n",
        "Job,Route,Due\nA,Saw (3) > Mill (2.5),9\nB,Mill: 4; Saw: 1,8\n",
        "Job,Route,Saw,Mill\nA,Saw-Mill,3,2\nB,Mill-Saw,4,1\n",
        "Job,Machine 1,Time 1,Machine 2,Time 2\nA,Saw,3,Mill,2\nB,Mill,4,,\n",
    ],
    "_user.seq": [
        "Schedule: a\nMachine: Wkc000.001\nOper: Job000\nOper: Job1;30\nMachine: W1\nOper: Job1\nOper: Job0\n"
    ],
}
SHEETS = [
    WrittenSheet("Work", [["Job", "Machine", "Time", "Family"], ["A", "Saw", 1, "oak"], ["B", "Saw", 2, "pine"]]),
    WrittenSheet("Saw setups", [["From", "oak", "pine"], ["oak", "-", 15], ["pine", 5, 0]]),
]
BY_CALAMINE = ["orders.xls", "orders.xlsb", "orders.ods"]
START = {"start": "2027-01-20"}
KINDS = [*TEXTS, "a.lekin.json", "a.xlsx", *BY_CALAMINE, "result.json"]
_SAVED_AS = [*[".json"] * 4, ".job", ".jsp", ".fjs", ".fajsp", ".xlsx"]


def originals(name, folder):
    if name in TEXTS:
        return [text.encode() for text in TEXTS[name]]
    if name in BY_CALAMINE:
        return [(SAMPLES.parent.parent / "sheets" / "samples" / name).read_bytes()]
    if name == "result.json":
        return [msgspec.json.encode({"operations": solve(random_shop(3), "edd").operations})]
    files = [(SAMPLES / "matrices.xlsx").read_bytes(), write_workbook_bytes(SHEETS)] if name == "a.xlsx" else []
    for shop in map(random_shop, range(8)):
        write(folder / name, Document(shop, solve(shop, "edd").schedule))
        files.append((folder / name).read_bytes())
    return files


def is_accepted(path, rng):
    if path.name == "result.json":
        with suppress(InputError):
            return bool(solve(random_shop(3), "edd", start=read_result(path), at=rng.randrange(20)))
        return False
    try:
        if path.name == "_user.seq":
            shop = read(path.with_name("shop.job"))
            document = Document(shop, log=read_reply(path.parent, shop, regular=False))
        else:
            document = read_document(path, instance=1, table=START if path.name in BY_CALAMINE else None)
    except InputError:
        return False
    _use(document, path.parent / "out", rng)
    return True


def _use(document, folder, rng):
    shop, result = document.shop, solve(document.shop, "edd")
    assert len(result.operations) == sum(len(job.operations) for job in shop.jobs)
    for schedule in document.log:
        assert len(evaluate(shop, schedule).operations) == len(result.operations)
    folder.mkdir(exist_ok=True)
    export_schedule(folder / f"plan{rng.choice(['.csv', '.html'] * 8 + ['.xlsx'])}", shop, result.schedule)
    path = folder / f"saved{rng.choice(_SAVED_AS)}"
    try:
        write(path, Document(shop, document.schedule or result.schedule, document.log))
    except InputError:
        assert path.suffix != ".json"
    else:
        assert read(path) == shop if path.suffix == ".json" else len(read(path).jobs) == len(shop.jobs)


def try_input(name, files, number, folder):
    rng = random.Random(f"{name} {number}")
    (folder / name).write_bytes(mutated(rng.choice(files), rng))
    return is_accepted(folder / name, rng)


@pytest.mark.parametrize("name", KINDS)
def test_any_input_gives_a_shop_or_an_input_error(tmp_path, name):
    write_workspace(tmp_path, names=("shop.mch", "shop.job", "shop.seq")[: 3 if name == "shop.seq" else 2])
    files = originals(name, tmp_path)
    count = max(COUNT // 4, 8) if name in BY_CALAMINE else COUNT  # each of those starts a process
    outcomes = {try_input(name, files, number, tmp_path) for number in range(count)}
    assert outcomes == {True, False}
