"""The Gantt chart. Begin with `panel`, the window, and `canvas`, the chart in it.

`marks` has all that is painted, `gestures` what a drag of the mouse does, and `geometry` where things lie. `picture`
and `legend` make the exported chart, and `tooltip` tells of a bar. `record` makes bars of a plan that is
known by names and times alone.
"""
