import pytest

from lekin_py.model.features import Feature, features_of
from lekin_py.model.problem import Problem
from lekin_py.workspace.new_shops import Kind, Recipe, new_shop


@pytest.mark.parametrize("seed", [None, 3])
@pytest.mark.parametrize(
    ("kind", "machines", "operations", "flows"),
    [
        (Kind.SINGLE_MACHINE, 1, 6, True),
        (Kind.PARALLEL_MACHINES, 2, 6, True),
        (Kind.FLOW_SHOP, 4, 24, True),
        (Kind.FLEXIBLE_FLOW_SHOP, 8, 24, True),
        (Kind.JOB_SHOP, 4, 24, False),
        (Kind.FLEXIBLE_JOB_SHOP, 8, 24, False),
        (Kind.OPEN_SHOP, 4, 24, False),
        (Kind.ASSEMBLY_SHOP, 8, 24, False),
    ],
)
def test_each_kind_has_its_shape(kind, machines, operations, flows, seed):
    problem = Problem(new_shop(Recipe(kind, jobs=6, workcenters=4, seed=seed)))
    assert (len(problem.machines), len(problem.operations)) == (machines, operations)
    assert (problem.flow_route is not None) == flows
    assert (Feature.ANY_ORDER in features_of(problem.shop)) == (kind is Kind.OPEN_SHOP)
    assert (Feature.DUE_DATES in features_of(problem.shop)) == (seed is not None)


@pytest.mark.parametrize("workcenters", [1, 2, 3, 6])
def test_an_assembly_shop_joins_two_parts_at_any_size(workcenters):
    assert len(Problem(new_shop(Recipe(Kind.ASSEMBLY_SHOP, 1, workcenters))).predecessors[-1]) == 2


def test_the_seed_decides_the_shop():
    one, same, other = (new_shop(Recipe(Kind.JOB_SHOP, seed=seed)) for seed in (1, 1, 2))
    assert one == same != other
