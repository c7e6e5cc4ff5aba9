"""Shops in spreadsheets and on the clipboard. Begin at `reader`; to add a column, at `columns`.

The reader works in this order:

1. `sheets/` gets the cells out of a file.
2. `detection/` finds each `table` on the sheets, its layout and the role of each column, with the `vocabulary/`.
   Whatever it cannot account for becomes a question.
3. `layouts/` reads the rows of each layout, and `cells/` the values in them.
4. `shop_builder/` makes the shop, and `progress` adds how far its work has got.

What it asks, assumes and refuses on the way goes into the `inquiry`, and comes back to the caller as the `report`.
`summary` puts that into words, and `source` is what a shop file remembers of it.
`shop_workbook` goes the other way: it writes a shop as a workbook that is read back whole.
"""
