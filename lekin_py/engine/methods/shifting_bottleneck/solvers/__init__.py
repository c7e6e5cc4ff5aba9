"""The built-in subproblem solvers. Begin with `choice`, which picks one for each kind of workcenter.

`carlier`, `single_machine`, `parallel_machines` and `batch_machines` serve the objectives of lateness and tardiness,
and `annealing` all others. They start from the `quick_rules`, and the first four end with `improvement`.
"""
