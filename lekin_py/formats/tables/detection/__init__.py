"""What the sheets hold, found in five steps. Begin at `doubts`, which says when the reader asks.

`table_bounds` finds the tables. Each column `claims` a role, by its header and its `contents`. From these follow the
tables' `layouts`, which settle the `roles`. Then `doubts` goes through all columns, and asks about what does not fit.
"""
