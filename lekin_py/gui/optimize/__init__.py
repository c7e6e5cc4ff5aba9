"""Running methods from the window. Begin with `runner`; `side_run` does the same for dialogs.

`controls` is the toolbar, `curve` the Search window and `status` the status bar. The rest set a run up:
`blending` has the list of objectives, which `ranking` and `trade_offs` use too.
"""
