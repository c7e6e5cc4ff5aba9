"""The built-in subproblem solvers."""
