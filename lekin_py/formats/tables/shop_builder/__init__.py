"""The last step of reading a spreadsheet: from its rows to a shop. Begin at `shop`, which also makes the jobs.

`time_scale` settles the unit, the start and the decimals, `workcenters` groups the machines, `crews_and_tools`
gives what operations need besides, and `feedback` gathers what the rows say of progress.
"""
