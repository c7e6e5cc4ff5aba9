from fractions import Fraction
from functools import cached_property

import pytest
from frozendict import frozendict
from hypothesis import given
from msgspec import Struct

from lekin_py import Job, Machine, Operation, Shop, Workcenter
from lekin_py.model.features import PLAIN_FEATURES, Feature, features_of, operations_within
from lekin_py.model.problem import Problem
from lekin_py.model.read_only import ReadOnly
from tests.support.random_shops import shops
from tests.support.shops import center, job_shop


def assert_immutable(value):
    if isinstance(value, ReadOnly):
        for name, member in vars(type(value)).items():
            if isinstance(member, cached_property):
                getattr(value, name)
        assert_immutable(tuple(vars(value).values()))
    elif isinstance(value, frozendict):
        assert_immutable(tuple(value.values()))
    elif isinstance(value, tuple | frozenset):
        for item in value:
            assert_immutable(item)
    else:
        assert isinstance(value, int | str | Fraction | range | Struct | None), value


@given(shops())
def test_a_problem_holds_only_immutable_values(shop):
    assert_immutable(Problem(shop))


@pytest.mark.parametrize("name", ["earliest", "work_after", "something_new"])
def test_no_attribute_of_a_problem_can_be_set(name):
    with pytest.raises(AttributeError, match="cannot be changed"):
        setattr(Problem(job_shop([("A", 1)])), name, ())


def test_a_fast_path_gets_only_the_operations_whose_features_it_lists():
    centers = [center("A"), Workcenter("B", [Machine("B1"), Machine("B2", capacity=2)])]
    jobs = [
        Job("J1", [Operation("A", 1, setup=1), Operation("B", 1)]),
        Job("J2", [Operation("A", 1)], 0, None, 1, 2, 1),
    ]
    shop = Shop(centers, jobs)
    assert features_of(shop)[Feature.BATCHES] == "machine 'B2'"
    assert operations_within(shop, PLAIN_FEATURES) == (True, False, False)
    assert operations_within(shop, set(Feature) - {Feature.OWN_SETUPS}) == (False, True, True)
