"""The last step of reading a spreadsheet: from its rows to a shop. Begin at `shop`.

`links` settles what jobs wait for, `time_scale` the unit, the start and the decimals, `workcenters` how the machines
are grouped, and `crews_and_tools` what operations need besides. Then `jobs` are made, and `feedback` gathers what the
rows say of progress.
"""
