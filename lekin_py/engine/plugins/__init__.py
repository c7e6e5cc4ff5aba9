"""Users' own rules, methods and subproblem solvers."""
