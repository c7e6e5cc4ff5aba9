"""The Job timing window: why a job ends when it does."""
