"""Exact search with CP-SAT. Begin with `search`, which builds the model and runs the solver for `method`.

`variables` makes each operation's variables, within its time in `windows`. The constraints are in `resources`,
`batches`, `calendars` and `routes`, and the cost is in `objective`; throughout, `v` is the `Variables`. `solution`
reads a schedule back, and `tuning` has the constants.
"""
