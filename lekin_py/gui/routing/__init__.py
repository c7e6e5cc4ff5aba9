"""The Routing window. Begin with `panel`, which has a job's `graph` and an operation's `sheet`.

The graph paints a `diagram`, whose boxes `layout` places.
"""
