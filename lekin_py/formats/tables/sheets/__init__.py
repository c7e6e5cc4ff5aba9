"""Spreadsheet files as grids of cells, before any meaning is given to them. Begin at `files`.

`sheet` is the grid. `xlsx_reader` and `xlsx_writer` hold all that is done with openpyxl.
"""
