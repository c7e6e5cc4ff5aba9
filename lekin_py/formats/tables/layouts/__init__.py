"""A reader for each layout of a table. Begin at `operation_rows`, the most usual one.

It, `routes` and `matrices` give `drafts` of jobs. `resources` and `changeover_matrix` read what the shop has, and
`settings` the answers that a workbook gives for itself.
"""
