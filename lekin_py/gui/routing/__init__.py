"""The Routing window. Begin with `panel`, which has a job's `graph`, placed by `layout`, and an operation's `sheet`."""
