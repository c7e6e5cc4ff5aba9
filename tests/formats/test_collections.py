"""Taillard's and the OR-Library's layouts, with numbers made up for these tests."""

import json
import random
import re

import pytest

from lekin_py import InputError, read, read_document
from lekin_py.cli.commands import lekin_py
from lekin_py.cli.main import run

pytestmark = pytest.mark.filterwarnings("ignore::lekin_py.LekinWarning")
JOB_SHOP = """Nb of jobs, Nb of Machines, Time seed, Machine seed, Upper bound, Lower bound
           2           3   840612802   398197754          99          50
Times
 21  8 34
 15 27  6
Machines
  2  1  3
  3  2  1
"""
FLOW_SHOP = """number of jobs, number of machines, initial seed, upper bound and lower bound :
           3           2   873654221          99          50
processing times :
 14 33  7
 28  9 19
"""
OPEN_SHOP = (
    "number of jobs, number of machines, time seed, machine seed, upper bound, lower bound :\n"
    + JOB_SHOP.partition("\n")[2].replace("Times", "processing times :").replace("Machines", "machines :")
)
RULE = " +++++++++++++++++++++++++++++\n"
COLLECTION = (
    "This file contains a set of 2 instances, from\n1988 on, by A, B and C. Each\ninstance is\na job shop, pp. 1-9.\n"
    f"{RULE}\n instance one5\n\n{RULE} Made up, 1x2 (Table 1, instance 5)\n 1 2\n 0 7 1 12\n"
    f"{RULE}\n instance two6\n\n{RULE} 2 x 2, also made up\n 2 2\n 1 6 0 8\n 0 5 1 10\n"
    " +++++++++++++++++ EOF +++++++++++++++++\n"
)


def written(folder, text, name="a.txt"):
    (folder / name).write_text(text)
    return folder / name


def routes(shop):
    return [" ".join(f"{o.workcenter}:{o.time}" for o in job.operations) for job in shop.jobs]


def numbers_only(text):
    return re.sub(r"(?m)^[a-zA-Z].*\n", "", text)


@pytest.mark.parametrize("name", ["a.txt", "ta01", "a.jsp"])
@pytest.mark.parametrize(
    "text",
    [
        JOB_SHOP,
        JOB_SHOP.partition("\n")[2],
        JOB_SHOP.replace(" 8 ", " 8\n").replace("  ", "\t").replace("50", "NaN").upper(),
        numbers_only(JOB_SHOP),
        "2 3\n21 8 34\n15 27 6\n1 0 2\n2 1 0",
    ],
)
def test_taillards_job_shops(tmp_path, name, text):
    shop = read(written(tmp_path, text, name))
    assert routes(shop) == ["M2:21 M1:8 M3:34", "M3:15 M2:27 M1:6"]
    assert not shop.jobs[0].any_order


@pytest.mark.parametrize(
    "text", [FLOW_SHOP, numbers_only(FLOW_SHOP), "3 2\n14 33 7\n28 9 19", "3 2\nprocessing times:\n14 28\n33 9\n7 19"]
)
def test_taillards_flow_shops(tmp_path, text):
    warnings = []
    shop = read_document(written(tmp_path, text), warn=warnings.append).shop
    assert routes(shop) == ["M1:14 M2:28", "M1:33 M2:9", "M1:7 M2:19"]
    assert ["read as a flow shop" in warning for warning in warnings] == [True] * ("times" not in text)


def test_taillards_open_shops_are_told_by_their_headings(tmp_path):
    with pytest.warns(UserWarning, match="read as an open shop"):
        assert [job.any_order for job in read(written(tmp_path, OPEN_SHOP)).jobs] == [True, True]
    assert not read(written(tmp_path, OPEN_SHOP, "a.jsp")).jobs[0].any_order


def test_a_file_of_taillards_holds_several(tmp_path):
    path = written(tmp_path, FLOW_SHOP + FLOW_SHOP.replace("14", "41") + FLOW_SHOP, "tai3_2.txt")
    with pytest.raises(InputError, match="it holds 3 instances: numbers 1 to 3, of 3 jobs × 2 machines"):
        read(path)
    shop = read(path, instance=2)
    assert (shop.name, routes(shop)[0]) == ("tai3_2 2", "M1:41 M2:28")


