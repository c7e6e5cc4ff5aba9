import json
import re
from collections.abc import Mapping, Sequence
from datetime import date, datetime, time
from decimal import Decimal
from fractions import Fraction
from typing import Literal

import numpy as np
import pytest
from msgspec import structs

import lekin_py
from lekin_py import Calendar, Crew, InputError, Job, Machine, Operation, Shop, Step, TimeScale, Workcenter
from lekin_py.model.shop.parts import NOTHING, Value

CUT = Operation("Saw", 1)


class NAType:
    """Like that of pandas, it is neither true nor false."""

    def __bool__(self):
        raise TypeError


class Series:
    """Like that of pandas, it is no Mapping, and iterates over its values."""

    ndim = 1

    def __init__(self, *pairs):
        self.items = lambda: iter(pairs)

    def __iter__(self):
        return (value for _, value in self.items())


class DataFrame(Series):
    ndim = 2


@pytest.mark.parametrize(
    ("given", "meant"),
    [
        (lambda: Operation("Saw", 1, after="12").after, ("12",)),
        (lambda: Operation("Saw", 1, after="").after, ()),
        (lambda: Operation("Saw", 1, after=12.0).after, ("12",)),
        (lambda: Operation("Saw", 1, after={"b", "a", 3}).after, ("3", "a", "b")),
        (lambda: Operation("Saw", 1, after={"b": 1, "a": 2}.keys()).after, ("b", "a")),
        (lambda: Operation("Saw", 1, after=np.array(["a", "b"])).after, ("a", "b")),
        (lambda: Operation("Saw", 1, after=Series((0, "a"))).after, ("a",)),
        (lambda: dict(Operation("Saw", 1, machines=["A", 2]).machines), {"A": None, "2": None}),
        (lambda: dict(Operation("Saw", 1, crews="hands").crews), {"hands": None}),
        (lambda: dict(Operation("Saw", machines=Series((np.str_("A"), np.int8(2)))).machines), {"A": 2}),
        (lambda: Operation(np.str_("Saw"), np.float32(0.1), np.int64(10)), Operation("Saw", 0.1, "10")),
        (lambda: Operation("Saw", Decimal("2.5"), setup=Fraction(4, 2)), Operation("Saw", 2.5, setup=2)),
        (lambda: Workcenter("A", ["A1"]).machines, (Machine("A1"),)),
        (lambda: Workcenter("A", "A1").machines, (Machine("A1"),)),
        (lambda: Machine("A", down=np.array([[1, 2], [3, 4.5]])).down, ((1, 2), (3, 4.5))),
        (lambda: Job(7, CUT, quantity=3.0, maintenance=np.True_), Job("7", [CUT], quantity=3, maintenance=True)),
        (lambda: Job("J", iter([CUT]), np.nan, NAType(), None, color=np.float32("nan")), Job("J", [CUT])),
        (
            lambda: TimeScale(np.str_("hour"), origin=datetime(2027, 1, 4, 6)),
            TimeScale("hour", 0, "2027-01-04T06:00:00"),
        ),
        (
            lambda: Calendar("d", closed=[(date(2027, 1, 4), np.datetime64("2027-01-05"))]).closed,
            (("2027-01-04", "2027-01-05"),),
        ),
        (lambda: Calendar("d", {"mon": [[time(6), "14:00"]]}).week["mon"], (("06:00:00", "14:00"),)),
        (lambda: Step(1, 2, locked=1), Step("1", "2", locked=True)),
        (lambda: structs.replace(CUT, time=np.int64(2), after=["a"]), Operation("Saw", 2, after=("a",))),
    ],
)
def test_what_has_one_meaning_becomes_a_plain_value(given, meant):
    assert repr(given()) == repr(meant)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Operation("Saw", "3"), "Operation('Saw', …), time: a number is needed, not '3'"),
        (lambda: Operation("Saw", True), "time: a number is needed, not True"),
        (lambda: Operation("Saw", np.timedelta64(5, "ns")), "time: a number is needed"),
        (lambda: Operation(None), "workcenter: text is needed, not None"),
        (lambda: Operation("Saw", machines={1: 2, "1": 3}), "machines: it has the same name twice"),
        (lambda: Job(np.nan, [CUT]), "id: text is needed, not nan"),
        (lambda: Job(1.5, [CUT]), "id: text is needed, not 1.5"),
        (lambda: Job("J", [("Saw", 1)]), "Job('J', …), operations: an Operation is needed, not a tuple"),
        (lambda: Job("J", {CUT, Operation("Mill", 1)}), "a set has no order"),
        (lambda: Job("J", [CUT], due=datetime(2027, 1, 4)), "due: a number is needed, not a datetime"),
        (lambda: Job("J", [CUT], quantity=2.5), "quantity: a whole number is needed, not 2.5"),
        (lambda: Job("J", [CUT], maintenance="no"), "maintenance: True or False is needed, not 'no'"),
        (lambda: Crew("hands", np.inf), "size: a whole number is needed, not inf"),
        (lambda: Machine("A", down=(5, 8)), "down: a pair is needed, not 5"),
        (lambda: Machine("A", down=[(5, 8, 9)]), "down: a pair is needed"),
        (lambda: Workcenter("Saw", 3), "machines: a list is needed, not 3"),
        (lambda: Workcenter("Saw", ["A"], DataFrame(("A", Series(("B", 1))))), "to_dict('index')"),
        (lambda: TimeScale("hours"), "unit: 'second' or 'minute' or 'hour' or 'day' is needed, not 'hours'"),
        (lambda: Shop([], {"J": Job("J", [CUT])}), "Shop(…), jobs: a list is needed, not a dict"),
        (lambda: Shop([Workcenter("Saw", "A")], [Job("J", [Operation("Saw", 1, machines={"A": np.nan})])]), "not nan"),
    ],
)
def test_the_rest_is_refused_with_its_place(make, message):
    with pytest.raises(InputError, match=re.escape(message)):
        make()


