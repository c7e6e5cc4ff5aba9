"""The staffing what-if: a worker, a machine or a shift more, or a worker fewer. Begin with `what_if`, for callers.

`study` hands out the runs and compares them. `varied_shops` makes the shops, and `carrying` fits schedules to them.
"""
