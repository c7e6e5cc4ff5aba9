"""Child processes that run users' code or the compiler: starting them, reading them, and leaving none behind.

Begin with `guarded`, which runs a child with a `guard` beside it. `python` starts a module of this package, `channel`
talks to a child, `output` reads what it prints, and `ending` kills it with all that it has started.
"""
