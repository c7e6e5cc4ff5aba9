"""Shops, schedules, timing and objectives: immutable values and pure functions. Begin with `shop`.

A `shop` and a `schedule` use the user's names and units. `problem` and `sequences` are the same by number and in ticks,
for the algorithms; a problem is a `shop_index` with the `facts` of what has begun.
`timing` gives sequences their times, `objectives` prices those, and `analysis` explains them.
`features` lists what a shop uses; `orders` and `maintenance` add jobs to it, and `progress` reports.
`scenarios` compares two shops. `calendars` sees working hours by date. `text` reads and writes numbers and dates.
`errors`, `graphs` and `read_only` serve all the rest.
"""
