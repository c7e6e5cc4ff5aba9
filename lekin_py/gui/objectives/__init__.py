"""The Objectives window. Begin with `panel`; its `chart` paints a `contest` as `bars`, a `scatter` or a `radar`.

`experiment` is the picture that the command line draws of a comparison of methods.
"""
