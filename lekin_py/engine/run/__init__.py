"""What one run of a method is made of. Begin with `task`: a `Task` is all that a method is given.

`goals` is what a task minimises, `settings` its time, threads and seed, and a `stage` is a task within a task.
`registry` lists the methods, and `options` reads their options from their signatures. `interrupts` turns Ctrl-C into a
stop signal.
"""
