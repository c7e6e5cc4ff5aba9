"""Seeded random shops for the benchmarks."""

import random

from lekin_py import Job, Machine, Operation, Shop, Workcenter


def job_shop(jobs, machines, seed=0, due_dates=False):
    """Random routes, times from 1 to 99. Due dates are 1.3 × a job's work; 20, 60 and 20 % weigh 4, 2 and 1."""
    rng = random.Random(seed)
    names = [f"M{number + 1}" for number in range(machines)]
    sequences = []
    for number in range(jobs):
        route = [Operation(name, rng.randint(1, 99)) for name in rng.sample(names, machines)]
        weight = 4 if number < 0.2 * jobs else 2 if number < 0.8 * jobs else 1
        dates = {"due": int(1.3 * sum(step.time for step in route)), "weight": weight} if due_dates else {}
        sequences.append(Job(f"J{number + 1}", route, **dates))
    return Shop([Workcenter(name, [Machine(name)]) for name in names], sequences, f"{jobs}x{machines}-{seed}")
