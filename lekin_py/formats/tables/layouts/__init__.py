"""A reader for each layout of a table. Begin at `operation_rows`, the most usual one, with its `machine_lists`.

It, `routes` and `matrices` give `drafts` of jobs. `resources` reads what the shop has, with its `hours`, their `shifts`
and each `changeover_matrix`, and `settings` the answers that a workbook gives for itself.
"""
