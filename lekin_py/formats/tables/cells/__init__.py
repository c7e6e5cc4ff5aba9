"""The values in cells. Begin at `records`, which reads each cell of a row as the kind that its column holds.

`names` with their `lists`, `times`, `counts`, `priorities`, `statuses` and `weeks` each read some kinds. They stand on
`values`, which knows how numbers, durations and dates are written, and on `measures`, which knows what a figure counts.
"""
