import re

import pytest

from lekin_py import InputError, read, solve, write
from tests.support.shops import sample, spans

JSP = "# two jobs\n2 3\n0 5 1 4 2 1\n1 2 0 3 1 6 -1 -1\n"
FJS = "2 4 1.5\n2 2 1 5 2 6 1 3 4\n1 2 2 3 1 7\n"
FAJSP = "4 2 2\n0 3\n2 3 0\n1 0 5\n1 1 2\n2 0 3 1 4\n1 1 1\n"


def shop_from(tmp_path, name, text):
    (tmp_path / name).write_text(text)
    return read(tmp_path / name)


def routes(shop):
    return [[dict(o.machines or {o.workcenter: o.time}) for o in job.operations] for job in shop.jobs]


@pytest.mark.parametrize("name", ["a.jsp", "a.txt", "a"])
@pytest.mark.parametrize(
    "text", [JSP, "2\t3\n\n1 5 2 4 3 1\n 2 2 1 3 2 6", "2 3\n0 5 1 4\n2 1 -1 -1\n1 2 0 3 1 6 -1 -1"]
)
def test_job_shops_counted_from_0_or_1(tmp_path, name, text):
    assert routes(shop_from(tmp_path, name, text)) == [
        [{"M1": 5}, {"M2": 4}, {"M3": 1}],
        [{"M2": 2}, {"M1": 3}, {"M2": 6}],
    ]


@pytest.mark.parametrize("name", ["a.fjs", "a.txt"])
@pytest.mark.parametrize(
    "text", [FJS, "2 4\n2 2 0 5 1 6 1 2 4\n1 2 1 3 0 7\n", FJS.replace("1.5", "1,5").replace("6 ", "6\n")]
)
def test_flexible_shops_group_linked_machines(tmp_path, name, text):
    shop = shop_from(tmp_path, name, text)
    assert routes(shop) == [[{"M1": 5, "M2": 6}, {"M3": 4}], [{"M2": 3, "M1": 7}]]
    assert [[machine.id for machine in center.machines] for center in shop.workcenters] == [
        ["M1", "M2"],
        ["M3"],
        ["M4"],
    ]


@pytest.mark.parametrize("name", ["a.fajsp", "a.txt"])
def test_a_job_is_a_connected_set_of_operations(tmp_path, name):
    jobs = shop_from(tmp_path, name, FAJSP).jobs
    assert [[(o.id, o.after) for o in job.operations] for job in jobs] == [
        [("1", ()), ("3", ()), ("4", ("1", "3"))],
        [("2", ())],
    ]


def test_a_title_is_passed_over_with_a_warning(tmp_path):
    with pytest.warns(UserWarning, match="line 2: passed over as a title"):
        assert len(shop_from(tmp_path, "a.txt", "+++++\nA tiny shop\n" + JSP + "+++++").jobs) == 2


def test_fractional_times_are_kept(tmp_path):
    assert solve(shop_from(tmp_path, "a.jsp", "1 2\n0 1.25 1 0.5"), "edd").values["makespan"] == 1.75


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.jsp", JSP.replace("2 3", "3 3"), "line 2: it announces 3 jobs, a line each, but 2 lines follow"),
        ("a.jsp", JSP.replace("2 1\n", "2\n"), "line 3: the numbers end where the last machine's time should come"),
        ("a.jsp", JSP.replace("2 1\n", "7 1\n"), "line 3: a machine must be a whole number from 0 to 3, not 7"),
        ("a.jsp", JSP.replace("2 1\n", "3 1\n"), "uses both number 0 and number 3"),
        ("a.jsp", JSP.replace("5", "five"), "line 3: 'five' is not a number"),
        ("a.fjs", FJS.replace("1 7", "2 7"), "line 3: an operation lists machine 2 twice"),
        ("a.fjs", FJS.replace("1 7", "1 7 9"), "line 3: there are more numbers after the last operation of job 2"),
        ("a.fajsp", FAJSP.replace("2 3 0", "3 0"), "in a circle"),
        ("a.txt", "1 2\n1 1 1 1", "can be read as .jsp and as .fjs"),
        ("a.txt", "5 5\n1", "line 1: it announces 5 jobs, a line each, but 1 lines follow (it was taken for a .jsp"),
        ("a.txt", "Dear all,", "not a shop file"),
    ],
)
def test_a_fault_names_line_and_cause(tmp_path, name, text, message):
    with pytest.raises(InputError, match=re.escape(message)):
        shop_from(tmp_path, name, text)


@pytest.mark.parametrize(("name", "text"), [("a.jsp", JSP), ("a.fjs", FJS), ("a.fajsp", FAJSP)])
def test_saving_keeps_routes_and_times(tmp_path, name, text):
    shop = shop_from(tmp_path, name, text)
    write(tmp_path / name, shop, warn=lambda _: None)
    assert routes(read(tmp_path / name)) == routes(shop)
    assert sorted(spans(solve(read(tmp_path / name), "lpt")).values()) == sorted(spans(solve(shop, "lpt")).values())


def test_saving_refuses_what_the_format_cannot_hold(tmp_path):
    with pytest.raises(InputError, match=r"release dates .*; a choice of machines"):
        write(tmp_path / "a.jsp", sample("flexible-job-shop"))
