"""What a timed schedule shows: `delays` says why a job ends when it does, and `utilization` how busy the shop is."""
