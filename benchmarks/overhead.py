"""What every run pays before and after its search, in seconds of processor time: the least of three tries.

python benchmarks/overhead.py [FILE...]      by default two job shops and a factory
"""

import sys
import time

import msgspec
import shops

import lekin_py
from lekin_py.engine.methods.bounds import raise_simple_bound
from lekin_py.engine.result import Progress, result_of
from lekin_py.engine.result_file import result_record
from lekin_py.engine.run.settings import Settings
from lekin_py.engine.run.task import Task
from lekin_py.engine.runner import Answer
from lekin_py.engine.runtime.memory import collect_garbage_rarely
from lekin_py.model.objectives import default_objective
from lekin_py.model.problem import Problem
from lekin_py.model.timing.by_name import schedule_of, sequences_of
from lekin_py.model.timing.timetable import time_sequences
from lekin_py.workspace.solver.messages import Finished, pack, unpack

STEPS = ("`Problem`", "Timing", "Bound", "`Result`", "JSON", "To the window")


def moments(shop, sequences):
    """The processor's time at first, and after each of the steps."""
    yield time.process_time()
    problem = Problem(shop)
    yield time.process_time()
    timetable = time_sequences(problem, sequences)
    yield time.process_time()
    raise_simple_bound(Task(problem, default_objective(shop), Settings(600)))
    yield time.process_time()
    result = result_of(timetable, schedule_of(timetable))
    yield time.process_time()
    msgspec.json.encode(result_record(result))
    yield time.process_time()
    unpack(pack(Finished([Answer(timetable)], Progress(0, None, None))), problem)
    yield time.process_time()


def seconds(shop, sequences):
    tries = [list(moments(shop, sequences)) for _ in range(3)]
    return [min(each[step + 1] - each[step] for each in tries) for step in range(len(STEPS))]


def usual_shops():
    yield shops.job_shop(1600, 20)
    yield shops.job_shop(1000, 100)
    yield shops.factory_shop(4500, lines=5, seed=4)


def main(paths):
    collect_garbage_rarely()  # as the command line and the window do
    print(f"| Shop | Operations | {' | '.join(STEPS)} |\n{'|---' * (len(STEPS) + 2)}|")
    for shop in map(lekin_py.read, paths) if paths else usual_shops():
        result = lekin_py.solve(shop, "edd", time_limit=600)
        figures = " | ".join(f"{each:.2f}" for each in seconds(shop, sequences_of(Problem(shop), result.schedule)))
        print(f"| {shop.name} | {len(result.operations):,} | {figures} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
