"""Every field of a shop is basic, merely describes, or is announced by a `Feature`, on which the fast paths rely."""

from itertools import combinations

import pytest
from msgspec.structs import fields, replace

from lekin_py import Calendar, Crew, Job, Machine, Operation, Part, Report, Shop, TimeScale, Tool, Workcenter, solve
from lekin_py.model.features import LABELS, PLAIN_FEATURES, Feature, features_of
from tests.support.random_shops import random_shop, under_way
from tests.support.shops import spans

BASIC = {
    Shop: "workcenters jobs time calendars crews tools",
    TimeScale: "unit decimals origin",
    Calendar: "id week closed",
    Crew: "id size",
    Tool: "id count",
    Part: "id operations note",
    Workcenter: "id",
    Machine: "id family",
    Job: "id operations quantity",
    Operation: "id workcenter time family",
}
"""What every shop has, or what matters only through a field that has a feature. Think twice before adding to it."""

OTHERS = {
    (Shop, "name"): ("Plant", None),
    (Shop, "note"): ("text", None),
    (Shop, "parts"): ([Part("Lid", [Operation("A", 1)])], Feature.CATALOGUE),
    (Shop, "now"): (1, Feature.NOW),
    (Operation, "progress"): (Report(left=1), Feature.PROGRESS),
    (Calendar, "open"): ([("2027-01-09", "2027-01-10")], Feature.OVERTIME),
    (Crew, "calendar"): ("days", Feature.WORKER_HOURS),
    (Crew, "away"): ({"hands.1": [(0, 5)]}, Feature.WORKER_HOURS),
    (Tool, "note"): ("text", None),
    (Workcenter, "machines"): (["A", "Second"], Feature.PARALLEL_MACHINES),
    (Workcenter, "setups"): ({"A": {"A": 1}}, Feature.CHANGEOVERS),
    (Workcenter, "color"): ("#3366aa", None),
    (Workcenter, "note"): ("text", None),
    (Workcenter, "wait"): (1, Feature.WAITS),
    (Workcenter, "unlimited"): (True, Feature.UNLIMITED),
    (Workcenter, "setup_ahead"): (True, Feature.SETUPS_AHEAD),
    (Machine, "speed"): (2, Feature.SPEEDS),
    (Machine, "available"): (1, Feature.AVAILABILITY),
    (Machine, "capacity"): (2, Feature.BATCHES),
    (Machine, "calendar"): ("days", Feature.CALENDARS),
    (Machine, "down"): ([(0, 1)], Feature.DOWN_TIME),
    (Machine, "note"): ("text", None),
    (Machine, "setups"): ({}, Feature.OWN_CHANGEOVERS),
    (Job, "release"): (1, Feature.RELEASES),
    (Job, "due"): (1, Feature.DUE_DATES),
    (Job, "weight"): (2, Feature.WEIGHTS),
    (Job, "transfer_lot"): (1, Feature.TRANSFER_LOTS),
    (Job, "maintenance"): (True, Feature.MAINTENANCE),
    (Job, "color"): ("#3366aa", None),
    (Job, "note"): ("text", None),
    (Job, "part"): ("Lid", Feature.PART_NAMES),
    (Job, "customer"): ("Shipyard", Feature.CUSTOMERS),
    (Job, "any_order"): (True, Feature.ANY_ORDER),
    (Operation, "setup"): (1, Feature.OWN_SETUPS),
    (Operation, "after"): ([], Feature.ASSEMBLY),
    (Operation, "machines"): (["B1"], Feature.ELIGIBILITY),
    (Operation, "crews"): (["hands"], Feature.CREWS),
    (Operation, "note"): ("text", None),
    (Operation, "fixed_time"): (1, Feature.FIXED_TIMES),
    (Operation, "wait"): (1, Feature.WAITS),
    (Operation, "release"): (1, Feature.OWN_RELEASES),
    (Operation, "needs"): (["Other"], Feature.NEEDS),
    (Operation, "tools"): (["Jig"], Feature.TOOLS),
    (Operation, "attended"): ("setup", Feature.SETTERS),
    (Operation, "unbroken"): (True, Feature.UNBROKEN),
    (Operation, "size"): (2, Feature.SIZES),
}
"""For each other field a value, and the feature that this brings; None if the field changes no time."""

COMPANIONS = {(Job, "maintenance"): {"due": 5}, (Operation, "attended"): {"crews": ["hands"]}}


def shop_with(record, **changes):
    """A small shop in which one record of a kind is changed."""

    def made(part):
        return replace(part, **changes) if type(part) is record else part

    saw = made(Workcenter("A", [made(Machine("A"))]))
    centers = [saw] if "machines" in changes and record is Workcenter else [saw, Workcenter("B", ["B1", "B2"])]
    jobs = [
        made(Job("J", [Operation("A", 2), made(Operation(centers[-1].id, 3))], quantity=2)),
        Job("Other", [Operation("A", 1)]),
    ]
    calendars, hours = [made(Calendar("days", {"mon": [("06:00", "14:00")]}))], TimeScale("hour", origin="2027-01-04")
    return made(Shop(centers, jobs, "", hours, calendars, [made(Crew("hands", 1))], tools=[made(Tool("Jig"))]))


def test_every_field_and_every_feature_is_accounted_for():
    declared = {(record, field.name) for record in BASIC for field in fields(record)}
    assert declared - {(record, name) for record, names in BASIC.items() for name in names.split()} == OTHERS.keys()
    assert set(Feature) - {feature for _, feature in OTHERS.values()} == {Feature.RECIRCULATION}


@pytest.mark.parametrize(("record", "name"), OTHERS)
def test_a_field_brings_its_feature_or_changes_no_time(record, name):
    value, feature = OTHERS[record, name]
    companions = COMPANIONS.get((record, name), {})
    before, after = shop_with(record, **companions), shop_with(record, **companions, **{name: value})
    if feature:
        assert features_of(after)[feature] != features_of(before).get(feature)
    else:
        assert spans(solve(after, "fcfs")) == spans(solve(before, "fcfs"))


def test_the_random_shops_have_each_feature_often_in_pairs_and_nearly_alone():
    special = set(Feature) - PLAIN_FEATURES
    drawn = [features_of(random_shop(seed)).keys() for seed in range(400)]
    assert sum(Feature.PROGRESS in features_of(under_way(random_shop(seed), seed)) for seed in range(20)) >= 15
    for feature in set(Feature) - {*LABELS, Feature.PROGRESS, Feature.NOW}:
        assert sum(feature in each for each in drawn) >= 40, feature
        assert any(feature in each and len(special & each) <= 3 for each in drawn), feature
    assert all(any({*pair} <= each for each in drawn) for pair in combinations(special, 2))
    assert sum(special.isdisjoint(each) for each in drawn) >= 10
