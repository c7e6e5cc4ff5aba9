import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lekin_py import (
    Document,
    InputError,
    Job,
    LekinWarning,
    Machine,
    Operation,
    Shop,
    Workcenter,
    evaluate,
    read,
    read_document,
    solve,
    write,
)
from tests.support.lekin_files import write_workspace
from tests.support.shops import center, job_shop, sample, spans
from tests.support.textbook_dispatcher import lekin_shop

TIMES = {"Job 1/1": (2, 10), "Job 1/2": (10, 12), "Job 2/1": (0, 4), "Job 2/2": (30, 40)}


def times_in(path):
    document = read_document(path)
    return spans(evaluate(document.shop, document.log[0]))


@pytest.mark.parametrize("suffix", [".mch", ".job", ".seq"])
def test_any_file_opens_the_whole_workspace(tmp_path, suffix):
    path = write_workspace(tmp_path).with_suffix(suffix)
    document = read_document(path)
    saw, drill = document.shop.workcenters
    assert saw.machines == (Machine("Old", available=1, family="B"), Machine("New", available=4, family="A"))
    assert (saw.color, drill.note, drill.machines[0].id) == ("#102030", "by the door", "Drill")
    assert [(job.release, job.due, job.weight) for job in document.shop.jobs] == [(2, 12, 3), (0, 0, 1)]
    assert (document.log[0].name, document.log[0].seconds) == ("By hand", 2)
    assert times_in(path) == TIMES


@pytest.mark.parametrize(
    "change",
    [
        lambda text: text.replace(":", " "),
        lambda text: re.sub(r"(?m)^ +|(?<=:) +", "", text),
        lambda text: re.sub(r"(?m)^ *\w+:", lambda keyword: keyword[0].upper(), text).replace(";", " ; "),
        lambda text: re.sub(r"Oper:.*", lambda line: line[0].lower(), text).replace("\n", " \t\n\n"),
        lambda text: text.replace("Workcenter", "Workstation").replace("Flexible:", "Single\nBatch: 1") + "\x1a",
    ],
)
@pytest.mark.parametrize("encoding", ["cp1252", "utf-8", "utf-8-sig", "utf-16"])
def test_layout_case_and_encoding_carry_no_meaning(tmp_path, change, encoding):
    assert times_in(write_workspace(tmp_path, change, encoding)) == TIMES


@pytest.mark.parametrize("names", [("SHOP.MCH", "shop.Job", "Shop.SEQ"), ("Machines.mch", "Jobs.job", "Plans.seq")])
@pytest.mark.filterwarnings("ignore::lekin_py.LekinWarning")
def test_files_of_other_names_are_found(tmp_path, names):
    write_workspace(tmp_path, names=names)
    assert [times_in(tmp_path / name) for name in names] == [TIMES] * 3


def test_of_several_candidates_one_must_be_chosen(tmp_path):
    path = write_workspace(tmp_path, names=("Machines.mch", "May.job"))
    (tmp_path / "June.job").write_text("Job: Other\nOper: Drill;1")
    with pytest.raises(InputError, match=re.escape("several: June.job, May.job")):
        read(path)
    assert read_document(path, companions=[tmp_path / "June.job"]).shop.jobs[0].id == "Other"


def test_a_mistyped_keyword_is_warned_of_with_its_line(tmp_path):
    path = write_workspace(
        tmp_path, lambda text: text.replace("Oper:               Drill;2", "Opr: Drill;2"), names=("a.mch", "a.job")
    )
    with pytest.warns(LekinWarning, match=r"a\.job, line 8: .*'Opr'; did you mean 'Oper'"):
        assert len(read(path).jobs[0].operations) == 1


