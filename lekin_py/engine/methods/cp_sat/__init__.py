"""Exact search with CP-SAT. Begin with `search`, which builds the model and runs the solver for `method`.

`variables` makes each operation's variables, within its time in `windows`, which ends by the `horizon`. The constraints
are in `machines`, `batches`, `resources`, `calendars` and `routes`, and the cost is in `objective`; throughout, `v` is
the `Variables`. `solution` reads a schedule back, `cycles` says when times are not enough for that, and `tuning` has
the constants.
"""
