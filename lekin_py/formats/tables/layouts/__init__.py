"""A reader for each layout of a table. Begin at `operation_rows`, the most usual one, with its `machine_lists`.

It, `routes` and `matrices` give `drafts` of jobs, once their `sizes` are known to be within the limits. `resources`
reads what the shop has, with each `changeover_matrix` and its `hours`, which are made of `shifts` and `periods`.
`settings` reads the answers that a workbook gives for itself.
"""
