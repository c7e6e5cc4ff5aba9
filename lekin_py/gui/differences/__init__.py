"""The window of gains and losses, job by job, against a logged schedule."""
