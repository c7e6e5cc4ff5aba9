"""Exact search with CP-SAT. Begin with `search`, which builds the model and runs the solver for `method`.

`variables` makes each operation's variables, within its time in `windows`, which ends by the `horizon`. The timing
rules are in `constraints`, and the cost is in `objective`. `grain` and `cost_scale` keep times and costs small, since
the solver errs with large numbers. `parameters` sets the solver up. `solution` reads a schedule back, `cycles` says
when times are not enough for that, and `tuning` has the constants.
"""
