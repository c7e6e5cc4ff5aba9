"""What the sheets hold, found in three steps: `table_bounds`, then `layouts`, then the `roles` of the columns.

`descriptions` spots the columns that are worth keeping as a note on each job.
"""
