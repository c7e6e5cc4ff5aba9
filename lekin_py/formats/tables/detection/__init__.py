"""What the sheets hold, found step by step. Begin at `doubts`, which says when the reader asks.

1. `table_bounds` finds the tables on the sheets.
2. Each column `claims` a role, by its header and its `contents`.
3. From those claims comes a `guess` at each table's layout, and `layouts` settles them together.
4. The layouts settle the `roles`.
5. `doubts` goes through all columns, and asks about those that are left out and about the `misfits`.
"""
