"""Calendars as a planner sees them: by day and by the clock. Timing has them in ticks, in `shop/working_time`.

Begin with `days`, which says what is worked on a date and what a day off closes. `week` paints the weekly shifts, and
`public_holidays` closes a shop on those of its country.
"""
