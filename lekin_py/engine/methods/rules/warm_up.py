"""Calls every kernel once, so that numba compiles it into the cache."""

import numpy as np

from lekin_py.engine.methods.rules.compiled import CompiledDispatcher
from lekin_py.engine.methods.rules.kernels import dispatching
from lekin_py.engine.methods.search_support.warm_up import tiny_task


def run() -> None:
    dispatcher = CompiledDispatcher(tiny_task("makespan")[0])
    shop, board, nothing = dispatcher.encoding.shop, dispatcher.new_board(), np.zeros(0, np.int64)
    dispatching.plan_backwards(shop, board, nothing, nothing, nothing)
    dispatcher.run(board, lambda: False)
    dispatching.price(shop, board)
