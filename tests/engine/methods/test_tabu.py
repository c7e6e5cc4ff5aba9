import random

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from lekin_py.engine.methods.local_search.tabu.encoding import GraphEncoding, Solution, counts_paths, has_exact_graph
from lekin_py.engine.methods.local_search.tabu.kernels.graph import load
from lekin_py.engine.methods.local_search.tabu.kernels.moves import search
from lekin_py.engine.methods.local_search.tabu.kernels.sums import search_sum
from lekin_py.engine.run.settings import Settings
from lekin_py.engine.run.task import Task
from lekin_py.model.objectives import OBJECTIVES
from lekin_py.model.problem import Problem
from lekin_py.model.timing.timetable import time_sequences
from tests.support.random_shops import PLAIN_FEATURES, random_sequences, shops

pytestmark = pytest.mark.usefixtures("compiled")
MAXIMA = ["makespan", "max-lateness", "max-tardiness"]
SUMS = ["total-completion", "weighted-completion", "total-tardiness", "weighted-tardiness"]


@pytest.mark.parametrize("names", [MAXIMA, SUMS], ids=["maxima", "sums"])
@given(shop=shops(60, features=PLAIN_FEATURES), seed=st.integers(0, 2**32))
def test_it_agrees_with_the_timing_function_after_every_move(names, shop, seed):
    problem, rng = Problem(shop), random.Random(seed)
    task = Task(problem, OBJECTIVES[rng.choice(names)], Settings())
    first = task.offer(random_sequences(problem, rng))
    assume(counts_paths(task))
    assert has_exact_graph(task)
    encoding = GraphEncoding(task, first)
    graph, memory = encoding.new_graph(), encoding.new_memory(np.random.default_rng(seed))
    walk, tails = memory.walk[0], encoding.new_tails() if encoding.is_sum else None
    walk.cost, walk.best = load(graph, *encoding.arrays_of(first)), np.inf
    walk.tenure = walk.tenure_spread = 5
    for _ in range(40):
        search_sum(graph, memory, tails, 1, -np.inf) if tails else search(graph, memory, 1, -np.inf)
        now = Solution(walk.cost, graph.order, graph.node["machine"][:-1])
        assert encoding.cost_of(now.cost) == task.goal.cost(time_sequences(problem, encoding.sequences_of(now)))
        assert all(
            graph.position[a] < graph.position[b] for b, before in enumerate(problem.predecessors) for a in before
        )
