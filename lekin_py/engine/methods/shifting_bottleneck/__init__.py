"""The shifting bottleneck method, which `docs/shifting-bottleneck.md` explains.

Begin with `procedure`, the main loop, which `method` starts. `approximation` and `sinks` simplify the shop and the
objective, and `graph` holds what is sequenced so far. `sequencer` cuts one workcenter out of the graph as a
`subproblem` and hands it to one of the `solvers`, whose inner loops are the `kernels`. `completion` turns the graph
into a real schedule. `late_jobs` gives up jobs, `clock` shares out the time, and `tuning` has the constants.
"""
