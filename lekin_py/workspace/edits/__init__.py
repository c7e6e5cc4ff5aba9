"""Edits of a shop, as pure functions. Each gives a valid shop or raises an `InputError`. Begin with `basics`.

`jobs`, `routes`, `catalogue`, `machines`, `changeovers`, `tools`, `crews` and `calendars` edit what they are named
for, and `days` enters days off and extra shifts. `typed` reads the text of a cell, and `pasting` the clipboard.
`reports` keeps the progress from the floor true through all of them.
"""
