"""Bringing the open shop up to date from a table, and keeping what the planner has changed. Begin with `update`.

It is a three-way merge of the shop, the table, and what the table said the last time.

1. `translation` puts the table into the shop's `names` and `times`.
2. `merging` adds and removes work, `fields` compares what stays, and `progress` takes what the floor has done. Where
   the table is silent, they go by the plan's `expectations` and the shop's `known_routes`.
3. All three note each difference in `changes`, which decides whether it is taken. `wording` puts it into words.

`documents` is the way in for programs.
"""
