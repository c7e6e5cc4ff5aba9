"""LEKIN's workspaces: `.mch`, `.job` and `.seq`. Begin at `reader` or `writer`.

`shop_files` and `sequence_file` read the `lines` of each kind of file. `fit` says what LEKIN cannot hold, and
`protocol` is the exchange of files with an external program.
"""
