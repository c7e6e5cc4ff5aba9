"""All that is painted on the chart, a file for each mark. Begin with `layers`, which says how to add one.

`on_bars` has the marks that lie on single bars, and `shapes` the drawing that marks share.
"""
