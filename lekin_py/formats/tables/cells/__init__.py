"""The values in cells. Begin at `records`, which reads each cell of a row as the kind that its column holds.

It uses `values` (numbers, durations and dates), `measures`, `counts`, `priorities`, `statuses`, `lists` and `weeks`.
"""
