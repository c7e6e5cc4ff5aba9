"""The `lekin-py` command. Begin at `commands`, which lists them and has two; `main` runs one and reports its failure.

The others are in `solve`, `staffing`, `compare`, `stored` and `daily/`. They share `flags`, `search` (from flags to a
result), `remembered` (what the file adds to them), `exports` and `output_file`, and they print through `tables` and
`terminal`.
"""
