"""The `lekin-py` command. Begin at `commands`, which lists them; `main` runs one and reports its failure.

The commands are in `solve`, `staffing`, `compare`, `stored` and `methods`. They share `flags`, `plugins`, `search`
(from flags to a result), `exports` and `output_file`, and they print through `tables` and `terminal`.
"""