def test_a_new_record_needs_only_its_annotations():
    class Jig(Value, frozen=True):
        id: str
        away: Mapping[str, Sequence[tuple[int, int]]] = NOTHING
        attended: Literal["setup", "throughout"] = "throughout"

    class Rack(Value, frozen=True):
        jigs: tuple[Jig, ...]

    assert {Rack([7, Jig("a", {1: np.array([[1, 2]])}, np.nan)])} == {Rack((Jig("7"), Jig("a", {"1": ((1, 2),)})))}


def test_a_shop_of_numpy_values_is_saved_like_a_plain_one(tmp_path):
    jobs = (Job(n, [Operation("Saw", t)], due=t) for n, t in zip(np.arange(2), np.array([1.5, 2]), strict=True))
    lekin_py.write(
        tmp_path / "a.json", Shop([Workcenter("Saw", ["A"], {})], jobs, time=TimeScale(decimals=np.int64(1)))
    )
    saved = json.loads((tmp_path / "a.json").read_text())
    assert saved["workcenters"] == [{"id": "Saw", "machines": [{"id": "A"}]}]
    assert saved["jobs"][0] == {"id": "0", "operations": [{"workcenter": "Saw", "time": 1.5, "id": "1"}], "due": 1.5}


@pytest.mark.parametrize("fault", [{"due": "nan"}, {"release": None}, {"id": 7}, {"operations": {"workcenter": "Saw"}}])
def test_a_file_gets_no_such_leeway(tmp_path, fault):
    job = {"id": "J", "operations": [{"workcenter": "Saw", "time": 1}]} | fault
    (tmp_path / "a.json").write_text(
        json.dumps({"workcenters": [{"id": "Saw", "machines": [{"id": "A"}]}], "jobs": [job]})
    )
    with pytest.raises(InputError, match=next(iter(fault))):
        lekin_py.read(tmp_path / "a.json")
