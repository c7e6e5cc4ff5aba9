"""A schedule with its times, for other programs and for the shop floor. Begin at `schedule`, which picks the format.

`tables` has the columns and rows of the workbook and the `csv_file`. `dispatch_list` is the page for each machine.
"""
