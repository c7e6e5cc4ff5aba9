"""Plug-ins: rules, methods and subproblem solvers that users write in Python.

Begin with `decorators`, which mark a function, and with what each kind is given: `waiting`, `search` and `subproblem`.
`adapting` makes a method of such a function. `library` finds plug-in files, and starts a new one. A file's
code runs in a process of its own: `host` is that process, `guest` starts and watches it, `protocol` is what they say to
each other, and `hosted` is the method that stands for it here.
"""
