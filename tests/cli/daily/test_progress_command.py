import pytest

from lekin_py import Document, Report, read, solve, write
from tests.support.shops import job_shop


@pytest.fixture
def file(tmp_path):
    shop = job_shop([("A", 4)], [("A", 4)], [("A", 4)])
    write(tmp_path / "shop.lekin.json", Document(shop, solve(shop, "fcfs").schedule))
    return tmp_path / "shop.lekin.json"


def test_it_lists_what_should_have_happened(lekin, file):
    status, output, _ = lekin("progress", file, "--at", 5)
    assert status == 0 and "2 operations to answer for, up to 5" in output
    assert ["A", "J2", "1", "running", "4", "3"] in map(str.split, output.splitlines())


def test_it_confirms_and_clears_and_the_terminal_then_shows_what_is_left(lekin, file):
    assert lekin("progress", file, "--at", 5, "--as-planned", "--output", file)[0] == 0
    output = lekin("solve", file, "--method", "fcfs")[1]
    assert "running" in output and "Not listed: 1 finished operation." in output
    assert lekin("progress", file, "--clear-finished", "--output", file)[0] == 0
    assert [job.operations[0].progress for job in read(file).jobs] == [Report("A", 4, left=3), None]
    status, _, message = lekin("progress", file, "--at", 3)
    assert status == 2 and "reported up to 5" in message


def test_a_change_needs_a_file_to_go_to(lekin, file):
    status, _, message = lekin("progress", file, "--as-planned")
    assert status == 2 and "--output" in message