@pytest.mark.parametrize(
    ("right", "wrong", "message"),
    [
        ("Drill;4", "Dril;4", "shop.job, line 11: there is no workcenter 'Dril'; did you mean 'Drill'?"),
        ("Drill;4", "Drill;4.5", "shop.job, line 11: the time must be a whole number from 0, not '4.5'"),
        ("Job:                Job 2", "Job: JOB 1", "line 10: there is already a job named 'Job 1'"),
        ("A;B;7", "A;7", "shop.mch, line 6: a changeover looks like A;B;7"),
        ("Time:", "Tme:", "shop.seq, line 3: there is no keyword 'Tme'"),
        ("Säge;Old", "Säge", "shop.seq, line 4: 'Säge' has several machines"),
        (
            "    Oper:               Job 2;30\n",
            "",
            "shop.seq, line 1: schedule 'By hand': the schedule leaves out Job 2/2",
        ),
        ("Job 2;30", "Job 1", "line 6: job 'Job 1' is listed too often at 'Säge'"),
    ],
)
def test_a_fault_names_file_line_and_cause(tmp_path, right, wrong, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read(write_workspace(tmp_path, lambda text: text.replace(right, wrong)))


def test_a_workspace_survives_saving(tmp_path):
    document = read_document(write_workspace(tmp_path))
    (tmp_path / "copy").mkdir()
    write(tmp_path / "copy" / "shop.job", document)
    assert read_document(tmp_path / "copy" / "shop.mch") == document
    assert b"Workcenter:         S\xe4ge\r\n" in (tmp_path / "copy" / "shop.mch").read_bytes()


@given(
    st.integers(0, 2**32).map(lekin_shop).filter(lambda shop: all(any(o.time for o in j.operations) for j in shop.jobs))
)
def test_any_shop_that_fits_survives_saving(tmp_path, shop):
    result = solve(shop, "edd")
    write(tmp_path / "shop.mch", Document(shop, result.schedule))
    copy = read_document(tmp_path / "shop.mch")
    assert (copy.shop.workcenters, copy.shop.jobs) == (shop.workcenters, shop.jobs)
    assert copy.log[0].machines == result.schedule.machines


@pytest.mark.parametrize(
    ("name", "headers"),
    [
        ("single-machine", "Ordinary: Shop: Single"),
        ("flow-shop", "Ordinary: Shop: Flow"),
        ("flexible-flow-shop", "Flexible: Shop: Flow"),
        ("job-shop", "Ordinary: Shop: Job"),
    ],
)
def test_headers_are_the_narrowest_that_are_true(tmp_path, name, headers):
    write(tmp_path / "a.mch", sample(name), warn=lambda _: None)
    assert (
        " ".join(w for file in ("a.mch", "a.job") for w in (tmp_path / file).read_text().splitlines()[0].split())
        == headers
    )


def test_export_names_all_that_does_not_fit_and_writes_nothing(tmp_path):
    with pytest.raises(InputError) as refusal:
        write(tmp_path / "a.mch", sample("factory"))
    for misfit in ("assembly", "recirculation", "speeds", "batch machines (machine 'Oven')", "crews", "lots"):
        assert misfit in str(refusal.value)
    with pytest.raises(InputError, match="above 9999"):
        write(tmp_path / "a.mch", job_shop([("A", 1)], due=10_000))
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("names", "message"),
    [(["a;b"], "semicolon"), (["a", "A"], "only in case"), (["x" * 41], "over 40"), (["a\nOper: A;9"], "line breaks")],
)
def test_names_that_would_be_misread_are_refused(tmp_path, names, message):
    with pytest.raises(InputError, match=message):
        write(tmp_path / "a.mch", Shop([center("A")], [Job(name, [Operation("A", 1)]) for name in names]))


def test_export_says_what_changes_and_keeps_the_times(tmp_path):
    paint = Workcenter("塗装", [Machine("塗装")], {"A": {"red": 4}, "red": {"A": 2}})
    shop = Shop(
        [paint], [Job("J1", [Operation("塗装", 1.5, family="red")], quantity=2), Job("J2", [Operation("塗装", 1)])]
    )
    changes = []
    write(tmp_path / "a.mch", shop, warn=changes.append)
    assert all(words in " ".join(changes) for words in ("due at 0 (J1, J2)", "red → B", "status C", "quantities"))
    assert spans(solve(read(tmp_path / "a.mch"), "fcfs")) == spans(solve(shop, "fcfs"))


def test_schedules_of_an_overwritten_workspace_are_set_aside(tmp_path):
    path = write_workspace(tmp_path)
    old = path.with_suffix(".seq").read_bytes()
    with pytest.warns(LekinWarning, match=r"shop\.seq\.bak"):
        write(path, job_shop([("A", 1)], due=1))
    assert read_document(path).log == ()
    assert (tmp_path / "shop.seq.bak").read_bytes() == old


@pytest.mark.parametrize("damaged", ["%  16;32;48", "16;32", "300;0;0", "", "red"])
def test_a_damaged_colour_costs_only_the_colour(tmp_path, damaged):
    whole, warnings = read_document(write_workspace(tmp_path)), []
    path = write_workspace(tmp_path, lambda text: re.sub(r"(?<=RGB:).*", damaged, text))
    document = read_document(path, warn=warnings.append)
    assert [document.shop.workcenters[0].color, document.shop.jobs[0].color, document.log[0].color] == [None] * 3
    assert document.log[0].machines == whole.log[0].machines
    assert [re.findall(r"\.(\w+), line (\d): passed over, as RGB", warning) for warning in warnings] == [
        [("mch", "3")],
        [("job", "3")],
        [("seq", "2")],
    ]


@pytest.mark.parametrize(
    ("spans", "holds", "is_possible"),
    [
        (["0:5", "5:8", "5:7"], [None, None, None], True),
        (["2:7", "7:10", "7:9"], [2, None, None], True),
        (["0:5", "6:9", "20:22"], [None, 6, 20], True),
        (["0:5", "5:8", "1:3"], [None, None, None], False),
    ],
)
def test_steps_with_their_start_and_end(tmp_path, spans, holds, is_possible):
    (tmp_path / "a.mch").write_text("Workcenter: Saw\nMachine: Saw:1\nWorkcenter: Mill")
    (tmp_path / "a.job").write_text("Job: A\nOper: Saw;5\nOper: Mill;2\nJob: 1:2:3\nOper: Saw;3")
    lines = "Schedule: S\nMachine: Saw;Saw:1\nOper: A:{}\nOper: 1:2:3:{}\nMachine: Mill\nOper: A:{}"
    (tmp_path / "a.seq").write_text(lines.format(*spans))
    warnings = []
    (schedule,) = read_document(tmp_path / "a.seq", warn=warnings.append).log
    assert [step.hold for machine in schedule.machines for step in machine.steps] == holds
    assert ["job 'A' ends at 7, not 3" in warning for warning in warnings] == [True] * (not is_possible)
