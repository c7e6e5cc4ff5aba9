"""Where things lie on the chart. `bars` has the schedule as rows and times, and `frame` turns those into pixels."""
