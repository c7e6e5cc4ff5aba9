"""Putting the jobs of a table into the open shop, which keeps its machines. Begin with `update`.

`names` matches the table's names to the shop's, `times` converts its times, and `merging` updates one job.
"""
