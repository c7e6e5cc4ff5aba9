"""Exact search with CP-SAT. Begin with `search`, which builds the model and runs the solver for `method`.

`variables` makes each operation's variables, within its time in `windows`. The constraints are in `machines`,
`batches`, `resources`, `calendars` and `routes`; `cycles` keeps the sequences from waiting on each other, and the cost
is in `objective`. Throughout, `v` is the `Variables`. `solution` reads a schedule back, and `tuning` has the constants.
"""
