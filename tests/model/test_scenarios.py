import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from msgspec.structs import replace

from lekin_py import Crew, Job, Operation, TimeScale, differences
from lekin_py.model.scenarios.changes import changes_between, figures_caveat, summary
from lekin_py.model.scenarios.differences import applied, differences_between
from lekin_py.model.scenarios.wording import week_text
from tests.support.calendars.what_ifs import (
    DAYS,
    WORKS,
    a_day_on,
    order,
    with_b_outside,
    with_saturday,
    with_second_laser,
)
from tests.support.random_shops import random_shop, under_way


@pytest.mark.parametrize(
    ("other", "there", "back"),
    [
        (
            with_saturday(WORKS),
            ["Laser: extra shift Sat 16 Jan 08:00–16:00"],
            ["Laser: no extra shift Sat 16 Jan 08:00–16:00"],
        ),
        (with_second_laser(WORKS), ["+ machine Laser 2"], ["− machine Laser 2"]),
        (
            with_b_outside(WORKS),
            ["+ workcenter Supplier", "B/cut: at Supplier, not Laser"],
            ["− workcenter Supplier", "B/cut: at Laser, not Supplier"],
        ),
        (
            a_day_on(WORKS),
            ["Laser 1: down Mon 18 Jan 08:00–10:00", "3 orders more", "progress up to Fri 15 Jan 15:00"],
            ["3 orders fewer", "Laser 1: not down Mon 18 Jan 08:00–10:00", "no progress yet"],
        ),
        (
            replace(WORKS, jobs=[order("A", due=40), order("B", 7)]),
            ["B/cut: time per piece 7 h, not 6 h", "A: due Sat 16 Jan 24:00, not Sat 16 Jan 14:00"],
            ["B/cut: time per piece 6 h, not 7 h", "A: due Sat 16 Jan 14:00, not Sat 16 Jan 24:00"],
        ),
    ],
)
def test_changes_are_told_in_a_planners_words(other, there, back):
    assert (summary(changes_between(WORKS, other)), summary(changes_between(other, WORKS))) == (there, back)


def test_the_operations_that_may_use_a_new_machine_come_with_it():
    def cut_on(shop, *machines):
        return replace(shop, jobs=[Job("A", [Operation("Laser", 1, machines=machines)])])

    one, two = cut_on(WORKS, "Laser 1"), cut_on(with_second_laser(WORKS), "Laser 1", "Laser 2")
    (there,), (back,) = changes_between(one, two), changes_between(two, one)
    assert (applied(one, there.differences), applied(two, back.differences)) == (two, one)
    assert differences(cut_on(two, "Laser 1"), two) == ["A/1: machines also Laser 2"]


def test_crews_and_weeks_are_told_by_what_they_gain_and_lose():
    two, three = (replace(WORKS, crews=[Crew("hands", size)]) for size in (2, 3))
    assert differences(two, three) + differences(three, two) == ["hands: 1 worker more", "hands: 1 worker fewer"]
    longer = {day: [("08:00", "02:00")] for day in ("mon", "tue", "wed", "thu")}
    assert week_text(longer, DAYS.week) == "also Mon–Thu 16:00–02:00, not Fri 08:00–16:00"


@settings(max_examples=30)
@given(st.integers(0, 10**6), st.integers(0, 10**6), st.randoms())
def test_the_differences_turn_any_shop_into_any_other_and_each_is_told(one, other, rng):
    old, new = random_shop(one), under_way(random_shop(other), other)
    new = replace(new, jobs=rng.sample(new.jobs, len(new.jobs)))
    found, changes = list(differences_between(old, new)), changes_between(old, new)
    assert applied(old, found) == new
    assert {each.path for change in changes for each in change.differences} == {each.path for each in found}
    assert all(change.text for change in changes) and differences(new, new) == []


def test_figures_compare_only_for_the_same_orders_on_the_same_scale():
    assert figures_caveat(WORKS, with_b_outside(with_saturday(WORKS))) == ""
    other = replace(WORKS, jobs=[order(name) for name in "BCD"])
    assert figures_caveat(WORKS, other) == "2 orders more and 1 order fewer"
    assert figures_caveat(WORKS, replace(WORKS, time=TimeScale("hour", 0, "2027-01-14T08:00"))) == "another time scale"
