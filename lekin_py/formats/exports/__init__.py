"""A schedule with its times, for other programs and for the shop floor. Begin at `schedule`, which picks the format.

`tables` has the columns and rows that `csv_file` and `workbook` write. `dispatch_list` is the page for each machine.
"""
