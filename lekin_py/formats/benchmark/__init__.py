"""The benchmark formats of the literature: `.jsp`, `.fjs` and `.fajsp`. Begin at `reader` or `writer`.

`numbers` splits a file into rows of numbers for the reader.
"""
