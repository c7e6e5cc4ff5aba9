"""The last step of reading a spreadsheet: from its rows to a shop. Begin at `shop`.

`orders` gathers the drafts of jobs, and `links` settles what they wait for. `time_scale` settles the unit, the start
and the decimals, `workcenters` how the machines are grouped, with their `changeovers`, and `crews_and_tools` what
operations need besides. Then `jobs` are made, and `feedback` gathers what the rows say of progress.
"""