@pytest.mark.parametrize("instance", ["two6", "TWO6", 2, "2"])
def test_an_instance_of_a_collection_by_name_or_number(tmp_path, instance):
    shop = read_document(written(tmp_path, COLLECTION), instance=instance, warn=pytest.fail).shop
    assert (shop.name, routes(shop)) == ("two6", ["M2:6 M1:8", "M1:5 M2:10"])


def test_a_damaged_instance_leaves_the_others_readable(tmp_path):
    path = written(tmp_path, COLLECTION.replace("0 8", "0 B"))
    assert routes(read(path, instance=1)) == ["M1:7 M2:12"]
    with pytest.raises(InputError, match="line 20: 'B' is not a number"):
        read(path, instance=2)


@pytest.mark.parametrize(
    ("text", "instance", "message"),
    [
        (COLLECTION, None, "it holds 2 instances: one5, two6"),
        (COLLECTION, "two7", "there is no instance 'two7', as it holds numbers 1 to 2; did you mean 'two6'?"),
        (COLLECTION, 0, "there is no instance '0'"),
        (COLLECTION.replace("two6", "one5"), "one5", "several instances are named 'one5'; choose by number"),
        ("Job,Machine,Time\nA,Saw,3", 2, "there is no instance '2', as it holds only one shop"),
        (JOB_SHOP.replace(" 27", ""), None, "line 5: 2 jobs on 3 machines need 6 times, but there are 5"),
        (JOB_SHOP.replace("3  2", "4  2"), None, "line 8: a machine must be a whole number from 0 to 3, not 4"),
        (JOB_SHOP.partition("Machines\n  2")[0], None, "line 3: the times are not followed by the heading Machines"),
        (FLOW_SHOP + " 1 2 3\n", None, "line 2: 3 jobs on 2 machines need 6 times, but there are 9"),
    ],
)
def test_what_is_wrong_with_a_collection_or_the_choice(tmp_path, text, instance, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read(written(tmp_path, text), instance=instance)


@pytest.mark.parametrize(("name", "jobs"), [("wt40.txt", 40), ("download.txt", 50), ("wt100", 100), ("wt100.txt", 40)])
def test_weighted_tardiness_files(tmp_path, name, jobs):
    rng = random.Random(jobs)
    shops = [[[rng.randint(*span) for _ in range(jobs)] for span in ((1, 100), (1, 10), (0, 2000))] for _ in range(7)]
    lines = (each[at : at + 20] for shop in shops for each in shop for at in range(0, jobs, 20))
    path = written(tmp_path, "\n".join("".join(f"{number:6}" for number in line) for line in lines), name)
    with pytest.raises(InputError, match=f"7 instances: numbers 1 to 7, of {jobs} jobs × 1 machine$"):
        read(path)
    found = [(job.operations[0].time, job.weight, job.due) for job in read(path, instance=6).jobs]
    assert found == list(zip(*shops[5], strict=True))


def test_a_weighted_tardiness_file_that_is_cut_off(tmp_path):
    with pytest.raises(InputError, match="do not make whole instances of 4 times, weights and due dates"):
        read(written(tmp_path, "26 24 79 46\n1 10 9 10\n88 20", "wt4.txt"))


def test_the_command_line_lists_the_instances_and_takes_one(tmp_path, capfd):
    command = ["solve", str(written(tmp_path, COLLECTION)), "--method", "spt", "--json"]
    assert run(command) == 2
    assert "2 instances: one5, two6; choose one with --instance" in capfd.readouterr().err
    assert run([*command, "--instance", "one5"]) == 0
    assert json.loads(capfd.readouterr().out)["values"]["makespan"] == 19


def test_every_command_that_reads_a_shop_has_the_flag():
    lacking = [name for name, c in lekin_py.commands.items() if not any("--instance" in p.opts for p in c.params)]
    assert lacking == ["methods", "warm-up"]
