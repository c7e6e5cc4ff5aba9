"""Where things lie on the chart. Begin with `bars`, a schedule laid out in `rows` and `lanes`, and `frame`, the view.

`looks` has what depends on the shop alone, `short_names` the names for narrow bars, and `time_axis` the axis' labels.
"""
