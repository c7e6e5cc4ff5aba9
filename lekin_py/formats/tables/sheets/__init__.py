"""Spreadsheet files as grids of cells, before any meaning is given to them. Begin at `files`.

`sheet` is the grid that all readers give. Text is split in `delimited_text`, and `.xlsx` is read in `xlsx_reader`. For
`.xls`, `.xlsb` and `.ods`, `calamine_reader` gets the values from `calamine_process`, and the rest from `markings`.
All workbooks fill a `grid`, and `number_formats` tells their dates and units. `dittos` fills in ditto marks.
`xlsx_writer` writes workbooks.
"""
