"""What a timed schedule shows.

`delays` says why a job ends when it does, `utilization` how busy the shop is, and `states` how far work has got.
"""
